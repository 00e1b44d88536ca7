"""What each packet role owes its output for each beat that it takes, said from the ports alone.

The checksum's arithmetic is proved apart, in kernel_proof.py. So a model says that the kernel is
given the right beats, and what must become of the kernel's value.

Each model ends with the facts that tie it to the core's registers. Those are proved like the rules,
and are there only because an induction step may begin in a state that can never be reached.
"""

from typing import Any, NamedTuple

from amaranth import Array, Cat, Const, Mux, Signal, Value

from hashfab.golden.parameters import trailer_order
from hashfab.rtl.core import reverse_lanes
from hashfab.rtl.crc import CrcResidue, CrcRing, CrcShiftOut


class Promise(NamedTuple):
    """An output is `payload` in the bits that are set in `care`."""

    payload: Any
    care: Any


class Debt(NamedTuple):
    """For the beat on offer: `due` outputs, of which number `which` keeps the `promise`."""

    due: Any
    promise: Promise
    late: Promise  # what the checksum adds to that, as the output reaches the pipeline's end
    unclaimed: Any  # outputs that are owed, and have yet to enter the pipeline
    facts: dict


class View(NamedTuple):
    """What a model may see. The beat has its first lane lowest."""

    datapath: Any
    pipeline: Any
    flow: Any
    taken: Value
    picked: Value  # the output number `which` of this beat is the one to be followed
    moving: Value
    in_packet: Value
    data: Value
    keep: Value
    last: Value
    which: Value
    promised: Promise  # for the followed output


def count(bits):
    if len(bits) <= 1:
        return bits
    half = len(bits) // 2
    return (count(bits[:half]) + count(bits[half:]))[: len(bits).bit_length()]


def is_run(bits):
    """Whether the ones, if any, are all at the low end."""
    return ~(bits[1:] & ~bits[:-1]).any()


def _beats(size, lanes, most):
    """How many beats hold `size` bytes."""
    return count(Cat(size > at for at in range(0, most, lanes)))


def _keep(size, which, lanes):
    """The lanes in use in beat number `which` of `size` bytes."""
    return Cat(size > which * lanes + lane for lane in range(lanes))


def _bytes_of(lanes):
    return Cat(lane.replicate(8) for lane in lanes)


def _beat(data, keep, last, own):
    """`keep`, `last` and the `own` lanes of `data` are promised."""
    return Promise(Cat(data, keep, last), Cat(_bytes_of(own), Const(-1, len(keep) + 1)))


def _held(m, value, when):
    held = Signal(len(value))
    with m.If(when):
        m.d.sync += held.eq(value)
    return held


def _delayed(m, view, value, cycles):
    for _ in range(cycles):
        value = _held(m, value, view.moving)
    return value


def _in_sending_order(view):
    options, value = view.datapath.options, view.datapath._kernel.value
    order = trailer_order(options.algorithm, swapped=options.swap_trailer)
    return value if order == "little" else reverse_lanes(value)


def _kernel_is_fed(view, valid, in_packet, data, keep):
    kernel = view.datapath._kernel
    same = Cat(kernel.start, kernel.data, kernel.keep) == Cat(~in_packet, data, keep)
    return {
        "kernel_gets_each_beat_once": (kernel.valid & view.moving) == valid,
        "kernel_gets_it_unchanged": Mux(valid, same, ~(kernel.start & view.moving)),
        "in_packet_agrees": view.pipeline.register("in_packet") == in_packet,
    }


def _kernel_gets_the_input(view):
    return _kernel_is_fed(view, view.taken, view.in_packet, view.data, view.keep)


def stream(m, view):
    """One output for each last beat: the kernel's value."""
    value = view.datapath._kernel.value
    late = Promise(value, Const(-1, len(value)))
    return Debt(view.last, Promise(0, 0), late, 0, _kernel_gets_the_input(view))


def _spilled(view):
    """A one for each byte of the trailer that has yet to enter the pipeline."""
    spilling, size = view.pipeline.register("spilling"), view.datapath.options.trailer_bytes
    return Mux(spilling, Cat(1, view.pipeline.register("spill") if size > 1 else []), 0)


def _trailer_lanes(m, view, facts):
    """The trailer's byte for each lane of the followed output, as that leaves the pipeline."""
    kernel, lanes, size = view.datapath._kernel, len(view.keep), view.datapath.options.trailer_bytes
    if isinstance(kernel, CrcShiftOut):
        ends = Mux(view.taken, view.last & (count(view.keep) + size == 1), _spilled(view) == 1)
        wanted = Cat(view.flow.spend & ~(view.taken & view.keep), view.flow.spend & ends)
        got = Cat(kernel.send, kernel.finish & view.flow.spend)
        facts["kernel_sends_each_byte"] = (got == wanted) | ~view.moving
        return _delayed(m, view, kernel.value, view.flow.cycles - kernel.latency)

    on_ring = isinstance(kernel, CrcRing)
    coming = Signal(kernel.latency)
    with m.If(view.moving):
        m.d.sync += coming.eq(Cat(view.taken, coming))
    arrives = coming[-1] & view.moving
    value = _held(m, kernel.value if on_ring else _in_sending_order(view), arrives)
    holding = _held(m, Const(1), arrives)
    facts["trailer_is_held"] = ~holding | (view.pipeline.register("trailer") == value)
    facts["spill_follows_a_beat"] = ~_spilled(view)[0] | holding | coming.any()

    turn = view.which * lanes + (0 if on_ring else count(view.keep) * (size - 1))
    turn = _held(m, turn % size, view.picked) if lanes % size or not on_ring else 0
    value = _delayed(m, view, value, view.flow.cycles - kernel.latency - 1)
    ring = value.replicate(lanes // size + 2)
    return Cat(ring.word_select(turn + lane, 8) for lane in range(lanes))


def append(m, view):
    """Each beat, and after a last one as many more as the trailer needs."""
    lanes, trailer = len(view.keep), view.datapath.options.trailer_bytes
    size = count(view.keep) + Mux(view.last, trailer, 0)
    due = _beats(size, lanes, lanes + trailer)
    keep, last = _keep(size, view.which, lanes), view.last & (view.which + 1 == due)
    promise = _beat(view.data, keep, last, Mux(view.which == 0, view.keep, 0)[:lanes])
    facts = _kernel_gets_the_input(view) | {"spill_is_a_run": is_run(_spilled(view))}
    in_use = _bytes_of(view.promised.payload[8 * lanes : 9 * lanes])
    late = Promise(_trailer_lanes(m, view, facts), in_use & ~view.promised.care[: 8 * lanes])
    return Debt(due, promise, late, count(_spilled(view)[::lanes]), facts)


def unsent_trailer_beat(view, behind):
    """The promise for a beat of trailer alone that waits at the input, with `behind` after it."""
    lanes, spill = len(view.keep), _spilled(view)
    keep = _keep(count(spill), (count(spill[::lanes]) - 1 - behind).as_unsigned(), lanes)
    return _beat(view.data, keep, behind == 0, Const(0, lanes))


def _verdict(m, view, short, received):
    """Whether the followed output's packet is bad, as its last beat leaves the pipeline."""
    kernel = view.datapath._kernel
    if isinstance(kernel, CrcResidue):  # which saw the last beat two cycles before it entered
        wrong = _delayed(m, view, kernel.value.any(), view.flow.cycles + 2 - kernel.latency)
    else:
        value = _delayed(m, view, _in_sending_order(view), view.flow.cycles - kernel.latency)
        wrong = value != _held(m, received, view.picked)
    return _held(m, short, view.picked) | wrong


def _kernel_gets_the_message(m, view):
    lanes, valid = len(view.keep), view.flow.spend & view.moving
    beat = view.flow.early
    in_message = _held(m, ~beat[9 * lanes], valid)
    return _kernel_is_fed(view, valid, in_message, beat[: 8 * lanes], beat[8 * lanes : 9 * lanes])


def check(m, view):
    """Each beat once a trailer's length has followed it, and at the end what is not trailer."""
    lanes, trailer = len(view.keep), view.datapath.options.trailer_bytes
    depth = -(-trailer // lanes)
    kept, recent = Signal(range(depth + 1)), Signal(8 * lanes * depth)
    with m.If(view.taken):
        m.d.sync += kept.eq(Mux(view.last, 0, Mux(kept == depth, depth, kept + 1)))
        m.d.sync += recent.eq(Cat(recent, view.data)[8 * lanes :])

    held = kept * lanes + count(view.keep)
    size = Mux(view.last, Mux(held > trailer, held - trailer, 0).as_unsigned(), lanes)
    due = Mux(view.last, 1 + (size > lanes), kept == depth)
    beats = Cat(recent, view.data)
    data = Array(beats.word_select(at, 8 * lanes) for at in range(depth + 1))
    keep, last = _keep(size, view.which, lanes), view.last & (view.which + 1 == due)
    promise = _beat(Value.cast(data[(depth - kept + view.which).as_unsigned()]), keep, last, keep)
    received = beats[len(recent) - 8 * trailer :].bit_select(8 * count(view.keep), 8 * trailer)
    bad = view.promised.payload[9 * lanes] & _verdict(m, view, held < trailer, received)
    late = Promise(bad << 9 * lanes + 1, Const(1 << 9 * lanes + 1))

    if isinstance(view.datapath._kernel, CrcResidue):
        facts = _kernel_gets_the_input(view)
    else:
        facts = _kernel_gets_the_message(m, view)
    # The core's window is a cycle behind the model's.
    seen, window = view.pipeline.register("seen"), view.pipeline.register("window")
    was_kept, was_recent = _delayed(m, view, kept, 1), _delayed(m, view, recent, 1)
    facts["kept_agrees"] = (kept <= depth) & ((kept != 0) == view.in_packet)
    facts["seen_agrees"] = is_run(seen) & (count(seen) == was_kept)
    for age in range(depth):
        ours, theirs = (w.word_select(depth - 1 - age, 8 * lanes) for w in (was_recent, window))
        facts[f"window_agrees_{age}"] = (ours == theirs) | (was_kept <= age)
    # A beat enters the pipeline on the next cycle, and a last one on the cycle after that.
    fresh = _delayed(m, view, Mux(view.taken, due, 0)[:2], 1)
    return Debt(due, promise, late, fresh + _delayed(m, view, view.taken & view.last, 2), facts)


MODELS = {"stream": stream, "append": append, "check": check}
