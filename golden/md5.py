"""MD5 (RFC 1321). For study: it is broken, and this model is not constant-time."""

import math
import struct

from ._bits import MASK32, add_words, rotate_left
from ._blocks import BlockHash, Words
from .catalogue import lookup

__all__ = ["Md5"]

_SINES = [int(abs(math.sin(step + 1)) * 2**32) for step in range(64)]
_ROTATIONS = [(7, 12, 17, 22), (5, 9, 14, 20), (4, 11, 16, 23), (6, 10, 15, 21)]


class Md5(BlockHash):
    """MD5: 128 bits, from four rounds of sixteen steps.

    A running hash, as in hashlib. `data` is the start of the message.
    """

    algorithm = lookup("md5")
    # The hex digits, counted up and then down.
    initial_state = struct.unpack("<4I", bytes.fromhex("0123456789abcdef fedcba9876543210"))
    _order = "<"

    @staticmethod
    def compress(state: Words, block: Words) -> Words:
        a, b, c, d = state
        for step in range(64):
            if step < 16:
                mixed, word = (b & c) | (~b & d), step
            elif step < 32:
                mixed, word = (b & d) | (c & ~d), 5 * step + 1
            elif step < 48:
                mixed, word = b ^ c ^ d, 3 * step + 5
            else:
                mixed, word = c ^ (b | ~d), 7 * step
            total = (a + mixed + _SINES[step] + block[word % 16]) & MASK32
            rotated = rotate_left(total, _ROTATIONS[step // 16][step % 4])
            a, b, c, d = d, (b + rotated) & MASK32, b, c
        return add_words(state, (a, b, c, d))
