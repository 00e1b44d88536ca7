# amaranth: UnusedElaboratable=no
"""What the packet roles share on the outside: their options, ports and link stages."""

import zlib
from collections.abc import Callable
from itertools import pairwise
from typing import Any, ClassVar

from amaranth import Cat, Module
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from hashfab.golden.errors import InputError
from hashfab.golden.parameters import CrcAlgorithm, trailer_order
from hashfab.rtl.core import HashCore, Port
from hashfab.rtl.crc import crc_facts
from hashfab.rtl.families import AlgorithmLike, as_algorithm, require_resumable
from hashfab.rtl.link import Link, LinkOptions, side_bits

from ._datapath import Datapath, PacketOptions


class PacketCore(HashCore):
    """Takes packets on the stream `i`, whose payload has `data`, `keep` and `last`.

    `latency` counts the cycles from a packet's last beat to the output that it causes, when `o` is
    ready. With `resumable`, a packet goes on from the CRC in its first beat's `resume_from`.
    """

    _make_datapath: ClassVar[Callable[..., Datapath]]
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
        **link: Any,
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
        self._link = LinkOptions(**link)
        self._link.require_role(self.role)
        self._beat = {"data": data_width, "keep": self._lanes, "last": 1}
        if resumable:
            require_resumable(algorithm)
        resume = {"resume_from": algorithm.width} if resumable else {}
        inward = stream.Signature(data.StructLayout(self._beat | resume | self._link.sidebands))
        members = {"i": In(inward), "o": Out(stream.Signature(self._output_shape()))}
        self._declare(members | ({"dropped": Out(1)} if self._link.drop else {}))
        self._stages = stages = Link(self._link, self.role, self._lanes, arch, algorithm.width // 8)
        options = PacketOptions(
            algorithm,
            self._lanes,
            arch,
            lut_size,
            self._resumable,
            self._swap_trailer,
            side_width=sum(self._link.sidebands.values()),
            flagged=stages.flags,
            cover=stages.cover if stages.covers else None,
            cover_in_place=stages.in_place,
            cover_takes_trailer=stages.spares_trailer,
        )
        self._datapath = type(self)._make_datapath(options)
        self.latency = self._datapath.latency + stages.latency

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

    def _sideband_ports(self, prefix: str, beat: Any, is_input: bool) -> dict[str, Port]:
        meaning = "travels with its beat"
        if self.role == "stream":
            meaning = "read on a last beat" if is_input else "from the packet's last beat"
        ports = {}
        for name in self._link.sidebands:
            flags = self.role == "check" and name == "user"
            note = "; on a last beat, its low bit marks a bad packet" * flags
            ports[f"{prefix}_t{name}"] = Port(beat[name], is_input, meaning + note)
        return ports

    def _ports(self) -> dict[str, Port]:
        given = self.i.payload
        ports = self._beat_ports("s_axis", given, True) | self._sideband_ports(
            "s_axis", given, True
        )
        if self._resumable:
            value, meaning = (
                given.resume_from,
                "the checksum of what came before; read on a first beat",
            )
            if user := ports.get("s_axis_tuser"):
                meaning = f"bits {len(value) - 1}:0: {meaning}. The rest: {user.meaning}"
                value = Cat(value, user.value)
            ports["s_axis_tuser"] = Port(value, True, meaning)
        ports |= {
            "s_axis_tvalid": Port(self.i.valid, True, "a beat is offered"),
            "s_axis_tready": Port(self.i.ready, False, "the core takes it"),
            **self._output_ports(),
            **self._sideband_ports("m_axis", self.o.payload, False),
            "m_axis_tvalid": Port(self.o.valid, False, "the core offers an output"),
            "m_axis_tready": Port(self.o.ready, True, "it is taken"),
        }
        if self._link.drop:
            ports["dropped"] = Port(self.dropped, False, "high for a cycle for each dropped packet")
        return ports

    def _switches(self) -> list[str]:
        return ["--resumable"] * self._resumable

    def _arguments(self) -> list[str]:
        return super()._arguments() + self._link.arguments()

    def _default_name(self) -> str:
        words = self._link.given()
        if "mask" in words:  # too long to spell out
            words["mask"] = f"_{zlib.crc32(repr(self._link.mask).encode()):08x}"
        options = (f"{name.removesuffix('_width')}{value}" for name, value in words.items())
        return "_".join([super()._default_name(), *options])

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
        datapath = self._datapath
        parts: dict[str, Any] = {
            **self._stages.way_in(datapath.i.payload.shape()),
            "datapath": datapath,
            **self._stages.way_out(datapath.o.payload.shape()),
        }
        for name, part in parts.items():
            m.submodules[name] = part
        chain = list(parts.values())
        for before, after in pairwise(chain):
            wiring.connect(m, before.o, after.i)
        inlet, outlet = chain[0].i, chain[-1].o
        self._copy_beat(m, self.i.payload, inlet.payload)
        self._drive_output(m, outlet.payload)
        m.d.comb += [
            inlet.valid.eq(self.i.valid),
            self.i.ready.eq(inlet.ready),
            self.o.valid.eq(outlet.valid),
            outlet.ready.eq(self.o.ready),
        ]
        if self._resumable:
            m.d.comb += inlet.payload.resume_from.eq(self.i.payload.resume_from)
        if self._link.sidebands:
            m.d.comb += [
                inlet.payload.side.eq(side_bits(self._link, self.i.payload)),
                side_bits(self._link, self.o.payload).eq(outlet.payload.side),
            ]
        if self.role == "check" and self._link.user_width:
            m.d.comb += inlet.payload.flagged.eq(self.i.payload.user[0])
        if self._link.drop:
            m.d.comb += self.dropped.eq(parts["drop"].dropped)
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
        **link: Any,
    ) -> None:
        algorithm = as_algorithm(algorithm)
        if algorithm.width % 8:
            raise InputError(
                f"role {self.role} needs a checksum of whole bytes, and {algorithm.name} has "
                f"{algorithm.width} bits: use role stream"
                + ", or role engine with --match for a verdict"
                * (self.role == "check")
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
            **link,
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
