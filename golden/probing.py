"""Probe sequences for open addressing. Each visits every slot once, or refuses the table's size."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from math import gcd

from ._bits import is_power_of_two
from ._random_hash import RandomHash
from .arguments import Seed, generator, require_int, require_slot
from .errors import InputError
from .primes import is_prime, next_prime
from .words import HashFunction

__all__ = ["DoubleHashing", "Linear", "Probing", "Quadratic", "Rehashing", "Stride", "Walk"]

Walk = Callable[[int, int], Iterator[int]]
"""From (key, home slot) to the slots to try, in order."""


class Probing(ABC):
    """A rule for where to look next."""

    @abstractmethod
    def walk(self, size: int, *, seed: Seed = 0) -> Walk:
        """The rule for a table of `size` slots, with any hash functions that it needs drawn."""


def _require_coprime(step: int, size: int) -> int:
    if (factor := gcd(step, size)) != 1:
        raise InputError(
            f"step {step} shares the factor {factor} with size {size}, so it would miss slots"
        )
    return step


def _steps(size: int, step: int, key: int, home: int) -> Iterator[int]:
    return ((home + i * step) % size for i in range(size))


@dataclass(frozen=True)
class Linear(Probing):
    """h + i. Runs of full slots merge and grow: primary clustering."""

    def walk(self, size: int, *, seed: Seed = 0) -> Walk:
        return partial(_steps, size, 1)


@dataclass(frozen=True)
class Stride(Probing):
    """The previous slot + `step`. Some call it random probing, but it clusters like `Linear`."""

    step: int

    def walk(self, size: int, *, seed: Seed = 0) -> Walk:
        return partial(_steps, size, _require_coprime(self.step, size))


@dataclass(frozen=True, kw_only=True)
class Quadratic(Probing):
    """h + c1 * i + c2 * i^2. The default, the triangular numbers, suits any power-of-two size."""

    c1: float = 0.5
    c2: float = 0.5

    def walk(self, size: int, *, seed: Seed = 0) -> Walk:
        if (self.c1 + self.c2) % 1 or (2 * self.c2) % 1:
            raise InputError(f"{self} gives fractional slots: use two integers or two odd halves")
        if (reached := len(set(self._slots(size, 0, 0)))) < size:
            raise InputError(
                f"{self} reaches only {reached} of {size} slots:"
                " use c1 = c2 = 0.5 and a size that is a power of two"
            )
        return partial(self._slots, size)

    def _slots(self, size: int, key: int, home: int) -> Iterator[int]:
        twice_c1, twice_c2 = int(2 * self.c1), int(2 * self.c2)
        return ((home + (twice_c1 * i + twice_c2 * i * i) // 2) % size for i in range(size))


@dataclass(frozen=True)
class DoubleHashing(Probing):
    """h1 + i * h2. `step(key, size)` is h2.

    Without it, h2 is drawn: odd for a size that is a power of two, or non-zero for a prime size.
    """

    step: HashFunction | None = None

    def walk(self, size: int, *, seed: Seed = 0) -> Walk:
        if self.step is None and not (is_power_of_two(size) or is_prime(size)):
            raise InputError(
                f"double hashing needs a size that is prime or a power of two, not {size}:"
                f" try {next_prime(size)}"
            )
        step = self.step or partial(_drawn_step, RandomHash(generator(seed)))
        return partial(_hashed_steps, size, step)


def _drawn_step(function: HashFunction, key: int, size: int) -> int:
    return function(key, size) | 1 if is_power_of_two(size) else 1 + function(key, size - 1)


def _hashed_steps(size: int, step: HashFunction, key: int, home: int) -> Iterator[int]:
    return _steps(size, _require_coprime(step(key, size), size), key, home)


@dataclass(frozen=True)
class Rehashing(Probing):
    """After the table's own hash, each of `functions` in turn, and `then` from the last of them.

    `functions` may be a number of functions to draw. A slot already tried is passed over.
    """

    functions: Sequence[HashFunction] | int = 2
    then: Probing = field(default=Linear(), kw_only=True)

    def walk(self, size: int, *, seed: Seed = 0) -> Walk:
        random, functions = generator(seed), self.functions
        if isinstance(functions, int):
            functions = [RandomHash(random) for _ in range(require_int("functions", functions, 0))]
        return partial(_rehashed, size, tuple(functions), self.then.walk(size, seed=random))


def _rehashed(
    size: int, functions: Sequence[HashFunction], then: Walk, key: int, home: int
) -> Iterator[int]:
    def candidates() -> Iterator[int]:
        yield (slot := home)
        for function in functions:
            yield (slot := require_slot(function(key, size), size))
        yield from then(key, slot)

    tried = set()
    for slot in candidates():
        if slot not in tried:
            tried.add(slot)
            yield slot
