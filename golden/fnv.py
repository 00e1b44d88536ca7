"""The Fowler-Noll-Vo hashes: one multiplication and one XOR for each byte."""

from ._hash import Hash
from .arguments import Bytes, as_bytes, require_value
from .catalogue import lookup
from .errors import InputError
from .parameters import Algorithm, FnvAlgorithm

__all__ = ["Fnv"]


class Fnv(Hash):
    """A running FNV hash under `algorithm`, that has taken `data`.

    FNV-1 multiplies, then XORs; FNV-1a XORs, then multiplies. `resume` is the hash of an earlier
    part of the message. Raises `InputError` if the algorithm is of another kind, or `resume` does
    not fit it.
    """

    algorithm: FnvAlgorithm

    def __init__(
        self, algorithm: str | Algorithm, data: Bytes = b"", *, resume: int | None = None
    ) -> None:
        found = lookup(algorithm)
        if not isinstance(found, FnvAlgorithm):
            raise InputError(f"{found.name} is not an FNV hash; see `hashfab list fnv`")
        self.algorithm = found
        self._hash = found.basis if resume is None else require_value(found, resume)
        self.update(data)

    def update(self, data: Bytes) -> None:
        value, prime, mask = self._hash, self.algorithm.prime, (1 << self.algorithm.width) - 1
        if self.algorithm.xor_first:
            for byte in as_bytes(data):
                value = ((value ^ byte) * prime) & mask
        else:
            for byte in as_bytes(data):
                value = ((value * prime) & mask) ^ byte
        self._hash = value

    @property
    def value(self) -> int:
        return self._hash
