"""Seeded packets for the packet roles, and what the golden model expects of them."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from random import Random

from hashfab.golden.errors import MismatchError
from hashfab.sim.backends import Burst, Sample, known
from hashfab.sim.spec import CoreSpec, begin, lanes, show, trailer_bytes


@dataclass(frozen=True, kw_only=True)
class PacketResult:
    """One packet's output: a `value` from `stream`, or else `data`; and `bad` from `check`."""

    value: int | None = None
    data: bytes = b""
    bad: bool = False


def packet_stimulus(spec: CoreSpec, *, seed: int = 0) -> list[tuple[bytes, int]]:
    """Packets, each with a value to resume from: every tail length, and short ones in a row.

    For `check`, most end in their checksum, some are corrupted, and some are too short to hold one.

    `spec` gives the role and the width. The same `seed` gives the same packets.
    """
    random = Random(seed)
    width, size = lanes(spec), spec.algorithm.width // 8
    tails = range(width + 1) if width <= 64 else [0, 1, width, *random.sample(range(width), 61)]
    lengths = [tail + width * random.randrange(3) for tail in tails]
    lengths += [0, 0, 1, 1, 0, 1, width, width, 5 * width + 1, *range(size + 2)]
    packets = []
    for number, length in enumerate(lengths):
        message = b"\xff" * length if number % 7 == 6 else random.randbytes(length)
        resume_from = random.getrandbits(spec.algorithm.width) if spec.resumable else 0
        if spec.role == "check":
            frame = bytearray(message + trailer_bytes(spec, _value(spec, message, resume_from)))
            packets.append((bytes(frame), resume_from))
            frame[random.randrange(len(frame))] ^= 1 << random.randrange(8)
            message = bytes(frame[: random.randrange(size + 1)] if number % 3 == 0 else frame)
        packets.append((message, resume_from))
    return packets


def _value(spec: CoreSpec, message: bytes, resume_from: int) -> int:
    model = begin(spec, resume_from)
    model.update(message)
    return model.value


def expected_result(spec: CoreSpec, packet: bytes, resume_from: int = 0) -> PacketResult:
    if spec.role == "stream":
        return PacketResult(value=_value(spec, packet, resume_from))
    if spec.role == "append":
        return PacketResult(data=packet + trailer_bytes(spec, _value(spec, packet, resume_from)))
    message = packet[: -(spec.algorithm.width // 8)]
    whole = message + trailer_bytes(spec, _value(spec, message, resume_from))
    return PacketResult(data=message, bad=packet != whole)


class PacketScoreboard:
    """Pairs packets sent with results received, and raises `MismatchError` if one is off.

    `spec` says what the core must do.
    """

    def __init__(self, spec: CoreSpec) -> None:
        self._spec = spec
        self._waiting: deque[tuple[bytes, PacketResult]] = deque()
        self.checked = 0
        """How many results have been compared."""

    def sent(self, packet: bytes, resume_from: int = 0) -> None:
        """Note a `packet` that went in, and the value that it resumes from."""
        self._waiting.append((packet, expected_result(self._spec, packet, resume_from)))

    def received(self, result: PacketResult) -> None:
        """Compare `result` with what the oldest unanswered packet should give."""
        if not self._waiting:
            raise MismatchError(f"{self._describe(result)} came out when no packet was waiting")
        packet, expected = self._waiting.popleft()
        if result != expected:
            raise MismatchError(
                f"packet {packet.hex() or '(empty)'} gave {self._describe(result)}, "
                f"but the golden model gives {self._describe(expected)}"
            )
        self.checked += 1

    def finish(self) -> None:
        """Call when the core has had time to answer everything."""
        if self._waiting:
            raise MismatchError(f"no result came out for the last {len(self._waiting)} packets")

    def _describe(self, result: PacketResult) -> str:
        return describe_result(self._spec, result)


def describe_result(spec: CoreSpec, result: PacketResult) -> str:
    if spec.role not in ("append", "check"):
        return show(spec, result.value)
    return (result.data.hex() or "(empty)") + " flagged bad" * result.bad


def keep_bits(spec: CoreSpec, used: int) -> int:
    return (1 << used) - 1 << (lanes(spec) - used if spec.byte_order == "big" else 0)


def beat(spec: CoreSpec, part: bytes, *, last: bool, dont_care: bytes = b"") -> dict[str, int]:
    """The input ports for one beat. Its unused lanes are filled from `dont_care`."""
    word = (part + dont_care).ljust(lanes(spec), b"\0")[: lanes(spec)]
    return {
        "s_axis_tvalid": 1,
        "s_axis_tdata": int.from_bytes(word, spec.byte_order),
        "s_axis_tkeep": keep_bits(spec, len(part)),
        "s_axis_tlast": last,
    }


def beat_bytes(spec: CoreSpec, word: int, keep: int, *, last: bool) -> bytes:
    """The bytes in an output beat, whose `keep` must obey the rule."""
    used = keep.bit_count()
    if keep != keep_bits(spec, used if last else lanes(spec)):
        raise MismatchError(f"m_axis_tkeep is {keep:b} on a {'last' if last else 'middle'} beat")
    return word.to_bytes(lanes(spec), spec.byte_order)[:used]


def sample_bytes(spec: CoreSpec, sample: Sample) -> bytes:
    word, keep, last = (known(sample, f"m_axis_t{name}") for name in ("data", "keep", "last"))
    return beat_bytes(spec, word, keep, last=bool(last))


def drain(spec: CoreSpec) -> Burst:
    """Long enough for a full pipeline, a full buffer and the longest trailer to come out."""
    return Burst({"m_axis_tready": 1}, 2 * spec.latency + spec.algorithm.width // 8 + 8)


def results(spec: CoreSpec, samples: Iterable[Sample]) -> Iterator[PacketResult]:
    """Gather output beats into packets."""
    data = bytearray()
    for sample in samples:
        known(sample, "m_axis_tvalid")
        if spec.role == "stream":
            yield PacketResult(value=known(sample, "m_axis_tdata"))
            continue
        data += sample_bytes(spec, sample)
        bad = spec.role == "check" and bool(known(sample, "m_axis_tuser"))
        if sample["m_axis_tlast"]:
            yield PacketResult(data=bytes(data), bad=bad)
            data.clear()
        elif bad:
            raise MismatchError("m_axis_tuser is high on a beat that is not the last")
    if data:
        raise MismatchError("the last packet never ended")
