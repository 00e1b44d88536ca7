"""The `stream` role: packets in, one checksum a packet out."""

from amaranth import Module, Value

from hashfab.rtl.common import delay_flag
from hashfab.rtl.core import Port

from ._base import Flow, PacketCore


class ChecksumStream(PacketCore):
    """Gives one checksum for each packet of an AXI4-Stream.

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

    Attributes
    ----------
    i : stream, in
        Packets, one beat per cycle: `data`, `keep`, `last` and, if resumable, `resume_from`.
        `keep` is all ones except on a last beat, where it is a run from the first lane, or zero.
    o : stream, out
        One payload for each packet: its checksum.
    latency : int
        Cycles from a packet's last beat to its checksum, while `o` is ready.

    Raises
    ------
    InputError
        If the algorithm is unknown or has no hardware, or an option does not suit it.
    """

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
