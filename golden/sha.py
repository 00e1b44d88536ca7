"""SHA-1 and SHA-256 (FIPS 180-4). For study: neither is constant-time, and SHA-1 is broken."""

from math import isqrt

from ._bits import MASK32, add_words, rotate_left
from ._blocks import BlockHash, Words
from .catalogue import lookup
from .md5 import Md5
from .primes import is_prime

__all__ = ["Sha1", "Sha256"]


def _root_fraction(number: int, degree: int) -> int:
    """The first 32 bits after the point in a root of `number`, found exactly, one by one."""
    root = 0
    for place in reversed(range(40)):
        if (root | 1 << place) ** degree <= number << 32 * degree:
            root |= 1 << place
    return root & MASK32


_FIRST_64_PRIMES = [number for number in range(312) if is_prime(number)]
_SHA1_CONSTANTS = [isqrt(number << 60) for number in (2, 3, 5, 10)]
_SHA256_CONSTANTS = [_root_fraction(prime, 3) for prime in _FIRST_64_PRIMES]


def _choose(x: int, y: int, z: int) -> int:
    return (x & y) ^ (~x & z)


def _parity(x: int, y: int, z: int) -> int:
    return x ^ y ^ z


def _majority(x: int, y: int, z: int) -> int:
    return (x & y) ^ (x & z) ^ (y & z)


def _rotate_right(word: int, places: int) -> int:
    return (word >> places | word << (32 - places)) & MASK32


class Sha1(BlockHash):
    """SHA-1: 160 bits, from four rounds of twenty steps.

    A running hash, as in hashlib. `data` is the start of the message.
    """

    algorithm = lookup("sha1")
    initial_state = (*Md5.initial_state, 0xC3D2E1F0)
    _order = ">"

    @staticmethod
    def compress(state: Words, block: Words) -> Words:
        w = list(block)
        for t in range(16, 80):
            w.append(rotate_left(w[t - 3] ^ w[t - 8] ^ w[t - 14] ^ w[t - 16], 1))
        a, b, c, d, e = state
        for t in range(80):
            mix = (_choose, _parity, _majority, _parity)[t // 20]
            total = rotate_left(a, 5) + mix(b, c, d) + e + _SHA1_CONSTANTS[t // 20] + w[t]
            a, b, c, d, e = total & MASK32, a, rotate_left(b, 30), c, d
        return add_words(state, (a, b, c, d, e))


class Sha256(BlockHash):
    """SHA-256: 256 bits, from sixty-four steps.

    A running hash, as in hashlib. `data` is the start of the message.
    """

    algorithm = lookup("sha256")
    initial_state = tuple(_root_fraction(prime, 2) for prime in _FIRST_64_PRIMES[:8])
    _order = ">"

    @staticmethod
    def compress(state: Words, block: Words) -> Words:
        w = list(block)
        for t in range(16, 64):
            far, near = w[t - 15], w[t - 2]
            sigma0 = _rotate_right(far, 7) ^ _rotate_right(far, 18) ^ (far >> 3)
            sigma1 = _rotate_right(near, 17) ^ _rotate_right(near, 19) ^ (near >> 10)
            w.append((sigma1 + w[t - 7] + sigma0 + w[t - 16]) & MASK32)
        a, b, c, d, e, f, g, h = state
        for t in range(64):
            sum0 = _rotate_right(a, 2) ^ _rotate_right(a, 13) ^ _rotate_right(a, 22)
            sum1 = _rotate_right(e, 6) ^ _rotate_right(e, 11) ^ _rotate_right(e, 25)
            t1 = h + sum1 + _choose(e, f, g) + _SHA256_CONSTANTS[t] + w[t]
            t2 = sum0 + _majority(a, b, c)
            a, b, c, d, e, f, g, h = (t1 + t2) & MASK32, a, b, c, (d + t1) & MASK32, e, f, g
        return add_words(state, (a, b, c, d, e, f, g, h))
