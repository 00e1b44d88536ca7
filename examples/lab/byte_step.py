"""Exercise 2: eight shifts of the LFSR at once, with no register."""

from typing import Any

from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

POLY = 0x1021


class ByteStep(wiring.Component):
    """`crc_out` is what the LFSR would hold after `data`, top bit first, had it held `crc_in`."""

    crc_in: In(16)
    data: In(8)
    crc_out: Out(16)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        state = self.crc_in
        # To do: for each bit of `data`, make a new 16-bit Signal that is `state` shifted once.
        m.d.comb += self.crc_out.eq(state)
        return m
