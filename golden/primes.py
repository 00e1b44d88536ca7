"""Primes, for table sizes and for the moduli of hash families."""

from functools import lru_cache
from itertools import count

__all__ = ["is_prime", "next_prime"]

_SMALL_PRIMES = [n for n in range(2, 100) if all(n % d for d in range(2, n))]


@lru_cache(maxsize=256)
def is_prime(number: int) -> bool:
    """Whether `number` is prime.

    This is the Miller-Rabin test with the primes under 100 as bases: exact to beyond 2^81.
    """
    if number < 100:
        return number in _SMALL_PRIMES
    odd, twos = number - 1, 0
    while odd % 2 == 0:
        odd, twos = odd // 2, twos + 1
    return all(
        pow(base, odd, number) == 1
        or any(pow(base, odd << squarings, number) == number - 1 for squarings in range(twos))
        for base in _SMALL_PRIMES
    )


def next_prime(least: int) -> int:
    """The first prime that is `least` or more."""
    return next(filter(is_prime, count(least)))
