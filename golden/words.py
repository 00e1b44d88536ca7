"""Hashes of one word: from a non-negative integer key to one of `size` slots."""

from collections.abc import Callable
from math import isqrt

from .arguments import require_int
from .errors import InputError
from .primes import next_prime

__all__ = [
    "HashFunction",
    "division",
    "division_size",
    "identity",
    "multiplication",
    "multiply_shift",
]

HashFunction = Callable[[int, int], int]
"""What a table takes: a function from (key, size) to a slot."""


def identity(key: int, size: int) -> int:
    """A small `key` is its own hash. Raises `InputError` unless it is from 0 to `size` - 1."""
    return require_int("key", key, 0, require_int("size", size, 1) - 1)


def division(key: int, size: int) -> int:
    """`key` mod `size`. Raises `InputError` if `key` is negative or `size` is below 1."""
    return require_int("key", key, 0) % require_int("size", size, 1)


def division_size(least: int) -> int:
    """A size for `division`: the first prime from `least` up that is far from any 2^k and 10^k.

    Near such a power, the hash would depend on a simple pattern of the key's digits. Far means by
    more than a tenth of the power, and by more than one.
    """
    size = next_prime(require_int("least", least, 1))
    while True:
        powers = [base**k for base in (2, 10) for k in range(size.bit_length() + 1)]
        margins = [(power, max(power // 10, 1)) for power in powers]
        clear = [power + margin + 1 for power, margin in margins if abs(size - power) <= margin]
        if not clear:
            return size
        size = next_prime(max(clear))


def multiplication(key: int, size: int) -> int:
    """floor(M * frac(K * c)) with c = (sqrt(5) - 1) / 2, exact for keys of any length.

    K is `key` and M is `size`. Raises `InputError` if K is negative or M is below 1.
    """
    # That is floor(M * K * c) mod M, and an integer square root gives the floor with no floats.
    scaled = require_int("key", key, 0) * require_int("size", size, 1)
    return (isqrt(5 * scaled**2) - scaled) // 2 % size


def multiply_shift(key: int, *, multiplier: int, word_bits: int, index_bits: int) -> int:
    """((A * K) mod 2^w) >> (w - r): the top r bits of the product's low word, for 2^r slots.

    K is `key`, A is `multiplier`, w is `word_bits` and r is `index_bits`. Raises `InputError`
    unless K and A fit in w bits, A is odd, and r is at most w.
    """
    largest = (1 << require_int("word_bits", word_bits, 1)) - 1
    require_int("index_bits", index_bits, 0, word_bits)
    if require_int("multiplier", multiplier, 1, largest) % 2 == 0:
        raise InputError(f"multiplier must be odd, or the key's top bit is lost; got {multiplier}")
    product = multiplier * require_int("key", key, 0, largest)
    return (product & largest) >> (word_bits - index_bits)
