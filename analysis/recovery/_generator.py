"""Solve for a CRC's generator polynomial.

Read as a polynomial, a frame whose message has L bits leaves the remainder init * x^L + xorout.
So the sum of two frames of one length is a multiple of the generator, and three frames of three
lengths can be combined into one too. The generator divides the GCD of those multiples.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

from hashfab.golden.crc import reflect
from hashfab.golden.parameters import CrcAlgorithm

from ._constants import solved_guesses
from ._framing import Framing, Trailer, orders, split, whole_bytes
from ._guesses import Place, order_share, packed_framings, reflection_share
from ._odds import SOLVED_WIDTHS, Guess
from ._polynomials import degree, divisors, gcd, over_binomial, without_x
from ._work import Work

_REFLECTED_BYTES = bytes(reflect(byte, 8) for byte in range(256))
# A GCD this short is factored as it is: each further frame might be a damaged one.
_SHORT_GCD = SOLVED_WIDTHS[-1] + 8
_LONGEST_FACTORED = 2048
_MOST_DIVISORS = 512


class Style(NamedTuple):
    """A CRC's reflections, and the byte order of its field."""

    refin: bool
    refout: bool
    trailer: Trailer

    @property
    def usual_order(self) -> Trailer:
        return "little" if self.refout else "big"

    @property
    def share(self) -> float:
        order = order_share(self.trailer, self.usual_order, size=2)
        return reflection_share(self.refin, self.refout) * order

    @property
    def serial(self) -> bool:
        """Whether the field's bits carry on in the order of the message's."""
        return self.refin == self.refout and self.trailer == self.usual_order


STYLES = tuple(Style(*each) for each in product((False, True), (False, True), orders(4)))


def _codewords(
    frames: Iterable[bytes], width: int, framing: Framing, style: Style
) -> Iterator[tuple[int, int]]:
    """Each frame's message length in bits, and the frame as a polynomial."""
    for frame in frames:
        if parts := split(frame, width, framing):
            message = parts.message.translate(_REFLECTED_BYTES) if style.refin else parts.message
            value = reflect(parts.value, width) if style.refout else parts.value
            yield 8 * len(message), int.from_bytes(message) << width | value


def _multiples(codewords: Iterable[tuple[int, int]]) -> Iterator[int]:
    """Sums of frames in which init and xorout cancel, each from as few frames as can be."""
    firsts: dict[int, int] = {}
    for length, codeword in codewords:
        if length in firsts:
            yield codeword ^ firsts[length]
            continue
        firsts[length] = codeword
        if len(firsts) > 2:
            (a, first), (b, second), *_ = firsts.items()
            near, far = first ^ second, first ^ codeword
            multiple = near << a ^ near << length ^ far << a ^ far << b
            # Both multipliers have this factor, which says nothing of the generator.
            yield over_binomial(without_x(multiple), math.gcd(b - a, length - a))


def _generators(codewords: Iterable[tuple[int, int]], widths: range, work: Work) -> list[int]:
    if widths[-1] < work.least_width:
        return []
    common = 0
    work.charge(300)
    for multiple in map(without_x, filter(None, _multiples(codewords))):
        if not common:
            common = multiple
            continue
        work.charge_division(max(common, multiple).bit_length())
        if degree(common := gcd(common, multiple)) <= _SHORT_GCD:
            break
    if not widths[0] <= degree(common) <= _LONGEST_FACTORED:
        return []
    work.charge_division(degree(common), times=2 * min(widths[-1], degree(common) // 2))
    return divisors(common, widths, _MOST_DIVISORS)


def _field_widths(
    place: Place, trailer: Trailer, size: int, frames: Sequence[bytes]
) -> Iterator[tuple[int, Framing]]:
    """The widths that a field of `size` bytes may hold, going by the bits that may be padding."""
    full = 8 * size
    framing = place.framing(full, trailer)
    yield full, framing
    values = [parts.value for frame in frames if (parts := split(frame, full, framing))]
    used = max(values, default=0).bit_length()
    for width in range(max(used, full - 7, SOLVED_WIDTHS[0]), min(used + 5, full)):
        yield width, framing
    for width in range(full - 1, max(full - 8, SOLVED_WIDTHS[0] - 1), -1):
        room = 1 << full - width
        if len({value % room for value in values}) > 1 or not values:
            return
        if values[0] % room in (0, room - 1):
            yield width, place.framing(width, trailer, left_aligned=True)


def _readings(
    place: Place, style: Style, frames: Sequence[bytes], work: Work
) -> Iterator[tuple[int, Framing]]:
    """Each generator that the first few `frames` allow, with the framing that gives it."""
    if one_run := style.serial and place.may_be_packed:
        # Message and CRC are one polynomial wherever they meet, so one GCD serves every width.
        codewords = _codewords(frames, 8, place.framing(8, "big"), style)
        for generator in _generators(codewords, SOLVED_WIDTHS, work):
            if (width := degree(generator)) % 8 == 0:
                yield generator, place.framing(width, style.trailer if width > 8 else "big")
            for framing in packed_framings(place, width, style.refin, frames[:4]):
                yield generator, framing
    for size in range(1, whole_bytes(SOLVED_WIDTHS[-1]) + 1):
        if style.trailer not in (orders(size) if size > 1 else [style.usual_order]):
            continue
        trailer = style.trailer if size > 1 else "big"
        work.charge(200)
        for width, framing in _field_widths(place, trailer, size, frames[:4]):
            if width % 8 or not one_run:
                codewords = _codewords(frames, width, framing, style)
                for generator in _generators(codewords, range(width, width + 1), work):
                    yield generator, framing


def crc_guesses(place: Place, style: Style, frames: Sequence[bytes], work: Work) -> Iterator[Guess]:
    """The CRCs that fit the first three or four `frames`, and most of the others."""
    for generator, framing in _readings(place, style, frames, work):
        if work.spent:
            return
        if (width := degree(generator)) < work.least_width:
            continue
        bare = CrcAlgorithm(width=width, poly=generator, refin=style.refin, refout=style.refout)
        yield from solved_guesses(bare, framing, frames, work)
