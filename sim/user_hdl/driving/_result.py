"""The forms in which a core may show its checksum, and how each turns into the checksum."""

from collections.abc import Sequence
from typing import NamedTuple

from hashfab.golden.parameters import trailer_order
from hashfab.sim.spec import CoreSpec


class Reading(NamedTuple):
    """Bit n of the checksum is bit `places[n]` of the port, XOR bit n of `flips`."""

    places: Sequence[int]
    flips: int

    def of(self, shown: int) -> int:
        return sum((shown >> place & 1) << at for at, place in enumerate(self.places)) ^ self.flips


def reading(spec: CoreSpec, raw_register: str | None, serial: bool) -> Reading:
    """For a step, it maps `crcIn` and `crcOut` alike, and is its own inverse."""
    crc, is_step = spec.algorithm, spec.role == "step"
    places, flips = list(range(crc.width)), 0
    if spec.swap_trailer and not serial:
        places = [crc.width - 8 - at // 8 * 8 + at % 8 for at in places]
    if raw_register:
        if (raw_register == "right") != (crc.refin if is_step else crc.refout):
            places.reverse()
        flips = 0 if is_step else crc.xorout
    return Reading(places, flips)


def assembled(spec: CoreSpec, raw_register: str | None, pieces: Sequence[int | None]) -> int | None:
    """A result from its pieces, which leave as a trailer goes, or as the register moves."""
    low_first = (
        raw_register == "right" if raw_register else trailer_order(spec.algorithm) == "little"
    )
    value, width = 0, spec.algorithm.width // len(pieces)
    for piece in pieces[::-1] if low_first != spec.swap_trailer else pieces:
        if piece is None:
            return None
        value = value << width | piece
    return value
