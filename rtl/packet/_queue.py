"""Backpressure for a pipeline that cannot stop.

A stall wire to every register would be the slowest path in the core. So the pipeline runs free into
a queue, and a credit is spent on each result as its work begins. The input is refused while
too few places are left.

The queue is two banks that take turns. Each then has two cycles for a word, so its counters and
enables all come straight from registers, and the output's `ready` reaches only a few flip-flops.
"""

from functools import partial
from typing import Any

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import stream, wiring
from amaranth.lib.wiring import In, Out

from hashfab.rtl.common import barrier, choose, delay_flag, ram, register

from ._credits import exceeds

_LUT_RAM_WORDS = 16


def _exceeds_in_luts(
    m: Module, limit: int, most: int, up: Value, down: Value, name: str, *, platform: Any
) -> Value:
    """As `exceeds`, in two levels of LUTs. An ECP5's carry chain is slow to enter and leave."""
    slack = Signal(range(limit - most, limit + 1), init=limit, name=name)
    # A bit flips if the count moves and every bit below it is the same as `down`.
    terms = [up ^ down, *(bit == down for bit in slack)]
    gates: dict[tuple[int, int], Value] = {}
    flips = []
    for count in range(1, len(slack) + 1):
        spans = [(at, min(at + 3, count)) for at in range(0, count, 3)]
        for at, end in spans:
            if (at, end) not in gates:
                gate = Cat(terms[at:end]).all()
                gates[at, end] = barrier(m, platform, gate, f"{name}_carry{end}")
        flips.append(Cat(gates[span] for span in spans).all())
    m.d.sync += slack.eq(slack ^ Cat(flips))
    return slack[-1]


class _Bank(wiring.Component):
    """A queue that takes a word on a `write` in its `turn`, and gives one every other cycle.

    Every `write` passes the turn to the other bank.
    """

    def __init__(self, width: int, places: int) -> None:
        self._places = places
        # One place is always spare, so writing it does no harm, and need not wait for `write`.
        self._depth = 1 << places.bit_length()
        inputs = {"turn": In(1), "write": In(1), "data": In(width)}
        super().__init__({**inputs, "o": Out(stream.Signature(width))})

    def is_deep(self, platform: Any) -> bool:
        """Whether one LUT RAM is too short. An iCE40 has only block RAM, as fast at any depth."""
        return self._depth > _LUT_RAM_WORDS and getattr(platform, "family", None) != "ice40"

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
            # A LUT RAM's write enable is slow, so it is worked out a cycle early.
            opens = (self.turn ^ self.write) & (write_half ^ written == half)
            m.d.comb += [write.en.eq(register(m, opens, f"open{half}")), write.data.eq(self.data)]
            with m.If(written & (write_half == half)):
                m.d.sync += write.addr.eq(write.addr + 1)
            with m.If(loaded & (read_half == half)):
                m.d.sync += read.addr.eq(read.addr + 1)
            heads.append(read.data)
        head = Signal(len(self.data), reset_less=True)
        with m.If(empty):
            m.d.sync += head.eq(Mux(read_half, heads[1], heads[0]))
        m.d.comb += self.o.payload.eq(head)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        deep = self.is_deep(platform)
        written = Signal()
        loaded = Signal()
        count = partial(_exceeds_in_luts, platform=platform) if deep else exceeds
        waiting = count(m, 0, self._places, written, loaded, "waiting")
        full = choose(self.o.valid, ~self.o.ready, waiting)
        empty = Signal(reset_less=True)  # `~o.valid`, with no gate before the RAM's enable
        (self._two_rams if deep else self._one_ram)(m, self._depth, written, loaded, empty)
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
        count = partial(_exceeds_in_luts, platform=platform) if even.is_deep(platform) else exceeds
        crowded = count(m, self._in_flight, self._places, spent, released, "places")
        m.d.comb += self.has_credit.eq(~crowded)
        return m
