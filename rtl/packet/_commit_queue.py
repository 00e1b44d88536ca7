"""Backpressure for `append` and `check`: one queue, committed late.

A beat goes into the queue as it arrives. What the checksum has to say of it comes some cycles
later, is written to the same address of a second memory, and only then is the beat counted as
present. So the queue is also the delay line that waits for the checksum.

The output's `ready` passes only one gate on its way to any register or enable.
"""

from itertools import pairwise
from typing import Any

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from hashfab.rtl.common import ROW_BITS, barrier, choose, delay, delay_flag, named, ram, stage

from ._credits import Credits

# One address and one read enable serve this many bits. A whole number of block RAM's rows.
_COLUMN_BITS = 5 * ROW_BITS


def _has_slow_enables(platform: Any) -> bool:
    """On iCE40 a flip-flop's enable is slower to reach than another LUT. Elsewhere it is faster."""
    return getattr(platform, "family", None) == "ice40"


def _columns(width: int) -> list[slice]:
    """A wide word is spread over several memories. Half a row or less joins the one before."""
    starts = [at for at in range(0, width, _COLUMN_BITS) if not at or width - at > ROW_BITS // 2]
    return [slice(*ends) for ends in pairwise([*starts, width])]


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

    def _free(self, m: Module, platform: Any, name: str, *others: Value) -> Value:
        """That the output is free, and `others`, for a gate that synthesis cannot share."""
        inputs = Cat(self.o.valid, self.o.ready, *others)
        valid, ready, *rest = barrier(m, platform, inputs, f"for_{name}")
        return Cat(~valid | ready, *rest)

    def _when_free(
        self, m: Module, platform: Any, register: Signal, if_free: Value, if_not: Value
    ) -> None:
        """A multiplexer with no enable. Each bit has its own copy of the handshake, in its LUT."""
        size = len(register)
        handshake = Cat(self.o.valid.replicate(size), self.o.ready.replicate(size))
        handshake = barrier(m, platform, handshake, f"for_{register.name}")
        free = named(m, ~handshake[:size] | handshake[size:], f"{register.name}_free")
        m.d.sync += register.eq(if_free & free | if_not & ~free)

    def _count_waiting(self, m: Module, platform: Any, commit: Value) -> Value:
        """Whether a word is waiting. The count is a run of ones, so that needs no gate."""
        run = Signal(self._credits.places, name="waiting")
        if _has_slow_enables(platform):
            grown = barrier(m, platform, choose(commit, Cat(1, run[:-1]), run), "grown")
            self._when_free(m, platform, run, Cat(grown[1] | commit, grown[2:]), grown)
            return run[0]
        with m.If(self._free(m, platform, "first", commit).any()):
            m.d.sync += run[0].eq(commit | run[1])
        with m.If(self._free(m, platform, "count", commit).xor()):
            m.d.sync += run[1:].eq(Mux(commit, run[:-1], run[2:]))
        return run[0]

    def _read_address(
        self, m: Module, platform: Any, depth: int, waiting: Value, name: str
    ) -> Value:
        reading = Signal(range(depth), name=name)
        if _has_slow_enables(platform):
            below = (Cat(waiting, reading[:place]) for place in range(len(reading)))
            # Left to share their gates, the carries would become a chain.
            apart = (barrier(m, platform, bits, f"{name}_below{len(bits) - 1}") for bits in below)
            flips = barrier(m, platform, Cat(bits.all() for bits in apart), f"{name}_flips")
            self._when_free(m, platform, reading, reading ^ flips, reading)
            return reading
        with m.If(self._free(m, platform, name, waiting).all()):
            m.d.sync += reading.eq(reading + 1)
        return reading

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        stage(m, "Count the words that are whole, and those that are promised.")
        commit = delay_flag(m, self.write, self._lag, "commit")
        waiting = self._count_waiting(m, platform, commit)
        m.d.sync += self.o.valid.eq(waiting | ~self._free(m, platform, "offer"))
        m.submodules.credits = credits = self._credits
        loads = self._free(m, platform, "credit", waiting).all()
        m.d.comb += [credits.spend.eq(self.spend), credits.release.eq(loads)]
        m.d.comb += self.has_credit.eq(credits.has_credit)

        stage(m, "The queue. One place is always spare, so writing it need not wait for a word.")
        depth = 1 << credits.places.bit_length()
        share = _early_share(len(self.early), len(self.late))
        late = Cat(delay(m, self.early[share:], self._lag, "waits"), self.late)
        parts = {"early": (self.early[:share], self.write), "late": (late, commit)}
        readings, words = list[Value](), []
        for part, (word, written) in parts.items():
            for column, bits in enumerate(_columns(len(word))):
                name, reading = (f"{stem}{column or ''}" for stem in (part, "reading"))
                if column == len(readings):
                    readings.append(self._read_address(m, platform, depth, waiting, reading))
                m.submodules[name] = memory = ram(len(word[bits]), depth)
                write, read = memory.write_port(), memory.read_port()
                m.d.comb += [write.en.eq(1), write.data.eq(word[bits])]
                if _has_slow_enables(platform):
                    m.d.sync += write.addr.eq(write.addr + written)
                else:
                    with m.If(written):
                        m.d.sync += write.addr.eq(write.addr + 1)
                # An empty queue reads the place being written, but does not offer what it reads.
                free = self._free(m, platform, name)
                m.d.comb += [read.en.eq(free), read.addr.eq(readings[column])]
                words.append(read.data)
        m.d.comb += self.o.payload.eq(Cat(words))
        return m
