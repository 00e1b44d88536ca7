"""Drive the user's AXI-Stream core, whichever of the optional signals it has."""

from collections import deque
from collections.abc import Mapping, Sequence
from random import Random

from hashfab.golden.errors import MismatchError
from hashfab.sim.backends import Sample
from hashfab.sim.checks import PacketResult, beat, results
from hashfab.sim.spec import lanes

from ._bench import Bench, Message, NoAnswerError, Pacing, Script

# How many cycles a stream may let pass, on top of its latency, with nothing going in or out.
TIMEOUT_CYCLES = 2000
_WATCH_CYCLES = 40


def _unwatched(rows: Sequence[Mapping[str, int]]) -> Script:
    for inputs in rows:
        _ = yield inputs


class Exchange:
    """A source and a sink round a stream, which hold it to the rules of the handshake."""

    def __init__(self, bench: Bench, pacing: Pacing, answers: list[PacketResult]) -> None:
        self._bench, self._pacing, self._answers = bench, pacing, answers
        self._random = Random(bench.seed)
        self._beats: list[Sample] = []
        self._stalled: Sample | None = None
        self._owed = 0
        self._longest = 0
        self._quiet = 0

    def _name(self, port: str) -> str:
        return self._bench.wiring.pins[port].name

    def _known(self, outputs: Sample, port: str) -> int:
        if (value := outputs.get(port, 1)) is None:
            raise NoAnswerError(f"{self._name(port)} is unknown (X)")
        return value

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

    def _offer(self, outputs: Sample) -> Sample | None:
        """The beat on offer, with what the core lacks or need not drive filled in."""
        if not self._known(outputs, "m_axis_tvalid"):
            return None
        ports, spec = ["m_axis_tvalid", "m_axis_tdata"], self._bench.spec
        ports += ["m_axis_tkeep", "m_axis_tlast"] * (spec.role != "stream")
        ports += ["m_axis_tuser"] * (spec.role == "check" and outputs["m_axis_tlast"] == 1)
        offer: Sample = {
            "m_axis_tkeep": (1 << lanes(spec)) - 1,
            "m_axis_tlast": 1,
            "m_axis_tuser": 0,
        }
        return offer | {port: self._known(outputs, port) for port in ports if port in outputs}

    def _receive(self, outputs: Sample, ready: bool) -> None:
        offer, valid = self._offer(outputs), self._name("m_axis_tvalid")
        if self._stalled not in (None, offer):
            raise MismatchError(f"the output changed while {valid} was high and not yet taken")
        self._stalled = None if ready else offer
        if offer is None or not ready:
            return
        if not self._owed:
            raise MismatchError(f"{valid} was high when no result was due")
        self._quiet = 0
        self._beats.append(offer)
        if offer["m_axis_tlast"]:
            self._answers.extend(results(self._bench.spec, self._beats))
            self._beats, self._owed = [], self._owed - 1
        elif len(self._beats) > self._longest + TIMEOUT_CYCLES:
            raise NoAnswerError(f"timed out: {self._name('m_axis_tlast')} never ended the packet")

    def _clock(self, inputs: Mapping[str, int]) -> Script:
        """One cycle; or, if `inputs` is a beat, as many as it takes."""
        offering = inputs.get("s_axis_tvalid")
        while True:
            ready = self._random.random() >= self._pacing.stall
            outputs = yield {**inputs, "m_axis_tready": ready}
            taken = offering and self._known(outputs, "s_axis_tready")
            self._quiet = 0 if taken or not (offering or self._owed) else self._quiet + 1
            self._receive(outputs, ready)
            if self._quiet > (timeout := TIMEOUT_CYCLES + self._bench.spec.latency):
                port = self._name("s_axis_tready" if offering else "m_axis_tvalid")
                raise NoAnswerError(f"timed out: {port} did not come in {timeout} cycles")
            if taken or not offering:
                return

    def _interruption(self) -> Script:
        """Reset the core with a result that was never taken, and again in mid-packet."""
        beats = list(self._packet([1] * (3 * self._bench.units_a_word)))
        for rows in [*beats, *[{}] * _WATCH_CYCLES], beats[:-1]:
            yield from _unwatched([*rows, *self._bench.power_up()])

    def run(self, messages: Sequence[Message]) -> Script:
        yield from _unwatched(self._bench.power_up())
        if self._pacing.interrupted:
            yield from self._interruption()
        for message in messages:
            beats = self._packet(message)
            self._longest = max(self._longest, len(beats))
            # A packet starts to come out at once, but a bare result only after its last beat.
            due_at = len(beats) - 1 if self._bench.spec.role == "stream" else 0
            for place, inputs in enumerate(beats):
                while self._random.random() < self._pacing.idle:
                    yield from self._clock(self._dont_care())
                self._owed += place == due_at
                yield from self._clock(inputs)
            while self._owed and not self._pacing.eager:
                yield from self._clock({})
            for _ in range(self._bench.gap):
                yield from self._clock({})
        while self._owed:
            yield from self._clock({})
        for _ in range(_WATCH_CYCLES):
            yield from self._clock({})
