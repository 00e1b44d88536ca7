"""Backpressure for `append` and `check`: one queue, committed late.

A beat goes into the queue as it arrives. What the checksum has to say of it comes some cycles
later, is written to the same address of a second memory, and only then is the beat counted as
present. So the queue is also the delay line that waits for the checksum.
"""

from typing import Any

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from hashfab.rtl.common import ROW_BITS, barrier, delay, delay_flag, ram, stage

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
        self._credits = Credits(lead + lag + 1, overrun)
        inputs = {"spend": In(1), "write": In(1), "early": In(early), "late": In(late)}
        super().__init__({**inputs, "has_credit": Out(1), "o": Out(stream.Signature(early + late))})

    def _free(self, m: Module, platform: Any, name: str, *others: Value) -> Value:
        """That the output is free, and `others`, for a gate that synthesis cannot share.

        Sharing would put a second LUT between `ready` and an enable.
        """
        valid, ready, *rest = barrier(m, platform, Cat(self.o.valid, self.o.ready, *others), name)
        return Cat(~valid | ready, *rest)

    def _count_waiting(self, m: Module, platform: Any, commit: Value) -> Value:
        """Whether a word is waiting. The count is a run of ones, so that needs no gate."""
        run = Signal(self._credits.places, name="waiting")
        with m.If(self._free(m, platform, "for_first", commit).any()):
            m.d.sync += run[0].eq(commit | run[1])
        with m.If(self._free(m, platform, "for_count", commit).xor()):
            m.d.sync += run[1:].eq(Mux(commit, run[:-1], run[2:]))
        return run[0]

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        stage(m, "Count the words that are whole, and those that are promised.")
        commit = delay_flag(m, self.write, self._lag, "commit")
        waiting = self._count_waiting(m, platform, commit)
        with m.If(self._free(m, platform, "for_offer")):
            m.d.sync += self.o.valid.eq(waiting)
        load = self._free(m, platform, "for_load", waiting).all()
        m.submodules.credits = credits = self._credits
        m.d.comb += [
            credits.spend.eq(self.spend),
            credits.release.eq(self._free(m, platform, "for_credit", waiting).all()),
        ]
        m.d.comb += self.has_credit.eq(credits.has_credit)

        stage(m, "The queue. One place is always spare, so writing it need not wait for a word.")
        depth = 1 << credits.places.bit_length()
        reading = Signal(range(depth))
        with m.If(load):
            m.d.sync += reading.eq(reading + 1)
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
            m.d.comb += read.en.eq(self._free(m, platform, f"for_{name}"))
            with m.If(written):
                m.d.sync += write.addr.eq(write.addr + 1)
            words.append(read.data)
        m.d.comb += self.o.payload.eq(Cat(words))
        return m
