"""The `append` role: each packet, then its checksum.

Whether the trailer spills into further beats shows in `keep` alone. So those beats are made at the
input, blank, and the trailer is written into them when they and the checksum reach the output.
"""

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import data

from hashfab.rtl.common import delay, delay_flag, delay_in_ram, register

from ._datapath import Datapath, Flow, PacketOptions
from ._trailer import end_on_ring, select


class Appender(Datapath):
    def __init__(self, options: PacketOptions) -> None:
        super().__init__(options, options.beat_fields, 3)

    def _pipeline(self, m: Module, has_credit: Value) -> Flow:
        lanes, size = self.options.lanes, self.options.trailer_bytes
        word, keep, last = self._input()
        spill = Signal(size)  # a one for each trailer byte that has no beat yet
        spilling = spill[0]
        ready = has_credit & ~spilling
        taken, sent = self.i.valid & ready, (self.i.valid | spilling) & has_credit
        self._feed_kernel(m, taken, (word, keep, last))

        # The lanes that will be in use in this beat, and beyond it.
        filled = Signal(lanes + size)
        m.d.comb += filled.eq(Mux(spilling, spill, Cat(Const(-1, size), keep)))
        ending = spilling | last
        with m.If(sent & ending):
            m.d.sync += spill.eq(filled[lanes:])

        layout = data.StructLayout(
            {"data": 8 * lanes, "own": lanes, "keep": lanes, "last": 1, "blank": 1}
            | {"side": self.options.side_width}
        )
        own = Mux(spilling, 0, keep)
        side = Signal(self.options.side_width, reset_less=True)
        with m.If(~spilling):
            m.d.sync += side.eq(self.i.payload.side)
        beat = Cat(word, own, filled[:lanes], ending & ~filled[lanes], spilling)
        beat = Cat(register(m, beat, "beat"), side)
        early = layout(delay_in_ram(m, beat, self._kernel.latency - 1, "beats"))
        valid = delay_flag(m, sent, self._kernel.latency, "sent")

        # A packet's last beat arrives with its checksum, which is held for the blank beats.
        trailer = Signal(8 * size, reset_less=True)
        turn = Signal(size, reset_less=True)
        with m.If(valid & early.blank):
            m.d.sync += turn.eq(turn.rotate_right(lanes))
        with m.If(valid & ~early.blank):
            m.d.sync += [trailer.eq(self._trailer()), turn.eq(end_on_ring(early.own, size))]
        ring = select((turn[by], trailer.rotate_left(8 * by)) for by in range(size))
        ring = register(m, ring, "ring")

        late = layout(delay(m, early.as_value(), 2, "late"))
        merged = Cat(
            Mux(late.own[lane], late.data.word_select(lane, 8), ring.word_select(lane % size, 8))
            for lane in range(lanes)
        )
        payload = register(m, Cat(merged, late.keep, late.last, late.side), "appended")
        return Flow(ready, sent, delay_flag(m, valid, 3, "valid"), payload)
