"""A design as a graph of cells. A value is a list of bits, so slicing and joining cost nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any, NamedTuple, TypeAlias

from hashfab.golden.errors import InputError

from ._form import Section

BITWISE = frozenset(["~", "&", "|", "^", "?"])
# No bit of these depends on a higher one, so their low bits can be had alone.
CARRYING = frozenset(["+", "-", "neg", "*", "<<"])
_NOT_OPERATORS = frozenset(["const", "input", "wire", "register", "barrier", "instance", "pin"])


class Place(NamedTuple):
    """Where a cell belongs in the text, and what to call it."""

    section: Section
    path: tuple[str, ...]  # the submodules that it is in
    name: str
    rank: int = 0  # signals are numbered in the order that the design made them

    def called(self, name: str) -> "Place":
        return self._replace(name=name)


@dataclass(eq=False)
class Cell:
    """An operator of the intermediate form, `load`, `memory`, or one of `_NOT_OPERATORS`.

    A `pin` is one output of the `instance` in its `detail`. A `load` has its `memory` there.
    """

    kind: str
    width: int
    place: Place
    operands: list["Bits"] = field(default_factory=list)
    writes: list["Write"] = field(default_factory=list)
    init: int | None = None
    has_reset: bool = False
    detail: Any = None
    # Pruning finds the rest.
    low: int = 0
    high: int = 0
    is_named: bool = False

    @property
    def bits(self) -> "Bits":
        return [(self, index) for index in range(self.width)]

    @property
    def is_operator(self) -> bool:
        return self.kind not in _NOT_OPERATORS


Bit: TypeAlias = tuple[Cell, int]
Bits: TypeAlias = list[Bit]

CONST = Cell("const", 2, Place(Section(""), (), ""))
ZERO, ONE = CONST.bits


@dataclass(eq=False)
class Choice:
    """The conditions of an if-else chain. The first that holds is taken, and `ONE` always holds."""

    conditions: Bits


Guard: TypeAlias = tuple[tuple[Choice, int], ...]


class Write(NamedTuple):
    """An assignment, made if each choice in `guard` takes the given branch. Later ones win."""

    order: int
    guard: Guard
    target: Cell
    start: int
    value: Bits
    address: Bits = []  # noqa: RUF012


Branches: TypeAlias = list[tuple[Bit, list[Write]]]


def nested(writes: Sequence[Write], depth: int) -> Iterator[Write | Branches]:
    """`writes` as the statements at one `depth` of nesting."""

    def choice_of(write: Write) -> Choice | None:
        return write.guard[depth][0] if len(write.guard) > depth else None

    for choice, group in groupby(writes, choice_of):
        if choice is None:
            yield from group
            continue
        branches: Branches = [(condition, []) for condition in choice.conditions]
        for write in group:
            branches[write.guard[depth][1]][1].append(write)
        while not branches[-1][1]:
            branches.pop()
        yield branches


class Run(NamedTuple):
    """Adjacent bits of one cell, `copies` times over. Constant bits have their value in `start`."""

    cell: Cell
    start: int
    width: int
    copies: int


def runs(bits: Bits) -> list[Run]:
    """`bits`, lowest first, in as few runs as a single pass finds."""
    found: list[Run] = []
    at, end = 0, len(bits)
    while at < end:
        (cell, start), width = bits[at], 1
        if cell is CONST:
            while at + width < end and bits[at + width][0] is CONST:
                start |= bits[at + width][1] << width
                width += 1
        elif bits[at - 1 : at] != [bits[at]]:
            while at + width < end and bits[at + width] == (cell, start + width):
                width += 1
            if width > 1 and bits[at + width : at + width + 1] == [bits[at + width - 1]]:
                width -= 1  # its last bit goes with the copies that follow
        at += width
        if found and found[-1][:3] == (cell, start, width):
            found[-1] = Run(cell, start, width, found[-1].copies + 1)
        else:
            found.append(Run(cell, start, width, 1))
    return found


def constant(value: int, width: int) -> Bits:
    digits = format(value & (1 << width) - 1 | 1 << width, "b")
    return [ONE if digit == "1" else ZERO for digit in digits[:0:-1]]


def value_of(bits: Bits) -> int | None:
    """The number that `bits` hold, if they are all constant."""
    if any(cell is not CONST for cell, _ in bits):
        return None
    return int("0" + "".join("01"[bit] for _, bit in reversed(bits)), 2)


def unknown(what: str) -> InputError:
    return InputError(f"cannot export this design: the HDL writer does not know {what}")
