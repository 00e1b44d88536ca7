"""Find the algorithm behind frames that end in a checksum, by trying every one."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product

from hashfab.golden.arguments import Bytes, as_bytes, require_int
from hashfab.golden.catalogue import ALGORITHMS
from hashfab.golden.errors import InputError
from hashfab.golden.parameters import (
    Algorithm,
    CrcAlgorithm,
    FnvAlgorithm,
    SoftwareAlgorithm,
    trailer_order,
)

from ._framing import Framing, fits, search, trailer_size, trailers

DEFAULT_MAX_SKIP = 4
_MOST_SKIPPED = 64
_WORD_BYTES = (1, 2, 4, 8)
_CANDIDATES = tuple(a for a in ALGORITHMS if not isinstance(a, SoftwareAlgorithm))
# A match counts as evidence if random frames would give one less often than this.
_SIGNIFICANT = 1e-3
# How many frames are tried when looking for an algorithm that fits most of them.
_SPOT_CHECKS = 5


@dataclass(frozen=True)
class Match:
    """An `algorithm` that fits, and the `framing` in which it does.

    `chance` bounds how often one this wide would fit random frames. `misfits` are the places, from
    0, of the frames that it does not fit.
    """

    algorithm: Algorithm
    framing: Framing
    chance: float
    misfits: tuple[int, ...] = ()

    @property
    def significant(self) -> bool:
        """Whether it is unlikely to be an accident."""
        return self.chance < _SIGNIFICANT

    @property
    def export_arguments(self) -> list[str] | None:
        """What follows `hashfab export` to make a core for such frames, if there is one."""
        algorithm, framing = self.algorithm, self.framing
        if isinstance(algorithm, FnvAlgorithm) and not algorithm.xor_first:
            return None
        if framing.word_bytes > 1:
            width = str(8 * framing.word_bytes)
            return [algorithm.name, "--data-width", width, "--byte-order", "big"]
        if algorithm.width % 8 or framing.trailer.endswith("halves"):
            return [algorithm.name, "--role", "stream"]
        return [algorithm.name, "--role", "check"] + ["--swap-trailer"] * _swapped(self)


@dataclass(frozen=True)
class Identification:
    """The `matches` that fit every frame, likeliest first.

    If there are none, `nearest` is one that fits most frames, as when a few were damaged.
    """

    matches: tuple[Match, ...]
    nearest: Match | None = None

    @property
    def conclusive(self) -> bool:
        """Whether the frames were enough: exactly one match is unlikely to be an accident."""
        return sum(match.significant for match in self.matches) == 1


def _framings(algorithm: Algorithm, max_skip: int) -> Iterator[Framing]:
    """Plainest first."""
    alignments = (False, True) if algorithm.width % 8 else (False,)
    choices = product(_WORD_BYTES, range(max_skip + 1), trailers(algorithm), alignments)
    for word_bytes, skip, trailer, left_aligned in choices:
        yield Framing(trailer=trailer, skip=skip, word_bytes=word_bytes, left_aligned=left_aligned)


def _swapped(match: Match) -> bool:
    usual = trailer_order(match.algorithm)
    return trailer_size(match.algorithm) > 1 and match.framing.trailer != usual


def _rank(match: Match) -> tuple[float, ...]:
    framing = match.framing
    return match.chance, framing.word_bytes, framing.skip, -match.algorithm.width, _swapped(match)


class _Odds:
    """How many guesses the search makes, and so how often it would be lucky."""

    def __init__(self, max_skip: int) -> None:
        self._guesses: Counter[int] = Counter()
        for algorithm in _CANDIDATES:
            # A left-aligned checksum may have either of two paddings.
            framings = _framings(algorithm, max_skip)
            self._guesses[trailer_size(algorithm)] += sum(1 + f.left_aligned for f in framings)

    def chance(self, algorithm: Algorithm, frames: Iterable[bytes]) -> float:
        # Zeros fit every algorithm that starts from zero, and a repeated frame adds nothing.
        size, telling = trailer_size(algorithm), {frame for frame in frames if any(frame)}
        return min(1.0, self._guesses[size] * 0.5 ** (8 * size * len(telling)))


def _implies(wide: Match, narrow: Match) -> bool:
    """Whether one generator is a multiple of the other, and so are all of its codewords."""
    big, small = wide.algorithm, narrow.algorithm
    if not (isinstance(big, CrcAlgorithm) and isinstance(small, CrcAlgorithm)):
        return False
    left, divisor = big.poly | 1 << big.width, small.poly | 1 << small.width
    while (excess := left.bit_length() - divisor.bit_length()) >= 0:
        left ^= divisor << excess
    return left == 0 and wide.significant and big.width > small.width


def _nearest(frames: Sequence[bytes], max_skip: int, odds: _Odds) -> Match | None:
    distinct = list(dict.fromkeys(frames))
    spots = distinct[:: -(-len(distinct) // _SPOT_CHECKS)]
    framings, near = partial(_framings, max_skip=max_skip), []
    for algorithm, framing in search(spots, _CANDIDATES, framings, quantifier=any):
        misfits: list[int] = []
        for place, frame in enumerate(frames):
            if not fits(frame, algorithm, framing):
                misfits.append(place)
                if 2 * len(misfits) >= len(frames):
                    break
        else:
            # Being free to choose the frames that fit is worth up to one of them.
            fitting = set(distinct) - {frames[place] for place in misfits}
            chance = odds.chance(algorithm, sorted(fitting)[1:])
            near.append(Match(algorithm, framing, chance, tuple(misfits)))
    return min((match for match in near if match.significant), key=_rank, default=None)


def identify(frames: Iterable[Bytes], *, max_skip: int = DEFAULT_MAX_SKIP) -> Identification:
    """The CRCs, FNVs, Fletchers and Adlers that fit all `frames`, each in its plainest framing.

    Up to `max_skip` leading bytes, at most 64, may lie outside the checksum. A CRC that fits only
    because its polynomial divides a wider match's is left out. Raises `InputError` if there are no
    frames, or one is not bytes or is shorter than two.
    """
    require_int("the number of bytes to skip", max_skip, 0, _MOST_SKIPPED)
    listed = list(frames)
    if any(isinstance(frame, int | str) for frame in listed):
        raise InputError("expected a list of frames, each as bytes, such as bytes.fromhex gives")
    given = [as_bytes(frame) for frame in listed]
    if not given:
        raise InputError("no frames: give at least one, with its checksum at the end")
    for number, frame in enumerate(given, 1):
        if len(frame) < 2:
            raise InputError(
                f"frame {number} is too short for a message and a checksum;"
                " put quotes round a frame with spaces"
            )
    odds = _Odds(max_skip)
    plainest: dict[tuple[str, str], Match] = {}
    for algorithm, framing in search(given, _CANDIDATES, partial(_framings, max_skip=max_skip)):
        match = Match(algorithm, framing, odds.chance(algorithm, given))
        plainest.setdefault((algorithm.name, framing.trailer), match)
    if found := sorted(plainest.values(), key=_rank):
        return Identification(tuple(m for m in found if not any(_implies(w, m) for w in found)))
    return Identification((), _nearest(given, max_skip, odds))
