"""How good is a hash? Avalanche, uniformity and collisions, each beside its ideal."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from math import comb, expm1, log1p, sqrt
from statistics import fmean

from ._models import checksum
from .arguments import Seed, generator, require_int
from .catalogue import lookup
from .errors import InputError
from .parameters import Algorithm

__all__ = ["Avalanche", "Collisions", "Uniformity", "avalanche", "collisions", "uniformity"]


@dataclass(frozen=True)
class Avalanche:
    """`flips[i][j]` is how often flipping input bit i flipped output bit j. The ideal is 0.5."""

    flips: tuple[tuple[float, ...], ...]

    @property
    def mean(self) -> float:
        """The mean of `flips`, over every pair of bits."""
        return fmean(rate for row in self.flips for rate in row)

    @property
    def worst_bias(self) -> float:
        """The furthest from 0.5 that any pair of bits is: 0.5 if one always or never flips."""
        return max(abs(rate - 0.5) for row in self.flips for rate in row)


def avalanche(
    function: str | Algorithm | Callable[[bytes], int],
    *,
    width: int | None = None,
    message_bytes: int = 4,
    trials: int = 200,
    seed: Seed = 0,
) -> Avalanche:
    """Flip each bit of random messages in turn, and count the output bits that flip.

    `function` is an algorithm, or a function from bytes to an integer of `width` bits. `seed` draws
    `trials` messages of `message_bytes` each. Input bit i is bit i % 8 of byte i // 8. Raises
    `InputError` for a function with no `width`, or a count below 1.
    """
    if not callable(function):
        algorithm = lookup(function)
        function, width = partial(checksum, algorithm), width or algorithm.width
    if width is None:
        raise InputError("give width=, the number of bits that the function returns")
    random = generator(seed)
    input_bits = 8 * require_int("message_bytes", message_bytes, 1)
    counts = [[0] * require_int("width", width, 1) for _ in range(input_bits)]
    for _ in range(require_int("trials", trials, 1)):
        message = random.getrandbits(input_bits)
        before = function(message.to_bytes(message_bytes, "little"))
        for bit, row in enumerate(counts):
            changed = before ^ function((message ^ 1 << bit).to_bytes(message_bytes, "little"))
            for place in range(width):
                row[place] += changed >> place & 1
    return Avalanche(tuple(tuple(count / trials for count in row) for row in counts))


def _tally(values: Iterable[int], size: int) -> Counter[int]:
    require_int("size", size, 2)
    tally = Counter(require_int("a hash value", value, 0, size - 1) for value in values)
    if not tally:
        raise InputError("there are no hash values to measure")
    return tally


@dataclass(frozen=True)
class Uniformity:
    """Pearson's test of hash values against an even spread over bins of equal width.

    `chi_squared` is the statistic. Of the `bins`, `bins_used` hold at least one value.
    """

    chi_squared: float
    bins: int
    bins_used: int

    @property
    def z_score(self) -> float:
        """Standard deviations from a random function's result: past 3, the spread is uneven."""
        return (self.chi_squared - (self.bins - 1)) / sqrt(2 * (self.bins - 1))


def uniformity(values: Iterable[int], *, size: int, bins: int | None = None) -> Uniformity:
    """How evenly `values` cover 0 to `size` - 1, slot by slot or cut into `bins` equal ranges.

    Raises `InputError` if there are no values, one is out of range, or `bins` does not divide
    `size`.
    """
    tally = _tally(values, size)
    bins = size if bins is None else require_int("bins", bins, 2, size)
    if size % bins:
        raise InputError(f"bins must divide size, so that they are equal: {bins} and {size} do not")
    binned = Counter(value // (size // bins) for value in tally.elements())
    total = tally.total()
    # The sum of (seen - expected)^2 / expected, in a form that need not visit the empty bins.
    chi_squared = sum(seen**2 for seen in binned.values()) * bins / total - total
    return Uniformity(chi_squared, bins, len(binned))


@dataclass(frozen=True)
class Collisions:
    """How many `pairs` of keys share a value, and how many `distinct` values there are.

    `expected_pairs` and `expected_distinct` are a random function's means.
    """

    pairs: int
    expected_pairs: float
    distinct: int
    expected_distinct: float


def collisions(values: Iterable[int], *, size: int) -> Collisions:
    """Count collisions among the hash `values` of distinct keys, in 0 to `size` - 1.

    Raises `InputError` if there are no values, or one is out of range.
    """
    tally = _tally(values, size)
    return Collisions(
        pairs=sum(comb(count, 2) for count in tally.values()),
        expected_pairs=comb(tally.total(), 2) / size,
        distinct=len(tally),
        expected_distinct=-size * expm1(tally.total() * log1p(-1 / size)),
    )
