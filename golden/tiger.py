"""Tiger, the 192-bit hash of Ross Anderson and Eli Biham. For study: it is not constant-time."""

import struct
from collections.abc import Sequence
from functools import cache

from ._bits import MASK64
from ._blocks import BlockHash, Words
from .catalogue import lookup

__all__ = ["Tiger", "s_boxes"]

_S_BOX_SEED = b"Tiger - A Fast New Hash Function, by Ross Anderson and Eli Biham"
_S_BOX_SWEEPS = 5


class Tiger(BlockHash):
    """Three passes of eight rounds on 64-bit words. The digest is in the usual NESSIE order.

    A running hash, as in hashlib. `data` is the start of the message.
    """

    algorithm = lookup("tiger")
    initial_state = (0x0123456789ABCDEF, 0xFEDCBA9876543210, 0xF096A5B4C3B2E187)
    _order = "<"
    _word = "Q"
    _first_padding_byte = b"\x01"

    @staticmethod
    def compress(state: Words, block: Words) -> Words:
        return _compress(state, block, s_boxes())


@cache
def s_boxes() -> tuple[Words, ...]:
    """The four tables of 256 words, which Tiger shuffles by running on the unfinished tables."""
    boxes = [[entry * 0x0101010101010101 for entry in range(256)] for _ in range(4)]
    seed = struct.unpack("<8Q", _S_BOX_SEED)
    state: Words = Tiger.initial_state
    for step in range(_S_BOX_SWEEPS * 256 * 4):
        if step % 3 == 0:
            state = _compress(state, seed, boxes)
        box, entry = boxes[step % 4], step // 4 % 256
        for column, other in enumerate(state[step % 3].to_bytes(8, "little")):
            # Exchange this one byte between the two entries.
            difference = (box[entry] ^ box[other]) & (0xFF << 8 * column)
            box[entry] ^= difference
            box[other] ^= difference
    return tuple(map(tuple, boxes))


def _compress(state: Words, block: Words, boxes: Sequence[Sequence[int]]) -> Words:
    s1, s2, s3, s4 = boxes
    a, b, c = state
    second = _key_schedule(block)
    for multiplier, words in [(5, block), (7, second), (9, _key_schedule(second))]:
        for word in words:
            t = (c ^ word).to_bytes(8, "little")
            even = s1[t[0]] ^ s2[t[2]] ^ s3[t[4]] ^ s4[t[6]]
            odd = s4[t[1]] ^ s3[t[3]] ^ s2[t[5]] ^ s1[t[7]]
            a, b, c = ((b + odd) * multiplier) & MASK64, c ^ word, (a - even) & MASK64
    return a ^ state[0], (b - state[1]) & MASK64, (c + state[2]) & MASK64


def _key_schedule(words: Words) -> Words:
    x0, x1, x2, x3, x4, x5, x6, x7 = words
    # Carries only travel upwards, so a word need only be cut to 64 bits before it is shifted right.
    x0 -= x7 ^ 0xA5A5A5A5A5A5A5A5
    x1 ^= x0
    x2 += x1
    x3 -= x2 ^ (~x1 << 19)
    x4 ^= x3
    x5 += x4
    x6 -= x5 ^ ((~x4 & MASK64) >> 23)
    x7 ^= x6
    x0 += x7
    x1 -= x0 ^ (~x7 << 19)
    x2 ^= x1
    x3 += x2
    x4 -= x3 ^ ((~x2 & MASK64) >> 23)
    x5 ^= x4
    x6 += x5
    x7 -= x6 ^ 0x0123456789ABCDEF
    return tuple(x & MASK64 for x in (x0, x1, x2, x3, x4, x5, x6, x7))
