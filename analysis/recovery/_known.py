"""Guesses that one frame is enough to make: the catalogue, and the sums with a final constant."""

from collections.abc import Iterator, Sequence
from functools import cache

from hashfab.golden import checksum
from hashfab.golden.parameters import Algorithm, CrcAlgorithm, FnvAlgorithm, SumAlgorithm

from ._framing import Framing, Parts, computed, split
from ._guesses import Place, aligned_framings, packed_framings
from ._odds import NAMED, NAMED_SHARE, SUMS_SHARE, Guess
from ._work import Work

# FNV's models are the slowest, so a budget that runs out leaves them out first.
_IN_TURN = sorted(NAMED, key=lambda algorithm: isinstance(algorithm, FnvAlgorithm))
_SUMS = [algorithm for algorithm in NAMED if isinstance(algorithm, SumAlgorithm)]


def _with_constants(plain: SumAlgorithm, framing: Framing, parts: Parts) -> Iterator[Guess]:
    total, values = checksum(plain, parts.message), 1 << plain.width
    found = [plain.with_constants(xorout=parts.value ^ total)]
    if plain.operation == "add":
        found.append(plain.with_constants(addout=(parts.value - total) % values))
    for algorithm in found:
        yield Guess(algorithm, framing, SUMS_SHARE / (2 * len(_SUMS) * values))


def _sent_reflected(algorithm: Algorithm) -> bool | None:
    """None unless it is a CRC whose bits go in the same order as its message's."""
    if isinstance(algorithm, CrcAlgorithm) and algorithm.refin == algorithm.refout:
        return algorithm.refin
    return None


def known_guesses(place: Place, frames: Sequence[bytes], work: Work) -> Iterator[Guess]:
    """Those that fit the first of `frames`."""

    @cache
    def readings(width: int, packed_reflected: bool | None) -> list[tuple[Framing, Parts]]:
        framings = list(aligned_framings(place, width))
        if packed_reflected is not None:
            framings += packed_framings(place, width, packed_reflected, frames[:4])
        work.charge(60 * len(framings))
        return [(each, parts) for each in framings if (parts := split(frames[0], width, each))]

    def guesses(algorithm: Algorithm) -> Iterator[Guess]:
        values: dict[tuple[bytes, tuple[int, ...]], int] = {}
        for framing, parts in readings(algorithm.width, _sent_reflected(algorithm)):
            if (covered := (parts.message, parts.bits)) not in values:
                work.charge_checksum(algorithm, len(parts.message))
                values[covered] = computed(algorithm, parts)
            if values[covered] == parts.value:
                yield Guess(algorithm, framing, NAMED_SHARE)
            elif isinstance(algorithm, SumAlgorithm):
                yield from _with_constants(algorithm, framing, parts)

    for algorithm in _IN_TURN:
        if work.spent:
            return
        # Swapping bytes does not change a sum, or only swaps the bytes of its value.
        if place.word_bytes == 1 or not isinstance(algorithm, SumAlgorithm):
            yield from guesses(algorithm)
