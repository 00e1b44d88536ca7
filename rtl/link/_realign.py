"""On the way to the checksum: leave out the first few bytes of a beat.

Zeros in their place would do for a CRC with another initial value, but they multiply FNV, add to
Adler's second sum and shift the words of the Internet checksum. So the bytes are really removed:
each word is the tail of one beat and the head of the next. The shift is fixed, so it is only wires.

A last beat can leave a tail that needs a word of its own. That word goes a cycle later, when the
input can only be a first beat, which completes nothing. Every final word waits for that cycle, so
that the latency is fixed.
"""

from amaranth import Cat, Module, Signal, Value

from hashfab.rtl.common import delay_flag, stage
from hashfab.rtl.core import Kernel

from ._cover import Cover


class Realign(Cover):
    """Hides the first `shift` bytes of each packet, which are fewer than a beat's."""

    def __init__(self, inner: Kernel, shift: int) -> None:
        super().__init__(inner, 2)
        self._shift = shift

    def _seen(self, m: Module) -> dict[str, Value]:
        shift = self._shift
        stage(m, f"Move the covered bytes down by {shift}, to start in lane 0.")
        tails = {"data": self.data[8 * shift :], "keep": self.keep[shift:], "start": self.start}
        if "resume_from" in self.signature.members:
            tails["resume_from"] = self.resume_from
        held = {
            name: Signal(len(v), name=f"tail_{name}", reset_less=True) for name, v in tails.items()
        }
        with m.If(self.valid):
            m.d.sync += [held[name].eq(value) for name, value in tails.items()]

        ending = self.valid & self.last
        early = ending & ~self.start & ~self.keep[shift]  # the final word is complete already
        ended, waiting = delay_flag(m, Cat(ending, early), 1, "ended")
        valid = delay_flag(m, self.valid & ~self.start & ~early | ended, 1, "aligned")
        words = held | {
            "data": Cat(held["data"], self.data[: 8 * shift]),
            "keep": Cat(held["keep"], self.keep[:shift] & ~ended.replicate(shift)),
        }
        seen = {
            name: Signal(len(v), name=f"word_{name}", reset_less=True) for name, v in words.items()
        }
        with m.If(~waiting):
            m.d.sync += [seen[name].eq(value) for name, value in words.items()]
        return {**seen, "valid": valid, "start": valid & seen["start"]}
