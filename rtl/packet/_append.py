"""The `append` role: each packet, then its checksum.

Whether the trailer spills into further beats shows in `keep` alone. So those beats are made at the
input, blank, and the trailer is written into them when they and the checksum reach the output.
"""

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import data

from hashfab.rtl.common import delay, delay_flag, delay_in_ram, register

from ._base import Flow
from ._trailer import TrailerCore, end_on_ring, select


class ChecksumAppend(TrailerCore):
    """Repeats each packet of an AXI4-Stream with its checksum added.

    The input pauses only for the beats that the checksum adds.

    Parameters
    ----------
    algorithm : str or algorithm
        A name, a line of CRC parameters, or an algorithm object of hashfab or `amaranth.lib.crc`.
    data_width : int
        Bits per beat: a multiple of 8, up to 2048, that the algorithm's engine takes.
    arch : "small" or "fast"
        In "small", `i.ready` follows `o.ready` within the cycle. "fast" has a queue between them.
    byte_order : "little" or "big"
        Whether a beat's first byte, and the start of `keep`, is in lane 0 or the top lane.
    lut_size : 4 or 6
        The inputs of the target FPGA's LUTs, which a CRC's gates are planned to fill.
    resumable : bool
        For a CRC: each packet goes on from the value in its first beat's `resume_from`.
    swap_trailer : bool
        A CRC goes low byte first if `refout`, else high byte first. This reverses the order.

    Attributes
    ----------
    i : stream, in
        Packets, one beat per cycle: `data`, `keep`, `last` and, if resumable, `resume_from`.
        `keep` is all ones except on a last beat, where it is a run from the first lane, or zero.
    o : stream, out
        Each packet and then its checksum: `data`, `keep` and `last`.
    latency : int
        Cycles from a beat on `i` to the same beat on `o`, while `o` is ready.

    Raises
    ------
    InputError
        If the algorithm is unknown or has no hardware, or an option does not suit it.
        If the checksum is not a whole number of bytes.
    """

    role = "append"
    _own_cycles = 3

    def _output_shape(self) -> data.StructLayout:
        return data.StructLayout(self._beat)

    def _pipeline(self, m: Module, has_credit: Value) -> Flow:
        lanes, size = self._lanes, self._trailer_bytes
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
        )
        own = Mux(spilling, 0, keep)
        beat = Cat(word, own, filled[:lanes], ending & ~filled[lanes], spilling)
        beat = register(m, beat, "beat")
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
        payload = register(m, self._output(merged, late.keep, late.last), "appended")
        return Flow(ready, sent, delay_flag(m, valid, 3, "valid"), payload)
