"""Hashes of a string, from the bad examples up. FNV is in `fnv`, the polynomial in `families`."""

import operator
import struct
from collections.abc import Callable
from functools import reduce
from typing import Literal

from ._bits import MASK32, is_power_of_two, rotate_left
from .arguments import Bytes, Seed, as_bytes, generator, require_int
from .errors import InputError

__all__ = ["CarterWegman", "byte_sum", "byte_xor", "java_hash_code", "knott"]


def _operation(combine: str) -> Callable[[int, int], int]:
    if combine not in ("add", "xor"):
        raise InputError(f"combine must be 'add' or 'xor', not {combine!r}")
    return operator.add if combine == "add" else operator.xor


def byte_sum(data: Bytes) -> int:
    """The sum of the bytes of `data`. Bad: every permutation collides."""
    return sum(as_bytes(data))


def byte_xor(data: Bytes) -> int:
    """The XOR of the bytes of `data`. Bad: every permutation collides, and it has 256 values."""
    return reduce(operator.xor, as_bytes(data), 0)


def knott(
    data: Bytes, *, combine: Literal["add", "xor"] = "xor", rotation: int = 5, width: int = 32
) -> int:
    """Rotate the running hash, then add or XOR the next byte of `data`, so that order matters.

    The hash has `width` bits, at least 8, and rotates left by `rotation`, from 1 to `width` - 1.
    `combine` is "add" or "xor". Other values raise `InputError`.
    """
    operation = _operation(combine)
    require_int("rotation", rotation, 1, require_int("width", width, 8) - 1)
    value = 0
    for byte in as_bytes(data):
        value = operation(rotate_left(value, rotation, width), byte) % (1 << width)
    return value


def java_hash_code(text: str) -> int:
    """Java's `String.hashCode`: h = 31 * h + unit over UTF-16 code units, signed in 32 bits.

    Raises `TypeError` unless `text` is a `str`.
    """
    if not isinstance(text, str):
        raise TypeError(f"text must be str, not {type(text).__name__}")
    value = 0
    for (unit,) in struct.iter_unpack("<H", text.encode("utf-16-le", "surrogatepass")):
        value = (31 * value + unit) & MASK32
    return value - (1 << 32) if value >> 31 else value


class CarterWegman:
    """One random table for each position; a string's entries are added mod `size`, or XORed.

    Two strings collide with probability 1 / `size`. Tables are drawn as longer strings need them.

    Call it with bytes. `combine` is "add" or "xor", and `seed` an integer or a `random.Random`.
    Raises `InputError` if `size` is below 1, or with "xor" is not a power of two.
    """

    def __init__(
        self, size: int, *, combine: Literal["add", "xor"] = "add", seed: Seed = 0
    ) -> None:
        self.size = require_int("size", size, 1)
        self._operation = _operation(combine)
        if combine == "xor" and not is_power_of_two(size):
            raise InputError(f"XORed entries need a size that is a power of two, not {size}")
        self._random = generator(generator(seed).getrandbits(128))
        self._tables: list[list[int]] = []

    def __call__(self, data: Bytes) -> int:
        data = as_bytes(data)
        while len(self._tables) < len(data):
            self._tables.append([self._random.randrange(self.size) for _ in range(256)])
        entries = (table[byte] for table, byte in zip(self._tables, data, strict=False))
        return reduce(self._operation, entries, 0) % self.size
