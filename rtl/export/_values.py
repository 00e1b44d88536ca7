"""Amaranth's expressions as cells, with every extension and truncation made explicit."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from amaranth.hdl import _ast as ast

from ._graph import CONST, ONE, ZERO, Bit, Bits, Cell, Place, constant, runs, unknown, value_of

_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_MOST_MASK_EDGES = 6  # a mask with more stays a mask, since that reads better than its wiring
_WIDEST_SHIFT = 30  # VHDL's integers end at 2**31
_WORDS = {"+": "sum", "-": "difference", "*": "product", "?": "choice"}


def resized(bits: Bits, width: int, signed: bool = False) -> Bits:
    return bits[:width] + [bits[-1] if signed and bits else ZERO] * (width - len(bits))


class Values:
    """Lowers expressions. `leaf` gives the bits of a signal, and new cells go to `place`."""

    def __init__(self, leaf: Callable[[Any], Bits], place: Place) -> None:
        self.place = place
        self._leaf = leaf
        # An expression is kept beside its bits so that no other can take its id.
        self._lowered: dict[int, tuple[Any, Bits, bool]] = {}

    def cell(self, kind: str, width: int, *operands: Bits) -> Bits:
        place = self.place.called(f"{self.place.name}_{_WORDS.get(kind, 'term')}")
        return Cell(kind, width, place, list(operands)).bits

    def bits(self, value: Any, width: int | None = None) -> Bits:
        """`value`, cut or extended to `width` as an assignment would."""
        bits, signed = self._lower(value)
        return bits if width is None else resized(bits, width, signed)

    def _lower(self, value: Any) -> tuple[Bits, bool]:
        if id(value) not in self._lowered:
            self._lowered[id(value)] = value, *self._lower_afresh(value)
        return self._lowered[id(value)][1:]

    def _lower_afresh(self, value: Any) -> tuple[Bits, bool]:
        match value:
            case ast.Slice():
                return self._lower(value.value)[0][value.start : value.stop], False
            case ast.Operator():
                operands = [self._lower(operand) for operand in value.operands]
                if len(operands) == 1:
                    return self._unary(value.operator, *operands[0])
                return self._binary(value.operator, *operands[0], *operands[1])
            case ast.Concat():
                return [bit for part in value.parts for bit in self._lower(part)[0]], False
            case ast.Const():
                return constant(value.value, len(value)), value.shape().signed
            case ast.Signal() | ast.ClockSignal() | ast.ResetSignal():
                return self._leaf(value), value.shape().signed
            case ast.Part():
                return self._part(value), False
            case ast.SwitchValue():
                return self._switch(value)
        raise unknown(type(value).__name__)

    def _unary(self, operator: str, bits: Bits, signed: bool) -> tuple[Bits, bool]:
        if operator in ("s", "u"):
            return bits, operator == "s"
        if operator == "~":
            return self.inverted(bits), signed
        if operator == "-":
            return self.cell("neg", len(bits) + 1, resized(bits, len(bits) + 1, signed)), True
        if operator in ("b", "r|", "r&", "r^"):
            return [self.reduced("r|" if operator == "b" else operator, bits)], False
        raise unknown(f"the operator {operator}")

    def _binary(
        self, operator: str, x: Bits, x_signed: bool, y: Bits, y_signed: bool
    ) -> tuple[Bits, bool]:
        if operator in ("<<", ">>"):
            return self._shifted(operator, x, x_signed, y), x_signed
        signed = x_signed or y_signed
        # Beside a signed operand, an unsigned one needs a bit for its sign.
        width = max(len(x) + (signed and not x_signed), len(y) + (signed and not y_signed))
        width = {"+": width + 1, "-": width + 1, "*": len(x) + len(y)}.get(operator, width)
        if operator in _COMPARISONS:
            width = max(width, 1)
        x, y = resized(x, width, x_signed), resized(y, width, y_signed)
        if operator in ("&", "|", "^"):
            return self._bitwise(operator, x, y), signed
        if operator in ("+", "-", "*"):
            return self.cell(operator, width, x, y), signed or operator == "-"
        if operator in ("==", "!="):
            return [self._compared(operator, x, y)], False
        if operator in _COMPARISONS:
            return self.cell("s" * signed + operator, 1, x, y), False
        raise unknown(f"the operator {operator}")

    def inverted(self, bits: Bits) -> Bits:
        if (value := value_of(bits)) is not None:
            return constant(~value, len(bits))
        if all(cell.kind == "~" for cell, _ in bits):
            return [cell.operands[0][index] for cell, index in bits]
        return self.cell("~", len(bits), bits)

    def reduced(self, operator: str, bits: Bits) -> Bit:
        neutral = ONE if operator == "r&" else ZERO
        bits = [bit for bit in bits if bit != neutral] or [neutral]
        return bits[0] if len(bits) == 1 else self.cell(operator, 1, bits)[0]

    def _bitwise(self, operator: str, x: Bits, y: Bits) -> Bits:
        if value_of(x) is not None:
            x, y = y, x
        if value_of(y) is None:
            return self.cell(operator, len(x), x, y)
        edges = sum(one != other for one, other in pairwise(y))
        # A row of separate gates takes its inversions one by one.
        is_gates = 2 * len(runs(x)) > len(x)
        if edges > (0 if operator == "^" else _MOST_MASK_EDGES) and not is_gates:
            return self.cell(operator, len(x), x, y)
        if operator == "^":
            if not edges:
                return self.inverted(x) if ONE in y else x
            pairs = zip(x, y, strict=True)
            return [self.inverted([bit])[0] if flip == ONE else bit for bit, flip in pairs]
        passes = ONE if operator == "&" else ZERO
        return [bit if mask == passes else mask for bit, mask in zip(x, y, strict=True)]

    def _compared(self, operator: str, x: Bits, y: Bits) -> Bit:
        if len(x) == 1 and y[0][0] is CONST:
            return x[0] if (y[0] == ONE) == (operator == "==") else self.inverted(x)[0]
        return self.cell(operator, 1, x, y)[0]

    def _shifted(self, operator: str, bits: Bits, signed: bool, by: Bits) -> Bits:
        if len(by) > _WIDEST_SHIFT:
            raise unknown(f"a shift by a number of more than {_WIDEST_SHIFT} bits")
        width = len(bits) + ((1 << len(by)) - 1) * (operator == "<<")
        bits, places = resized(bits, width, signed), value_of(by)
        if places is None:
            return self.cell("s>>" if signed and operator == ">>" else operator, width, bits, by)
        if operator == "<<":
            return ([ZERO] * places + bits)[:width]
        return resized(bits[min(places, width - signed) :], width, signed)

    def _part(self, part: Any) -> Bits:
        (bits, signed), offset = self._lower(part.value), self.bits(part.offset)
        if part.stride & part.stride - 1 == 0:
            offset = [ZERO] * (part.stride.bit_length() - 1) + offset
        else:
            stride = constant(part.stride, part.stride.bit_length())
            offset, _ = self._binary("*", offset, False, stride, False)
        zeros = next((at for at, bit in enumerate(offset) if bit != ZERO), len(offset))
        size = 1 << len(offset)
        # An indexed select must stay inside its vector, wherever the offset points.
        if value_of(offset) is None and part.width <= 1 << zeros and size <= 4 * len(bits):
            return self.cell("pick", part.width, resized(bits, size, signed), offset)
        bits = resized(bits, max(len(bits), part.width), signed)
        return self._shifted(">>", bits, signed, offset)[: part.width]

    def mux(self, flag: Bit, if_high: Bits, if_low: Bits) -> Bits:
        if flag[0] is CONST:
            return if_high if flag == ONE else if_low
        return self.cell("?", len(if_high), [flag], if_high, if_low)

    def matches(self, test: Bits, patterns: Sequence[str] | None) -> Bit:
        """Whether `test` fits any of `patterns`, each of 0, 1 and - with its highest bit first."""
        hits = [ONE] if patterns is None else []
        for pattern in patterns or ():
            cared = [pair for pair in zip(test, pattern[::-1], strict=True) if pair[1] != "-"]
            wanted = [ONE if digit == "1" else ZERO for _, digit in cared]
            hits.append(self._compared("==", [bit for bit, _ in cared], wanted) if cared else ONE)
        return self.reduced("r|", hits)

    def _switch(self, switch: Any) -> tuple[Bits, bool]:
        shapes = [ast.Shape(len(b), s) for b, s in (self._lower(v) for _, v in switch.cases)]
        shape, test = ast.Shape._unify(shapes), self.bits(switch.test)
        cases = [(patterns, self.bits(value, shape.width)) for patterns, value in switch.cases]
        if [patterns for patterns, _ in cases] == [("0" * len(test),), None]:  # a `Mux`
            return self.mux(self.reduced("r|", test), cases[1][1], cases[0][1]), shape.signed
        chosen = [ZERO] * shape.width
        for patterns, bits in reversed(cases):
            chosen = self.mux(self.matches(test, patterns), bits, chosen)
        return chosen, shape.signed
