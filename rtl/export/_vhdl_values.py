"""Expressions in VHDL-93. One bit is a `std_logic`, and more are a `std_logic_vector`."""

from ._form import Const, Expression, Load, Net, Op, Ref

_LONGEST_LITERAL = 256
# These ports are vectors at any width, so that a design round them need not change with it.
_BUSES = ("crcIn", "crcOut", "data", "value", "resume_from")
_BUS_ENDINGS = ("_tdata", "_tkeep", "_tuser", "_tid", "_tdest")
_LOGICAL = {"&": "and", "|": "or", "^": "xor"}
_REDUCTIONS = {"r&": "all_of", "r|": "any_of", "r^": "odd_parity"}
_ARITHMETIC = ("+", "-", "*", "neg", "<<", ">>", "s>>")
_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=", "s<", "s<=", "s>", "s>=")


def _reduction(name: str, operator: str, first: str) -> str:
    return f"""\
function {name}(bits : std_logic_vector) return std_logic is
  variable so_far : std_logic := '{first}';
begin
  for place in bits'range loop
    so_far := so_far {operator} bits(place);
  end loop;
  return so_far;
end function;"""


def _mux(kind: str) -> str:
    return f"""\
function mux(flag : std_logic; if_high, if_low : {kind}) return {kind} is
begin
  if flag = '1' then return if_high; else return if_low; end if;
end function;"""


# What VHDL-93 lacks. A file holds only those that it calls.
FUNCTIONS = {
    "all_of": _reduction("all_of", "and", "1"),
    "any_of": _reduction("any_of", "or", "0"),
    "odd_parity": _reduction("odd_parity", "xor", "0"),
    "mux of bits": _mux("std_logic"),
    "mux of vectors": _mux("std_logic_vector"),
    "replicate a bit": """\
function replicate(pattern : std_logic; copies : positive) return std_logic_vector is
  variable joined : std_logic_vector(copies - 1 downto 0);
begin
  joined := (others => pattern);
  return joined;
end function;""",
    "replicate a vector": """\
function replicate(pattern : std_logic_vector; copies : positive) return std_logic_vector is
  variable joined : std_logic_vector(copies * pattern'length - 1 downto 0);
begin
  for copy in 0 to copies - 1 loop
    joined((copy + 1) * pattern'length - 1 downto copy * pattern'length) := pattern;
  end loop;
  return joined;
end function;""",
    "to_logic": """\
function to_logic(holds : boolean) return std_logic is
begin
  if holds then return '1'; else return '0'; end if;
end function;""",
    "to_index": """\
-- to_01 keeps a simulator from warning of signals that have not yet settled at time 0.
function to_index(bits : std_logic_vector) return natural is
begin
  return to_integer(to_01(unsigned(bits)));
end function;""",
}


def is_bus(port: str, width: int) -> bool:
    return width > 1 or port in _BUSES or port.endswith(_BUS_ENDINGS)


def is_vector(net: Net) -> bool:
    return is_bus(net.name, net.width) if net.kind in ("input", "output") else net.width > 1


def vector_type(width: int, low: int = 0) -> str:
    return f"std_logic_vector({low + width - 1} downto {low})"


def literal(value: int, width: int) -> str:
    if width == 1:
        return f"'{value}'"
    if width <= 12 and width % 4:
        return f'"{value:0{width}b}"'
    if width <= _LONGEST_LITERAL and not width % 4:
        return f'x"{value:0{width // 4}X}"'
    low = min(width - width % 4, _LONGEST_LITERAL)
    pieces = []
    while width > low > 0:
        pieces.append(literal(value & (1 << low) - 1, low))
        value, width = value >> low, width - low
        low = min(width - width % 4, _LONGEST_LITERAL)
    return " & ".join([literal(value, width), *reversed(pieces)])


def bit_range(start: int, width: int) -> str:
    return f"({start})" if width == 1 else f"({start + width - 1} downto {start})"


def _has_own_type(value: Expression) -> bool:
    """Whether VHDL can tell its type with no help from the text round it."""
    if isinstance(value, Op) and value.operator in ("~", *_LOGICAL):
        return any(map(_has_own_type, value.operands))
    return not isinstance(value, Const) and not (isinstance(value, Op) and value.operator == "cat")


class Values:
    """Prints expressions, and notes which of `FUNCTIONS` they call."""

    def __init__(self) -> None:
        self.called: set[str] = set()

    def _call(self, function: str, *arguments: object) -> str:
        self.called.add(function)
        return f"{function.split()[0]}({', '.join(map(str, arguments))})"

    def whole(self, value: Expression) -> str:
        """`value`, where the target of an assignment gives its type and range."""
        if isinstance(value, Const) and value.width > 1 and not value.value:
            return "(others => '0')"
        return self.plain(value)

    def plain(self, value: Expression) -> str:
        match value:
            case Const():
                return literal(*value)
            case Ref(net, start, width):
                is_whole = width == net.width and (width > 1 or not is_vector(net))
                return net.name if is_whole else net.name + bit_range(start, width)
            case Load(memory, address):
                return f"{memory.name}({self._index(address)})"
        operator, operands, width = value
        first = operands[0]
        if operator in _LOGICAL:
            return (
                f"{self.operand(first, operator)} {_LOGICAL[operator]} {self.operand(operands[1])}"
            )
        if operator == "~":
            text = self.operand(first)
            return f"not ({text})" if text.startswith("not ") else f"not {text}"
        if operator == "cat":
            return " & ".join(self.operand(part, "cat") for part in operands)
        if operator == "repeat":
            function = "replicate a bit" if first.width == 1 else "replicate a vector"
            return self._call(function, self.plain(first), width // first.width)
        if operator == "?":
            function = "mux of bits" if width == 1 else "mux of vectors"
            return self._call(function, *map(self.plain, operands))
        if operator in _REDUCTIONS:
            return self._call(_REDUCTIONS[operator], self.plain(first))
        if operator in _COMPARISONS:
            return self._call("to_logic", self.condition(value))
        if operator == "pick" and width == 1:
            return f"{self.plain(first)}({self._index(operands[1])})"
        return f"std_logic_vector({self._unsigned(value)})"

    def operand(self, value: Expression, same_as: str = "") -> str:
        """`value`, in brackets unless it binds tightly or only goes on with `same_as`."""
        text = self.plain(value)
        if isinstance(value, Op):
            is_loose = value.operator in ("cat", *_LOGICAL) and value.operator != same_as
        else:
            is_loose = isinstance(value, Const) and "&" in text and same_as != "cat"
        return f"({text})" if is_loose else text

    def _typed(self, value: Expression) -> str:
        if _has_own_type(value):
            return self.operand(value)
        return f"std_logic{'_vector' * (value.width > 1)}'({self.plain(value)})"

    def condition(self, value: Expression) -> str:
        """A one-bit `value` as a boolean."""
        match value:
            case Op("==" | "!=" as operator, (x, y)):
                return f"{self._typed(x)} {'=' if operator == '==' else '/='} {self.operand(y)}"
            case Op(operator, (x, y)) if operator in _COMPARISONS:
                sides = [self._unsigned(side) for side in (x, y)]
                if operator[0] == "s":
                    sides = [f"signed({side})" for side in sides]
                return f" {operator.lstrip('s')} ".join(sides)
            case Op("~", (inverse,)):
                return f"{self._typed(inverse)} = '0'"
            case Op("&", (x, y)):
                return f"{self.condition(x)} and {self.condition(y)}"
        return f"{self._typed(value)} = '1'"

    def _index(self, value: Expression) -> str:
        if isinstance(value, Const):
            return str(value.value)
        text = self.plain(value)
        return self._call("to_index", f"(0 => {text})" if value.width == 1 else text)

    def _unsigned(self, value: Expression) -> str:
        """`value` as an `unsigned` of its own width."""
        if value.width == 1:
            return f"unsigned'(0 => {self.plain(value)})"
        if not isinstance(value, Op) or value.operator not in (*_ARITHMETIC, "pick"):
            match value:
                case Const():
                    return f"unsigned'({self.plain(value)})"
                case Op("cat", (Const(0), low)):
                    return f"resize({self._unsigned(low)}, {value.width})"
            return f"unsigned({self.plain(value) if _has_own_type(value) else self._typed(value)})"
        operator, (first, *rest), width = value
        if operator == "neg":
            return f"0 - {self._factor(first)}"
        if operator == "*":
            return f"resize({self._factor(first)} * {self._factor(rest[0])}, {width})"
        if operator in ("+", "-"):
            is_small = isinstance(rest[0], Const) and rest[0].value < 1 << 16
            second = rest[0][0] if is_small else self._factor(rest[0])
            return f"{self._unsigned(first)} {operator} {second}"
        number, places = self._unsigned(first), self._index(rest[0])
        if operator == "s>>":
            return f"unsigned(shift_right(signed({number}), {places}))"
        shifted = f"shift_{'left' if operator == '<<' else 'right'}({number}, {places})"
        return f"resize({shifted}, {width})" if operator == "pick" else shifted

    def _factor(self, value: Expression) -> str:
        text = self._unsigned(value)
        return f"({text})" if isinstance(value, Op) and value[0] in ("+", "-", "neg") else text
