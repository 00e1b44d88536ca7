"""What defines a Bloom filter unit: its size, its hashes' constants and its saved contents.

No key is hashed here, so hardware may import it. A change to the constants or to the order of the
bits makes saved contents unusable, and needs a new `HASHING_VERSION` and `FORMAT_VERSION`.
"""

import math
import struct
import zlib
from dataclasses import dataclass, field
from typing import NamedTuple, Self

from .arguments import require_int, require_rate
from .errors import InputError

__all__ = [
    "FORMAT_VERSION",
    "MAX_HASHES",
    "MAX_KEY_WIDTH",
    "MAX_SIZE",
    "BloomContents",
    "BloomParameters",
]

FORMAT_VERSION = 2
HASHING_VERSION = 1  # which bits a key selects; boards report it
MAX_HASHES = 32
MAX_KEY_WIDTH = 128
MAX_SIZE = 1 << 24

_MIN_BANK_SIZE = 8
# Simon's word widths, each with the rounds after which one changed key bit flips every bit of
# the word half of the time.
_OPENING_ROUNDS = {16: 9, 24: 11, 32: 13, 48: 15, 64: 19}
_GOLDEN_RATIO = 0x9E3779B97F4A7C15
_MAGIC = b"\x89hfbloom"
_HEADER = struct.Struct("<8sBBBB")  # magic, version, key width, hashes, index width
_CRC_BYTES = 4


def _bank_size(at_least: float) -> int:
    return max(_MIN_BANK_SIZE, 1 << (math.ceil(at_least) - 1).bit_length())


def _crc(body: bytes) -> bytes:
    return zlib.crc32(body).to_bytes(_CRC_BYTES, "little")


def _fill(bank_size: int, items: int) -> float:
    """The share of a bank's bits that `items` keys are expected to set."""
    return 1 - (1 - 1 / bank_size) ** items


class _Schedule(NamedTuple):
    """The hashes as Simon rounds: a constant for each, and a hash from each but the first few."""

    word_width: int
    opening_rounds: int
    constants: tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class BloomParameters:
    """A filter of `size` bits, split into one bank for each of its `hashes`.

    `size` is rounded up until a bank is a power of two. `items` is only the load at which
    `error_rate` is stated: unless given, the number of keys that sets half of the bits.

    Keys are integers of `key_width` bits. A value out of range raises `InputError`.
    """

    size: int = 16384
    hashes: int = 4
    key_width: int = 32
    items: int = field(default=0, compare=False)

    def __post_init__(self) -> None:
        require_int("key width in bits", self.key_width, 1, MAX_KEY_WIDTH)
        require_int("hashes", self.hashes, 1, MAX_HASHES)
        require_int("size in bits", self.size, 1, MAX_SIZE)
        size = self.hashes * _bank_size(self.size / self.hashes)
        if size > MAX_SIZE:
            raise InputError(
                f"{self.size} bits in {self.hashes} banks round up to {size}; "
                f"the limit is {MAX_SIZE} bits"
            )
        object.__setattr__(self, "size", size)
        object.__setattr__(self, "items", self.items or int(self.bank_size * math.log(2)))
        require_int("items", self.items, 1, MAX_SIZE)

    @classmethod
    def for_items(cls, items: int, error_rate: float, *, key_width: int = 32) -> Self:
        """The smallest banks that `items` keys at most half fill, and as few as reach the rate."""
        require_int("items", items, 1, MAX_SIZE)
        require_rate("error rate", error_rate)
        bank_size = _bank_size(items / math.log(2))
        hashes = math.ceil(math.log(error_rate, _fill(bank_size, items)))
        wanted = f"{items} items at an error rate of {error_rate:g} need"
        if hashes > MAX_HASHES:
            raise InputError(f"{wanted} {hashes} hashes; the limit is {MAX_HASHES}")
        if hashes * bank_size > MAX_SIZE:
            raise InputError(f"{wanted} {hashes * bank_size} bits; the limit is {MAX_SIZE}")
        return cls(size=hashes * bank_size, hashes=hashes, key_width=key_width, items=items)

    @property
    def bank_size(self) -> int:
        return self.size // self.hashes

    @property
    def index_width(self) -> int:
        return self.bank_size.bit_length() - 1

    @property
    def error_rate(self) -> float:
        """The expected false-positive rate with `items` keys in the filter."""
        return self.error_rate_at(self.items)

    def error_rate_at(self, items: int) -> float:
        """The expected false-positive rate with this many different keys in the filter."""
        return _fill(self.bank_size, items) ** self.hashes

    def require_key(self, key: int) -> None:
        """Raise `InputError` unless `key` is an integer of at most `key_width` bits."""
        if require_int("a key", key, 0) >> self.key_width:
            raise InputError(
                f"the key needs {key.bit_length()} bits; the filter's key width is {self.key_width}"
            )

    def __str__(self) -> str:
        hashes = f"{self.hashes} hash{'es' * (self.hashes > 1)}"
        return f"{self.size} bits, {hashes}, {self.key_width}-bit keys"

    def _schedule(self) -> _Schedule:
        needed = max(self.key_width / 2, self.index_width)
        width = min(width for width in _OPENING_ROUNDS if width >= needed)
        rounds = _OPENING_ROUNDS[width] + self.hashes - 1
        multiples = (count * _GOLDEN_RATIO % 2**64 for count in range(1, rounds + 1))
        return _Schedule(width, _OPENING_ROUNDS[width], tuple(m >> 64 - width for m in multiples))


@dataclass(frozen=True)
class BloomContents:
    """The bits of a filter: bank 0 first, and the lowest index in the lowest bit of a byte.

    `InputError` is raised unless `bits` has the size that `parameters` gives.
    """

    parameters: BloomParameters
    bits: bytes = field(repr=False)

    def __post_init__(self) -> None:
        if 8 * len(self.bits) != self.parameters.size:
            raise InputError(
                f"the contents hold {8 * len(self.bits)} bits, "
                f"but the filter has {self.parameters.size}"
            )

    def bank(self, number: int) -> list[int]:
        """One bank's bits, by index."""
        length = self.parameters.bank_size // 8
        packed = self.bits[number * length : (number + 1) * length]
        return [byte >> bit & 1 for byte in packed for bit in range(8)]

    @property
    def error_rate(self) -> float:
        """The chance that a key which was never added finds all of its bits set."""
        shape = self.parameters
        return math.prod(sum(self.bank(bank)) / shape.bank_size for bank in range(shape.hashes))

    def to_bytes(self) -> bytes:
        """A file's worth: the format's version, the parameters, the bits and their CRC-32."""
        shape = self.parameters
        fields = (FORMAT_VERSION, shape.key_width, shape.hashes, shape.index_width)
        body = _HEADER.pack(_MAGIC, *fields) + self.bits
        return body + _crc(body)

    @staticmethod
    def is_saved(data: bytes) -> bool:
        """Whether `data` begins as the result of `to_bytes` does, in any version."""
        return data.startswith(_MAGIC)

    @classmethod
    def from_bytes(cls, saved: bytes) -> Self:
        """The inverse of `to_bytes`, in any version so far. Damage raises `InputError`."""
        if not cls.is_saved(saved) or len(saved) < _HEADER.size:
            raise InputError("these are not the saved contents of a Bloom filter")
        _, version, key_width, hashes, index_width = _HEADER.unpack_from(saved)
        if not 1 <= version <= FORMAT_VERSION:
            raise InputError(
                f"the contents have format version {version}, and this hashfab reads versions 1 to "
                f"{FORMAT_VERSION}: they are damaged, or need a newer hashfab"
            )
        if version > 1:  # version 1 has no CRC
            saved, crc = saved[:-_CRC_BYTES], saved[-_CRC_BYTES:]
            if crc != _crc(saved):
                raise InputError(
                    "the contents are damaged: their CRC-32 is wrong. Fill a filter from the keys "
                    "again"
                )
        parameters = BloomParameters(size=hashes << index_width, hashes=hashes, key_width=key_width)
        return cls(parameters, bytes(saved[_HEADER.size :]))
