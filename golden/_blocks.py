"""The Merkle-Damgard construction, which MD5, SHA-1, SHA-256 and Tiger share."""

import struct
from abc import abstractmethod
from typing import ClassVar

from ._hash import Hash
from .arguments import Bytes, as_bytes

Words = tuple[int, ...]


class BlockHash(Hash):
    """Pad the message to whole blocks, and compress each in turn into a state of a few words."""

    block_size = 64
    initial_state: ClassVar[Words]
    # As `struct` writes them: "<" or ">" for the byte order, "I" or "Q" for 32 or 64 bits.
    _order: ClassVar[str]
    _word: ClassVar[str] = "I"
    _first_padding_byte: ClassVar[bytes] = b"\x80"

    def __init__(self, data: Bytes = b"") -> None:
        self._state = self.initial_state
        self._partial_block = b""
        self._length = 0
        self.update(data)

    @staticmethod
    @abstractmethod
    def compress(state: Words, block: Words) -> Words:
        """The state after one more block of the message."""

    def _state_after(self, blocks: bytes) -> Words:
        state = self._state
        layout = self._order + self._word * (self.block_size // struct.calcsize(self._word))
        for block in struct.iter_unpack(layout, blocks):
            state = self.compress(state, block)
        return state

    def update(self, data: Bytes) -> None:
        data = as_bytes(data)
        pending = self._partial_block + data
        whole = len(pending) - len(pending) % self.block_size
        self._state = self._state_after(pending[:whole])
        self._partial_block = pending[whole:]
        self._length += len(data)

    @property
    def value(self) -> int:
        tail = self._partial_block + self._first_padding_byte
        length = struct.pack(f"{self._order}Q", 8 * self._length % 2**64)
        zeros = bytes(-len(tail + length) % self.block_size)
        state = self._state_after(tail + zeros + length)
        return int.from_bytes(struct.pack(self._order + self._word * len(state), *state), "big")
