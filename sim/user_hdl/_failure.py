"""From a run that failed to the shortest message that fails, its cause and its waveform."""

import warnings
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TypeVar

from hashfab.golden.errors import InputError
from hashfab.sim.spec import bits_bytes, word_bits
from hashfab.toolchain import replacing

from ._causes import causes
from ._plan import Failure
from ._report import Mismatch
from .driving import (
    Bench,
    Message,
    Pacing,
    first_failure,
    framed,
    header_units,
    passes,
    random_messages,
    try_messages,
)

Result = TypeVar("Result")

# Below this many words, every shorter length is tried.
_SHORT_WORDS = 40


def _shortest(bench: Bench, message: Message) -> Message:
    """A message that also fails alone, and is no longer than this one."""
    if bench.spec.role != "check" and len(message) > (least := header_units(bench) + 1):
        lengths = range(least, len(message))
        at = bisect_left(lengths, True, key=lambda n: not passes(bench, [message[:n]], Pacing()))
        message = message[: at + least]
    lengths = range(1, min(len(message), _SHORT_WORDS))
    drawn = framed(bench, random_messages(bench, sorted([*lengths] * 6)))
    if others := [other for other in drawn if len(other) < len(message)]:
        place = first_failure(bench, others, try_messages(bench, others, Pacing()))
        if place is not None and not passes(bench, [others[place]], Pacing()):
            return others[place]
    return message


def spelled(bench: Bench, message: Message) -> str:
    if bench.spec.data_width % 8 == 0:
        return bench.to_bytes(message).hex()
    bits = [bit for word in message for bit in word_bits(bench.spec, word)]
    if len(bits) % 8:
        return "".join(map(str, bits))
    return bits_bytes(bench.spec.algorithm, bits).hex()


def recorded(run: Callable[[Path | None], Result], vcd: Path | None) -> tuple[Result, str | None]:
    """A run, and where its waveform went. The verdict matters more than the file."""
    if vcd:
        try:
            with replacing(vcd) as waves:
                return run(waves), str(vcd)
        except InputError as error:
            warnings.warn(f"no waveform: {error}", stacklevel=2)
    return run(None), None


def _smallest_run(
    bench: Bench, messages: Sequence[Message], place: int, pacing: Pacing
) -> Sequence[Message]:
    """The fewest of the messages round `place` that still fail."""
    runs = [messages[place : place + 1], messages[max(0, place - 1) : place + 1]]
    runs += [messages[place : place + 2], messages[: place + 1], messages[: place + 2]]
    return next((run for run in runs if not passes(bench, run, pacing)), messages)


def lifeless(failure: Failure, known_causes: Sequence[str], vcd: Path | None) -> str:
    """What to say of a core that gave no answer at all."""
    bench, problem = failure.bench, str(failure.trial.fault)
    _, waveform = recorded(partial(try_messages, bench, failure.messages[:1], Pacing()), vcd)
    if bench.spec.role in ("step", "engine"):
        output = bench.wiring.pins["crcOut" if bench.spec.role == "step" else "value"]
        problem = f"{output.name} is unknown (X)"
    polarity = ", and the reset's polarity (--reset-active)" * bench.has("rst")
    hint = f"Check that every register is reset and every output driven{polarity}"
    if known_causes:
        hint = f"It {known_causes[0]}"
    see = f". Waveform: {waveform}" if waveform else ""
    return f"{bench.device.top} gave no answer to its first message: {problem}. {hint}{see}"


def _timing_causes(failure: Failure) -> Iterator[str]:
    bench, timing = failure.plan.bench, failure.plan.timing
    if timing and timing.confirmed and timing.latency != bench.spec.latency:
        yield f"matches with a latency of {timing.latency}"
    if timing and timing.confirmed and bench.beginning not in timing.beginnings:
        yield f"matches with --start {timing.beginnings[0]}"
    if failure.pacing.waits and failure.is_silent:
        valid, ready = (bench.wiring.pins[f"m_axis_t{name}"].name for name in ("valid", "ready"))
        yield f"{valid} waits for {ready}, which AXI4-Stream forbids: the two can deadlock"


def explain(failure: Failure, known_causes: Sequence[str], vcd: Path | None) -> Mismatch:
    bench, pacing = failure.bench, failure.pacing
    run, when = _smallest_run(bench, failure.messages, failure.place, pacing), pacing.when
    if not when and len(run) == 1:
        run = [_shortest(bench, run[0])]
    elif not when:
        when = "after an earlier message, of which something is left behind"
    trial, waveform = recorded(partial(try_messages, bench, run, pacing), vcd)
    at = first_failure(bench, run, trial) or 0
    message, answer = run[at], trial.answers[at] if at < len(trial.answers) else None
    expected = bench.expected(message)
    answered = answer is not None and answer != expected
    known = [*_timing_causes(failure), *known_causes]
    return Mismatch(
        message=spelled(bench, message),
        bits=len(message) * bench.unit.data_width,
        got=bench.describe(answer) if answer and answered else str(trial.fault),
        expected=bench.describe(expected),
        when=when or None,
        causes=tuple(known or ([] if when else causes(bench, message, answer))),
        waveform=waveform,
    )
