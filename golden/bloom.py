"""The Bloom filter: a set in M bits that may wrongly say yes, but never wrongly says no."""

from collections.abc import Iterable, Iterator
from math import ceil, exp, expm1, log, log1p
from typing import Self

from ._random_hash import RandomHash
from .arguments import Seed, generator, require_int, require_rate
from .keys import KeyToInt, key_to_int
from .sets import BitSet

__all__ = [
    "BloomFilter",
    "approximate_false_positive_rate",
    "best_hashes",
    "false_positive_rate",
    "size_for",
]


def _load(size: int, hashes: int, items: int) -> float:
    """kN / M: how many times each bit has been set, on average."""
    settings = require_int("hashes", hashes, 1) * require_int("items", items, 0)
    return settings / require_int("size", size, 1)


def false_positive_rate(*, size: int, hashes: int, items: int) -> float:
    """(1 - (1 - 1/M)^(kN))^k, for `size` M bits, k `hashes` and N `items`."""
    if _load(size, hashes, items) == 0 or size == 1:
        return float(items > 0)
    # Through logarithms, because 1 - 1/M loses its digits when M is large.
    return (-expm1(hashes * items * log1p(-1 / size))) ** hashes


def approximate_false_positive_rate(*, size: int, hashes: int, items: int) -> float:
    """(1 - e^(-kN/M))^k, for `size` M bits, k `hashes` and N `items`."""
    return (1 - exp(-_load(size, hashes, items))) ** hashes


def best_hashes(*, size: int, items: int) -> int:
    """k = (M/N) ln 2, rounded, for `size` M bits and N `items`: it leaves half of the bits set."""
    return max(1, round(require_int("size", size, 1) / require_int("items", items, 1) * log(2)))


def size_for(*, items: int, error_rate: float) -> int:
    """M = -N ln p / (ln 2)^2: the bits that hold N `items` at a false-positive `error_rate` p."""
    bits_each = -log(require_rate("error_rate", error_rate)) / log(2) ** 2
    return ceil(require_int("items", items, 1) * bits_each)


class BloomFilter:
    """A key sets `hashes` of the `size` bits, and is reported present if all of them are set.

    `to_int` turns a key into an integer, and `seed` picks the hash functions.
    """

    def __init__(
        self, *, size: int, hashes: int, to_int: KeyToInt = key_to_int, seed: Seed = 0
    ) -> None:
        self.hashes = require_int("hashes", hashes, 1)
        self.size = size
        self.bits = BitSet(size=size)
        self._to_int = to_int
        random = generator(seed)
        self._functions = [RandomHash(random) for _ in range(hashes)]

    @classmethod
    def for_items(
        cls, items: int, *, error_rate: float, to_int: KeyToInt = key_to_int, seed: Seed = 0
    ) -> Self:
        """A filter sized to hold `items` keys at about that false-positive rate."""
        size = size_for(items=items, error_rate=error_rate)
        return cls(size=size, hashes=best_hashes(size=size, items=items), to_int=to_int, seed=seed)

    def positions(self, key: object) -> Iterator[int]:
        """The bits that stand for `key`."""
        number = self._to_int(key)
        return (function(number, self.size) for function in self._functions)

    def add(self, key: object) -> None:
        """Set the bits of `key`."""
        for position in self.positions(key):
            self.bits.add(position)

    def update(self, keys: Iterable[object]) -> None:
        """Add each of `keys`."""
        for key in keys:
            self.add(key)

    def clear(self) -> None:
        """Forget every key."""
        self.bits.clear()

    def __contains__(self, key: object) -> bool:
        return all(position in self.bits for position in self.positions(key))
