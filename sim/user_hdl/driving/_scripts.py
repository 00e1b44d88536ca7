"""Send messages to a step, an engine or a stream, and collect the answers."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from random import Random
from typing import NamedTuple

from hashfab.golden.crc import reflect
from hashfab.golden.errors import MismatchError
from hashfab.sim.checks import PacketResult

from ._bench import RESET_CYCLES, Bench, Message, Pacing, Script
from ._result import assembled
from ._sink import Sink
from ._stream import Exchange


class Trial(NamedTuple):
    """The answers to the messages, in order, up to any `fault` in the handshake."""

    answers: list[PacketResult]
    fault: MismatchError | None


def _step(bench: Bench, messages: Sequence[Message], answers: list[PacketResult]) -> Script:
    """Be the register round the step, with its initial value and final XOR."""
    crc = bench.spec.algorithm
    for message in messages:
        state: int | None = reflect(crc.init, crc.width) if crc.refin else crc.init
        for word in message:
            if state is not None:
                state = (yield {"crcIn": state, "data": word})["crcOut"]
        if state is not None:
            state = (state if crc.refin == crc.refout else reflect(state, crc.width)) ^ crc.xorout
        answers.append(PacketResult(value=state))


def engine_message(
    bench: Bench, message: Message, pacing: Pacing, random: Random
) -> Iterator[dict[str, int]]:
    together = bench.beginning == "with-word" and bool(message)
    if not together:
        yield {"rst" if bench.beginning == "reset" else "start": 1}
    if bench.beginning == "reset" and bench.has("valid"):
        yield from [{}] * (bench.gap if pacing.eager else RESET_CYCLES)
    for place, word in enumerate(message):
        while random.random() < pacing.idle:
            yield {"data": random.getrandbits(bench.spec.data_width)}
        yield {"start": together and place == 0, "valid": 1, "data": word}


def engine_traces(
    bench: Bench, messages: Sequence[Message], pacing: Pacing, vcd: Path | None = None
) -> list[list[int | None]]:
    """For each message, `value` from the cycle of its last word until `latency` cycles later."""
    random, latency = Random(bench.seed), bench.spec.latency
    # What may act at once must wait until the value has been read.
    waits = bench.beginning == "reset" or bench.clears_at_once or bench.pieces > 1
    reading = latency + bench.pieces - 1
    rest = bench.gap if pacing.eager and not waits else max(reading, bench.gap)
    rows, ends = bench.power_up(), []
    for message in messages:
        rows += engine_message(bench, message, pacing, random)
        ends.append(len(rows) - 1)
        rows += [{"shift": at < bench.pieces} for at in range(rest)]
    values = bench.record(rows + [{}] * (reading + 1), "value", vcd)
    return [[_value_at(bench, values, end + late) for late in range(latency + 1)] for end in ends]


def _value_at(bench: Bench, values: Sequence[int | None], cycle: int) -> int | None:
    if bench.pieces == 1:
        return values[cycle]
    shown = assembled(bench.spec, bench.raw_register, values[cycle : cycle + bench.pieces])
    return None if shown is None else bench.reading.of(shown)


def try_messages(
    bench: Bench, messages: Sequence[Message], pacing: Pacing, vcd: Path | None = None
) -> Trial:
    """Send the messages to a core that has just been powered up."""
    if bench.spec.role == "engine":
        traces = engine_traces(bench, messages, pacing, vcd)
        return Trial([PacketResult(value=trace[-1]) for trace in traces], None)
    if bench.spec.role == "step":
        answers: list[PacketResult] = []
        return Trial(answers, bench.play(_step(bench, messages, answers), vcd))
    sink = Sink(bench)
    return Trial(sink.answers, bench.play(Exchange(bench, pacing, sink).run(messages), vcd))


def first_failure(bench: Bench, messages: Sequence[Message], trial: Trial) -> int | None:
    """The place of the first message that was answered wrongly, or not at all."""
    for place, (message, answer) in enumerate(zip(messages, trial.answers, strict=False)):
        if answer != bench.expected(message):
            return place
    return min(len(trial.answers), len(messages) - 1) if trial.fault else None


def passes(bench: Bench, messages: Sequence[Message], pacing: Pacing) -> bool:
    return first_failure(bench, messages, try_messages(bench, messages, pacing)) is None
