"""A register round a CRC step, so that a message can be run through it."""

from typing import Any

from amaranth import Module, Mux, Signal

from hashfab.golden.crc import reflect
from hashfab.rtl import CrcStep
from hashfab.rtl.core import Engine


class SteppedEngine(Engine):
    latency = 1

    def __init__(self, step: CrcStep) -> None:
        options = {"data_width": step.data_width, "arch": step.arch, "byte_order": step.byte_order}
        super().__init__(step.algorithm, **options)  # type: ignore[arg-type]
        self._declare({})
        self._step = step

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.step = step = self._step
        crc = self.algorithm
        state = Signal(crc.width, init=reflect(crc.init, crc.width) if crc.refin else crc.init)
        m.d.comb += [step.crc_in.eq(Mux(self.start, state.init, state)), step.data.eq(self.data)]
        m.d.sync += state.eq(Mux(self.valid, step.crc_out, step.crc_in))
        m.d.comb += self.value.eq((state if crc.refin == crc.refout else state[::-1]) ^ crc.xorout)
        return m
