# amaranth: UnusedElaboratable=no
"""What the packet roles share on the inside: their streams, their kernel and their backpressure.

Each role is a pipeline that never waits. `small` freezes it while the output is blocked. `fast`
lets it run on into a queue, so that no wire reaches every register.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from amaranth import Module, Signal, Value
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from hashfab.golden.parameters import Algorithm, CrcAlgorithm, trailer_order
from hashfab.rtl.common import choose, frozen, stage
from hashfab.rtl.core import Kernel, reverse_lanes
from hashfab.rtl.families import family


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
    def fast(self) -> bool:
        return self.arch == "fast"

    @property
    def trailer_bytes(self) -> int:
        return self.algorithm.width // 8

    @property
    def beat_fields(self) -> dict[str, int]:
        return {"data": 8 * self.lanes, "keep": self.lanes, "last": 1, "side": self.side_width}


def value_kernel(options: PacketOptions) -> Kernel:
    """The kernel that gives the checksum itself, which every algorithm has."""
    switches: dict[str, Any] = {"resumable": True} if options.resumable else {}
    if isinstance(options.algorithm, CrcAlgorithm):
        switches["lut_size"] = options.lut_size
    make = family(options.algorithm).kernel
    kernel: Kernel = make(options.algorithm, lanes=options.lanes, arch=options.arch, **switches)
    return kernel


class Datapath(wiring.Component):
    """A role between the streams `i` and `o`, `latency` cycles long while `o` is ready."""

    latency: int

    def __init__(self, options: PacketOptions, output: dict[str, int], kernel: Kernel) -> None:
        self.options = options
        self._kernel = options.cover(kernel) if options.cover else kernel
        resume = {"resume_from": options.algorithm.width * options.resumable}
        extras = resume | {"flagged": int(options.flagged)}
        inward = stream.Signature(data.StructLayout(options.beat_fields | extras))
        super().__init__({"i": In(inward), "o": Out(stream.Signature(data.StructLayout(output)))})

    def _trailer(self) -> Value:
        """The kernel's value with the byte that is sent first lowest."""
        order = trailer_order(self.options.algorithm, swapped=self.options.swap_trailer)
        return self._kernel.value if order == "little" else reverse_lanes(self._kernel.value)

    def _feed_kernel(self, m: Module, valid: Value, beat: Any) -> None:
        """Give the kernel `beat`: its `data`, `keep`, `last` and `resume_from`."""
        stage(m, "Start the checksum on each packet's first beat.")
        m.submodules.kernel = kernel = self._kernel
        in_packet = Signal()
        m.d.sync += in_packet.eq(choose(valid, ~beat.last, in_packet))
        m.d.comb += [kernel.start.eq(valid & ~in_packet), kernel.valid.eq(valid)]
        for name in "data", "keep", "last", "resume_from":
            if name in kernel.signature.members:
                m.d.comb += getattr(kernel, name).eq(getattr(beat, name))

    def _small(
        self, platform: Any, pipeline: Module, ready: Value, valid: Value, payload: Value
    ) -> Module:
        """The whole of a `small` role, from its pipeline and the two ends of that."""
        m = Module()
        stage(m, "Every register holds while the output is blocked.")
        moving = frozen(m, platform, pipeline, self.o)
        m.d.comb += [self.i.ready.eq(ready & moving), self.o.valid.eq(valid)]
        m.d.comb += self.o.payload.eq(payload)
        return m
