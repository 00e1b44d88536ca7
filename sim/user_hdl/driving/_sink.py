"""Take what comes out of an AXI4-Stream core, and hold it to the rules of the handshake."""

from collections import deque
from typing import NamedTuple

from hashfab.golden.errors import MismatchError
from hashfab.sim.backends import Sample
from hashfab.sim.checks import PacketResult, beat_bytes, results
from hashfab.sim.spec import lanes

from ._bench import DROPPED, TIMEOUT_CYCLES, Bench, Message, NoAnswerError


class _Sent(NamedTuple):
    """A packet not yet answered. If it `is_dropped`, `data` is what would come out by mistake."""

    is_dropped: bool
    data: bytes


class Sink:
    """Gathers beats into `answers`, one for each packet that it was told to `expect`."""

    def __init__(self, bench: Bench) -> None:
        self.answers: list[PacketResult] = []
        self._bench = bench
        self._sent: deque[_Sent] = deque()
        self._beats: list[Sample] = []
        self._stalled: Sample | None = None
        self._longest = bench.spec.pad
        self._drops_flagged = 0
        self._flag = 0

    @property
    def is_stalling(self) -> bool:
        """Whether the last cycle had an offer that was not taken."""
        return self._stalled is not None

    @property
    def is_owed(self) -> bool:
        return bool(self._beats) or not all(sent.is_dropped for sent in self._sent)

    def name(self, port: str) -> str:
        return self._bench.wiring.pins[port].name

    def known(self, outputs: Sample, port: str) -> int:
        """An output that must not be X. One that the core lacks counts as high."""
        if (value := outputs.get(port, 1)) is None:
            raise NoAnswerError(f"{self.name(port)} is unknown (X)")
        return value

    def expect(self, message: Message) -> None:
        bench = self._bench
        self._longest = max(self._longest, len(message))
        if bench.spec.drop:
            data = bench.passed_on(bench.to_bytes(message))
            self._sent.append(_Sent(bench.expected(message) == DROPPED, data))
        else:
            self._sent.append(_Sent(False, b""))

    def _offer(self, outputs: Sample) -> Sample | None:
        """The beat on offer, with what the core lacks or need not drive filled in."""
        if not self.known(outputs, "m_axis_tvalid"):
            return None
        ports, spec = ["m_axis_tvalid", "m_axis_tdata"], self._bench.spec
        ports += ["m_axis_tkeep", "m_axis_tstrb", "m_axis_tlast"] * (spec.role != "stream")
        ports += ["m_axis_tuser"] * (spec.role == "check" and outputs["m_axis_tlast"] == 1)
        offer: Sample = {
            "m_axis_tkeep": (1 << lanes(spec)) - 1,
            "m_axis_tlast": 1,
            "m_axis_tuser": 0,
        }
        offer |= {port: self.known(outputs, port) for port in ports if port in outputs}
        if offer.get("m_axis_tstrb", offer["m_axis_tkeep"]) != offer["m_axis_tkeep"]:
            keep, strobe = self.name("m_axis_tkeep"), self.name("m_axis_tstrb")
            raise MismatchError(f"{strobe} differs from {keep}, but every kept byte is data")
        return offer | {
            port: level for port, level in outputs.items() if port.startswith("carried")
        }

    def _require_held(self, offer: Sample | None) -> None:
        if self._stalled is None or offer == self._stalled:
            return
        changed = "m_axis_tvalid"
        if offer is not None:
            changed = next(port for port in offer if offer[port] != self._stalled.get(port))
        name = changed.removeprefix("carried ") if " " in changed else self.name(changed)
        valid = self.name("m_axis_tvalid")
        raise MismatchError(f"the output changed while {valid} was high and not yet taken: {name}")

    def receive(self, outputs: Sample, ready: bool) -> bool:
        """Watch one cycle, and say whether a beat was taken."""
        offer = self._offer(outputs)
        self._require_held(offer)
        self._stalled = None if ready else offer
        flag = self.known(outputs, "dropped") if "dropped" in outputs else 0
        self._drops_flagged, self._flag = self._drops_flagged + (flag > self._flag), flag
        if offer is None or not ready:
            return False
        if not self._sent:
            raise MismatchError(f"{self.name('m_axis_tvalid')} was high when no result was due")
        self._beats.append(offer)
        if offer["m_axis_tlast"]:
            self._answer(self._packet())
            self._beats = []
        elif len(self._beats) > self._longest + TIMEOUT_CYCLES:
            raise NoAnswerError(f"timed out: {self.name('m_axis_tlast')} never ended the packet")
        return True

    def _packet(self) -> PacketResult:
        bench, spec = self._bench, self._bench.spec
        if not (spec.role == "append" and bench.trailer_word):
            return next(results(spec, self._beats))
        # The message's last word may be partly filled, and the checksum's padding may be kept.
        ends, data = len(self._beats) - len(bench.trailer(0)) // lanes(spec), b""
        for at, beat in enumerate(self._beats, 1):
            word, keep = beat["m_axis_tdata"] or 0, beat["m_axis_tkeep"] or 0
            if at <= ends:
                data += beat_bytes(spec, word, keep, last=at == ends)
            else:
                data += word.to_bytes(lanes(spec), spec.byte_order)
        return PacketResult(data=data)

    def _answer(self, packet: PacketResult) -> None:
        """Bad packets that came before this one were dropped, unless it can only be one of them."""
        good = next((sent for sent in self._sent if not sent.is_dropped), None)
        if good and good.data != packet.data:
            good = next((sent for sent in self._sent if sent.data == packet.data), good)
        while self._sent.popleft() != good and good:
            self.answers.append(DROPPED)
        self.answers.append(packet)

    def finish(self) -> None:
        self.answers += [DROPPED] * len(self._sent)
        drops = self.answers.count(DROPPED)
        if self._bench.has("dropped") and self._drops_flagged != drops:
            flag, times = self.name("dropped"), self._drops_flagged
            raise MismatchError(f"{flag} rose {times} times for {drops} dropped packets")
