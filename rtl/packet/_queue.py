"""Backpressure for a pipeline that cannot stop.

A stall wire to every register would be the slowest path in the core. So the pipeline runs free into
a queue, and a credit is spent on each result as its work begins. The input is refused while
too few places are left.

The queue is two banks that take turns. Each then has two cycles for a word, so its counters and
enables all come straight from registers, and the output's `ready` reaches only a few flip-flops.
"""

from typing import Any

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from hashfab.rtl.common import add_with_carry, choose, delay_flag, ram

_LUT_RAM_WORDS = 16


def _exceeds(m: Module, limit: int, most: int, up: Value, down: Value, name: str) -> Value:
    """Whether a count from 0 to `most` is over `limit`: the sign of their difference."""
    slack = Signal(range(limit - most, limit + 1), init=limit, name=name)
    # One adder does it all: `down` is its carry in, and `up` its operand of all ones.
    m.d.sync += slack.eq(add_with_carry(slack, up.replicate(len(slack)), down))
    return slack[-1]


class _Bank(wiring.Component):
    """A queue that takes a word on a `write` in its `turn`, and gives one every other cycle."""

    def __init__(self, width: int, places: int) -> None:
        self._places = places
        inputs = {"turn": In(1), "write": In(1), "data": In(width)}
        super().__init__({**inputs, "o": Out(stream.Signature(width))})

    def _one_ram(self, m: Module, depth: int, written: Value, loaded: Value, empty: Value) -> None:
        m.submodules.queue = queue = ram(len(self.data), depth)
        write, read = queue.write_port(), queue.read_port()
        m.d.comb += [write.en.eq(self.turn), write.data.eq(self.data)]
        m.d.comb += [read.en.eq(empty), self.o.payload.eq(read.data)]
        m.d.sync += [write.addr.eq(write.addr + written), read.addr.eq(read.addr + loaded)]

    def _two_rams(self, m: Module, depth: int, written: Value, loaded: Value, empty: Value) -> None:
        """A deep LUT RAM ends in a multiplexer. Halves that take turns put a register before it."""
        write_half = Signal()
        read_half = Signal()
        heads = []
        m.d.sync += [write_half.eq(write_half ^ written), read_half.eq(read_half ^ loaded)]
        for half in range(2):
            m.submodules[f"half{half}"] = queue = ram(len(self.data), depth // 2)
            write, read = queue.write_port(), queue.read_port()
            m.d.comb += [write.en.eq(self.turn & (write_half == half)), write.data.eq(self.data)]
            m.d.sync += [
                write.addr.eq(write.addr + (written & (write_half == half))),
                read.addr.eq(read.addr + (loaded & (read_half == half))),
            ]
            heads.append(read.data)
        head = Signal(len(self.data), reset_less=True)
        with m.If(empty):
            m.d.sync += head.eq(Mux(read_half, heads[1], heads[0]))
        m.d.comb += self.o.payload.eq(head)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        # One place is always spare, so writing it does no harm, and need not wait for `write`.
        depth = 1 << self._places.bit_length()
        written = Signal()
        loaded = Signal()
        waiting = _exceeds(m, 0, self._places, written, loaded, "waiting")
        full = choose(self.o.valid, ~self.o.ready, waiting)
        empty = Signal(reset_less=True)  # `~o.valid`, with no gate before the RAM's enable
        # An iCE40 has only block RAM, which is as fast at any depth.
        deep = depth > _LUT_RAM_WORDS and getattr(platform, "family", None) != "ice40"
        (self._two_rams if deep else self._one_ram)(m, depth, written, loaded, empty)
        m.d.sync += [
            written.eq(self.write & self.turn),
            loaded.eq(~self.o.valid & waiting),
            self.o.valid.eq(full),
            empty.eq(~full),
        ]
        return m


class Buffer(wiring.Component):
    """A queue from `write` and `data` to the stream `o`, `latency` cycles long when empty.

    Each write must `spend` a credit at most `delay` cycles before. Up to `overrun` may be spent
    from the cycle in which `has_credit` falls until it rises again. While `o` is ready,
    `has_credit` stays high. No output depends on an input in the same cycle.
    """

    latency = 3

    def __init__(self, width: int, *, delay: int, overrun: int = 0) -> None:
        # With this many credits spent, the output need never pause for the pipeline to refill.
        self._in_flight = delay + self.latency + 1
        # `has_credit` falls at one more than that, and the last cycle's credit is still to count.
        self._places = self._in_flight + 2 + overrun
        super().__init__(
            {
                "spend": In(1),
                "has_credit": Out(1),
                "write": In(1),
                "data": In(width),
                "o": Out(stream.Signature(width)),
            }
        )

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        # A bank's output register holds one of its words.
        even, odd = (_Bank(len(self.data), -(-self._places // 2) - 1) for _ in range(2))
        m.submodules.even, m.submodules.odd = even, odd
        filling = Signal()
        offering = Signal()
        taken = self.o.valid & self.o.ready
        m.d.sync += [filling.eq(filling ^ self.write), offering.eq(offering ^ taken)]
        for number, bank in enumerate([even, odd]):
            m.d.comb += [
                bank.turn.eq(filling == number),
                bank.write.eq(self.write),
                bank.data.eq(self.data),
                bank.o.ready.eq(self.o.ready & (offering == number)),
            ]
        m.d.comb += [
            self.o.valid.eq(Mux(offering, odd.o.valid, even.o.valid)),
            self.o.payload.eq(Mux(offering, odd.o.payload, even.o.payload)),
        ]

        spent, released = delay_flag(m, Cat(self.spend, taken), 1, "counted")
        crowded = _exceeds(m, self._in_flight, self._places, spent, released, "places")
        m.d.comb += self.has_credit.eq(~crowded)
        return m
