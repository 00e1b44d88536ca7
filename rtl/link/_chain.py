# amaranth: UnusedElaboratable=no
"""Which stages a set of options needs, and in what order.

i -> Pad or FlagRunts -> the role's datapath -> VerdictInUser -> Drop -> o
                               |
  Mask -> Registered -> SkipBeats -> Realign -> the kernel
"""

from dataclasses import dataclass

from amaranth.lib import data, wiring

from hashfab.rtl.core import Kernel

from ._cover import Registered
from ._drop import Drop
from ._mask import Mask
from ._options import LinkOptions
from ._pad import Pad
from ._realign import Realign
from ._runt import FlagRunts
from ._sidebands import VerdictInUser
from ._skip import SkipBeats


@dataclass(frozen=True)
class Link:
    """The stages round one role's datapath. An option that is not used adds none."""

    options: LinkOptions
    role: str
    lanes: int
    arch: str
    trailer_bytes: int

    @property
    def covers(self) -> bool:
        return bool(self.options.skip or self.options.mask)

    @property
    def in_place(self) -> bool:
        """Every covered byte reaches the kernel in its own lane."""
        return self.options.skip % self.lanes == 0

    @property
    def spares_trailer(self) -> bool:
        """Only a runt's trailer could be skipped or masked, so `cover` may see whole frames."""
        ends = [offset + len(bits) for offset, bits in self.options.mask]
        return self.in_place and self.options.pad >= max([self.options.skip, *ends])

    @property
    def flags(self) -> bool:
        """`check` has a cause other than the checksum to call a packet bad."""
        return self.role == "check" and bool(self.options.pad or self.options.user_width)

    @property
    def latency(self) -> int:
        """The cycles that the stages outside the datapath add."""
        return Drop.latency if self.options.drop else 0

    def cover(self, kernel: Kernel) -> Kernel:
        options = self.options
        beats, shift = divmod(options.skip, self.lanes)
        if shift:
            kernel = Realign(kernel, shift)
        if beats:
            padded = self.role == "append" and options.pad > beats * self.lanes
            kernel = SkipBeats(kernel, beats, may_end_sooner=not padded)
        if self.arch == "fast" and (beats or options.mask):
            kernel = Registered(kernel)
        if options.mask:
            kernel = Mask(kernel, options.mask)
        return kernel

    def way_in(self, beat: data.StructLayout) -> dict[str, wiring.Component]:
        if not self.options.pad:
            return {}
        if self.role == "append":
            return {"pad": Pad(beat, self.options.pad)}
        return {"runts": FlagRunts(beat, self.options.pad + self.trailer_bytes)}

    def way_out(self, beat: data.StructLayout) -> dict[str, wiring.Component]:
        stages: dict[str, wiring.Component] = {}
        if self.role == "check" and self.options.user_width:
            stages["verdict"] = VerdictInUser(beat)
        if self.options.drop:
            stages["drop"] = Drop(beat, self.options.drop)
        return stages
