"""The `stream` role: packets in, one checksum a packet out."""

from amaranth import Module, Value

from hashfab.rtl.common import delay_flag
from hashfab.rtl.core import Port

from ._base import Flow, PacketCore


class ChecksumStream(PacketCore):
    """Gives the checksum of each packet as one payload on `o`."""

    role = "stream"
    _own_cycles = 0

    def _output_shape(self) -> int:
        return self.algorithm.width

    def _output_ports(self) -> dict[str, Port]:
        return {"m_axis_tdata": Port(self.o.payload, False, "the checksum of one packet")}

    def _pipeline(self, m: Module, has_credit: Value) -> Flow:
        taken = self.i.valid & has_credit
        self._feed_kernel(m, taken, self._input())
        ended = taken & self.i.payload.last
        done = delay_flag(m, ended, self._kernel.latency, "done")
        return Flow(has_credit, ended, done, self._kernel.value)
