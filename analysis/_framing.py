"""The ways in which a frame may hold a message and its checksum, and the search among them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from hashfab.golden import checksum
from hashfab.golden.parameters import Algorithm

Trailer = Literal["little", "big", "little-halves", "big-halves"]
Compute = Callable[[Algorithm, bytes], int]


@dataclass(frozen=True, kw_only=True)
class Framing:
    """How a frame holds its message and, in its last bytes, the checksum.

    The first `skip` bytes are not covered. The rest are covered in words of `word_bytes`, each
    from its last byte to its first. `trailer` is the checksum's byte order; with `-halves`, its two
    halves then change places. A checksum that is not whole bytes has zeros above it or, if
    `left_aligned`, all zeros or all ones below it.
    """

    trailer: Trailer = "big"
    skip: int = 0
    word_bytes: int = 1
    left_aligned: bool = False


def trailer_size(algorithm: Algorithm) -> int:
    return -(-algorithm.width // 8)


def trailers(algorithm: Algorithm) -> tuple[Trailer, ...]:
    """The orders that differ for a checksum of this size."""
    size = trailer_size(algorithm)
    if size >= 4 and size % 2 == 0:
        return "big", "little", "big-halves", "little-halves"
    return ("big", "little") if size > 1 else ("big",)


def _message(frame: bytes, size: int, framing: Framing) -> bytes | None:
    message, word = frame[framing.skip : -size], framing.word_bytes
    if not message or len(message) % word:
        return None
    if word == 1:
        return message
    return b"".join(message[at : at + word][::-1] for at in range(0, len(message), word))


def _carried(frame: bytes, algorithm: Algorithm, framing: Framing) -> int | None:
    size = trailer_size(algorithm)
    trailer = frame[-size:]
    if framing.trailer.endswith("halves"):
        trailer = trailer[size // 2 :] + trailer[: size // 2]
    value = int.from_bytes(trailer, "big" if framing.trailer.startswith("big") else "little")
    if not framing.left_aligned:
        return value
    room = 1 << 8 * size - algorithm.width
    value, padding = divmod(value, room)
    return value if padding in (0, room - 1) else None


def fits(frame: bytes, algorithm: Algorithm, framing: Framing, compute: Compute = checksum) -> bool:
    message = _message(frame, trailer_size(algorithm), framing)
    if message is None:
        return False
    return compute(algorithm, message) == _carried(frame, algorithm, framing)


def search(
    frames: Sequence[bytes],
    algorithms: Iterable[Algorithm],
    framings: Callable[[Algorithm], Iterable[Framing]],
    *,
    quantifier: Callable[[Iterable[bool]], bool] = all,
) -> Iterator[tuple[Algorithm, Framing]]:
    """Each algorithm and framing that fits all of the frames, or with `quantifier=any`, one."""
    # Nearly every guess fails at its first frame, so let that be the cheapest.
    ordered = sorted(frames, key=len)
    compute = lru_cache(maxsize=64)(checksum)
    for algorithm in algorithms:
        for framing in framings(algorithm):
            if quantifier(fits(frame, algorithm, framing, compute) for frame in ordered):
                yield algorithm, framing
