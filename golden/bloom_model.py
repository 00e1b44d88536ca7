"""The Bloom filter unit, bit for bit: it gives the hardware's answers, false positives included.

The hashes are rounds of the block cipher Simon (Beaulieu et al., 2013), with fixed constants for
round keys. Nothing about them is secret.
"""

from typing import Self

from .bloom_parameters import BloomContents, BloomParameters

__all__ = ["BloomModel"]


def _simon_round(upper: int, lower: int, constant: int, width: int) -> tuple[int, int]:
    def rotated(left: int) -> int:
        return (upper << left | upper >> width - left) % (1 << width)

    return lower ^ (rotated(1) & rotated(8)) ^ rotated(2) ^ constant, upper


class BloomModel:
    """A set of integer keys that may claim to hold a key which was never added.

    It gives the answers of the hardware unit that has the same `parameters`.
    """

    def __init__(self, parameters: BloomParameters) -> None:
        self.parameters = parameters
        self._schedule = parameters._schedule()
        self.clear()

    @classmethod
    def from_contents(cls, contents: BloomContents) -> Self:
        model = cls(contents.parameters)
        model._bits[:] = contents.bits
        return model

    @property
    def contents(self) -> BloomContents:
        """A copy of the bits, to save or to start hardware with."""
        return BloomContents(self.parameters, bytes(self._bits))

    def indices(self, key: int) -> list[int]:
        """The bit that `key` selects in each bank."""
        self.parameters.require_key(key)
        width, opening_rounds, constants = self._schedule
        upper, lower = divmod(key, 1 << width)
        words = []
        for constant in constants:
            upper, lower = _simon_round(upper, lower, constant, width)
            words.append(upper)
        bank_size = self.parameters.bank_size
        return [word % bank_size for word in words[opening_rounds - 1 :]]

    def _places(self, key: int) -> list[tuple[int, int]]:
        """The byte and the bit in it, for each bank."""
        bank_size = self.parameters.bank_size
        return [divmod(bank * bank_size + at, 8) for bank, at in enumerate(self.indices(key))]

    def __contains__(self, key: int) -> bool:
        return all(self._bits[byte] >> bit & 1 for byte, bit in self._places(key))

    def add(self, key: int) -> bool:
        """Add `key`, and return whether it seemed to be there already."""
        present = key in self
        for byte, bit in self._places(key):
            self._bits[byte] |= 1 << bit
        return present

    def clear(self) -> None:
        """Forget every key."""
        self._bits = bytearray(self.parameters.size // 8)
