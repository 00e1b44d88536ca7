"""Cut a cycle's bytes into the algorithm's words, which need not line up with the bus."""

from dataclasses import replace
from typing import NamedTuple

from amaranth import Cat, Const, Mux, Signal, Value

from hashfab.rtl.common import kept_lanes

from ._pipeline import Number, Pipeline


class Words(NamedTuple):
    """What one cycle brings. Bytes that are absent are zero."""

    begun: list[Number]  # the words that can begin on this cycle, in order
    certain: int  # how many of them always do
    maybe: Value  # whether each of the others does: a run of ones from bit 0
    rest: list[Number]  # the upper bytes of an earlier word, if words can straddle cycles


def masked(pipe: Pipeline, data: Value, keep: Value | None) -> Number:
    """`data` with its unused lanes zero."""
    if keep is None or len(keep) == 1:
        return Number.of(data, name="data")
    return Number.of(pipe.named(kept_lanes(data, keep), "masked"), depth=1, name="masked")


def owed_bytes(pipe: Pipeline, valid: Value, lanes: int, size: int) -> Value:
    """How many bytes the last word still lacks as this cycle begins."""
    lacking = Signal(range(size))
    owed = pipe.named(Mux(pipe.start(0), 0, lacking), "owed")
    pipe.m.d.sync += lacking.eq(Mux(valid, owed - lanes, owed))
    return owed


def split_words(pipe: Pipeline, data: Value, keep: Value | None, size: int) -> Words:
    """Words of `size` bytes. Without `keep`, every lane is in use."""
    lanes, beat = len(data) // 8, masked(pipe, data, keep)
    used = ~Const(0, lanes) if keep is None else Cat(1, keep[1:])
    always_used = lanes if keep is None else 1
    rest = []
    if lanes % size:
        # Move the bytes down by those owed. What falls off the bottom finishes the last word.
        owed = owed_bytes(pipe, pipe.valid(0), lanes, size)
        below = 8 * (size - 1)
        moved = pipe.named(Cat(Const(0, below), beat.bits) >> Cat(Const(0, 3), owed), "moved")
        aligned = pipe.settled(Number.of(moved, depth=1, name="moved"))
        rest, beat = [replace(aligned.part(0, below), shift=8)], aligned.part(below)
        used = pipe.named(used >> owed, "used")
        always_used = max(always_used - (size - 1), 0)
    begun = [beat.part(at, at + 8 * size) for at in range(0, 8 * lanes, 8 * size)]
    certain = -(-always_used // size)
    return Words(begun, certain, Cat(used[at] for at in range(certain * size, lanes, size)), rest)
