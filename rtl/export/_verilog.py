"""Print the intermediate form as Verilog-2005 that means the same as SystemVerilog.

Combinational logic is all in continuous assignments. An `always @*` block does not run at time 0 in
SystemVerilog if its inputs start with their values, and so would leave its outputs unknown.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

from . import _form as form
from ._form import Assign, Const, Expression, Load, Memory, Net, Op, Ref, Statement, Unit
from ._text import comment, folded, indented, is_row_of_gates, numbered, packed

_LONGEST_LITERAL = 256
# Yosys's time grows with the square of an initial block's length, and tools limit a loop's turns.
_SHORT_LOOP, _MOST_BLOCKS = 128, 512
_UNARY = {"~": "~", "neg": "-", "r&": "&", "r|": "|", "r^": "^"}
_BARRIER = """\
// A wire that synthesis may not see through, so that it leaves the planned gates as they are.
// keep_hierarchy is for Yosys and Vivado, and syn_keep for Quartus and Synplify.
`ifdef VERILATOR  // which expects a file for each module
`line 1 "{name}.v" 0
`endif
(* keep_hierarchy = "yes" *)
module {name} #(parameter WIDTH = 1) (input wire [WIDTH-1:0] i, output wire [WIDTH-1:0] o);
  (* syn_keep = 1 *) wire [WIDTH-1:0] kept;
  assign kept = i;
  assign o = kept;
endmodule"""


def literal(value: int, width: int) -> str:
    if width > _LONGEST_LITERAL and value:
        starts = reversed(range(0, width, _LONGEST_LITERAL))
        sizes = ((at, min(_LONGEST_LITERAL, width - at)) for at in starts)
        return "{" + ", ".join(literal(value >> at & (1 << n) - 1, n) for at, n in sizes) + "}"
    if width == 1:
        return f"1'b{value}"
    return f"{width}'d{value}" if value < 10 else f"{width}'h{value:0{-(-width // 4)}x}"


def _bits(start: int, width: int) -> str:
    return f"[{start}]" if width == 1 else f"[{start + width - 1}:{start}]"


def _range(net: Net) -> str:
    return f"[{net.low + net.width - 1}:{net.low}] " if net.width > 1 else ""


def _operand(value: Expression, same_as: str = "") -> str:
    """`value`, in brackets unless it binds tightly or only goes on with the operator `same_as`."""
    text = _expression(value)
    is_tight = not isinstance(value, Op) or value.operator in ("cat", "repeat", "pick", "s>>", "~")
    return text if is_tight or value[0] == same_as else f"({text})"


def _expression(value: Expression) -> str:
    match value:
        case Const():
            return literal(*value)
        case Ref(net, start, width):
            return net.name if width == net.width else net.name + _bits(start, width)
        case Load(memory, address):
            return f"{memory.name}[{_expression(address)}]"
    operator, (first, *rest), width = value
    if operator == "cat":
        return "{" + ", ".join(map(_expression, value.operands)) + "}"
    if operator == "repeat":
        is_joined = isinstance(first, Op) and first.operator == "cat"
        once = _expression(first) if is_joined else f"{{{_expression(first)}}}"
        return f"{{{width // first.width}{once}}}"
    if operator == "pick":
        return f"{_expression(first)}[{_expression(rest[0])}{f' +: {width}' * (width > 1)}]"
    if operator in _UNARY:
        text = _operand(first)
        return _UNARY[operator] + (f"({text})" if text.startswith("~") else text)
    if operator == "?":
        return f"{_operand(first)} ? {_operand(rest[0])} : {_operand(rest[1], '?')}"
    if operator == "s>>":
        # The cast keeps the unsigned operands round it from making the shift a logical one.
        return f"$unsigned($signed({_expression(first)}) >>> {_operand(rest[0])})"
    if operator.startswith("s"):
        return f"$signed({_expression(first)}) {operator[1:]} $signed({_expression(rest[0])})"
    chains = operator if operator in ("&", "|", "^", "+") else ""
    return f"{_operand(first, chains)} {operator} {_operand(rest[0])}"


def _assignment(opening: str, value: Expression, low: int) -> list[str]:
    line = f"{opening} {_expression(value)};"
    if not is_row_of_gates(value, line):
        return [line]
    assert isinstance(value, Op)
    texts = [f"{_expression(part)}," for part in value.operands]
    texts[-1] = texts[-1][:-1]
    return [f"{opening} {{", *numbered(value.operands, texts, low, "//"), "};"]


def _statements(statements: Sequence[Statement]) -> Iterator[str]:
    for statement in statements:
        match statement:
            case Assign(target, value):
                yield from _assignment(f"{_expression(target)} <=", value, target.start)
            case form.Store(word, start, value):
                part = _bits(start, value.width) if value.width < word.width else ""
                yield from _assignment(f"{_expression(word)}{part} <=", value, start)
            case form.If(branches):
                yield from _if([(c and _expression(c), body) for c, body in branches])


def _if(branches: Sequence[tuple[str | None, Sequence[Statement]]]) -> Iterator[str]:
    match branches:
        case [*first, (None, [form.If(more)])]:
            branches = [*first, *((c and _expression(c), body) for c, body in more)]
    bodies = [list(_statements(body)) for _, body in branches]
    tests = [f"if ({condition}) " if condition else "" for condition, _ in branches]
    pairs = list(enumerate(zip(tests, bodies, strict=True)))
    if all(len(body) == 1 and not body[0].startswith("if ") for body in bodies):
        yield from (f"{'else ' * bool(at)}{test}{body[0]}" for at, (test, body) in pairs)
        return
    for at, (test, body) in pairs:
        yield f"{'end else ' * bool(at)}{test}begin"
        yield from indented(body)
    yield "end"


def _process(process: form.Process, reset: form.Reset) -> list[str]:
    events, body = "posedge clk", _statements(process.statements)
    if process.resets:
        resets = [Assign(Ref.whole(n), Const(n.init or 0, n.width)) for n in process.resets]
        is_reset = "!" * reset.active_low + reset.port
        body = _if([(is_reset, resets), (None, process.statements)])
        if reset.asynchronous:
            events += f" or {'negedge' if reset.active_low else 'posedge'} {reset.port}"
    return [f"always @({events}) begin", *indented(body), "end"]


def _parameter(value: Any) -> str:
    if isinstance(value, str):
        return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'
    return literal(*value) if isinstance(value, Const) else repr(value)


def _attributes(attributes: Mapping[str, Any]) -> str:
    listed = ", ".join(f"{name} = {_parameter(value)}" for name, value in attributes.items())
    return f"(* {listed} *) " if listed else ""


def _memory(memory: Memory) -> Iterator[str]:
    """Its declaration and its contents at power-up."""
    name, width, depth, label = memory.name, memory.width, memory.depth, memory.contents.name
    yield f"{_attributes(memory.attributes)}reg {_range(Net('', '', width))}{name} [0:{depth - 1}];"

    def loop(end: object, address: str, word: str) -> str:
        return f"for (place = 0; place < {end}; place = place + 1) {name}[{address}] = {word};"

    if any(memory.init):
        size = max(1, _LONGEST_LITERAL // width)
        for start in range(0, depth, size):
            words = memory.init[start : start + size]
            row = sum(word % (1 << width) << at * width for at, word in enumerate(words))
            bits, part = len(words) * width, f" * {width} +: {width}" * (width > 1)
            yield f"initial begin : {label}_from{start}"
            yield f"  localparam [{bits - 1}:0] PRESET = {literal(row, bits)};"
            yield f"  integer place; {loop(len(words), f'{start} + place', f'PRESET[place{part}]')}"
            yield "end"
        return
    size = max(_SHORT_LOOP, -(-depth // _MOST_BLOCKS))
    if depth <= size or depth % size:
        yield f"initial begin : {label}"
        yield from indented(["integer place;", loop(depth, "place", literal(0, width))])
        yield "end"
        return
    first = f"{label}_first"
    yield f"genvar {first};"
    turns = f"{first} = 0; {first} < {depth}; {first} = {first} + {size}"
    yield f"generate for ({turns}) begin : {label}"
    yield from indented(
        ["integer place;", f"initial {loop(size, f'{first} + place', literal(0, width))}"]
    )
    yield "end endgenerate"


def _instance(instance: form.Instance) -> Iterator[str]:
    outputs = {pin: Ref.whole(net) for pin, net in instance.outputs.items()}
    pins = [f".{pin}({_expression(v)})" for pin, v in {**instance.inputs, **outputs}.items()]
    parameters = [f".{name}({_parameter(value)})" for name, value in instance.parameters.items()]

    def listed(entries: Sequence[str]) -> list[str]:
        return indented(packed([*(f"{entry}," for entry in entries[:-1]), *entries[-1:]]))

    opening = _attributes(instance.attributes) + instance.module
    if parameters:
        yield from (f"{opening} #(", *listed(parameters))
        opening = ")"
    yield from (f"{opening} {instance.label.name} (", *listed(pins), ");")


class _Printer:
    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self._declared: set[Net | Memory] = {*unit.ports.values(), *unit.tables}

    def _declare(self, *things: Net | Memory) -> Iterator[str]:
        for thing in things:
            if thing not in self._declared:
                self._declared.add(thing)
                if isinstance(thing, Memory):
                    yield from _memory(thing)
                    continue
                kind = "reg " if thing.kind == "register" else "wire"
                line = f"{kind} {_range(thing)}{thing.name};"
                # Verilator's lint objects to a value in the declaration itself.
                if thing.init is not None:
                    line = f"{line:<39} initial {thing.name} = {literal(thing.init, thing.width)};"
                yield line

    def section(self, section: form.Section) -> Iterator[str]:
        yield from comment(section.comment, "//")
        yield from self._declare(*section.memories)
        yield from self._declare(*(net for net in section.nets if net.kind == "register"))
        for item in section.items:
            yield from self._declare(*(read[0] for read in form.reads(item)))
            yield from self._item(item)

    def _item(self, item: form.Item) -> Iterator[str]:
        match item:
            case Assign(Ref(net), value):
                kind = "assign " if net in self._declared else f"wire {_range(net)}"
                self._declared.add(net)
                yield from _assignment(f"{kind}{net.name} =", value, net.low)
            case form.Barrier(label, source, net):
                yield from self._declare(net)
                pins = f".i({_expression(source)}), .o({net.name})"
                yield f"{self._unit.name}_barrier #({net.width}) {label.name} ({pins});"
            case form.Instance():
                yield from self._declare(*item.outputs.values())
                yield from _instance(item)
            case form.Process():
                yield from _process(item, self._unit.reset)


def _unread(unit: Unit) -> list[Ref]:
    """Bits that exist, as part of a port or of a sum, but have no effect."""
    nets = [net for net in unit.ports.values() if net.kind == "input"]
    masks = dict.fromkeys([*nets, *(net for s in unit.sections for net in s.nets)], 0)
    for item in unit.items():
        reads = list(form.reads(item))
        if isinstance(item, form.Process):
            used = ["clk", unit.reset.port][: 1 + bool(item.resets)]
            reads += [Ref.whole(unit.ports[port]) for port in used]
        for read in reads:
            if isinstance(read, Ref) and read.net in masks:
                masks[read.net] |= (1 << read.width) - 1 << read.start
    unread = []
    for net, mask in masks.items():
        for is_read, group in groupby(range(net.low, net.low + net.width), lambda n: mask >> n & 1):  # noqa: B023
            if not is_read:
                bits = list(group)
                unread.append(Ref(net, bits[0], len(bits)))
    return unread


def print_verilog(unit: Unit, heading: Sequence[str], meanings: Mapping[str, str]) -> str:
    ranges = {name: _range(net) for name, net in unit.ports.items()}
    range_width, name_width = max(map(len, ranges.values())), max(map(len, unit.ports)) + 1
    lines = [*(f"// {line}".rstrip() for line in heading), "", f"module {unit.name} ("]
    for number, (name, net) in enumerate(unit.ports.items(), 1):
        listed = name + "," * (number < len(unit.ports))
        port = f"{net.kind:<6} wire {ranges[name]:>{range_width}}{listed:<{name_width}}"
        lines.append(f"  {port}  // {meanings[name]}")
    lines.append(");")

    if unit.tables:
        tables = (
            f"localparam {_range(table)}{table.name} = {literal(table.init or 0, table.width)};"
            for table in unit.tables
        )
        lines += ["", "  // Look-up tables.", *indented(tables)]
    printer = _Printer(unit)
    for section in unit.sections:
        lines += ["", *indented(printer.section(section))]
    if unread := _unread(unit):
        listed = ", ".join(map(_expression, unread))
        lines += ["", "  // Bits that have no effect.", f"  wire unused = &{{1'b0, {listed}}};"]
    lines += ["", "endmodule"]
    if unit.has_barriers:
        lines += ["", *_BARRIER.format(name=f"{unit.name}_barrier").splitlines()]
    return "\n".join([*folded(lines, "//"), ""])
