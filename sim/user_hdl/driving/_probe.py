"""Find out by trying what the ports do not say: the latency, the use of `start`, the role."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from hashfab.sim.spec import lanes

from ._bench import Beginning, Bench, Message, Pacing
from ._messages import random_messages
from ._scripts import engine_traces, try_messages

# Most engines answer within the first; looking longer costs every run time.
_WINDOWS = (8, 160)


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


def _settling_time(traces: Sequence[Sequence[int | None]]) -> int:
    seen = list(zip(*traces, strict=True))
    settled = seen.index(seen[-1])
    return settled if 0 < settled < len(seen) - 1 and seen[-2] == seen[-1] else 1


def engine_timing(bench: Bench) -> Timing:
    ways: list[Beginning] = ["alone", "with-word"] if bench.has("start") else ["reset"]
    words = 2 + 16 // bench.spec.data_width
    messages = random_messages(bench, [words, words + 1] * (1 + 16 // bench.spec.algorithm.width))
    messages.append(messages[0])
    for window in _WINDOWS:
        watching = bench.but(latency=window)
        traces = {
            way: engine_traces(replace(watching, beginning=way), messages, Pacing()) for way in ways
        }
        latencies = {way: _agreeing_latency(bench, messages, traces[way]) for way in ways}
        if agreeing := {way: found for way, found in latencies.items() if found is not None}:
            return Timing(list(agreeing), max(agreeing.values()), True)
    # It computes something else. The right way to begin still gives one message one answer.
    way = next((way for way in ways if traces[way][0][-1] == traces[way][-1][-1]), ways[0])
    return Timing([way], _settling_time(traces[way]), False)


def packet_role(bench: Bench) -> str:
    """Whether a packet comes out as one result, longer than it went in, or shorter."""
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
    shorter = len(answers[0].data) < words * lanes(spec)
    return "check" if shorter and bench.has("m_axis_tuser") else "append"
