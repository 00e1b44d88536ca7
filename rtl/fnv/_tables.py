"""Look-up tables, and values that know on which cycle they appear.

A LUT has four inputs, so four bits times any constant is a table that is one LUT deep.
"""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from itertools import islice, product
from operator import or_
from typing import Any, NamedTuple

from amaranth import Cat, Const, Module, Signal, Value

from hashfab.rtl.common import barrier, named, register


class Term(NamedTuple):
    """A number that can have ones only where `mask` has."""

    value: Value
    mask: int

    def above(self, bits: int) -> "Term":
        return Term(self.value[bits:], self.mask >> bits)


class Timed:
    """A value that appears `cycle` cycles after its word came in, and its later copies."""

    def __init__(
        self, m: Module, value: Value, cycle: int, name: str, *, next_clock: Value | None = None
    ) -> None:
        """`next_clock` is the first copy, if the caller has one already."""
        self._m, self._name, self.cycle = m, name, cycle
        self._copies = [value] if next_clock is None else [value, next_clock]

    def at(self, cycle: int) -> Value:
        assert cycle >= self.cycle, f"{self._name} is not there at cycle {cycle}"
        while (reached := self.cycle + len(self._copies)) <= cycle:
            self._copies.append(register(self._m, self._copies[-1], f"{self._name}_at{reached}"))
        return self._copies[cycle - self.cycle]

    def bits(self) -> list["Bit"]:
        return [Bit(self, place) for place in range(len(self._copies[0]))]


class Bit(NamedTuple):
    source: Timed
    place: int


def gather(bits: Iterable[Bit], cycle: int) -> Value:
    return Cat(bit.source.at(cycle)[bit.place] for bit in bits)


class Flags:
    """What goes down the pipeline beside the words. `fresh`: the message has had no word yet.

    Reset puts a lone `start` into the first stage, which then clears the others in turn.
    """

    def __init__(self, m: Module, start: Value, valid: Value) -> None:
        # Not `fresh` itself, because an iCE40 flip-flop that powers up high needs inverters.
        begun, valid1 = Signal(name="begun_at1"), Signal(name="valid_at1")
        m.d.sync += [begun.eq((begun | valid1) & ~start), valid1.eq(valid)]
        self.valid, self.fresh = Timed(m, valid1, 1, "valid"), Timed(m, ~begun, 1, "fresh")


def _entries(function: Callable[..., int], operands: Sequence[Value]) -> list[int]:
    """`function` of every value of `Cat(operands)`, in order."""
    ranges = [range(1 << len(operand)) for operand in reversed(operands)]
    return [function(*reversed(values)) for values in product(*ranges)]


def _select(entries: Sequence[int], index: Value, width: int) -> Value:
    # With entries a power of two apart, finding one takes no multiplier.
    log_stride = (width - 1).bit_length()
    packed = sum(entry % (1 << width) << (at << log_stride) for at, entry in enumerate(entries))
    table = Const(packed, len(entries) << log_stride)
    return table.bit_select(Cat(Const(0, log_stride), index), width)


def look_up(function: Callable[..., int], operands: Sequence[Value], width: int) -> Value:
    """The low `width` bits of `function(*operands)`, for synthesis to arrange as it likes."""
    return _select(_entries(function, operands), Cat(operands), width)


def _inputs_of(column: Sequence[int]) -> list[int]:
    """The bits of its index on which a truth table depends."""
    places = range(len(column).bit_length() - 1)
    return [n for n in places if any(bit != column[at ^ 1 << n] for at, bit in enumerate(column))]


def _narrowed(column: Sequence[int]) -> list[int]:
    """A truth table over just those bits."""
    needed = sum(1 << place for place in _inputs_of(column))
    return [bit for at, bit in enumerate(column) if not at & ~needed]


class Circuit:
    """The module that is being built, and the platform that it is for."""

    def __init__(self, m: Module, platform: Any) -> None:
        self.m, self._platform = m, platform

    def wire(self, value: Value, name: str) -> Signal:
        return named(self.m, value, name)

    def timed(self, value: Value, cycle: int, name: str) -> Timed:
        return Timed(self.m, self.wire(value, name), cycle, name)

    def hidden(self, value: Value, name: str) -> Value:
        """`value`, which synthesis may not merge with the logic that reads it."""
        return barrier(self.m, self._platform, self.wire(value, name), f"{name}_kept")

    def table(
        self, function: Callable[..., int], operands: Sequence[Value], width: int, name: str
    ) -> Term:
        """As `look_up`, but held to one LUT for each distinct bit."""
        entries, index = _entries(function, operands), Cat(operands)
        if self._platform is None:
            # Amaranth's simulator is several times quicker with whole words.
            value = _select(entries, index, width)
        else:
            columns = [tuple(entry >> bit & 1 for entry in entries) for bit in range(width)]
            value = self._luts(columns, self.wire(index, f"{name}_index"), name)
        return Term(self.wire(value, name), reduce(or_, entries) % (1 << width))

    def _luts(self, columns: list[tuple[int, ...]], index: Value, name: str) -> Value:
        needs = {column: _inputs_of(column) for column in columns if any(column)}
        found = {c: index[places[0]] for c, places in needs.items() if len(places) == 1 and c[-1]}
        if luts := [column for column in needs if column not in found]:
            # Given the same inputs, synthesis would build one bit from another, and so be slower.
            copies = Cat(index[place] for column in luts for place in needs[column])
            inputs = iter(self.hidden(copies, f"{name}_in"))
            outputs = Cat(
                _select(_narrowed(column), Cat(islice(inputs, len(needs[column]))), 1)
                for column in luts
            )
            found |= zip(luts, self.hidden(outputs, f"{name}_out"), strict=True)
        return Cat(found.get(column, Const(0, 1)) for column in columns)
