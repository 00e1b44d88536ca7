"""Families of hash functions: draw one at random, and no given pair of keys is apt to collide."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import Self

from .arguments import Seed, generator, require_int, require_rate
from .errors import InputError
from .primes import is_prime, next_prime

__all__ = ["DEFAULT_PRIME", "PolynomialHash", "PolynomialTableHash", "UniversalHash", "prime_for"]

DEFAULT_PRIME = 2**128 + 51
"""The first prime above every IPv6 address."""


def _require_prime(p: int) -> int:
    if not is_prime(require_int("p", p, 2)):
        raise InputError(
            f"p must be prime, but {p} is composite; the next prime is {next_prime(p)}"
        )
    return p


@dataclass(frozen=True, kw_only=True)
class UniversalHash:
    """((a * K + b) mod p) mod M. Two keys below p collide with probability at most 1 / M.

    Call it with a key K. M is `size`. Raises `InputError` unless `p` is prime, `a` is from 1 to p -
    1, and `b` and K are from 0 to p - 1.
    """

    a: int
    b: int
    p: int
    size: int

    def __post_init__(self) -> None:
        require_int("a", self.a, 1, _require_prime(self.p) - 1)
        require_int("b", self.b, 0, self.p - 1)
        require_int("size", self.size, 1)

    @classmethod
    def draw(cls, size: int, *, p: int = DEFAULT_PRIME, seed: Seed = 0) -> Self:
        """A random member of the family, for `size` slots and the prime `p`, chosen by `seed`."""
        random = generator(seed)
        return cls(a=random.randrange(1, _require_prime(p)), b=random.randrange(p), p=p, size=size)

    def __call__(self, key: int) -> int:
        require_int("a key, which p must exceed,", key, 0, self.p - 1)
        return (self.a * key + self.b) % self.p % self.size


@dataclass(frozen=True, kw_only=True)
class PolynomialHash:
    """The sum of S[i] * x^i mod p, over characters, bytes or any integers below p.

    Two strings of up to L + 1 characters collide with probability at most L / p, unless they differ
    only in trailing zeros, which add nothing to the sum.

    Call it with a string S. Raises `InputError` unless `p` is prime, and `x` and every character
    are from 0 to p - 1.
    """

    x: int
    p: int

    def __post_init__(self) -> None:
        require_int("x", self.x, 0, _require_prime(self.p) - 1)

    @classmethod
    def draw(cls, *, p: int = DEFAULT_PRIME, seed: Seed = 0) -> Self:
        """A random member of the family, for the prime `p`, chosen by `seed`."""
        return cls(x=generator(seed).randrange(_require_prime(p)), p=p)

    def __call__(self, string: str | Sequence[int]) -> int:
        value = 0
        for code in map(ord, reversed(string)) if isinstance(string, str) else reversed(string):
            if not 0 <= code < self.p:
                raise InputError(f"character code {code} must be below p, which is {self.p}")
            value = (value * self.x + code) % self.p
        return value


@dataclass(frozen=True)
class PolynomialTableHash:
    """A polynomial hash, then a universal one: collisions at most 1 / M + L / p.

    Call it with a string of up to L + 1 characters. `polynomial` takes that to a number below p,
    and `universal` takes the number to one of M slots.
    """

    polynomial: PolynomialHash
    universal: UniversalHash

    @classmethod
    def draw(cls, size: int, *, p: int = DEFAULT_PRIME, seed: Seed = 0) -> Self:
        """A random member of the family, for `size` slots and the prime `p`, chosen by `seed`."""
        random = generator(seed)
        return cls(
            PolynomialHash.draw(p=p, seed=random), UniversalHash.draw(size, p=p, seed=random)
        )

    def __call__(self, string: str | Sequence[int]) -> int:
        return self.universal(self.polynomial(string))


def prime_for(*, length: int, collision_rate: float) -> int:
    """The least prime p at which strings of `length` characters meet `collision_rate`.

    Raises `InputError` unless `length` is at least 1 and the rate lies between 0 and 1.
    """
    rate = Fraction(str(require_rate("collision_rate", collision_rate)))
    return next_prime(ceil((require_int("length", length, 1) - 1) / rate))
