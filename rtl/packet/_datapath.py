# amaranth: UnusedElaboratable=no
"""What the packet roles share on the inside: their streams, their kernel and their backpressure.

Each role is a pipeline that never waits. `small` freezes it while the output is blocked. `fast`
lets it run on into a buffer, so that no wire reaches every register.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from amaranth import Const, EnableInserter, Module, Signal, Value
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from hashfab.golden.parameters import Algorithm, CrcAlgorithm, trailer_order
from hashfab.rtl.common import choose
from hashfab.rtl.core import Kernel, reverse_lanes
from hashfab.rtl.families import family

from ._queue import Buffer


@dataclass(frozen=True)
class PacketOptions:
    """What a datapath is made from. The first byte of a beat is always in lane 0.

    `side_width` bits travel with each beat. An added beat and a result take those of the packet's
    last beat, and an empty message those of its first. With `flagged`, `check` has an input bit of
    that name, which on a last beat makes the packet bad.

    `cover` wraps the kernel in another, which may change the message on its way to the checksum.
    It is given `last` too, if it has that input. With `cover_in_place` it promises that no byte
    changes lane and that a last beat's `keep` is unchanged or empty, and it leaves `value` be.
    With `cover_takes_trailer` it may be given a whole frame in place of the message.
    """

    algorithm: Algorithm
    lanes: int
    arch: str
    lut_size: int = 4
    resumable: bool = False
    swap_trailer: bool = False
    side_width: int = 0
    cover: Callable[[Kernel], Kernel] | None = None
    cover_in_place: bool = False
    cover_takes_trailer: bool = False
    flagged: bool = False

    @property
    def trailer_bytes(self) -> int:
        return self.algorithm.width // 8

    @property
    def beat_fields(self) -> dict[str, int]:
        return {"data": 8 * self.lanes, "keep": self.lanes, "last": 1, "side": self.side_width}


class Flow(NamedTuple):
    """The two ends of a role's pipeline."""

    ready: Value  # a valid input is taken
    spend: Value  # an output is on its way
    valid: Value  # an output is here
    payload: Value


class Datapath(wiring.Component):
    """A role between the streams `i` and `o`, `latency` cycles long while `o` is ready."""

    _overrun = 0  # spends that can come after the input has been refused

    def __init__(self, options: PacketOptions, output: dict[str, int], own_cycles: int) -> None:
        self.options = options
        resume = {"resume_from": options.algorithm.width * options.resumable}
        extras = resume | {"flagged": int(options.flagged)}
        inward = stream.Signature(data.StructLayout(options.beat_fields | extras))
        super().__init__({"i": In(inward), "o": Out(stream.Signature(data.StructLayout(output)))})
        is_crc = isinstance(options.algorithm, CrcAlgorithm)
        switches = {"lut_size": options.lut_size} if is_crc else {}
        switches |= {"resumable": True} if options.resumable else {}
        make = family(options.algorithm).kernel
        kernel = make(options.algorithm, lanes=options.lanes, arch=options.arch, **switches)
        self._kernel = options.cover(kernel) if options.cover else kernel
        self.latency = self._kernel.latency + own_cycles + Buffer.latency * (options.arch == "fast")

    def _pipeline(self, m: Module, has_credit: Value) -> Flow:
        """Build the role round `_kernel`. It may take a beat or spend only if `has_credit`."""
        raise NotImplementedError

    def _input(self) -> tuple[Value, Value, Value]:
        return self.i.payload.data, self.i.payload.keep, self.i.payload.last

    def _trailer(self) -> Value:
        """The kernel's value with the byte that is sent first lowest."""
        order = trailer_order(self.options.algorithm, swapped=self.options.swap_trailer)
        return self._kernel.value if order == "little" else reverse_lanes(self._kernel.value)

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
        if "last" in kernel.signature.members:
            m.d.comb += kernel.last.eq(last)
        if self.options.resumable:
            m.d.comb += kernel.resume_from.eq(self.i.p.resume_from if resume is None else resume)

    def elaborate(self, platform: Any) -> Module:
        m, pipeline = Module(), Module()
        payload = Value.cast(self.o.payload)
        if self.options.arch == "small":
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
