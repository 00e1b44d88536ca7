"""On the way to the checksum: leave out a header's whole beats.

The kernel starts at the first beat after them. A packet that ends sooner still needs an answer, so
its last beat goes in as an empty packet.
"""

from amaranth import Module, Mux, Signal, Value

from hashfab.rtl.common import stage
from hashfab.rtl.core import Kernel

from ._cover import Cover
from ._position import Position


class SkipBeats(Cover):
    """Hides the first `beats` of each packet. Unless it `may_end_sooner`, it must have more."""

    def __init__(self, inner: Kernel, beats: int, *, may_end_sooner: bool) -> None:
        super().__init__(inner, 0)
        self._beats = beats
        self._may_end_sooner = may_end_sooner

    def _seen(self, m: Module) -> dict[str, Value]:
        stage(m, "Keep the header's whole beats from the checksum.")
        position = Position(m, self.valid, self.last, [self._beats, self._beats + 1])
        covered = position.past(self._beats)
        seen = {"valid": self.valid & covered}
        if self._may_end_sooner:
            keep = self.keep & covered.replicate(len(self.keep))
            seen = {"valid": self.valid & (covered | self.last), "keep": keep}
        seen["start"] = seen["valid"] & ~position.past(self._beats + 1)
        if "resume_from" in self.signature.members:
            seed = Signal.like(self.resume_from, name="seed", reset_less=True)
            with m.If(self.start):
                m.d.sync += seed.eq(self.resume_from)
            sooner = self.start if self._may_end_sooner else 0
            seen["resume_from"] = Mux(sooner, self.resume_from, seed)
        return seen
