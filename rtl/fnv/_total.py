"""Pipelined partial products: a total moves down a pipeline and gains one row per cycle.

No carry chain is longer than a cycle allows. A long addition is cut between digits, and the carry
out of each piece joins the next addition.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from amaranth import Cat, Const, Value

from hashfab.rtl.common import add_with_carry, register

from ._tables import Circuit, Term

DIGIT = 3
_LONGEST_CHAIN = 4 * DIGIT


def digits(width: int) -> list[slice]:
    """The digits of a number, lowest first. Only the lowest may be short."""
    return [slice(max(0, end - DIGIT), end) for end in range(width, 0, -DIGIT)][::-1]


@dataclass(frozen=True)
class Total:
    """`term`, plus `carries` that are still owed to the lowest bits of some of its digits."""

    term: Term
    carries: Mapping[int, Value] = field(default_factory=dict)

    @classmethod
    def zero(cls, width: int) -> "Total":
        return cls(Term(Const(0, width), 0))

    @property
    def width(self) -> int:
        return len(self.term.value)

    def plus(self, circuit: Circuit, row: Term, name: str) -> "Total":
        """The sum, within this cycle. Its lowest digit is owed no carry."""
        ours, theirs = self.term.value & self.term.mask, row.value & row.mask
        owed = sum(1 << at for at in self.carries)
        mask = used = self.term.mask | row.mask | owed
        clashes = self.term.mask & row.mask | owed
        at, pieces, carries = 0, [], {}
        while at < self.width:
            if clashes >> at & 1:
                end = self._end_of_chain(at, used)
                piece = self._chain(circuit, ours, theirs, slice(at, end), f"{name}_from{at}")
                if used >> end & 1:
                    carries[end] = piece[-1]
                elif end < self.width:
                    mask, end = mask | 1 << end, end + 1
                pieces.append(piece[: end - at])
            else:
                end = next((n for n in range(at, self.width) if clashes >> n & 1), self.width)
                pieces.append(ours[at:end] | theirs[at:end])
            at = end
        return Total(Term(Cat(pieces), mask), carries)

    def _end_of_chain(self, begin: int, used: int) -> int:
        ends = range(begin + 1, self.width)
        end = next((n for n in ends if n in self.carries or not used >> n & 1), self.width)
        if end - begin <= _LONGEST_CHAIN:
            return end
        return max(d.start for d in digits(self.width) if d.start <= begin + _LONGEST_CHAIN)

    def _chain(self, circuit: Circuit, ours: Value, theirs: Value, bits: slice, name: str) -> Value:
        ours, theirs, carry = ours[bits], theirs[bits], self.carries.get(bits.start)
        if bits.stop < self.width:
            # On iCE40 a bare carry out is slow to reach a flip-flop. A sum bit is not.
            ours = Cat(ours, circuit.hidden(Const(0, 1), f"{name}_zero"))
        added = ours + theirs if carry is None else add_with_carry(ours, theirs, carry)
        return circuit.wire(added[: len(ours)], name)

    def above(self, bits: int) -> "Total":
        """What is left when the lowest digit, and any carry owed to it, has been taken."""
        carries = {at - bits: carry for at, carry in self.carries.items() if at}
        return Total(self.term.above(bits), carries)

    def owing(self, carry: Value) -> "Total":
        """The same, with a carry into the lowest digit."""
        return Total(self.term, {**self.carries, 0: carry})

    def registered(self, circuit: Circuit, name: str) -> "Total":
        """The same, one cycle later."""
        if not self.width:
            return self
        m = circuit.m
        carries = {at: register(m, bit, f"{name}_carry{at}") for at, bit in self.carries.items()}
        return Total(Term(register(m, self.term.value, name), self.term.mask), carries)
