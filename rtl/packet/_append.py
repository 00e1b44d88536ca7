# amaranth: UnusedElaboratable=no
"""The `append` role: each packet, then its checksum.

Whether the trailer spills into further beats shows in `keep` alone. So those beats are made at the
input, blank. At the output, each lane that is not the packet's own takes its place on the ring.

A CRC in its natural order comes already on the ring, or at 8 bits straight out of the LFSR. Any
other checksum is turned to where the packet ends.
"""

from math import gcd
from typing import Any

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import data

from hashfab.rtl.common import (
    GATED,
    barrier,
    choose,
    delay,
    delay_in_ram,
    fan_out,
    kept_lanes,
    named,
    register,
    stage,
)
from hashfab.rtl.core import Kernel
from hashfab.rtl.crc import CrcRing, CrcShiftOut

from ._datapath import PacketOptions, value_kernel
from ._repeater import Beats, Repeater, short_cut_crc
from ._trailer import end_on_ring, select


def _kernel(options: PacketOptions) -> Kernel:
    crc, covered = short_cut_crc(options), options.cover is not None
    if crc is not None and (options.cover_in_place or not covered):
        if options.lanes == 1 and not options.fast and CrcShiftOut.suits(crc):
            return CrcShiftOut(crc, lut_size=options.lut_size)
        if options.lanes > 1 and CrcRing.suits(crc, covered=covered):
            return CrcRing(crc, lanes=options.lanes, arch=options.arch, lut_size=options.lut_size)
    return value_kernel(options)


class Appender(Repeater):
    _lead = 1

    def __init__(self, options: PacketOptions) -> None:
        kernel, lanes, size = _kernel(options), options.lanes, options.trailer_bytes
        super().__init__(options, options.beat_fields, kernel)
        self._shifts_out = isinstance(kernel, CrcShiftOut)
        self._on_ring = isinstance(kernel, CrcRing)
        # How far the ring may have to turn, for the trailer's start or from beat to beat.
        self._turns = range(0, size, gcd(lanes, size) if self._on_ring else 1)
        # `keep` is `own` moved up by the trailer's size, over a 1 and `head`.
        marks = {"own": lanes, "head": min(lanes, size) - 1, "last": 1}
        self._early = data.StructLayout({"data": 8 * lanes, "side": options.side_width} | marks)
        holding = 0 if self._shifts_out else 1 + (len(self._turns) > 1)
        self._set_timing(early=1, late=self._kernel.latency + holding)

    def _beats(self, m: Module, platform: Any, has_credit: Value) -> Beats:
        lanes, size, beat = self.options.lanes, self.options.trailer_bytes, self.i.payload
        stage(m, "After a last beat, make blank beats for what the trailer spills.")
        spilling = Signal()
        spill = Signal(size - 1, reset_less=True)  # a one for each byte left, after the first
        ready = has_credit & ~spilling
        taken: Value = named(m, self.i.valid & ready, "taken")
        if self.options.fast:  # one gate of its own, and not one more after `ready`'s
            credit, busy = barrier(m, platform, Cat(has_credit, spilling), "for_taken")
            taken = barrier(m, platform, self.i.valid & credit & ~busy, "accepted")
        sent = named(m, (self.i.valid | spilling) & has_credit, "sent")
        # The lanes that will be in use in this beat, and beyond it.
        after_beat = Cat(Const(-1, size), beat.keep)
        filled = named(m, Mux(spilling, Cat(1, spill), after_beat), "filled")
        ending = spilling | beat.last
        spills = (spilling | self.i.valid & beat.last) & filled[lanes]
        m.d.sync += spilling.eq(choose(has_credit, spills, spilling))
        with m.If(has_credit):
            m.d.sync += spill.eq((filled if size > lanes else after_beat)[lanes + 1 :])
        last = ending & ~filled[lanes]

        # In the small ring, this is the register that the kernel has already.
        shared = self._on_ring and not self.options.fast and self.options.cover is None
        word = register(m, kept_lanes(beat.data, beat.keep) if shared else beat.data, "word")
        side = Signal(len(beat.side), reset_less=True)
        with m.If(~spilling):
            m.d.sync += side.eq(beat.side)
        own = beat.keep & ~spilling.replicate(lanes)
        marks = register(m, Cat(own, filled[1 : min(lanes, size)], last), "marks")
        valid = Signal(name="beat_valid")
        m.d.sync += valid.eq(sent)

        self._feed_kernel(m, taken, beat)
        if self._shifts_out:
            kernel: Any = self._kernel
            m.d.comb += [kernel.send.eq(sent & ~own), kernel.finish.eq(last)]
            late = kernel.value
        else:
            late = self._ring(m, platform, taken, valid)
        return Beats(ready, sent, valid, Cat(word, side, marks), late)

    def _ring(self, m: Module, platform: Any, taken: Value, valid: Value) -> Value:
        """The trailer's byte for each lane of the beat that was `valid`, modulo its size."""
        lanes, size, cycles = self.options.lanes, self.options.trailer_bytes, self._kernel.latency
        stage(m, "Hold the checksum for the blank beats, each byte at its lane.")
        value = self._kernel.value if self._on_ring else self._trailer()
        trailer = Signal(8 * size, reset_less=True)
        arriving = delay(m, taken, cycles - 1, "arriving")
        arrived = register(m, arriving, "arrived")
        loads = [(slice(None), arrived)]
        if self.options.fast:
            loads = fan_out(m, platform, arriving, len(trailer), "load")
        for part, load in loads:
            with m.If(load):
                m.d[GATED] += trailer[part].eq(value[part])
        if len(self._turns) == 1:
            return trailer[: 8 * lanes]

        first: Value = Const(1)
        if not self._on_ring:
            first = register(m, end_on_ring(m, self.i.payload.keep, size), "end")
            first = delay_in_ram(m, first, cycles - 1, "ends")
        turn = Signal(len(self._turns), reset_less=True)
        with m.If(delay(m, valid, cycles - 1, "turning")):
            m.d.sync += turn.eq(Mux(arrived, first, turn.rotate_right(lanes // self._turns.step)))
        rings = (trailer.rotate_left(8 * by)[: 8 * lanes] for by in self._turns)
        return register(m, select(zip(turn, rings, strict=True)), "ring")

    def _join(self, m: Module, early: Value, late: Value) -> Value:
        lanes, size, beat = self.options.lanes, self.options.trailer_bytes, self._early(early)
        merged = Cat(
            Mux(beat.own[lane], beat.data.word_select(lane, 8), late.word_select(lane % size, 8))
            for lane in range(lanes)
        )
        return Cat(merged, Cat(1, beat.head, beat.own)[:lanes], beat.last, beat.side)
