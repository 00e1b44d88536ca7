"""Exercise 1: CRC-16/IBM-3740, one message bit per cycle."""

from typing import Any

from amaranth import Module, Mux
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

POLY = 0x1021  # x^16 + x^12 + x^5 + 1, without its top term


class SerialLfsr(wiring.Component):
    """Reset begins a message. On each cycle with `valid`, `data` is its next bit."""

    valid: In(1)
    data: In(1)
    value: Out(16, init=0xFFFF)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        with m.If(self.valid):
            feedback = self.value[15] ^ self.data
            m.d.sync += self.value.eq(self.value << 1 ^ Mux(feedback, POLY, 0))
        return m
