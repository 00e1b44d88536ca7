"""The ways in which a frame may hold a message and its checksum."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from hashfab.golden import checksum
from hashfab.golden.crc import Crc
from hashfab.golden.parameters import Algorithm, CrcAlgorithm

Trailer = Literal["little", "big", "little-halves", "big-halves"]


@dataclass(frozen=True, kw_only=True)
class Framing:
    """How a frame holds its message and its checksum.

    Parameters
    ----------
    trailer : "big", "little", "big-halves" or "little-halves"
        The checksum's byte order; with `-halves`, its two halves then change places.
    skip : int
        The bytes before the first covered one.
    word_bytes : int
        The message is covered in words of this size, each from its last byte to its first.
    left_aligned : bool
        A checksum that is not whole bytes has all zeros or all ones below it, not zeros above it.
    leading : bool
        The checksum is in front of the message, among the `skip` bytes, and not after it.
    gap : int
        Bytes between the message and the checksum, which are not covered.
    closing : int
        Bytes at the end of the frame, after both, which are not covered.
    packed : bool
        A CRC follows the message's last bit, in the same byte. If `trailer` is "little", each
        byte is sent from bit 0.
    spare_bits : int
        Bits that fill the last byte after a packed CRC.
    """

    trailer: Trailer = "big"
    skip: int = 0
    word_bytes: int = 1
    left_aligned: bool = False
    leading: bool = False
    gap: int = 0
    closing: int = 0
    packed: bool = False
    spare_bits: int = 0


class Parts(NamedTuple):
    """A frame taken apart: the whole bytes of its `message`, any further `bits`, and the `value`
    that its checksum field holds."""

    message: bytes
    bits: tuple[int, ...]
    value: int


def whole_bytes(bits: int) -> int:
    return -(-bits // 8)


def trailer_size(algorithm: Algorithm) -> int:
    return whole_bytes(algorithm.width)


def orders(size: int) -> tuple[Trailer, ...]:
    """The byte orders that differ for a field of `size` bytes."""
    if size >= 4 and size % 2 == 0:
        return "big", "little", "big-halves", "little-halves"
    return ("big", "little") if size > 1 else ("big",)


def trailers(algorithm: Algorithm) -> tuple[Trailer, ...]:
    """The orders that differ for a checksum of this size."""
    return orders(trailer_size(algorithm))


def slices(framing: Framing, size: int) -> tuple[slice, slice]:
    """Where the message is, and where a field of `size` bytes is."""
    end = -framing.closing or None
    if framing.leading:
        field_end = framing.skip - framing.gap
        return slice(framing.skip, end), slice(field_end - size, field_end)
    field_start = -framing.closing - size
    return slice(framing.skip, field_start - framing.gap), slice(field_start, end)


def _unpack(message: bytes, field: int, width: int, framing: Framing) -> Parts:
    spare, mask = framing.spare_bits, (1 << width) - 1
    shared = range(-(width + spare) % 8)
    if framing.trailer == "little":
        return Parts(message, tuple(field >> at & 1 for at in shared), field >> len(shared) & mask)
    bits = tuple(field >> width + spare + at & 1 for at in reversed(shared))
    return Parts(message, bits, field >> spare & mask)


def split(frame: bytes, width: int, framing: Framing) -> Parts | None:
    """None if `frame` cannot hold a checksum of `width` bits in that way."""
    size, word = whole_bytes(width + framing.spare_bits), framing.word_bytes
    if len(frame) < framing.skip + framing.closing + (0 if framing.leading else size + framing.gap):
        return None
    covered, place = slices(framing, size)
    message, field = frame[covered], frame[place]
    if word > 1:
        if len(message) % word:
            return None
        swapped = bytearray(len(message))
        for lane in range(word):
            swapped[lane::word] = message[word - 1 - lane :: word]
        message = bytes(swapped)
    if framing.trailer.endswith("halves"):
        field = field[size // 2 :] + field[: size // 2]
    value = int.from_bytes(field, "big" if framing.trailer.startswith("big") else "little")
    if framing.packed:
        return _unpack(message, value, width, framing)
    if framing.left_aligned:
        room = 1 << 8 * size - width
        value, padding = divmod(value, room)
        if padding not in (0, room - 1):
            return None
    return None if value >> width else Parts(message, (), value)


def computed(algorithm: Algorithm, parts: Parts) -> int:
    if not isinstance(algorithm, CrcAlgorithm):
        return checksum(algorithm, parts.message)
    model = Crc(algorithm, parts.message)
    if parts.bits:
        model.update_bits(parts.bits)
    return model.value


def fits(frame: bytes, algorithm: Algorithm, framing: Framing) -> bool:
    parts = split(frame, algorithm.width, framing)
    return parts is not None and computed(algorithm, parts) == parts.value


def search(
    frames: Sequence[bytes],
    algorithms: Iterable[Algorithm],
    framings: Callable[[Algorithm], Iterable[Framing]],
) -> Iterator[tuple[Algorithm, Framing]]:
    """Each algorithm and framing that fits all of the frames."""
    # Nearly every guess fails at its first frame, so let that be the cheapest.
    ordered = sorted(frames, key=len)
    for algorithm in algorithms:
        for framing in framings(algorithm):
            if all(fits(frame, algorithm, framing) for frame in ordered):
                yield algorithm, framing
