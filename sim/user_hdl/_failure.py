"""From a run that failed to the shortest message that fails, its cause and its waveform."""

import warnings
from bisect import bisect_left
from collections.abc import Sequence
from pathlib import Path

from hashfab.golden.errors import InputError
from hashfab.sim.checks import PacketResult, describe_result
from hashfab.sim.spec import bits_bytes, word_bits
from hashfab.toolchain import replacing

from ._causes import causes
from ._report import Mismatch
from .driving import (
    Bench,
    Message,
    NoAnswerError,
    Pacing,
    Trial,
    first_failure,
    framed,
    passes,
    random_messages,
    try_messages,
)

_UNKNOWN = PacketResult(value=None)
# Below this many words, every shorter length is tried.
_SHORT_WORDS = 40


def _shortest(bench: Bench, message: Message) -> Message:
    """A message that also fails alone, and is no longer than this one."""
    if bench.spec.role != "check" and len(message) > 1:
        lengths = range(1, len(message))
        at = bisect_left(lengths, True, key=lambda n: not passes(bench, [message[:n]], Pacing()))
        message = message[: at + 1]
    lengths = range(1, min(len(message), _SHORT_WORDS))
    drawn = framed(bench, random_messages(bench, sorted([*lengths] * 6)))
    if others := [other for other in drawn if len(other) < len(message)]:
        place = first_failure(bench, others, try_messages(bench, others, Pacing()))
        if place is not None and not passes(bench, [others[place]], Pacing()):
            return others[place]
    return message


def _spelled(bench: Bench, message: Message) -> str:
    if bench.spec.data_width % 8 == 0:
        return bench.to_bytes(message).hex()
    bits = [bit for word in message for bit in word_bits(bench.spec, word)]
    if len(bits) % 8:
        return "".join(map(str, bits))
    return bits_bytes(bench.spec.algorithm, bits).hex()


def _replay(
    bench: Bench, messages: Sequence[Message], pacing: Pacing, vcd: Path | None
) -> tuple[Trial, str | None]:
    """The run again, and where its waveform went. The verdict matters more than the file."""
    if vcd:
        try:
            with replacing(vcd) as waves:
                return try_messages(bench, messages, pacing, waves), str(vcd)
        except InputError as error:
            warnings.warn(f"no waveform: {error}", stacklevel=2)
    return try_messages(bench, messages, pacing), None


def _smallest_run(
    bench: Bench, messages: Sequence[Message], place: int, pacing: Pacing
) -> Sequence[Message]:
    """The fewest of the messages round `place` that still fail."""
    runs = [messages[place : place + 1], messages[max(0, place - 1) : place + 1]]
    runs += [messages[place : place + 2], messages[: place + 1], messages[: place + 2]]
    return next((run for run in runs if not passes(bench, run, pacing)), messages)


def _require_life(bench: Bench, trial: Trial, waveform: str | None) -> None:
    """A core that gives no answer at all is more likely miswired than miscalculating."""
    if trial.answers and trial.answers[0] == _UNKNOWN and bench.spec.role in ("step", "engine"):
        output = bench.wiring.pins["crcOut" if bench.spec.role == "step" else "value"]
        problem = f"{output.name} is unknown (X)"
    elif isinstance(trial.fault, NoAnswerError) and not trial.answers:
        problem = str(trial.fault)
    else:
        return
    polarity = ", and the reset's polarity (--reset-active)" * bench.has("rst")
    see = f". Waveform: {waveform}" if waveform else ""
    raise InputError(
        f"{bench.device.top} gave no answer to its first message: {problem}."
        f" Check that every register is reset and every output driven{polarity}{see}"
    )


def explain(
    bench: Bench,
    messages: Sequence[Message],
    place: int,
    pacing: Pacing,
    *,
    known_causes: Sequence[str],
    vcd: Path | None,
) -> Mismatch:
    """Account for a run whose first wrong answer was to message number `place`."""
    run, when = _smallest_run(bench, messages, place, pacing), pacing.when
    if not when and len(run) == 1:
        run = [_shortest(bench, run[0])]
    elif not when:
        when = "after an earlier message, of which something is left behind"
    trial, waveform = _replay(bench, run, pacing, vcd)
    if place == 0 and not pacing.when:
        _require_life(bench, trial, waveform)
    at = first_failure(bench, run, trial) or 0
    message, answer = run[at], trial.answers[at] if at < len(trial.answers) else None
    expected = bench.expected(message)
    answered = answer is not None and answer != expected
    return Mismatch(
        message=_spelled(bench, message),
        bits=len(message) * bench.unit.data_width,
        got=describe_result(bench.spec, answer) if answer and answered else str(trial.fault),
        expected=describe_result(bench.spec, expected),
        when=when or None,
        causes=tuple(known_causes or ([] if when else causes(bench, message, answer))),
        waveform=waveform,
    )
