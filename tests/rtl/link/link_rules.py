# amaranth: UnusedElaboratable=no
"""What each link stage must do, said from its ports, for proof by induction.

Each model ends with facts that tie it to the stage's registers. Those are proved like the rules,
and are there only because an induction step may begin in a state that can never be reached.
"""

import re

from amaranth import Array, Cat, ClockDomain, Const, Module, Mux, Signal, Value
from amaranth.lib.wiring import In
from formal_tools import elaborated, first_clock, run_sby, state

from hashfab.rtl.common import delay_flag, named, register
from hashfab.rtl.link._cover import Cover


def count(bits):
    return sum(bits, Const(0))[: len(bits).bit_length()]


def is_legal(keep, last):
    return Mux(last, ~(keep[1:] & ~keep[:-1]).any(), keep.all())


class Harness:
    """A stage whose inputs the solver drives, after a reset from any state."""

    def __init__(self, stage):
        self.stage, self.inside, self.m = stage, elaborated(stage), Module()
        self.m.domains.sync = domain = ClockDomain()
        self.m.submodules.stage = self.inside.fragment
        self.ports, self.depth = [domain.clk, domain.rst], 4
        members = stage.signature.flatten(stage)
        self.ports += [Value.cast(port) for _, member, port in members if member.flow == In]
        first = first_clock(self.m)
        self._running = ~first
        state(self.m, "assume", "reset_comes_first", domain.rst, when=first)

    def free(self, width):
        """A choice that the solver makes afresh each cycle."""
        self.ports.append(Signal(width, name=f"free{len(self.ports)}"))
        return self.ports[-1]

    def wire(self, value):
        return named(self.m, Value.cast(value), "wire")

    def before(self, value, cycles=1):
        """`value` that many cycles ago, or 0 if there has been a reset since."""
        return delay_flag(self.m, Value.cast(value), cycles, "before")

    def assume(self, name, condition, when=1):
        state(self.m, "assume", name, condition, self._running & when)

    def require(self, name, condition, when=1):
        state(self.m, "assert", name, condition, self._running & when)

    def beats_so_far(self, step, last, most):
        """How many beats of this packet came before, counted up to `most`."""
        beats = Signal(range(most + 1), name="so_far")
        with self.m.If(step):
            self.m.d.sync += beats.eq(Mux(last, 0, beats + (beats < most)))
        self.require("count_is_in_range", beats <= most)
        return beats

    def position_agrees(self, beats):
        registers = {signal.name: signal for signal in self.inside._own_registers()}
        flags = {int(n[4:]): flag for n, flag in registers.items() if re.fullmatch(r"past\d+", n)}
        for past, flag in flags.items():
            self.require(f"past{past}_agrees", flag == (beats >= past))
        if "beats" in registers:
            counter = registers["beats"]
            self.require("counter_agrees", counter == beats[: len(counter)], beats < max(flags))

    def stream(self):
        """Assume a lawful source, and require a lawful output. Gives the two handshakes."""
        i, o = self.stage.i, self.stage.o
        self.assume("keep_is_legal", is_legal(i.p.keep, i.p.last), i.valid)
        for name, port, demand in ("input", i, self.assume), ("output", o, self.require):
            same = port.p.as_value() == register(self.m, port.p.as_value(), "offered")
            stalled = self.before(port.valid & ~port.ready)
            demand(f"{name}_offer_holds", port.valid & same, stalled)
        return self.wire(i.valid & i.ready), self.wire(o.valid & o.ready)

    def prove(self, folder):
        return run_sby(self.m, self.ports, folder, mode="prove", depth=self.depth)


def _passes_each_beat(h, field, changed):
    """The handshake and all but `field` go straight through."""
    i, o = h.stage.i, h.stage.o
    h.require("none_lost_or_repeated", (o.valid == i.valid) & (i.ready == o.ready))
    for name, _ in i.p.shape():
        h.require(
            f"{name}_is_right", o.p[name] == (changed if name == field else i.p[name]), o.valid
        )


def pad(h, length):
    m, i, o, (taken, given) = h.m, h.stage.i, h.stage.o, h.stream()
    lanes = len(i.p.keep)
    beats = h.beats_so_far(given, o.p.last, length // lanes + 2)
    filling, last_side = Signal(), Signal(len(i.p.side))
    with m.If(given):
        m.d.sync += filling.eq((filling | i.p.last) & ~o.p.last)
    with m.If(taken):
        m.d.sync += last_side.eq(i.p.side)
    h.require("none_lost_or_repeated", taken == given & ~filling)
    h.require("never_pauses", o.valid == i.valid | filling)
    for lane in range(lanes):
        own, owed = i.p.keep[lane] & ~filling, beats * lanes + lane < length
        byte, sent = i.p.data.word_select(lane, 8), o.p.data.word_select(lane, 8)
        h.require(f"lane{lane}_is_kept", o.p.keep[lane] == own | owed, o.valid)
        h.require(f"lane{lane}_is_right", sent == Mux(own, byte, 0), o.valid & o.p.keep[lane])
    long_enough = (beats + 1) * lanes >= length
    h.require("ends_in_time", o.p.last == (filling | i.p.last) & long_enough, o.valid)
    h.require("output_keep_is_legal", is_legal(o.p.keep, o.p.last), o.valid)
    h.require("side_is_right", o.p.side == Mux(filling, last_side, i.p.side), o.valid)

    h.position_agrees(beats)
    h.require("padding_agrees", h.inside.register("padding") == filling)
    held = h.inside.register("last_side") == last_side
    h.require("filling_agrees", held & (beats != 0) & (beats * lanes < length), filling)


def flag_runts(h, length):
    i, (taken, _) = h.stage.i, h.stream()
    lanes = len(i.p.keep)
    beats = h.beats_so_far(taken, i.p.last, length // lanes + 2)
    _passes_each_beat(h, "flagged", i.p.flagged | (beats * lanes + count(i.p.keep) < length))
    h.position_agrees(beats)


def verdict_in_user(h):
    i = h.stage.i
    h.stream()
    _passes_each_beat(h, "side", Mux(i.p.last, Cat(i.p.bad, i.p.side[1:]), i.p.side))


def cover(h, skip=0, masks=()):
    """The inner kernel gets each packet's covered bytes, as the `Kernel` class demands them.

    The monitor follows one byte, which the solver picks. What holds for any one holds for all.
    """
    m, outer, inner = h.m, h.stage, h.stage._inner
    while isinstance(inner, Cover):
        inner = inner._inner
    lanes, cycles = len(outer.keep), outer.latency - inner.latency
    ones = {offset + at: bits for offset, mask in masks for at, bits in enumerate(mask)}
    beats = h.beats_so_far(outer.valid, outer.last, max([skip, *ones]) // lanes + 2)
    h.assume("start_is_legal", outer.start == outer.valid & (beats == 0))
    h.assume("keep_is_legal", is_legal(outer.keep, outer.last), outer.valid)

    final, begun, seed = h.before(outer.valid & outer.last, cycles), Signal(), Signal(8)
    seed_now = Mux(outer.start, outer.resume_from, seed)
    m.d.sync += [begun.eq((begun | inner.valid) & ~final), seed.eq(seed_now)]
    h.require("last_word_is_on_time", inner.valid, final)
    h.require("starts_once", inner.start == inner.valid & ~begun)
    h.require("inner_keep_is_legal", is_legal(inner.keep, final), inner.valid)
    h.require("seed_is_right", inner.resume_from == h.before(seed_now, cycles), inner.start)
    if "last" in inner.signature.members:
        h.require("last_is_right", inner.last == final, inner.valid)

    offsets = [beats * lanes + lane for lane in range(lanes)]
    covered = h.wire(Mux(outer.valid, outer.keep & Cat(at >= skip for at in offsets), 0))
    came, went = h.wire(count(covered)), h.wire(Mux(inner.valid, count(inner.keep), 0))
    owed = Signal(range(4 * lanes))
    m.d.sync += owed.eq(owed + came - went)
    h.require("none_invented", went <= owed + came)
    later = sum(h.before(came, ago) for ago in range(cycles))
    h.require("packets_stay_apart", owed + came - went == later, final)

    pick, following, ahead, expected = h.free(lanes), Signal(), Signal.like(owed), Signal(8)
    active, place, byte = Signal(), Signal.like(owed), Signal(8)
    m.d.comb += [active.eq(following), place.eq(ahead), byte.eq(expected)]
    for lane, offset in enumerate(offsets):
        masked = sum(Mux(offset == at, bits, 0) for at, bits in ones.items())
        with m.If(pick[lane] & covered[lane] & ~following):
            m.d.comb += [active.eq(1), place.eq(owed + count(covered[:lane]))]
            m.d.comb += byte.eq(outer.data.word_select(lane, 8) | masked)
    arrives = h.wire(active & (place < went))
    m.d.sync += [following.eq(active & ~arrives), ahead.eq(place - went), expected.eq(byte)]
    h.require("in_order_and_intact", inner.data.word_select(place, 8) == byte, arrives)

    h.position_agrees(beats)
    h.require("followed_is_owed", ahead < owed, following)
    if skip % lanes:
        _realign_facts(h, beats, begun, final, seed, owed, (following, ahead, expected))
        return
    h.require("owed_agrees", owed == (h.before(came) if cycles else 0))
    h.require("begun_agrees", begun == h.before(beats > skip // lanes, cycles))
    if skip:
        h.require("seed_agrees", h.inside.register("seed") == seed, beats != 0)


def _realign_facts(h, beats, begun, final, seed, owed, followed):
    inner, held, (following, ahead, expected) = h.stage._inner, h.inside.register, followed
    ended, waiting = held("ended_0")
    in_word = h.wire(Mux(inner.valid | waiting, count(inner.keep), 0))
    in_tail = Mux((beats != 0) | ended & ~waiting, count(held("tail_keep")), 0)
    h.require("owed_agrees", owed == in_word + in_tail)
    tail = Array(held("tail_data").word_select(at, 8) for at in range(len(held("tail_keep"))))
    byte = Mux(ahead < in_word, inner.data.word_select(ahead, 8), tail[(ahead - in_word)[:-1]])
    h.require("followed_is_held", byte == expected, following)
    h.require("tail_is_full", held("tail_keep").all(), beats != 0)
    h.require("tail_start_agrees", held("tail_start") == (beats == 1), beats != 0)
    h.require("seed_agrees", held("tail_resume_from") == seed, beats == 1)
    h.require("begun_agrees", (begun | inner.valid) == (beats == 2), ~ended & ~final)


def drop(h, capacity, sharing):
    """Out come the beats of the good packets that fit, in order and intact, and nothing else.

    The monitor counts the beats that are owed, and follows one that the solver picks. Every beat
    that leaves is so a known beat of a good packet: no byte of a bad one ever leaves.
    `sharing` neighbouring addresses are one row of the RAM.
    """
    m, stage, (taken, given) = h.m, h.stage, h.stream()
    i, o, lanes = stage.i, stage.o, len(stage.i.p.keep)
    whole = capacity // lanes
    h.depth = 6
    h.assume("only_a_last_beat_is_bad", i.p.last, i.valid & i.p.bad)
    beats = h.beats_so_far(taken, i.p.last, whole + 2)
    # An empty last beat takes a row, as one byte would.
    fits = beats * lanes + count(Cat(1, i.p.keep[1:])) <= capacity
    ending = h.wire(taken & i.p.last)
    good = h.wire(ending & ~i.p.bad & fits)
    owed = Signal(range(2 * stage._depth))
    m.d.sync += owed.eq(owed + Mux(good, beats + 1, 0) - given)
    h.require("only_good_packets_leave", owed != 0, o.valid)
    h.require("one_pulse_for_each_drop", stage.dropped == h.before(ending & ~good, 2))
    empty = Cat(h.before((owed == 0) & ~ending, ago) for ago in (1, 2, 3))
    h.require("ready_when_empty", i.ready, empty.all())
    if sharing == 1:
        waited = Cat(h.before((owed != 0) & ~o.valid, ago) for ago in range(1, stage.latency))
        h.require("nothing_is_lost", o.valid, waited.all())

    following, ahead, expected = Signal(), Signal.like(owed), Signal(len(i.p.as_value()))
    picked = h.wire(h.free(1) & ~following & taken & fits)
    its_turn = h.wire(following & (ahead == 0) & o.valid)
    m.d.sync += ahead.eq(Mux(picked, owed + beats, ahead) - given)
    with m.If(picked):
        m.d.sync += [following.eq(1), expected.eq(i.p)]
    with m.If(its_turn & given | taken & (i.p.bad | ~fits) & (picked | (ahead >= owed))):
        m.d.sync += following.eq(0)
    h.require("in_order_and_intact", o.p.as_value() == expected, its_turn)

    ring, shared_bits = h.inside / "ring", (sharing - 1).bit_length()
    write, read = ring.addresses()
    clash = h.inside.writes_memory() & (write[shared_bits:] == read[shared_bits:])
    just_read = o.valid & ~h.before(o.valid & ~o.ready)
    h.require("no_row_is_read_while_written", ~h.before(clash), just_read)

    # The ring runs a cycle behind the input.
    head, committed, tail, added, unread = map(
        h.inside.register, ("head", "committed", "tail", "added", "unread")
    )
    arrived, size = h.before(beats), len(head)
    waiting = h.wire((committed - tail)[:size])
    h.position_agrees(arrived)
    h.require("head_agrees", (head - committed)[:size] == Mux(arrived > whole, 0, arrived))
    h.require("length_agrees", ~h.inside.register("length") == (head - committed)[:size])
    h.require("owed_agrees", owed == waiting + o.valid + h.before(Mux(good, beats + 1, 0)))
    counts = [(-number)[:size] for number in (added, unread)]
    h.require("unread_agrees", waiting == sum(counts))
    stored = waiting + (head - committed)[:size] + h.inside.writes_memory()
    h.require("ring_never_overflows", stored <= stage._depth)
    h.require("followed_is_inside", ahead < owed + Mux(beats > whole, 0, beats), following)
    row = ring.word_at((tail + ahead - o.valid)[: len(read)])
    kept = i.p.shape()(expected)
    held = row == Cat(kept[name] for name, _ in i.p.shape() if name != "bad")
    h.require("ring_holds_it", held, following & ~its_turn & ~h.before(picked))
    h.require("followed_is_good", ~kept.bad, following)
