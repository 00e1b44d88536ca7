"""Exercise 3: a byte per cycle, with no gap between messages."""

from typing import Any

from amaranth import Module, Mux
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
        before = Mux(self.start, INIT, self.value)
        m.d.comb += [step.crc_in.eq(before), step.data.eq(self.data)]
        m.d.sync += self.value.eq(Mux(self.valid, step.crc_out, before))
        return m
