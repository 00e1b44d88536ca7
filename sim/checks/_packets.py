"""What the golden model expects of the packet roles, and their beats as ports."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from hashfab.golden.errors import InputError, MismatchError
from hashfab.sim.backends import Burst, Sample, known
from hashfab.sim.spec import CoreSpec, beat_count, begin, covered, lanes, show, trailer_bytes


class Sideband(NamedTuple):
    """What travels with one beat: `user`, `id` and `dest`."""

    user: int = 0
    id: int = 0
    dest: int = 0


@dataclass(frozen=True, kw_only=True)
class PacketResult:
    """One packet's output: a `value` from `stream`, or else `data`; and `bad` from `check`.

    If the core has `sidebands`, they are a (user, id, dest) for each beat that came out.
    """

    value: int | None = None
    data: bytes = b""
    bad: bool = False
    sidebands: tuple[Sideband, ...] = ()


def _value(spec: CoreSpec, message: bytes, resume_from: int) -> int:
    model = begin(spec, resume_from)
    model.update(covered(spec, message))
    return model.value


def expected_result(
    spec: CoreSpec, packet: bytes, resume_from: int = 0, sidebands: Sequence[Sideband] = ()
) -> PacketResult:
    """What `packet` should give. With `drop`, a result that is `bad` never comes out."""
    sides = tuple(sidebands)
    if spec.role == "stream":
        return PacketResult(value=_value(spec, packet, resume_from), sidebands=sides[-1:])
    if spec.role == "append":
        message = packet.ljust(spec.pad, b"\0")
        frame = message + trailer_bytes(spec, _value(spec, message, resume_from))
        added = beat_count(spec, frame) - len(sides)
        return PacketResult(data=frame, sidebands=sides + sides[-1:] * added)
    message = packet[: -(spec.algorithm.width // 8)]
    whole = message + trailer_bytes(spec, _value(spec, message, resume_from))
    bad = packet != whole or not spec.pad <= len(message) <= (spec.drop or len(message))
    kept = list(sides[: beat_count(spec, message)])
    if kept and spec.user_width:
        bad |= bool(sides[-1].user & 1)
        kept[-1] = kept[-1]._replace(user=kept[-1].user & ~1 | bad)
    return PacketResult(data=message, bad=bad, sidebands=tuple(kept))


class PacketScoreboard:
    """Pairs packets sent with results received, and raises `MismatchError` if one is off.

    `spec` says what the core must do.
    """

    def __init__(self, spec: CoreSpec) -> None:
        self._spec = spec
        self._waiting: deque[tuple[bytes, PacketResult]] = deque()
        self.checked = 0
        """How many results have been compared."""
        self.dropped = 0
        """How many of the packets sent a core with `drop` must discard."""

    def sent(
        self, packet: bytes, resume_from: int = 0, sidebands: Sequence[tuple[int, int, int]] = ()
    ) -> None:
        """Note a `packet` that went in, and the value that it resumes from.

        `sidebands` has a (user, id, dest) for each beat. Without it, they are not compared.
        """
        beats = beat_count(self._spec, packet)
        if len(sidebands) not in (0, beats):
            raise InputError(f"the packet has {beats} beats, but sidebands for {len(sidebands)}")
        sides = [Sideband(*side) for side in sidebands]
        expected = expected_result(self._spec, packet, resume_from, sides)
        if self._spec.drop and expected.bad:
            self.dropped += 1
        else:
            self._waiting.append((packet, expected))

    def received(self, result: PacketResult) -> None:
        """Compare `result` with what the oldest unanswered packet should give."""
        if not self._waiting:
            raise MismatchError(f"{self._describe(result)} came out when no packet was waiting")
        packet, expected = self._waiting.popleft()
        if not expected.sidebands:
            result = replace(result, sidebands=())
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
    sides = " ".join("/".join(f"{field:x}" for field in side) for side in result.sidebands)
    sides = sides and f" with user/id/dest {sides}"
    if spec.role not in ("append", "check"):
        return show(spec, result.value) + sides
    return (result.data.hex() or "(empty)") + " flagged bad" * result.bad + sides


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


def sideband_inputs(spec: CoreSpec, side: Sideband, resume_from: int = 0) -> dict[str, int]:
    """The input ports for a beat's sidebands, and for the value to resume from below `user`."""
    user = side.user << spec.algorithm.width | resume_from if spec.resumable else side.user
    return {"s_axis_tuser": user, "s_axis_tid": side.id, "s_axis_tdest": side.dest}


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
    """Long enough for a full pipeline and buffer, the padding and the trailer to come out."""
    # The buffer of `drop` is a power of two, with a least size.
    beats = spec.pad // lanes(spec) + (2 * spec.drop // lanes(spec) + 32 if spec.drop else 0)
    return Burst({"m_axis_tready": 1}, 2 * spec.latency + spec.algorithm.width // 8 + 8 + beats)


def results(spec: CoreSpec, samples: Iterable[Sample]) -> Iterator[PacketResult]:
    """Gather output beats into packets."""
    data, sides, names = bytearray(), list[Sideband](), list(spec.link.sidebands)
    for sample in samples:
        known(sample, "m_axis_tvalid")
        if names:
            sides.append(Sideband(**{name: known(sample, f"m_axis_t{name}") for name in names}))
        if spec.role == "stream":
            yield PacketResult(value=known(sample, "m_axis_tdata"), sidebands=tuple(sides))
            sides.clear()
            continue
        data += sample_bytes(spec, sample)
        bad = spec.role == "check" and bool(known(sample, "m_axis_tuser") & 1)
        if sample["m_axis_tlast"]:
            yield PacketResult(data=bytes(data), bad=bad, sidebands=tuple(sides))
            data.clear()
            sides.clear()
        elif bad and not spec.user_width:
            raise MismatchError("m_axis_tuser is high on a beat that is not the last")
    if data:
        raise MismatchError("the last packet never ended")
