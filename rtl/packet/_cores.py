"""The three packet roles as users see them. Each has its datapath in a file of its own."""

from amaranth import Module, Value
from amaranth.lib import data

from hashfab.rtl.core import Port

from ._append import Appender
from ._base import PacketCore, TrailerCore
from ._check import Checker
from ._stream import Summer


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
        For a CRC or a plain sum: a packet goes on from its first beat's `resume_from`.
    skip : int
        The first `skip` bytes of a packet, up to 65536, are not covered.
    mask : {offset: bytes}, or strings "OFFSET:HEX"
        The checksum reads these bits as ones. Offsets count from the packet's first byte.
    user_width, id_width, dest_width : int
        Add the fields `user`, `id` and `dest`, of up to 256 bits each, to `i` and `o`.
        `o` is then a struct: the checksum in `data`, with the fields of the packet's last beat.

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
    _make_datapath = Summer

    def _output_shape(self) -> int | data.StructLayout:
        width, sidebands = self.algorithm.width, self._link.sidebands
        return data.StructLayout({"data": width} | sidebands) if sidebands else width

    def _checksum(self) -> Value:
        return self.o.payload.data if self._link.sidebands else self.o.payload

    def _output_ports(self) -> dict[str, Port]:
        return {"m_axis_tdata": Port(self._checksum(), False, "the checksum of one packet")}

    def _drive_output(self, m: Module, result: data.View) -> None:
        m.d.comb += self._checksum().eq(result.value)


class ChecksumAppend(TrailerCore):
    """Repeats each packet of an AXI4-Stream with its checksum added.

    The input pauses only for the beats that the checksum and the padding add.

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
        For a CRC or a plain sum: a packet goes on from its first beat's `resume_from`.
    swap_trailer : bool
        A CRC goes low byte first if `refout`, else high byte first. This reverses the order.
    pad : int
        Fill a shorter packet with zeros to `pad` bytes, up to 65536, before its checksum.
    skip : int
        The first `skip` bytes of a packet, up to 65536, are not covered.
    mask : {offset: bytes}, or strings "OFFSET:HEX"
        The checksum reads these bits as ones. Offsets count from the packet's first byte.
    user_width, id_width, dest_width : int
        Add the fields `user`, `id` and `dest`, of up to 256 bits each, to `i` and `o`.
        They travel with their beat, and an added beat repeats the last one's.

    Attributes
    ----------
    i : stream, in
        Packets, one beat per cycle: `data`, `keep`, `last` and, if resumable, `resume_from`.
        `keep` is all ones except on a last beat, where it is a run from the first lane, or zero.
    o : stream, out
        Each packet and then its checksum: `data`, `keep` and `last`.
    latency : int
        Cycles from a beat on `i` to the same beat on `o`, while `o` is ready.

    Raises
    ------
    InputError
        If the algorithm is unknown or has no hardware, or an option does not suit it.
        If the checksum is not a whole number of bytes.
    """

    role = "append"
    _make_datapath = Appender

    def _output_shape(self) -> data.StructLayout:
        return data.StructLayout(self._beat | self._link.sidebands)


class ChecksumCheck(TrailerCore):
    """Repeats each packet of an AXI4-Stream without its checksum, and flags the bad ones.

    A packet no longer than its checksum comes out as one empty last beat. It is flagged, unless it
    is the checksum of the empty message.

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
        For a CRC or a plain sum: a packet goes on from its first beat's `resume_from`.
    swap_trailer : bool
        A CRC goes low byte first if `refout`, else high byte first. This reverses the order.
    pad : int
        A message of fewer bytes than this, up to 65536, is bad.
    skip : int
        The first `skip` bytes of a packet, up to 65536, are not covered.
    mask : {offset: bytes}, or strings "OFFSET:HEX"
        The checksum reads these bits as ones. Offsets count from the packet's first byte.
    user_width, id_width, dest_width : int
        Add the fields `user`, `id` and `dest`, of up to 256 bits each, to `i` and `o`.
        They travel with their beat. Bit 0 of `user` on a last beat flags a bad packet, in and out.
    drop : int or None
        Store and forward: only good messages of at most `drop` bytes, up to 65536, come out.

    Attributes
    ----------
    i : stream, in
        Packets, one beat per cycle: `data`, `keep`, `last` and, if resumable, `resume_from`.
        `keep` is all ones except on a last beat, where it is a run from the first lane, or zero.
    o : stream, out
        Each message: `data`, `keep`, `last`, and `bad`, which is 1 on a bad packet's last beat.
    dropped : out, with `drop`
        High for one cycle for each packet that will not come out.
    latency : int
        Cycles from a packet's last beat on `i` to its last beat on `o`, while `o` is ready.
        With `drop`, to its first beat on `o`, if no other packet is waiting.

    Raises
    ------
    InputError
        If the algorithm is unknown or has no hardware, or an option does not suit it.
        If the checksum is not a whole number of bytes.
    """

    role = "check"
    _make_datapath = Checker

    def _output_shape(self) -> data.StructLayout:
        return data.StructLayout(self._beat | {"bad": 1} | self._link.sidebands)

    def _output_ports(self) -> dict[str, Port]:
        bad = Port(self.o.payload.bad, False, "1 on the last beat of a bad packet")
        return super()._output_ports() | {"m_axis_tuser": bad}

    def _drive_output(self, m: Module, result: data.View) -> None:
        super()._drive_output(m, result)
        m.d.comb += self.o.payload.bad.eq(result.bad)
