"""The incremental interface that every byte-stream hash shares."""

import copy
from abc import ABC, abstractmethod
from typing import Self

from .arguments import Bytes
from .parameters import Algorithm


class Hash(ABC):
    """A running hash in the manner of hashlib. Reading the result does not end the message.

    `new` makes one. `algorithm` holds its parameters, and `block_size` the bytes that it takes in
    one step.
    """

    algorithm: Algorithm
    block_size = 1

    @abstractmethod
    def update(self, data: Bytes) -> None:
        """Append `data` to the message. Raises `TypeError` unless it is bytes or another buffer."""

    @property
    @abstractmethod
    def value(self) -> int:
        """The hash of the message so far."""

    @property
    def name(self) -> str:
        """The algorithm's name in the catalogue."""
        return self.algorithm.name

    @property
    def digest_size(self) -> int:
        """The length of `digest()` in bytes."""
        return -(-self.algorithm.width // 8)

    def digest(self) -> bytes:
        """`value` as whole bytes, the most significant first."""
        return self.value.to_bytes(self.digest_size, "big")

    def hexdigest(self) -> str:
        """`digest()` in lower-case hex."""
        return self.digest().hex()

    def copy(self) -> Self:
        """An independent hash of the same message so far."""
        # Every model keeps its state in immutable values, so a shallow copy shares nothing.
        return copy.copy(self)

    def __repr__(self) -> str:
        return f"<{self.name} {self.hexdigest()}>"
