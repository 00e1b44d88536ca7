"""On the way into `append`: fill a short packet with zeros.

The stage holds no beat. It turns unused lanes to zeros and marks them as used, and if the packet
ends too soon it takes back `last` and makes beats of zeros itself while the input waits.
"""

from typing import Any

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from hashfab.rtl.common import choose, named, stage

from ._position import Position


class Pad(wiring.Component):
    """Repeats `i` on `o` in the same cycle, with every packet at least `length` bytes long."""

    def __init__(self, beat: data.StructLayout, length: int) -> None:
        self._length = length
        super().__init__({"i": In(stream.Signature(beat)), "o": Out(stream.Signature(beat))})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        stage(m, f"Fill a short packet with zeros to {self._length} bytes.")
        given, padded = self.i.payload, self.o.payload
        lanes = len(given.keep)
        final_beat, final_lane = divmod(self._length - 1, lanes)
        sent = named(m, self.o.valid & self.o.ready, "sent")
        position = Position(m, sent, padded.last, [final_beat, final_beat + 1])
        padding = Signal()
        ended = given.last | padding
        m.d.sync += padding.eq(choose(sent, ended & ~position.past(final_beat), padding))

        own = named(m, given.keep & ~padding.replicate(lanes), "own")
        owed = Cat(~position.past(final_beat + (lane <= final_lane)) for lane in range(lanes))
        side = Signal.like(given.side, name="last_side", reset_less=True)
        with m.If(~padding):
            m.d.sync += side.eq(given.side)
        m.d.comb += [
            padded.eq(given),
            padded.data.eq(given.data & Cat(used.replicate(8) for used in own)),
            padded.keep.eq(own | owed),
            padded.last.eq(ended & position.past(final_beat)),
            padded.side.eq(Mux(padding, side, given.side)),
            self.o.valid.eq(self.i.valid | padding),
            self.i.ready.eq(self.o.ready & ~padding),
        ]
        return m
