"""Wires as expressions over GF(2).

An *affine expression* is an XOR of variables, held as an int: bit 0 is the constant and each higher
bit is a variable. Two are the same function only if they are the same int, so comparing XORs of any
width takes no search. Anything else is a `NonlinearNode`, and is split into cases that are affine.
"""

import math
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import TypeAlias

# Synthesis sometimes spreads one XOR over a few LUTs that are not XORs. Look that far, no further.
_LOCAL_GATES = 24
_LOCAL_SPLITS = 10
_MOST_GATE_VISITS = 400_000
_deadline = ContextVar("deadline", default=math.inf)


class UndecidedError(Exception):
    """The proof cannot go on. That alone does not show the circuit to be wrong."""


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Work on expressions that outlasts `seconds` raises `TimeoutError`."""
    outer = _deadline.set(time.monotonic() + seconds)
    try:
        yield
    finally:
        _deadline.reset(outer)


def require_time() -> None:
    if time.monotonic() > _deadline.get():
        raise TimeoutError


class NonlinearNode:
    """A gate whose output is not known to be affine. Bit n of `table` answers input pattern n."""

    __slots__ = ("depth", "inputs", "size", "split", "table")

    def __init__(self, table: int, inputs: Sequence["Wire"]) -> None:
        self.table, self.inputs = table, inputs
        below = [wire for wire in inputs if isinstance(wire, NonlinearNode)]
        self.depth: int = 1 + max((wire.depth for wire in below), default=0)
        self.size: int = 1 + sum(wire.size for wire in below)
        # An affine expression whose value, once known, makes the nonlinear node simpler.
        self.split: int = below[0].split if below else inputs[0]  # type: ignore[assignment]


Wire: TypeAlias = int | NonlinearNode
# Expressions that are known to be zero. None holds the top variable of an earlier one.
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
        """`wires` with each nonlinear node free to take any value: more behaviours, never fewer."""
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
        expression = table & 1
        for place in read:
            wire = inputs[place]
            if isinstance(wire, NonlinearNode):
                break
            expression ^= wire
        else:
            return expression
    return NonlinearNode(table, [inputs[place] for place in read])


def gate(table: int, inputs: Sequence[Wire]) -> Wire:
    """A gate's output, as an affine expression if it and the few gates before it amount to one."""
    wire = _gate(table, inputs)
    if isinstance(wire, NonlinearNode) and wire.size <= _LOCAL_GATES:
        expression = _as_affine(wire, _LOCAL_SPLITS)
        return wire if expression is None else expression
    return wire


def _as_affine(wire: Wire, splits: int) -> int | None:
    if isinstance(wire, int):
        return wire
    if not splits or (low := _as_affine(given(wire, (wire.split,)), splits - 1)) is None:
        return None
    high = _as_affine(given(wire, (wire.split ^ 1,)), splits - 1)
    # wire = low + split * (low + high), which is affine only if the bracket is a constant.
    if high is None or low ^ high > 1:
        return None
    return low ^ wire.split * (low ^ high)


def reduced(expression: int, equations: Equations) -> int:
    """`expression` with the top variable of each equation put in terms of the others."""
    for zero in equations:
        if expression >> zero.bit_length() - 1 & 1:
            expression ^= zero
    return expression


def given(wire: Wire, equations: Equations, seen: dict[NonlinearNode, Wire] | None = None) -> Wire:
    """`wire` where the equations hold."""
    if isinstance(wire, int):
        return reduced(wire, equations)
    seen = {} if seen is None else seen
    if wire not in seen:
        seen[wire] = _gate(wire.table, [given(each, equations, seen) for each in wire.inputs])
    return seen[wire]


def assuming(zeros: Iterable[int], equations: Equations = ()) -> Equations | None:
    """`equations` and that each of `zeros` is zero; None if that cannot be."""
    for expression in zeros:
        expression = reduced(expression, equations)
        if expression == 1:
            return None
        equations += (expression,) if expression else ()
    return equations


def where_high(wire: Wire, equations: Equations = ()) -> Iterator[Equations]:
    """Cases that together cover exactly where `wire` is 1 and the equations hold."""
    pending, visits = [(given(wire, equations), equations)], 0
    while pending:
        require_time()
        wire, equations = pending.pop()
        if isinstance(wire, int):
            if wire:
                yield equations + (wire ^ 1,) * (wire != 1)
            continue
        for zero in wire.split ^ 1, wire.split:
            seen: dict[NonlinearNode, Wire] = {}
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


def value_at(expression: int, point: int) -> int:
    return (expression & point).bit_count() & 1


def relations(expressions: Iterable[int]) -> tuple[int, ...]:
    """The same set of values, written in one standard way.

    One that earlier ones determine becomes their XOR. Any other becomes the next variable.
    """
    pivots: dict[int, tuple[int, int]] = {}
    standard = []
    for expression in expressions:
        recipe = 0
        while pivot := pivots.get(expression.bit_length()):
            expression, recipe = expression ^ pivot[0], recipe ^ pivot[1]
        if expression > 1:
            variable = 2 << len(pivots)
            pivots[expression.bit_length()] = expression, recipe ^ variable
            standard.append(variable)
        else:
            standard.append(recipe ^ expression)
    return tuple(standard)


def shared_relations(known: tuple[int, ...], expressions: Sequence[int]) -> tuple[int, ...]:
    """The XOR relations that hold both in `known` (in standard form) and in `expressions`."""
    # The two get variables of their own, and one more variable chooses between their constants.
    shift = len(known) + 1
    return relations(
        old | (new ^ old & 1) << shift for old, new in zip(known, expressions, strict=True)
    )
