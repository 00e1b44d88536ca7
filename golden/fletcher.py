"""Fletcher's checksums and Adler-32: a sum of the words, and a sum of those running sums."""

import struct

from ._hash import Hash
from .arguments import Bytes, as_bytes, require_value
from .catalogue import lookup
from .errors import InputError
from .parameters import Algorithm, FletcherAlgorithm

__all__ = ["Fletcher"]

_WORD_FORMATS = {1: "B", 2: "H", 4: "I", 8: "Q"}


class Fletcher(Hash):
    """A running Fletcher or Adler checksum under `algorithm`, that has taken `data`.

    An unfinished word counts as padded with zeros. `resume` is the checksum of an earlier part of
    the message, which must be whole words. Raises `InputError` if the algorithm is of another kind,
    or `resume` does not fit it.
    """

    algorithm: FletcherAlgorithm

    def __init__(
        self, algorithm: str | Algorithm, data: Bytes = b"", *, resume: int | None = None
    ) -> None:
        found = lookup(algorithm)
        if not isinstance(found, FletcherAlgorithm):
            raise InputError(f"{found.name} is not a Fletcher or Adler checksum")
        self.algorithm = found
        self.block_size = found.word_bytes
        start = found.first_sum if resume is None else require_value(found, resume)
        self._second, self._first = divmod(start, 1 << found.width // 2)
        self._partial_word = b""
        self.update(data)

    def _sums_after(self, words: bytes) -> tuple[int, int]:
        first, second, modulus = self._first, self._second, self.algorithm.modulus
        order = "<" if self.algorithm.word_order == "little" else ">"
        for (word,) in struct.iter_unpack(order + _WORD_FORMATS[self.block_size], words):
            first = (first + word) % modulus
            second = (second + first) % modulus
        if self.algorithm.end_around and (self._first or any(words)):
            return first or modulus, second or modulus
        return first, second

    def update(self, data: Bytes) -> None:
        data = self._partial_word + as_bytes(data)
        whole = len(data) - len(data) % self.block_size
        self._first, self._second = self._sums_after(data[:whole])
        self._partial_word = data[whole:]

    @property
    def value(self) -> int:
        padding = bytes(-len(self._partial_word) % self.block_size)
        first, second = self._sums_after(self._partial_word + padding)
        return second << self.algorithm.width // 2 | first
