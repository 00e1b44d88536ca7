"""Wires as expressions over GF(2).

A *form* is an XOR of variables, held as an int: bit 0 is the constant and each higher bit is a
variable. Two forms are the same function only if they are the same int, so comparing XORs of any
width takes no search. What is not a form stays a `Tangle`, and is split into cases that are.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import TypeAlias

# Synthesis sometimes spreads one XOR over a few LUTs that are not XORs. Look that far, no further.
_LOCAL_GATES = 24
_LOCAL_SPLITS = 10
_MOST_GATE_VISITS = 400_000


class UndecidedError(Exception):
    """The proof cannot go on. That alone does not show the circuit to be wrong."""


class Tangle:
    """A gate whose output is not known to be a form. Bit n of `table` answers input pattern n."""

    __slots__ = ("depth", "inputs", "size", "split", "table")

    def __init__(self, table: int, inputs: Sequence["Wire"]) -> None:
        self.table, self.inputs = table, inputs
        below = [wire for wire in inputs if isinstance(wire, Tangle)]
        self.depth: int = 1 + max((wire.depth for wire in below), default=0)
        self.size: int = 1 + sum(wire.size for wire in below)
        # A form whose value, once known, makes the tangle simpler.
        self.split: int = below[0].split if below else inputs[0]  # type: ignore[assignment]


Wire: TypeAlias = int | Tangle
# Forms that are known to be zero. None holds the top variable of an earlier one.
Equations: TypeAlias = tuple[int, ...]


class Variables:
    """Hands out variables that nothing has used yet."""

    def __init__(self, used: int = 0) -> None:
        self._used = used

    def fresh(self) -> int:
        self._used += 1
        return 1 << self._used

    def word(self, width: int) -> list[int]:
        return [self.fresh() for _ in range(width)]

    def loosened(self, wires: Iterable[Wire]) -> list[int]:
        """`wires` with each tangle free to take any value: more behaviours, never fewer."""
        return [wire if isinstance(wire, int) else self.fresh() for wire in wires]


@cache
def _simplified(table: int, constants: tuple[int | None, ...]) -> tuple[int, list[int], bool]:
    """With some inputs constant: the table left, the inputs it reads, and whether it is an XOR."""
    fixed = sum(1 << place for place, constant in enumerate(constants) if constant)

    def over(places: list[int]) -> list[int]:
        patterns = [fixed]
        for place in places:
            patterns += [pattern | 1 << place for pattern in patterns]
        return [table >> pattern & 1 for pattern in patterns]

    free = [place for place, constant in enumerate(constants) if constant is None]
    rows = over(free)
    read = [
        place
        for at, place in enumerate(free)
        if any(row != rows[pattern ^ 1 << at] for pattern, row in enumerate(rows))
    ]
    rows = over(read)
    is_xor = all(row == rows[0] ^ pattern.bit_count() & 1 for pattern, row in enumerate(rows))
    return sum(row << pattern for pattern, row in enumerate(rows)), read, is_xor


def _gate(table: int, inputs: Sequence[Wire]) -> Wire:
    constants = tuple([wire if wire in (0, 1) else None for wire in inputs])
    table, read, is_xor = _simplified(table, constants)
    if is_xor:
        form = table & 1
        for place in read:
            wire = inputs[place]
            if isinstance(wire, Tangle):
                break
            form ^= wire
        else:
            return form
    return Tangle(table, [inputs[place] for place in read])


def gate(table: int, inputs: Sequence[Wire]) -> Wire:
    """The output of a gate, as a form if it and the few gates before it amount to one."""
    wire = _gate(table, inputs)
    if isinstance(wire, Tangle) and wire.size <= _LOCAL_GATES:
        form = _as_form(wire, _LOCAL_SPLITS)
        return wire if form is None else form
    return wire


def _as_form(wire: Wire, splits: int) -> int | None:
    if isinstance(wire, int):
        return wire
    if not splits or (low := _as_form(given(wire, (wire.split,)), splits - 1)) is None:
        return None
    high = _as_form(given(wire, (wire.split ^ 1,)), splits - 1)
    # wire = low + split * (low + high), which is a form only if the bracket is a constant.
    if high is None or low ^ high > 1:
        return None
    return low ^ wire.split * (low ^ high)


def reduced(form: int, equations: Equations) -> int:
    """`form` with the top variable of each equation put in terms of the others."""
    for zero in equations:
        if form >> zero.bit_length() - 1 & 1:
            form ^= zero
    return form


def given(wire: Wire, equations: Equations, seen: dict[Tangle, Wire] | None = None) -> Wire:
    """`wire` where the equations hold."""
    if isinstance(wire, int):
        return reduced(wire, equations)
    seen = {} if seen is None else seen
    if wire not in seen:
        seen[wire] = _gate(wire.table, [given(each, equations, seen) for each in wire.inputs])
    return seen[wire]


def assuming(zeros: Iterable[int], equations: Equations = ()) -> Equations | None:
    """`equations` and that each of `zeros` is zero; None if that cannot be."""
    for form in zeros:
        form = reduced(form, equations)
        if form == 1:
            return None
        equations += (form,) if form else ()
    return equations


def where_high(wire: Wire, equations: Equations = ()) -> Iterator[Equations]:
    """Cases that together cover exactly where `wire` is 1 and the equations hold."""
    pending, visits = [(given(wire, equations), equations)], 0
    while pending:
        wire, equations = pending.pop()
        if isinstance(wire, int):
            if wire:
                yield equations + (wire ^ 1,) * (wire != 1)
            continue
        for zero in wire.split ^ 1, wire.split:
            seen: dict[Tangle, Wire] = {}
            pending.append((given(wire, (zero,), seen), (*equations, zero)))
            visits += len(seen)
        if visits > _MOST_GATE_VISITS:
            raise UndecidedError("an output is too far from being an XOR of the inputs")


def solution(equations: Equations) -> int:
    """A bit for each variable, such that the equations hold. Free variables are zero."""
    point = 1
    for zero in reversed(equations):
        point |= value_at(zero, point) << zero.bit_length() - 1
    return point


def value_at(form: int, point: int) -> int:
    return (form & point).bit_count() & 1


def relations(forms: Iterable[int]) -> tuple[int, ...]:
    """The same set of values, written in one standard way.

    A form that earlier ones determine becomes their XOR. Any other becomes the next variable.
    """
    pivots: dict[int, tuple[int, int]] = {}
    standard = []
    for form in forms:
        recipe = 0
        while pivot := pivots.get(form.bit_length()):
            form, recipe = form ^ pivot[0], recipe ^ pivot[1]
        if form > 1:
            variable = 2 << len(pivots)
            pivots[form.bit_length()] = form, recipe ^ variable
            standard.append(variable)
        else:
            standard.append(recipe ^ form)
    return tuple(standard)


def shared_relations(known: tuple[int, ...], forms: Sequence[int]) -> tuple[int, ...]:
    """The XOR relations that hold both in `known`, which is in standard form, and in `forms`."""
    # The two get variables of their own, and one more variable chooses between their constants.
    shift = len(known) + 1
    return relations(old | (new ^ old & 1) << shift for old, new in zip(known, forms, strict=True))
