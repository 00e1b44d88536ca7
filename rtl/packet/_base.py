# amaranth: UnusedElaboratable=no
"""What the packet roles share on the outside: their options, their ports and their byte order."""

from collections.abc import Callable
from typing import Any, ClassVar

from amaranth import Module
from amaranth.lib import data, stream
from amaranth.lib.wiring import In, Out

from hashfab.golden.errors import InputError
from hashfab.golden.parameters import CrcAlgorithm, trailer_order
from hashfab.rtl.core import HashCore, Port
from hashfab.rtl.crc import crc_facts
from hashfab.rtl.families import AlgorithmLike, as_algorithm, require_crc

from ._datapath import Datapath, PacketOptions


class PacketCore(HashCore):
    """Takes packets on the stream `i`, whose payload has `data`, `keep` and `last`.

    `latency` counts the cycles from a packet's last beat to the output that it causes, when `o` is
    ready. With `resumable`, a packet goes on from the CRC in its first beat's `resume_from`.
    """

    _make_datapath: ClassVar[Callable[[PacketOptions], Datapath]]
    _swap_trailer = False

    def __init__(
        self,
        algorithm: AlgorithmLike,
        *,
        data_width: int = 8,
        arch: str = "small",
        byte_order: str = "little",
        lut_size: int = 4,
        resumable: bool = False,
    ) -> None:
        algorithm = as_algorithm(algorithm)
        super().__init__(
            algorithm, data_width=data_width, arch=arch, byte_order=byte_order, lut_size=lut_size
        )
        if data_width % 8:
            raise InputError(
                f"role {self.role} takes whole bytes, not {data_width} data bits: "
                "choose a multiple of 8, or role engine"
            )
        self._lanes = data_width // 8
        self._resumable = bool(resumable)
        self._beat = {"data": data_width, "keep": self._lanes, "last": 1}
        if resumable:
            require_crc(algorithm, "option resumable")
        resume = {"resume_from": algorithm.width} if resumable else {}
        inward = stream.Signature(data.StructLayout(self._beat | resume))
        self._declare({"i": In(inward), "o": Out(stream.Signature(self._output_shape()))})
        options = PacketOptions(
            algorithm, self._lanes, arch, lut_size, self._resumable, self._swap_trailer
        )
        self._datapath = type(self)._make_datapath(options)
        self.latency = self._datapath.latency

    def _output_shape(self) -> Any:
        raise NotImplementedError

    def _output_ports(self) -> dict[str, Port]:
        raise NotImplementedError

    def _drive_output(self, m: Module, result: data.View) -> None:
        """Give the datapath's `result` to `o`."""
        raise NotImplementedError

    def _beat_ports(self, prefix: str, beat: Any, is_input: bool) -> dict[str, Port]:
        first = "lane 0" if self.byte_order == "little" else "the top lane"
        return {
            f"{prefix}_tdata": Port(beat.data, is_input, self._data_meaning()),
            f"{prefix}_tkeep": Port(beat.keep, is_input, f"lanes in use, from {first}"),
            f"{prefix}_tlast": Port(beat.last, is_input, "the beat ends its packet"),
        }

    def _ports(self) -> dict[str, Port]:
        ports = self._beat_ports("s_axis", self.i.payload, True)
        if self._resumable:
            meaning = "the CRC of what came before; read on a first beat"
            ports["s_axis_tuser"] = Port(self.i.payload.resume_from, True, meaning)
        return {
            **ports,
            "s_axis_tvalid": Port(self.i.valid, True, "a beat is offered"),
            "s_axis_tready": Port(self.i.ready, False, "the core takes it"),
            **self._output_ports(),
            "m_axis_tvalid": Port(self.o.valid, False, "the core offers an output"),
            "m_axis_tready": Port(self.o.ready, True, "it is taken"),
        }

    def _switches(self) -> list[str]:
        return ["--resumable"] * self._resumable

    def _facts(self) -> dict[str, str]:
        is_crc = isinstance(self.algorithm, CrcAlgorithm)
        return super()._facts() | (crc_facts(self.algorithm) if is_crc else {})

    def _copy_beat(self, m: Module, source: data.View, sink: data.View) -> None:
        """From the bus's byte order to the datapath's, or back."""
        m.d.comb += [
            sink.data.eq(self._in_order(source.data)),
            sink.keep.eq(self._in_order(source.keep, 1)),
            sink.last.eq(source.last),
        ]

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.datapath = datapath = self._datapath
        self._copy_beat(m, self.i.payload, datapath.i.payload)
        if self._resumable:
            m.d.comb += datapath.i.payload.resume_from.eq(self.i.payload.resume_from)
        self._drive_output(m, datapath.o.payload)
        m.d.comb += [
            datapath.i.valid.eq(self.i.valid),
            self.i.ready.eq(datapath.i.ready),
            self.o.valid.eq(datapath.o.valid),
            datapath.o.ready.eq(self.o.ready),
        ]
        return m


class TrailerCore(PacketCore):
    """A CRC goes low byte first if `refout`, else high byte first; `swap_trailer` turns it."""

    def __init__(
        self,
        algorithm: AlgorithmLike,
        *,
        data_width: int = 8,
        arch: str = "small",
        byte_order: str = "little",
        lut_size: int = 4,
        resumable: bool = False,
        swap_trailer: bool = False,
    ) -> None:
        algorithm = as_algorithm(algorithm)
        if algorithm.width % 8:
            raise InputError(
                f"role {self.role} needs a checksum of whole bytes, and {algorithm.name} has "
                f"{algorithm.width} bits: use role stream"
            )
        self._swap_trailer = bool(swap_trailer)
        self._trailer_order = trailer_order(algorithm, swapped=bool(swap_trailer))
        super().__init__(
            algorithm,
            data_width=data_width,
            arch=arch,
            byte_order=byte_order,
            lut_size=lut_size,
            resumable=resumable,
        )

    def _output_ports(self) -> dict[str, Port]:
        return self._beat_ports("m_axis", self.o.payload, False)

    def _switches(self) -> list[str]:
        return super()._switches() + ["--swap-trailer"] * self._swap_trailer

    def _facts(self) -> dict[str, str]:
        first = "low" if self._trailer_order == "little" else "high"
        return super()._facts() | {"Trailer": f"{first} byte first"}

    def _drive_output(self, m: Module, result: data.View) -> None:
        self._copy_beat(m, result, self.o.payload)
