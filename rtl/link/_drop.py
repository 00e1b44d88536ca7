"""On the way out of `check`: store each packet, and forward only the good ones.

Beats go into a ring in block RAM as they come. A good last beat commits the packet, and the reader
sees only what is committed. A bad one winds the write address back.

No flag waits for an exact comparison of addresses. The writer stops a few rows early, on an old
count, but only while the reader has rows to free. Otherwise the packet has the ring to itself, and
it either fits or is too long to keep.
"""

from typing import Any

from amaranth import Cat, Const, Module, Mux, Signal, Value
from amaranth.lib import data, stream, wiring
from amaranth.lib.wiring import In, Out

from hashfab.rtl.common import add_with_carry, choose, delay_flag, named, ram, register, stage

from ._position import Position

# An iCE40 block RAM has 256 rows. A deeper memory has up to 8 neighbouring addresses in each, and a
# read is undefined while any of them is written.
_RAM_ROWS = 256
_MOST_SHARING = 8
# The beats that can still come in after the count that stops the writer was taken.
_OVERRUN = 5


class Drop(wiring.Component):
    """Repeats each packet of `i` on `o`, unless it ends `bad` or has more than `capacity` bytes.

    `dropped` is high for one cycle for each of those. A packet starts to leave `latency` cycles
    after its last beat came. An empty last beat takes a row, so it counts as one byte.
    """

    latency = 4

    def __init__(self, beat: data.StructLayout, capacity: int) -> None:
        lanes = beat["keep"].width
        self._rows, self._odd_bytes = -(-capacity // lanes), capacity % lanes
        self._depth = max(32, 1 << (self._rows - 1).bit_length())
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
        ending = taken & self.i.payload.last
        passing = named(m, ending & ~self.i.payload.bad, "passing")
        # A bad last beat is not written, so that a flood of runts cannot keep the reader out.
        keeping = named(m, taken & ~self.i.payload.bad, "keeping")
        events = Cat(taken, keeping, ending, passing)
        arrived, kept, ended, passed = delay_flag(m, events, 1, "arrived")
        counts = [self._rows, self._rows - bool(self._odd_bytes), self._sharing]
        position = Position(m, arrived, ended, counts)
        too_long = position.past(self._rows)
        m.d.comb += [write.en.eq(kept & ~too_long), write.addr.eq(head), write.data.eq(row)]
        if self._odd_bytes:
            too_long |= position.past(self._rows - 1) & beat.keep[self._odd_bytes]
        commit = named(m, passed & ~too_long, "commit")
        rewind = named(m, ended & ~commit, "rewind")
        with m.If(write.en | ended):
            m.d.sync += head.eq(Mux(rewind, committed, head + 1))
        with m.If(commit):
            m.d.sync += committed.eq(head + 1)
        m.d.sync += self.dropped.eq(rewind)

        stage(m, "Read out what is committed.")
        # Both are negative, so that a sign bit says whether there is a row to read.
        added = Signal.like(head, name="added")
        unread = Signal.like(head, name="unread")
        backlog = unread[-1]
        young = ended | ~position.past(self._sharing)
        clash = self._clash(m, keeping & young, unread) if self._sharing > 1 else Const(0)
        free = ~self.o.valid | self.o.ready
        m.d.comb += [
            read.en.eq(backlog & ~clash & free),
            read.addr.eq(tail),
            Cat(self.o.payload[name] for name in names).eq(read.data),
        ]
        # The read waits for `o.ready`, so it picks between sums and is the carry of none.
        one_fewer = add_with_carry(unread, added, Const(1))
        m.d.sync += [
            added.eq(Mux(commit, committed + ~head, 0)),
            unread.eq(choose(read.en, one_fewer, unread + added)),
            self.o.valid.eq(read.en | ~free),
        ]
        with m.If(read.en):
            m.d.sync += tail.eq(tail + 1)

        stage(m, "Stall the input while the ring is nearly full of packets that will leave.")
        slack = (_OVERRUN + self._sharing - 1).bit_length()
        used = Signal.like(head, name="used")
        crowded = Signal()
        committing = Signal()
        m.d.sync += [
            used.eq(head - tail),
            crowded.eq(used[-1] | used[slack:-1].all()),
            committing.eq(passing | passed),
            self.i.ready.eq(~(crowded & (passing | committing | backlog))),
        ]
        return m

    def _clash(self, m: Module, writing_near_start: Value, unread: Value) -> Value:
        """High when the reader may be in the RAM row that a packet's first beats are going to."""
        few = unread[self._sharing.bit_length() :].all() | ~unread[-1]
        return delay_flag(m, writing_near_start & register(m, few, "few_unread"), 1, "clash")
