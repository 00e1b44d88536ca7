"""On the way out of `check`: store each packet, and forward only the good ones.

Beats go into a ring in block RAM as they come. A good last beat commits the packet, and the reader
sees only what is committed. A bad one, or a beat too many, winds the write address back.

No flag waits for an exact comparison of addresses. The writer stops a few rows early, on an old
count, but only while the reader has rows to free. Otherwise the packet has the ring to itself, and
it either fits or is too long to keep.
"""

from typing import Any

from amaranth import Cat, Const, Module, Signal, Value
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from hashfab.rtl.common import (
    add_with_carry,
    barrier,
    choose,
    delay_flag,
    named,
    ram,
    register,
    stage,
)

from ._position import Position

# An iCE40 block RAM has 256 rows. A deeper memory has up to 8 neighbouring addresses in each, and a
# read is undefined while any of them is written.
_RAM_ROWS = 256
_MOST_SHARING = 8
# The beats that can still come in after the count that stops the writer was taken.
_OVERRUN = 5
_LEAST_ROWS = 32


class Drop(wiring.Component):
    """Repeats each packet of `i` on `o`, unless it ends `bad` or has more than `capacity` bytes.

    `dropped` is high for one cycle for each of those. A packet starts to leave `latency` cycles
    after its last beat came. An empty last beat takes a row, so it counts as one byte.
    """

    latency = 4

    def __init__(self, beat: data.StructLayout, capacity: int) -> None:
        lanes = beat["keep"].width
        self._rows, self._odd_bytes = -(-capacity // lanes), capacity % lanes
        self._depth = max(_LEAST_ROWS, 1 << (self._rows - 1).bit_length())
        self._sharing = min(max(1, self._depth // _RAM_ROWS), _MOST_SHARING)
        packets = stream.Signature(beat)
        super().__init__({"i": In(packets), "o": Out(packets), "dropped": Out(1)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        stage(m, "Store each packet. Commit a good one, and write over a bad one.")
        names = [name for name, _ in self.i.payload.shape() if name != "bad"]
        beat = self.i.payload.shape()(register(m, self.i.payload.as_value(), "stored"))
        row = Cat(beat[name] for name in names)
        m.submodules.ring = ring = ram(len(row), self._depth)
        write, read = ring.write_port(), ring.read_port()
        # A bit more than an address tells a full ring from an empty one.
        head, committed, tail = (
            Signal(range(2 * self._depth), name=name) for name in ("head", "committed", "tail")
        )
        taken = self.i.valid & self.i.ready
        good_end = self.i.payload.last & ~self.i.payload.bad
        arrived = delay_flag(m, taken, 1, "arrived")
        passed = delay_flag(m, taken & good_end, 1, "passed")
        counts = [self._rows, self._rows - bool(self._odd_bytes), self._sharing]
        position = Position(m, arrived, beat.last, counts)
        too_long = position.past(self._rows)
        if self._odd_bytes:
            too_long |= position.past(self._rows - 1) & beat.keep[self._odd_bytes]
        # Not even a bad last beat is written, so a flood of runts cannot keep the reader out.
        unwanted = named(m, beat.bad | too_long, "unwanted")
        m.d.comb += [write.en.eq(arrived & ~unwanted), write.addr.eq(head), write.data.eq(row)]
        ended, commit = arrived & beat.last, passed & ~too_long
        # Gates and not enables: an iCE40's enable would have to take in the reset too.
        after = named(m, (head + 1)[:-1], "after")
        m.d.sync += [
            head.eq(choose(write.en, after, choose(arrived, committed, head))),
            committed.eq(choose(commit, after, committed)),
            self.dropped.eq(ended & unwanted),
        ]

        stage(m, "Read out what is committed.")
        # These are negative, so that a sign bit says whether there is a row to read.
        length = Signal(len(head), init=2 * self._depth - 1)  # of the packet, with its next beat
        added = Signal.like(head, name="added")
        unread = Signal.like(head, name="unread")
        backlog = unread[-1]
        young = ended | ~position.past(self._sharing)
        readable = backlog
        if self._sharing > 1:
            readable &= ~self._clash(m, taken & ~self.i.payload.bad & young, unread)

        def reading(name: str) -> Value:
            """A gate for each use: sharing would put two between `o.ready` and an enable."""
            inputs = Cat(readable, self.o.valid, self.o.ready)
            there, offering, leaving = barrier(m, platform, inputs, name)
            return there & (~offering | leaving)

        m.d.comb += [
            read.en.eq(reading("for_ring")),
            read.addr.eq(tail),
            Cat(self.o.payload[name] for name in names).eq(read.data),
        ]
        # The read waits for `o.ready`, so it picks between sums and is the carry of none.
        one_fewer = add_with_carry(unread, added, Const(1))
        longer = length - 1 | (beat.last | unwanted).replicate(len(length))
        m.d.sync += [
            length.eq(choose(arrived, longer, length)),
            added.eq(length & commit.replicate(len(added))),
            unread.eq(choose(reading("for_count"), one_fewer, unread + added)),
            tail.eq(choose(reading("for_tail"), tail + 1, tail)),
            self.o.valid.eq(readable | self.o.valid & ~self.o.ready),
        ]

        stage(m, "Stall the input while the ring is nearly full of packets that will leave.")
        slack = (_OVERRUN + self._sharing - 1).bit_length()
        used = Signal.like(head, name="used")
        crowded = Signal()
        committing = delay_flag(m, passed, 1, "committing")
        # The input may come from a RAM, which leaves time for one gate.
        causes = Cat(crowded & taken, crowded & (passed | committing | backlog))
        filling, full = barrier(m, platform, causes, "stall")
        m.d.sync += [
            used.eq(head - tail),
            crowded.eq(used[-1] | used[slack:-1].all()),
            self.i.ready.eq(~(full | filling & good_end)),
        ]
        return m

    def _clash(self, m: Module, writing_near_start: Value, unread: Value) -> Value:
        """High when the reader may be in the RAM row that a packet's first beats are going to."""
        few = unread[self._sharing.bit_length() :].all() | ~unread[-1]
        return delay_flag(m, writing_near_start & register(m, few, "few_unread"), 1, "clash")
