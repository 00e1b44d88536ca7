"""Drive the user's AXI4-Stream core, whichever of the optional signals it has.

The source keeps every rule: it never waits for `tready`, and withdraws an offer only for a reset.
"""

from collections import deque
from collections.abc import Mapping, Sequence
from random import Random

from hashfab.golden.errors import MismatchError
from hashfab.sim.backends import Sample
from hashfab.sim.checks import beat
from hashfab.sim.spec import lanes

from ._bench import RESET_CYCLES, Bench, Message, NoAnswerError, Pacing, Script
from ._sink import Sink

_WATCH_CYCLES = 40


class Exchange:
    """A source that sends packets to a core, and the timing of the `sink` behind it."""

    def __init__(self, bench: Bench, pacing: Pacing, sink: Sink) -> None:
        self._bench, self._pacing, self._sink = bench, pacing, sink
        self._random = Random(bench.seed)
        self._quiet = 0

    def _dont_care(self) -> dict[str, int]:
        size = lanes(self._bench.spec)
        inputs = beat(self._bench.spec, self._random.randbytes(size), last=True)
        return inputs | {"s_axis_tvalid": 0} if self._pacing.idle else {}

    def _packet(self, message: Message) -> deque[dict[str, int]]:
        spec, data = self._bench.spec, self._bench.to_bytes(message)
        size, beats = lanes(spec), deque[dict[str, int]]()
        for at in range(0, max(1, len(data)), size):
            dont_care, last = self._random.randbytes(size), at + size >= len(data)
            inputs = beat(spec, data[at : at + size], last=last, dont_care=dont_care)
            beats.append(inputs | {"start": at == 0})
        return beats

    def _clock(self, inputs: Mapping[str, int]) -> Script:
        """One cycle; or, if `inputs` is a beat, as many as it takes."""
        offering, sink, pacing = inputs.get("s_axis_tvalid"), self._sink, self._pacing
        while True:
            ready = sink.is_stalling if pacing.waits else self._random.random() >= pacing.stall
            outputs = yield {**inputs, "m_axis_tready": ready}
            taken = sink.known(outputs, "s_axis_tready") and offering
            given = sink.receive(outputs, ready)
            self._quiet = 0 if taken or given or not (offering or sink.is_owed) else self._quiet + 1
            if self._quiet > (timeout := pacing.timeout_cycles + self._bench.spec.latency):
                port = "s_axis_tready" if offering and not pacing.waits else "m_axis_tvalid"
                raise NoAnswerError(
                    f"timed out: {sink.name(port)} did not come in {timeout} cycles"
                )
            if taken or not offering:
                return

    def _reset(self) -> Script:
        """By the reset's last cycle nothing may be on offer, and nothing on the cycles after it."""
        for cycle, inputs in enumerate(self._bench.power_up(), 1):
            outputs: Sample = yield inputs
            if self._bench.has("rst") and cycle >= RESET_CYCLES and outputs["m_axis_tvalid"]:
                when = "during" if inputs else "straight after"
                raise MismatchError(f"{self._sink.name('m_axis_tvalid')} was high {when} a reset")

    def _abandoned(self, beats: Sequence[Mapping[str, int]], ready: bool) -> Script:
        """Offer the beats until the core takes no more, ignore what comes out, and reset it."""
        waiting, quiet = deque(beats), 0
        while quiet < _WATCH_CYCLES:
            outputs = yield {**(waiting[0] if waiting else {}), "m_axis_tready": ready}
            quiet += 1
            if waiting and outputs.get("s_axis_tready", 1):
                waiting.popleft()
                quiet = 0 if waiting or not ready else _WATCH_CYCLES
        yield from self._reset()

    def _interruptions(self) -> Script:
        """Reset the core with a result that was never taken, and again in mid-packet."""
        bench = self._bench
        data = bytes([1]) * lanes(bench.spec) * (3 + -(-bench.spec.skip // lanes(bench.spec)))
        if bench.spec.role == "check":
            data = bench.frame(data.ljust(-(-bench.spec.pad // len(data)) * len(data), b"\0"))
        beats = list(self._packet(bench.from_bytes(data)))
        yield from self._abandoned(beats, ready=False)
        yield from self._abandoned(beats[:-1], ready=True)

    def run(self, messages: Sequence[Message]) -> Script:
        sink = self._sink
        yield from self._reset()
        if self._pacing.interrupted:
            yield from self._interruptions()
        for message in messages:
            beats = self._packet(message)
            # A packet starts to come out at once, but a bare result only after its last beat.
            due_at = len(beats) - 1 if self._bench.spec.role == "stream" else 0
            for place, inputs in enumerate(beats):
                while self._random.random() < self._pacing.idle:
                    yield from self._clock(self._dont_care())
                if place == due_at:
                    sink.expect(message)
                yield from self._clock(inputs)
            while sink.is_owed and not self._pacing.eager:
                yield from self._clock({})
            for _ in range(self._bench.gap):
                yield from self._clock({})
        while sink.is_owed:
            yield from self._clock({})
        for _ in range(_WATCH_CYCLES + self._bench.spec.latency):
            yield from self._clock({})
        while sink.is_owed:
            yield from self._clock({})
        sink.finish()
