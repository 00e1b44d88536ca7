"""A frame, and errors chosen to slip past one checksum or another."""

from typing import Any

from hashfab.analysis import strength
from hashfab.golden.catalogue import lookup_crc
from hashfab.golden.crc import crc_bits, crc_of_bits, message_bits
from hashfab.golden.parameters import CrcAlgorithm

from ._circuits import CRCS

_MESSAGE = b"PAY 100 #555"
_KEY = b"secret"


def _flips_to(received: bytes) -> list[int]:
    """The bits that differ in as much as `received` covers. Each byte is sent from bit 0."""
    change = bytes(a ^ b for a, b in zip(_MESSAGE, received, strict=False))
    return [at for at, bit in enumerate(message_bits("crc-32", change)) if bit]


def _multiple(name: str, flips: list[int], length: int) -> list[int]:
    """`flips` within `length` bits, then their own remainder: a multiple of the generator."""
    crc = lookup_crc(name)
    bare = CrcAlgorithm(width=crc.width, poly=crc.poly)
    error = [int(at in flips) for at in range(length)]
    return [at for at, bit in enumerate(error + crc_bits(bare, crc_of_bits(bare, error))) if bit]


def damage() -> dict[str, Any]:
    bits = 8 * len(_MESSAGE)
    return {
        "message": _MESSAGE.decode(),
        "key": _KEY.decode(),
        "errors": {
            "one": _flips_to(b"PAY 900"),
            "swap": _flips_to(b"PAY 010"),
            # Changes of +1, -2 and +1 cancel in both of Fletcher's sums.
            "sums": _flips_to(b"PAY 100 #636"),
            "crc16": _multiple("crc-16-ansi", [32], 33),
            "crc32": _multiple("crc-32", [32], 33),
            "forgery": _multiple("crc-32", _flips_to(b"PAY 900"), bits - 32),
        },
        "distances": {
            label: strength(CRCS[label], length=bits).hamming_distance
            for label in ("CRC-16-ANSI", "CRC-32-IEEE")
        },
    }
