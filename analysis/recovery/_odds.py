"""How likely a match is to be an accident.

Each guess that the search could make has a share, and all the shares add up to at most 1. A guess
that predicts E bits of the frames would fit random ones once in 2^E tries. Its chance is 2^-E over
its share, so the whole search finds a chance below c in random frames less often than c, however
wide it grows. A rare framing or a solved parameter has a small share, and so needs more frames.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb, log2

from hashfab.golden.catalogue import ALGORITHMS, CRCS
from hashfab.golden.parameters import Algorithm, CrcAlgorithm, SoftwareAlgorithm, trailer_order

from ._framing import Framing, Parts
from ._guesses import Place, framing_share, reflection_share

SIGNIFICANT = 1e-3
NAMED = tuple(a for a in ALGORITHMS if not isinstance(a, SoftwareAlgorithm))
SOLVED_WIDTHS = range(3, 65)

NAMED_SHARE = 0.27 / len(NAMED)
SUMS_SHARE = 0.03
_SOLVED_SHARE = 0.7
DAMAGE_SHARE = 0.05

_WIDTH_WEIGHTS = {width: (1 if width % 8 else 8) / width for width in SOLVED_WIDTHS}
_KNOWN_POLYS = {width: {c.poly for c in CRCS if c.width == width} for width in SOLVED_WIDTHS}
# With fewer frames, a bit of a true checksum often stays the same.
_ENOUGH_FOR_SINGLE_BITS = 6


@dataclass(frozen=True)
class Guess:
    """An `algorithm` in a `framing`, and the algorithm's `share` of the search."""

    algorithm: Algorithm
    framing: Framing
    share: float

    @property
    def place(self) -> Place:
        return Place.of(self.framing, self.algorithm.width)

    @property
    def named(self) -> bool:
        return "=" not in self.algorithm.name


@dataclass(frozen=True)
class Fit(Guess):
    """A guess that fits most frames: the `fitting` ones. Its chance is 2 ** -`surprise`."""

    fitting: tuple[bytes, ...]
    surprise: float

    @property
    def chance(self) -> float:
        return 0.5 ** min(max(self.surprise, 0), 1000)

    @property
    def significant(self) -> bool:
        return self.chance < SIGNIFICANT


def generator_share(crc: CrcAlgorithm) -> float:
    """Of a solved CRC's width, polynomial and reflection."""
    known = _KNOWN_POLYS[crc.width]
    poly = 0.75 * 0.5 ** (crc.width - 1) + (0.25 / len(known) if crc.poly in known else 0)
    width = _WIDTH_WEIGHTS[crc.width] / sum(_WIDTH_WEIGHTS.values())
    return _SOLVED_SHARE * width * poly * reflection_share(crc.refin, crc.refout)


def _telling(frames: Sequence[Parts]) -> list[Parts]:
    """The frames that are not zeros, repeats or XORs of earlier ones, any of which must fit."""
    lengths = sorted({len(parts.message) for parts in frames})
    basis: dict[int, int] = {}
    telling = []
    for parts in frames:
        covered = int.from_bytes(parts.message + bytes(parts.bits))
        if covered or parts.value:
            vector = covered << len(lengths) | 1 << lengths.index(len(parts.message))
            while vector.bit_length() in basis:
                vector ^= basis[vector.bit_length()]
            if vector:
                basis[vector.bit_length()] = vector
                telling.append(parts)
    return telling


def _predicted_bits(guess: Guess, frames: Sequence[Parts]) -> int:
    """Frames are full of bits that never change, so padding counts for two frames only, and a
    constant part of the checksum itself for one."""
    width, framing = guess.algorithm.width, guess.framing
    values = [parts.value for parts in _telling(frames)]
    changing = 0
    for value in values:
        changing |= value ^ values[0]
    if len(values) < _ENOUGH_FOR_SINGLE_BITS:
        changing = int.from_bytes(bytes(255 * bool(b) for b in changing.to_bytes(width // 8 + 1)))
    varied = (changing % (1 << width)).bit_count()
    padding = 0 if framing.packed else -width % 8 - framing.left_aligned
    if not varied:
        return (width + padding) * bool(values)
    return len(values) * varied + width - varied + 2 * padding


def surprise(guess: Guess, fitting: Sequence[Parts], misfits: int) -> float:
    """-log2 of the chance of a `guess` that fits the `fitting` frames, and not `misfits` others."""
    algorithm = guess.algorithm
    share = guess.share * framing_share(guess.framing, algorithm.width, trailer_order(algorithm))
    if misfits:
        share *= DAMAGE_SHARE / (misfits * (misfits + 1) * comb(len(fitting) + misfits, misfits))
    else:
        share *= 1 - DAMAGE_SHARE
    return _predicted_bits(guess, fitting) + log2(share)
