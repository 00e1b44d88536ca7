"""Find out by trying what the ports do not say: the latency, the use of `start`, the role."""

from collections.abc import Sequence
from dataclasses import replace
from random import Random
from typing import NamedTuple

from hashfab.sim.checks import PacketResult
from hashfab.sim.spec import lanes

from ._bench import Beginning, Bench, Message, Pacing
from ._messages import framed, random_messages
from ._scripts import engine_message, engine_traces, try_messages

# Most engines answer within the first; looking longer costs every run time.
_WINDOWS = (8, 160)
BRIEF = Pacing(timeout_cycles=200)


class Timing(NamedTuple):
    """The ways to begin a message that suit an engine, and its latency.

    They are `confirmed` if it then agreed with the golden model, and else only the likeliest.
    """

    beginnings: Sequence[Beginning]
    latency: int
    confirmed: bool


def _agreeing_latency(
    bench: Bench, messages: Sequence[Message], traces: Sequence[Sequence[int | None]]
) -> int | None:
    expected = tuple(bench.expected(message).value for message in messages)
    return next((at for at, seen in enumerate(zip(*traces, strict=True)) if seen == expected), None)


def _likely_latency(traces: Sequence[Sequence[int | None]]) -> int:
    """When the answers settle; or if they do not stay, when the last two first differ."""
    seen = list(zip(*traces, strict=True))
    settled = seen.index(seen[-1])
    if 0 < settled < len(seen) - 1 and seen[-2] == seen[-1] and seen[-1][-1] != seen[-1][-2]:
        return settled
    return next((at for at, values in enumerate(seen) if values[-1] != values[-2]), 1)


def engine_timing(bench: Bench, *, hasty: bool = False) -> Timing:
    ways: list[Beginning] = ["alone", "with-word"] if bench.has("start") else ["reset"]
    words = 2 + 16 // bench.spec.data_width
    messages = random_messages(bench, [words, words + 1] * (1 + 16 // bench.spec.algorithm.width))
    # The last two follow the same message, and differ only in their last word.
    first = messages[0]
    messages += [first, first, [*first[:-1], first[-1] ^ 1]]
    for window in _WINDOWS[: 1 if hasty else None]:
        watching = bench.but(latency=window)
        traces = {
            way: engine_traces(replace(watching, beginning=way), messages, Pacing()) for way in ways
        }
        latencies = {way: _agreeing_latency(bench, messages, traces[way]) for way in ways}
        if agreeing := {way: found for way, found in latencies.items() if found is not None}:
            return Timing(list(agreeing), max(agreeing.values()), True)
    # It computes something else. The right way to begin still gives one message one answer.
    likely = {way: _likely_latency(traces[way]) for way in ways}
    steady = (way for way, at in likely.items() if traces[way][0][at] == traces[way][-2][at])
    way = next(steady, ways[0])
    return Timing([way], likely[way], False)


def clears_at_once(bench: Bench) -> bool:
    """Whether a pulse of `start` that no clock edge sees changes an engine's value."""
    if bench.beginning != "alone":
        return False
    [message] = random_messages(bench, [2 + 32 // bench.spec.data_width])
    rows = [*bench.power_up(), *engine_message(bench, message, Pacing(), Random())]
    rest: list[dict[str, int]] = [{}] * (bench.spec.latency + 1)
    with_pulse, without = (
        bench.record([*rows, *rest, {"clk": 0, "start": level}, *rest], "value")[-len(rest) :]
        for level in (1, 0)
    )
    return with_pulse != without


def responds(bench: Bench) -> bool:
    """Whether a core's answers, right or wrong, depend on the message and on nothing else."""
    messages = framed(bench, random_messages(bench, [5 * bench.units_a_word] * 6))
    trial = try_messages(bench, [*messages, messages[0]], BRIEF)
    if trial.fault or PacketResult() in trial.answers:
        return False
    return trial.answers[0] == trial.answers[-1] and len(set(trial.answers)) > 1


def packet_role(bench: Bench) -> str:
    """Whether a packet comes out as one result, longer than it went in, or no longer."""
    pins, spec = bench.wiring.pins, bench.spec
    if not bench.has("m_axis_tlast") or pins["m_axis_tdata"].width != spec.data_width:
        return "stream"
    words = 3 + -(-spec.algorithm.width // spec.data_width)
    messages = random_messages(bench, [words * bench.units_a_word])
    answers = try_messages(bench.but(role="append"), messages, Pacing()).answers
    if not answers:
        return "stream" if spec.data_width == -(-spec.algorithm.width // 8) * 8 else "append"
    if len(answers[0].data) <= lanes(spec):
        return "stream"
    longer = len(answers[0].data) > words * lanes(spec)
    return "check" if not longer and bench.has("m_axis_tuser") else "append"
