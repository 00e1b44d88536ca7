"""Backpressure for `append` and `check`: one queue, committed late.

A beat goes into the queue as it arrives. What the checksum has to say of it comes some cycles
later, is written to the same address of a second memory, and only then is the beat counted as
present. So the queue is also the delay line that waits for the checksum.

The output's `ready` passes one gate on its way to any register. The counters have no enables, which
on iCE40 are slower to reach than another gate.
"""

from typing import Any

from amaranth import Cat, Module, Signal, Value
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from hashfab.rtl.common import ROW_BITS, barrier, choose, delay, delay_flag, named, ram, stage

from ._credits import Credits


def _early_share(early: int, late: int) -> int:
    """How many early bits to write at once. The others wait, to fill the late part's block RAM.

    No memory may be half a row wide or less: its rows would hold two words, one being written.
    """

    def cost(share: int) -> tuple[bool, int, int]:
        widths = [width for width in (share, early + late - share) if width]
        blocks = sum(-(-width // ROW_BITS) for width in widths)
        return min(widths) <= ROW_BITS // 2, blocks, -share

    return min(range(early + 1), key=cost)


class CommitQueue(wiring.Component):
    """Gives `o` each word `early` that comes with `write`, and above it `late` of `lag` cycles on.

    Each write must `spend` a credit at most `lead` cycles before. Up to `overrun` may be spent
    from the cycle in which `has_credit` falls until it rises again. While `o` is ready,
    `has_credit` stays high, and a word is offered `latency` cycles after its late part.
    """

    latency = 2

    def __init__(self, early: int, late: int, *, lag: int, lead: int, overrun: int) -> None:
        self._lag = lag
        self._credits = Credits(lead + lag + 1, overrun=overrun)
        inputs = {"spend": In(1), "write": In(1), "early": In(early), "late": In(late)}
        super().__init__({**inputs, "has_credit": Out(1), "o": Out(stream.Signature(early + late))})

    def _free(self, m: Module, platform: Any, copies: int, name: str) -> Value:
        """That the output is free. The copies cannot be merged, so each joins its user's LUT."""
        handshake = Cat(self.o.valid.replicate(copies), self.o.ready.replicate(copies))
        handshake = barrier(m, platform, handshake, f"for_{name}")
        return ~handshake[:copies] | handshake[copies:]

    def _count_waiting(self, m: Module, platform: Any, commit: Value) -> Value:
        """Whether a word is waiting. The count is a run of ones, so that needs no gate."""
        run = Signal(self._credits.places, name="waiting")
        grown = barrier(m, platform, choose(commit, Cat(1, run[:-1]), run), "grown")
        shrunk = Cat(grown[1] | commit, grown[2:])  # credits keep a full queue from growing
        free = named(m, self._free(m, platform, len(run), "count"), "free")
        m.d.sync += run.eq(shrunk & free | grown & ~free)
        return run[0]

    def _read_address(self, m: Module, platform: Any, depth: int, waiting: Value) -> Value:
        reading = Signal(range(depth))
        below = (Cat(waiting, reading[:place]) for place in range(len(reading)))
        # Left to share their gates, the carries would become a chain.
        carries = (barrier(m, platform, bits, f"below{len(bits) - 1}").all() for bits in below)
        flips = barrier(m, platform, Cat(carries), "flips")
        m.d.sync += reading.eq(reading ^ flips & self._free(m, platform, len(reading), "address"))
        return reading

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        stage(m, "Count the words that are whole, and those that are promised.")
        commit = delay_flag(m, self.write, self._lag, "commit")
        waiting = self._count_waiting(m, platform, commit)
        for_offer, for_credit = self._free(m, platform, 2, "offer")
        m.d.sync += self.o.valid.eq(waiting | ~for_offer)
        m.submodules.credits = credits = self._credits
        m.d.comb += [credits.spend.eq(self.spend), credits.release.eq(waiting & for_credit)]
        m.d.comb += self.has_credit.eq(credits.has_credit)

        stage(m, "The queue. One place is always spare, so writing it need not wait for a word.")
        depth = 1 << credits.places.bit_length()
        reading = self._read_address(m, platform, depth, waiting)
        share = _early_share(len(self.early), len(self.late))
        late = Cat(delay(m, self.early[share:], self._lag, "waits"), self.late)
        parts = {"early": (self.early[:share], self.write), "late": (late, commit)}
        words = []
        for name, (word, written) in parts.items():
            if not len(word):
                continue
            m.submodules[name] = memory = ram(len(word), depth)
            write, read = memory.write_port(), memory.read_port()
            m.d.comb += [write.en.eq(1), write.data.eq(word), read.addr.eq(reading)]
            # An empty queue reads the place being written, but does not offer what it reads.
            m.d.comb += read.en.eq(self._free(m, platform, 1, name))
            m.d.sync += write.addr.eq(write.addr + written)
            words.append(read.data)
        m.d.comb += self.o.payload.eq(Cat(words))
        return m
