"""Take the trailer off each packet. That moves no data: it changes only `keep` and `last`.

A beat is known to be message, and not the end of it, once enough beats have followed it. So the
newest beats wait in a window. A last beat enters the window only if the message reaches one beat
further than the oldest there. Either way, the oldest beat is then the message's last.
"""

from typing import Any, NamedTuple

from amaranth import Cat, Const, Module, Mux, Signal, Value

from hashfab.rtl.common import GATED, named, register, stage

from ._trailer import end_on_ring, select


class Message(NamedTuple):
    """A beat of the message. A last one comes two cycles after the packet's, and others sooner."""

    data: Value
    keep: Value
    last: Value
    side: Value
    resume_from: Value  # of the packet's first beat


class Stripper:
    """Takes `beat`, with `word` as its data, when it is `taken`. Gives `message` when `valid`.

    With a last beat, `short` says that the packet had fewer than `size` bytes.
    """

    def __init__(self, m: Module, beat: Any, word: Value, taken: Value, size: int) -> None:
        stage(m, "Hold the newest beats back until it is known which of them are message.")
        lanes = len(beat.keep)
        depth = -(-size // lanes)
        slack = depth * lanes - size  # the message's bytes in a full window
        self._size = size

        shift = Signal()
        ended = Signal()
        final = Signal()
        overflows = beat.keep[lanes - slack] if slack else Const(0)
        m.d.sync += [shift.eq(taken & (~beat.last | overflows)), ended.eq(taken & beat.last)]
        m.d.sync += final.eq(ended)
        newest, self._keep = register(m, word, "newest"), register(m, beat.keep, "keep")
        window = Signal(8 * lanes * depth, reset_less=True)
        seen = Signal(depth)  # a one for each of this packet's beats in the window
        self._bytes = Cat(window[-8 * size :], newest)
        with m.If(shift):
            m.d[GATED] += window.eq(Cat(window[8 * lanes :], newest))
        m.d.sync += seen.eq(
            (seen | Cat(1, seen) & shift.replicate(depth)) & ~ended.replicate(depth)
        )

        # An empty message has no beat of its own, and takes the first beat's sidebands.
        side, width = register(m, beat.side, "side"), len(beat.side)
        sides = Signal(width * depth, reset_less=True)
        resume = Signal(len(beat.resume_from), reset_less=True)
        offered = register(m, beat.resume_from, "offered")
        with m.If(~seen[0]):
            m.d.sync += [sides.eq(side.replicate(depth)), resume.eq(offered)]
        with m.Elif(shift):
            m.d.sync += sides.eq(Cat(sides[width:], side))

        stage(m, "Find the lanes of the message's last beat.")
        full, nearly = seen[-1], Cat(1, seen)[-2]
        in_oldest = Cat(Const(1).replicate(slack), self._keep)[:lanes] & full.replicate(lanes)
        in_second = self._keep[lanes - slack :] & nearly.replicate(slack)
        kept = Mux(self._keep[lanes - slack], in_second, in_oldest) if slack else in_oldest
        keep = register(m, Mux(ended, kept, (1 << lanes) - 1), "message_keep")
        self.short = register(m, ~(full | nearly & self._keep[lanes - slack - 1]), "short")
        self.valid = named(m, shift & full | final, "message_valid")
        self.message = Message(window[: 8 * lanes], keep, final, sides[:width], resume)

    def trailer(self, m: Module) -> Value:
        """The trailer that came, first byte lowest, a cycle after the message's last beat."""
        stage(m, "Gather the trailer on the ring, and turn it to its first byte.")
        size, keep = self._size, self._keep
        in_trailer = named(m, Cat(Const(-1, size), keep) & ~Cat(keep, Const(0, size)), "in_trailer")
        tail, places = named(m, self._bytes, "tail"), range(len(in_trailer))
        ring = Cat(
            select((in_trailer[at], tail.word_select(at, 8)) for at in places[place::size])
            for place in range(size)
        )
        ring, turn = register(m, ring, "ring"), register(m, end_on_ring(m, keep, size), "turn")
        turned = select((chosen, ring.rotate_right(8 * by)) for by, chosen in enumerate(turn))
        return register(m, turned, "received")
