# amaranth: UnusedElaboratable=no
"""The `stream` role: packets in, one checksum a packet out."""

from typing import Any

from amaranth import Cat, Const, Module, Value

from hashfab.rtl.common import delay_flag, delay_in_ram, stage

from ._datapath import Datapath, PacketOptions, value_kernel
from ._queue import Buffer


class Summer(Datapath):
    def __init__(self, options: PacketOptions) -> None:
        result = {"value": options.algorithm.width, "side": options.side_width}
        super().__init__(options, result, value_kernel(options))
        self.latency = self._kernel.latency + Buffer.latency * options.fast

    def _results(self, m: Module, has_credit: Value) -> tuple[Value, Value, Value]:
        """That a packet ends, that its result is here, and that result."""
        taken, beat, cycles = self.i.valid & has_credit, self.i.payload, self._kernel.latency
        self._feed_kernel(m, taken, beat)
        stage(m, "Follow each last beat through the checksum.")
        ended = taken & beat.last
        result = Cat(self._kernel.value, delay_in_ram(m, beat.side, cycles, "side"))
        return ended, delay_flag(m, ended, cycles, "done"), result

    def elaborate(self, platform: Any) -> Module:
        m, pipeline = Module(), Module()
        if not self.options.fast:
            _, done, result = self._results(pipeline, Const(1))
            return self._small(platform, pipeline, Const(1), done, result)
        m.submodules.pipeline = pipeline
        m.submodules.buffer = buffer = Buffer(self.o.p.shape().size, delay=self._kernel.latency)
        ended, done, result = self._results(pipeline, buffer.has_credit)
        m.d.comb += [
            self.i.ready.eq(buffer.has_credit),
            buffer.spend.eq(ended),
            buffer.write.eq(done),
            buffer.data.eq(result),
            buffer.o.ready.eq(self.o.ready),
            self.o.valid.eq(buffer.o.valid),
            self.o.payload.eq(buffer.o.payload),
        ]
        return m
