"""The checksums that are one running total: the Internet checksum, byte sums and XOR."""

import struct
from functools import reduce
from operator import xor

from ._hash import Hash
from .arguments import Bytes, as_bytes, require_int, require_value
from .catalogue import lookup
from .errors import InputError
from .parameters import Algorithm, SumAlgorithm

__all__ = ["Sum", "incremental_update"]


def _end_around(total: int) -> int:
    """Add the carries back in. Only a total of 0 gives 0: any other zero is 0xFFFF."""
    while total >> 16:
        total = (total & 0xFFFF) + (total >> 16)
    return total


def _words(data: bytes) -> tuple[int, ...]:
    """Big-endian 16-bit words, an odd last byte padded with zero."""
    data += bytes(len(data) % 2)
    return struct.unpack(f">{len(data) // 2}H", data)


class Sum(Hash):
    """A running Internet checksum, byte sum or XOR under `algorithm`, that has taken `data`.

    `resume` is the checksum of an earlier part of the message, such as a pseudo-header; for
    `internet` that part must have an even length. Raises `InputError` if the algorithm is of
    another kind, or `resume` does not fit it.
    """

    algorithm: SumAlgorithm

    def __init__(
        self, algorithm: str | Algorithm, data: Bytes = b"", *, resume: int | None = None
    ) -> None:
        found = lookup(algorithm)
        if not isinstance(found, SumAlgorithm):
            raise InputError(f"{found.name} is not a plain sum or XOR")
        self.algorithm = found
        self.block_size = found.width // 8
        self._total = 0
        if resume is not None:
            plain = (require_value(found, resume) ^ found.xorout) - found.addout
            self._total = self._negated(plain % (1 << found.width))
        self._in_word = 0  # bytes of an unfinished word, which the total already holds
        self.update(data)

    def _negated(self, total: int) -> int:
        """From the total to the checksum, or back."""
        if not self.algorithm.negated:
            return total
        return total ^ 0xFFFF if self.algorithm.operation == "ones-complement" else -total % 256

    def update(self, data: Bytes) -> None:
        data = bytes(self._in_word) + as_bytes(data)
        self._in_word = len(data) % self.block_size
        match self.algorithm.operation:
            case "ones-complement":
                self._total = _end_around(self._total + sum(_words(data)))
            case "add":
                self._total = (self._total + sum(data)) % 256
            case "xor":
                self._total = reduce(xor, data, self._total)

    @property
    def value(self) -> int:
        total = self._negated(self._total) + self.algorithm.addout
        return total % (1 << self.algorithm.width) ^ self.algorithm.xorout


def incremental_update(
    checksum: int, old: int | Bytes, new: int | Bytes, *, offset: int = 0
) -> int:
    """The Internet `checksum` of a message after `old` in it becomes `new`: RFC 1624, equation 3.

    Each of the two is a 16-bit word, or bytes. `offset` is their place in the message, and only
    matters if it is odd. The result is that of summing afresh, unless the whole message has become
    zeros: then it is 0, not 0xFFFF. Raises `InputError` if their lengths differ, or a number does
    not fit.
    """
    before, after = _field("old", old), _field("new", new)
    if len(before) != len(after):
        raise InputError(f"old and new must be as long, not {len(before)} and {len(after)} bytes")
    lead = bytes(require_int("offset", offset, 0) % 2)
    removed = (require_int("checksum", checksum, 0, 0xFFFF), *_words(lead + before))
    return _end_around(sum(word ^ 0xFFFF for word in removed) + sum(_words(lead + after))) ^ 0xFFFF


def _field(what: str, given: int | Bytes) -> bytes:
    if isinstance(given, int):
        return require_int(what, given, 0, 0xFFFF).to_bytes(2, "big")
    return as_bytes(given, what)
