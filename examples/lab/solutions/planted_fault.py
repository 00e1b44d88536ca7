"""Exercise 4: a CRC-32 that is right for a message sent at full rate, and still has a fault."""

from typing import Any

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

POLY = 0xEDB88320  # reflected, since this LFSR shifts right
INIT = 0xFFFFFFFF


class Crc32(wiring.Component):
    """Its ports are those of exercise 3. It registers its inputs, so its latency is 2."""

    start: In(1)
    valid: In(1)
    data: In(8)
    value: Out(32)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        starting, taking, byte = Signal(), Signal(), Signal(8)
        m.d.sync += [starting.eq(self.start), taking.eq(self.valid), byte.eq(self.data)]

        crc = Signal(32, init=INIT)
        state = before = Mux(starting, INIT, crc)
        for bit in byte:
            shifted = Signal(32)
            m.d.comb += shifted.eq(state >> 1 ^ Mux(state[0] ^ bit, POLY, 0))
            state = shifted
        m.d.sync += crc.eq(Mux(taking, state, before))
        m.d.comb += self.value.eq(~crc)
        return m
