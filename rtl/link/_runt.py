"""On the way into `check`: flag a frame that is too short to have been padded."""

from typing import Any

from amaranth import Module
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from hashfab.rtl.common import stage

from ._position import Position


class FlagRunts(wiring.Component):
    """Repeats `i` on `o` in the same cycle, with `flagged` set until `length` bytes have come."""

    def __init__(self, beat: data.StructLayout, length: int) -> None:
        self._length = length
        super().__init__({"i": In(stream.Signature(beat)), "o": Out(stream.Signature(beat))})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        stage(m, f"Flag a frame of fewer than {self._length} bytes.")
        given = self.i.payload
        beat, lane = divmod(self._length - 1, len(given.keep))
        position = Position(m, self.i.valid & self.i.ready, given.last, [beat, beat + 1])
        long_enough = position.past(beat + 1) | position.past(beat) & given.keep[lane]
        wiring.connect(m, wiring.flipped(self.i), wiring.flipped(self.o))
        m.d.comb += self.o.payload.flagged.eq(given.flagged | ~long_enough)
        return m
