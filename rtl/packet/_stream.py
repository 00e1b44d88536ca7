"""The `stream` role: packets in, one checksum a packet out."""

from amaranth import Cat, Module, Value

from hashfab.rtl.common import delay_flag, delay_in_ram

from ._datapath import Datapath, Flow, PacketOptions


class Summer(Datapath):
    def __init__(self, options: PacketOptions) -> None:
        super().__init__(options, {"value": options.algorithm.width, "side": options.side_width}, 0)

    def _pipeline(self, m: Module, has_credit: Value) -> Flow:
        taken = self.i.valid & has_credit
        self._feed_kernel(m, taken, self._input())
        ended = taken & self.i.payload.last
        done = delay_flag(m, ended, self._kernel.latency, "done")
        side = self.i.payload.side
        if len(side):
            side = delay_in_ram(m, side, self._kernel.latency, "side")
        return Flow(has_credit, ended, done, Cat(self._kernel.value, side))
