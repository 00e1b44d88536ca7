"""What a search is expected to cost, when the hash function behaves as a random one."""

from fractions import Fraction
from math import ceil, inf, log1p

from .arguments import require_int
from .errors import InputError

__all__ = [
    "chained_hit",
    "chained_miss",
    "linear_hit",
    "linear_miss",
    "size_for",
    "uniform_hit",
    "uniform_miss",
]


def _require_load(load: float, below: float) -> float:
    if not 0 <= load < below:
        raise InputError(f"the load factor must be at least 0 and below {below}, not {load!r}")
    return load


def size_for(*, keys: int, load: float) -> int:
    """M = n / load: the slots that hold `keys` keys at that load factor."""
    if _require_load(load, inf) == 0:
        raise InputError("no table that holds a key has a load factor of 0")
    return ceil(require_int("keys", keys, 1) / Fraction(str(load)))


def chained_miss(load: float) -> float:
    """Keys examined for an absent key: one whole list, at a `load` of so many keys per slot."""
    return _require_load(load, inf)


def chained_hit(load: float, *, keys: int) -> float:
    """Keys examined for one of `keys` present keys: itself, and those added to its list later.

    `load` is keys per slot.
    """
    return 1 + _require_load(load, inf) / 2 - load / (2 * require_int("keys", keys, 1))


def uniform_miss(load: float) -> float:
    """Most probes expected for an absent key under uniform probing, which double hashing nears.

    `load` is keys per slot, below 1.
    """
    return 1 / (1 - _require_load(load, 1))


def uniform_hit(load: float) -> float:
    """Probes for a present key under uniform probing: (1 / load) * ln(1 / (1 - load))."""
    return -log1p(-load) / load if _require_load(load, 1) else 1.0


def linear_miss(load: float) -> float:
    """Probes for an absent key under linear probing (Knuth). The square is due to clustering.

    `load` is keys per slot, below 1.
    """
    return (1 + uniform_miss(load) ** 2) / 2


def linear_hit(load: float) -> float:
    """Probes for a present key under linear probing (Knuth), at a `load` below 1."""
    return (1 + uniform_miss(load)) / 2
