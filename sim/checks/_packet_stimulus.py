"""Seeded packets for the packet roles, and sidebands to go with them."""

from dataclasses import replace
from random import Random

from hashfab.sim.spec import CoreSpec, beat_count, lanes

from ._packets import Sideband, expected_result

# Past this many beats, a limit is tried with fewer packets.
_LONG = 64


def _lengths_at_limits(spec: CoreSpec, random: Random) -> list[int]:
    """Message lengths on either side of each place where an option starts or stops."""
    width, size = lanes(spec), spec.algorithm.width // 8
    masked = [offset + len(bits) for offset, bits in spec.link.mask]
    lengths = []
    for limit in sorted({spec.pad, spec.skip, spec.drop or 0, *masked[:1], *masked[-1:]} - {0}):
        steps = [0, 1, 2 * width + 1]
        if limit <= _LONG * width:
            steps += [-1, -size, -width, width, *(random.randrange(3 * width) for _ in range(3))]
        elif limit == spec.pad:
            steps += [-1]
        lengths += [max(0, limit + step) for step in steps]
    return lengths


def packet_stimulus(spec: CoreSpec, *, seed: int = 0) -> list[tuple[bytes, int]]:
    """Packets, each with a value to resume from: every tail length, and short ones in a row.

    For `check`, most end in their checksum, some are corrupted, and some are too short to hold one.
    Others end just before, at and after the limits of `pad`, `skip`, `mask` and `drop`.

    `spec` gives the role and the width. The same `seed` gives the same packets.
    """
    random = Random(seed)
    width, size = lanes(spec), spec.algorithm.width // 8
    tails = range(width + 1) if width <= 64 else [0, 1, width, *random.sample(range(width), 61)]
    lengths = [max(spec.pad, spec.skip) + tail + width * random.randrange(3) for tail in tails]
    lengths += [0, 0, 1, 1, 0, 1, width, width, 5 * width + 1, *range(size + 2)]
    lengths += _lengths_at_limits(spec, random)
    # A sender that does not pad, so that runts have the right checksum.
    sender = replace(spec, role="append", pad=0, drop=None) if spec.role == "check" else None
    packets = []
    for number, length in enumerate(lengths):
        message = b"\xff" * length if number % 7 == 6 else random.randbytes(length)
        resume_from = random.getrandbits(spec.algorithm.width) if spec.resumable else 0
        if sender:
            frame = bytearray(expected_result(sender, message, resume_from).data)
            packets.append((bytes(frame), resume_from))
            frame[random.randrange(len(frame))] ^= 1 << random.randrange(8)
            message = bytes(frame[: random.randrange(size + 1)] if number % 3 == 0 else frame)
        packets.append((message, resume_from))
    return packets


def sideband_stimulus(spec: CoreSpec, packet: bytes, random: Random) -> tuple[Sideband, ...]:
    """Sidebands that change on every beat of `packet`, or none if `spec` has none."""
    if not spec.link.sidebands:
        return ()
    widths = spec.user_width, spec.id_width, spec.dest_width
    beats = [Sideband(*map(random.getrandbits, widths)) for _ in range(beat_count(spec, packet))]
    # To `check` this bit flags the packet, and most should be judged on their checksum.
    if spec.role == "check" and random.random() < 0.7:
        beats[-1] = beats[-1]._replace(user=beats[-1].user & ~1)
    return tuple(beats)
