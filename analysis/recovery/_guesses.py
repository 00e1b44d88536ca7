"""Where in a frame the checksum may lie, how it may be written, and how usual each choice is.

The shares of the choices at each step add up to at most 1, which `_odds` relies on.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ._framing import Framing, Trailer, orders, whole_bytes


class Place(NamedTuple):
    """A `Framing` before the field's size is known. `start` bytes precede message and field."""

    start: int = 0
    leading: bool = False
    gap: int = 0
    closing: int = 0
    word_bytes: int = 1

    @classmethod
    def of(cls, framing: Framing, width: int) -> "Place":
        start = framing.skip - framing.leading * (whole_bytes(width) + framing.gap)
        return cls(start, framing.leading, framing.gap, framing.closing, framing.word_bytes)

    @property
    def share(self) -> float:
        return _SHAPES[self._replace(start=0)] / ((self.start + 1) * (self.start + 2))

    @property
    def may_be_packed(self) -> bool:
        """Whether the message and the field are one run of bits."""
        return not self.leading and not self.gap and self.word_bytes == 1

    def framing(
        self, width: int, trailer: Trailer, *, left_aligned: bool = False, spare: int | None = None
    ) -> Framing:
        """With a number of `spare` bits, it is packed."""
        return Framing(
            trailer=trailer,
            skip=self.start + self.leading * (whole_bytes(width) + self.gap),
            word_bytes=self.word_bytes,
            left_aligned=left_aligned,
            leading=self.leading,
            gap=self.gap,
            closing=self.closing,
            packed=spare is not None,
            spare_bits=spare or 0,
        )

    def spans_as(self, other: "Place", frames: Sequence[bytes]) -> bool:
        """Whether each byte that only one of the two leaves out is the same in all `frames`."""
        head, tail = sorted([self.start, other.start]), sorted([self.closing, other.closing])
        ends = {(f[head[0] : head[1]], f[len(f) - tail[1] : len(f) - tail[0]]) for f in frames}
        return len(ends) < 2


_SHAPES = {
    Place(): 0.75,
    Place(closing=1): 0.08,
    Place(closing=2): 0.03,
    Place(gap=1): 0.015,
    Place(leading=True): 0.07,
    Place(leading=True, closing=1): 0.015,
    Place(leading=True, gap=1): 0.015,
    Place(word_bytes=2): 0.005,
    Place(word_bytes=4): 0.015,
    Place(word_bytes=8): 0.005,
}


def places(max_skip: int) -> list[Place]:
    return [shape._replace(start=start) for shape in _SHAPES for start in range(max_skip + 1)]


def aligned_framings(place: Place, width: int) -> Iterator[Framing]:
    """Those in which the field has its bytes to itself."""
    for trailer in orders(whole_bytes(width)):
        yield place.framing(width, trailer)
        if width % 8:
            yield place.framing(width, trailer, left_aligned=True)


def packed_framings(
    place: Place, width: int, reflected: bool, frames: Sequence[bytes]
) -> Iterator[Framing]:
    """Those in which a CRC shares a byte with the message. Spare bits must be alike in `frames`."""
    if not place.may_be_packed:
        return
    lasts = {frame[-place.closing - 1] for frame in frames if len(frame) > place.closing}
    for spare in range(8 if len(frames) > 2 else 1):
        if len({last >> 8 - spare if reflected else last % (1 << spare) for last in lasts}) > 1:
            return
        if (width + spare) % 8:
            yield place.framing(width, "little" if reflected else "big", spare=spare)


def order_share(trailer: Trailer, usual: Trailer, size: int) -> float:
    if size == 1:
        return 1
    return 0.7 if trailer == usual else 0.03 if trailer.endswith("halves") else 0.24


def framing_share(framing: Framing, width: int, usual: Trailer) -> float:
    place = Place.of(framing, width).share
    if framing.packed:
        return place * (0.005 if framing.spare_bits else 0.5)
    alignment = 0.965 if width % 8 == 0 else 0.155 if framing.left_aligned else 0.31
    return place * alignment * order_share(framing.trailer, usual, whole_bytes(width))


def reflection_share(refin: bool, refout: bool) -> float:
    return 0.45 if refin == refout else 0.05
