# amaranth: UnusedElaboratable=no
"""What the packet roles share: their ports, their kernel and their backpressure.

Each role is a pipeline that never waits. `small` freezes it while the output is blocked. `fast`
lets it run on into a buffer, so that no wire reaches every register.
"""

from typing import Any, ClassVar, NamedTuple

from amaranth import Const, EnableInserter, Module, Signal, Value
from amaranth.lib import data, stream
from amaranth.lib.wiring import In, Out

from hashfab.golden.errors import InputError
from hashfab.golden.parameters import CrcAlgorithm
from hashfab.rtl.common import choose
from hashfab.rtl.core import HashCore, Port
from hashfab.rtl.crc import crc_facts
from hashfab.rtl.families import AlgorithmLike, as_algorithm, family, require_crc

from ._queue import Buffer


class Flow(NamedTuple):
    """The two ends of a role's pipeline."""

    ready: Value  # a valid input is taken
    spend: Value  # an output is on its way
    valid: Value  # an output is here
    payload: Value


class PacketCore(HashCore):
    """Takes packets on the stream `i`, whose payload has `data`, `keep` and `last`.

    `latency` counts the cycles from a packet's last beat to the output that it causes, when `o` is
    ready. With `resumable`, a packet goes on from the CRC in its first beat's `resume_from`.
    """

    _own_cycles: ClassVar[int]  # what the pipeline adds to its kernel's latency
    _overrun: ClassVar[int] = 0  # spends that can come after the input has been refused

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
        is_crc = isinstance(algorithm, CrcAlgorithm)
        switches = {"resumable": self._resumable, "lut_size": lut_size} if is_crc else {}
        self._kernel = family(algorithm).kernel(algorithm, lanes=self._lanes, arch=arch, **switches)
        self.latency = self._kernel.latency + self._own_cycles + Buffer.latency * (arch == "fast")

    def _output_shape(self) -> Any:
        raise NotImplementedError

    def _output_ports(self) -> dict[str, Port]:
        raise NotImplementedError

    def _pipeline(self, m: Module, has_credit: Value) -> Flow:
        """Build the role round `_kernel`. It may take a beat or spend only if `has_credit`."""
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

    def _input(self) -> tuple[Value, Value, Value]:
        """The offered `data`, `keep` and `last`, with the first lane lowest."""
        beat = self.i.payload
        return self._in_order(beat.data), self._in_order(beat.keep, 1), beat.last

    def _feed_kernel(
        self, m: Module, valid: Value, beat: tuple[Value, Value, Value], resume: Value | None = None
    ) -> None:
        kernel, (word, keep, last) = self._kernel, beat
        m.submodules.kernel = kernel
        in_packet = Signal()
        m.d.sync += in_packet.eq(choose(valid, ~last, in_packet))
        m.d.comb += [
            kernel.start.eq(valid & ~in_packet),
            kernel.valid.eq(valid),
            kernel.data.eq(word),
            kernel.keep.eq(keep),
        ]
        if self._resumable:
            m.d.comb += kernel.resume_from.eq(self.i.p.resume_from if resume is None else resume)

    def elaborate(self, platform: Any) -> Module:
        m, pipeline = Module(), Module()
        payload = Value.cast(self.o.payload)
        if self.arch == "small":
            flow = self._pipeline(pipeline, Const(1))
            moving = Signal()
            m.submodules.pipeline = EnableInserter(moving)(pipeline)
            m.d.comb += [
                moving.eq(~self.o.valid | self.o.ready),
                self.i.ready.eq(flow.ready & moving),
                self.o.valid.eq(flow.valid),
                payload.eq(flow.payload),
            ]
            return m
        m.submodules.pipeline = pipeline
        m.submodules.buffer = buffer = Buffer(
            len(payload), delay=self.latency - Buffer.latency, overrun=self._overrun
        )
        flow = self._pipeline(pipeline, buffer.has_credit)
        m.d.comb += [
            self.i.ready.eq(flow.ready),
            buffer.spend.eq(flow.spend),
            buffer.write.eq(flow.valid),
            buffer.data.eq(flow.payload),
            buffer.o.ready.eq(self.o.ready),
            self.o.valid.eq(buffer.o.valid),
            payload.eq(buffer.o.payload),
        ]
        return m
