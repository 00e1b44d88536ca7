"""Exercise 3: a byte per cycle, with no gap between messages."""

from typing import Any

from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out
from byte_step import ByteStep

INIT = 0xFFFF


class Engine(wiring.Component):
    """`start` begins a message, on a cycle of its own or with the first `valid` byte."""

    start: In(1)
    valid: In(1)
    data: In(8)
    value: Out(16, init=INIT)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.step = step = ByteStep()
        # To do: act on `start`, without losing a byte that comes with it.
        m.d.comb += [step.crc_in.eq(self.value), step.data.eq(self.data)]
        with m.If(self.valid):
            m.d.sync += self.value.eq(step.crc_out)
        return m
