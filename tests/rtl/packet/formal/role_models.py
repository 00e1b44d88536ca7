"""What each packet role owes its output for each beat that it takes, said from the ports alone.

Each model ends with the facts that tie it to the core's registers. Those are proved like the rules,
and are there only because an induction step may begin in a state that can never be reached.
"""

from typing import Any, NamedTuple

from amaranth import Array, Cat, Const, Mux, Signal, Value


class Debt(NamedTuple):
    """For the beat on offer: `due` outputs, of which number `which` is `payload` where `care`."""

    due: Any
    payload: Any
    care: Any
    unclaimed: Any  # outputs that are owed, and have yet to enter the pipeline
    pipeline_cycles: int  # from there to the pipeline's end
    facts: dict


class View(NamedTuple):
    """What a model may see. The beat has its first lane lowest."""

    core: Any
    pipeline: Any
    taken: Value
    moving: Value
    in_packet: Value
    data: Value
    keep: Value
    last: Value
    which: Value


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


def _beat_debt(core, data, keep, last, own):
    """A payload and its mask: `keep`, `last` and the `own` lanes of `data` are promised."""
    payload = Cat(data, keep, last)
    lanes = Cat(lane.replicate(8) for lane in own)
    return payload, Cat(lanes, Const(-1, len(keep) + 1))


def _kernel_is_fed(view):
    kernel = view.core._kernel
    offered = Cat(~view.in_packet, view.data, view.keep)
    return {
        "kernel_gets_each_beat_once": (kernel.valid & view.moving) == view.taken,
        "kernel_gets_it_unchanged": ~view.taken
        | (Cat(kernel.start, kernel.data, kernel.keep) == offered),
        "in_packet_agrees": view.pipeline.register("in_packet") == view.in_packet,
    }


def stream(m, view):
    """One output for each last beat. Its payload is the kernel's, and so is not known yet."""
    return Debt(view.last, 0, 0, 0, view.core._kernel.latency, _kernel_is_fed(view))


def append(m, view):
    """Each beat, and after a last one as many more as the trailer needs."""
    core, lanes, trailer = view.core, len(view.keep), view.core.algorithm.width // 8
    size = count(view.keep) + Mux(view.last, trailer, 0)
    due = _beats(size, lanes, lanes + trailer)
    keep, last = _keep(size, view.which, lanes), view.last & (view.which + 1 == due)
    own = Mux(view.which == 0, view.keep, 0)[:lanes]
    spill = view.pipeline.register("spill")
    facts = _kernel_is_fed(view) | {"spill_is_a_run": is_run(spill)}
    payload, care = _beat_debt(core, view.data, keep, last, own)
    return Debt(due, payload, care, count(spill[::lanes]), core._kernel.latency + 3, facts)


def unsent_trailer_beat(view, behind):
    """The promise for a beat of trailer alone that waits at the input, with `behind` after it."""
    lanes, spill = len(view.keep), view.pipeline.register("spill")
    keep = _keep(count(spill), (count(spill[::lanes]) - 1 - behind).as_unsigned(), lanes)
    return _beat_debt(view.core, view.data, keep, behind == 0, Const(0, lanes))


def check(m, view):
    """Each beat once a trailer's length has followed it, and at the end what is not trailer."""
    core, lanes, trailer = view.core, len(view.keep), view.core.algorithm.width // 8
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
    data = data[(depth - kept + view.which).as_unsigned()]
    payload, care = _beat_debt(core, Value.cast(data), keep, last, keep)

    # A beat enters the pipeline on the next cycle, and a last one on the cycle after that.
    fresh, ended, final = Signal(2), Signal(), Signal()
    with m.If(view.moving):
        m.d.sync += [fresh.eq(Mux(view.taken, due, 0)), ended.eq(view.taken & view.last)]
        m.d.sync += final.eq(ended)
    older, window = view.pipeline.register("older"), view.pipeline.register("held")
    facts = {
        "in_packet_agrees": view.pipeline.register("in_packet") == view.in_packet,
        "kept_agrees": (kept <= depth) & ((kept != 0) == view.in_packet),
        "older_agrees": ~view.in_packet
        | (is_run(older[::-1]) & (count(Cat(older[1:], 1)) == kept)),
    }
    for age in range(depth):
        ours, theirs = depth - 1 - age, depth - age
        same = recent.word_select(ours, 8 * lanes) == window.word_select(theirs, 8 * lanes)
        facts[f"window_agrees_{age}"] = same | (kept <= age)
    return Debt(due, payload, care, fresh + final, core._kernel.latency + 3, facts)


MODELS = {"stream": stream, "append": append, "check": check}
