"""The serial protocol's numbers and framing, as docs/protocol.md gives them."""

import zlib
from dataclasses import dataclass
from enum import IntEnum
from typing import Self

from hashfab.golden.bloom_parameters import HASHING_VERSION, BloomParameters
from hashfab.golden.errors import InputError, ToolError

VERSION = 1
BAUD = 1_000_000

FLAG = 0x7E
ESCAPE = 0x7D
ESCAPE_MASK = 0x20
FRAME_CRC = "crc-32-ieee"
CRC_BYTES = 4
HEADER_BYTES = 2
BUFFER_BYTES = 1024
MAX_PAYLOAD = 1016
REPLY_BIT = 0x80

# A core's place here is its bit in the reply to INFO, so new ones go at the end.
CORES = ("bloom", "crc-16-ansi", "crc-32-ieee", "fnv1a-32", "fletcher-32", "adler-32")
KEY_BYTES = 4


class Command(IntEnum):
    INFO = 0
    BEGIN = 1
    CONTINUE = 2
    QUERY = 3
    ADD = 4
    CLEAR = 5


class Status(IntEnum):
    OK = 0
    UNKNOWN_COMMAND = 1
    NO_MESSAGE = 2
    PARTIAL_KEY = 3


def encode_frame(body: bytes) -> bytes:
    guarded = body + zlib.crc32(body).to_bytes(CRC_BYTES, "little")
    for special in ESCAPE, FLAG:
        guarded = guarded.replace(bytes([special]), bytes([ESCAPE, special ^ ESCAPE_MASK]))
    return bytes([FLAG, *guarded, FLAG])


def decode_frame(between_flags: bytes) -> bytes | None:
    """A frame's body, or None if it is damaged."""
    for special in FLAG, ESCAPE:
        escaped = bytes([ESCAPE, special ^ ESCAPE_MASK])
        between_flags = between_flags.replace(escaped, bytes([special]))
    body, crc = between_flags[:-CRC_BYTES], between_flags[-CRC_BYTES:]
    intact = len(body) >= HEADER_BYTES and zlib.crc32(body) == int.from_bytes(crc, "little")
    return body if intact else None


def encode_keys(keys: list[int]) -> bytes:
    return b"".join(key.to_bytes(KEY_BYTES, "little") for key in keys)


@dataclass(frozen=True, kw_only=True)
class BoardInfo:
    """What a board says of itself. `bloom` is None if it has no Bloom unit.

    `name` is the board's, `cores` names its cores, and `version` is that of its protocol.
    """

    name: str
    cores: tuple[str, ...]
    bloom: BloomParameters | None
    version: int = VERSION

    @property
    def checksums(self) -> tuple[str, ...]:
        """The cores other than the Bloom unit, in the order of their values in a reply."""
        return tuple(core for core in CORES[1:] if core in self.cores)

    def _to_bytes(self) -> bytes:
        """The reply to INFO, but for its last byte: the result of the self-test."""
        present = sum(1 << CORES.index(core) for core in self.cores)
        shape = self.bloom
        bloom = (HASHING_VERSION, shape.hashes, shape.index_width) if shape else (0, 0, 0)
        return bytes([self.version, *present.to_bytes(2, "little"), *bloom]) + self.name.encode()

    @classmethod
    def _from_bytes(cls, data: bytes) -> Self:
        """From the whole reply to INFO. Of another version, only the first byte is known."""
        if data and data[0] != VERSION:
            raise _out_of_step("protocol", data[0], VERSION)
        if len(data) < 7:
            raise ToolError("the board's description of itself is cut short: load it again")
        present = int.from_bytes(data[1:3], "little")
        cores = tuple(core for bit, core in enumerate(CORES) if present >> bit & 1)
        bloom = _bloom(*data[3:6]) if "bloom" in cores else None
        return cls(name=data[6:-1].decode(errors="replace"), cores=cores, bloom=bloom)


def _bloom(version: int, hashes: int, index_width: int) -> BloomParameters:
    if version != HASHING_VERSION:
        raise _out_of_step("Bloom filter hashing", version, HASHING_VERSION)
    try:
        return BloomParameters(size=hashes << index_width, hashes=hashes, key_width=8 * KEY_BYTES)
    except InputError as error:
        raise ToolError(f"the board describes an impossible Bloom filter: {error}") from None


def _out_of_step(what: str, theirs: int, ours: int) -> ToolError:
    return ToolError(
        f"the board has {what} version {theirs}, and this hashfab has version {ours}: "
        "run `hashfab board load BOARD`"
    )
