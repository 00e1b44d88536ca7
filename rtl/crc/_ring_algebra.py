"""Take zero padding back out of a CRC, and leave each byte in the lane where it is to be sent.

Padding multiplied the remainder R by a power of x. To undo that, add the multiple of the generator
P that clears R's low end: what is left above the zeros is the remainder without the padding. Count
bytes round a ring as long as the trailer, and nothing has to move:

    trailer on the ring = R + q * P, modulo x^width + 1

The quotient q is linear in R, and a shorter padding takes the first bytes of a longer one's q. So
one q serves every `keep`, with its bytes gated, and there is no shifter.
"""

from collections.abc import Callable
from dataclasses import dataclass

from hashfab.golden.parameters import CrcAlgorithm
from hashfab.rtl.xor import Matrix, apply, identity, invert, ones

from ._algebra import empty_value, lfsr


def affine(function: Callable[[int], int], inputs: int) -> tuple[Matrix, int]:
    """The matrix and the constant of a function that is an XOR of its input bits."""
    constant = function(0)
    return [function(unit) ^ constant for unit in identity(inputs)], constant


@dataclass(frozen=True)
class Unwinding:
    """For a loop whose state is `basis` times its registers, and a bus of `lanes` bytes."""

    crc: CrcAlgorithm
    lanes: int
    basis: Matrix

    @property
    def _initial(self) -> int:
        return empty_value(self.crc) ^ self.crc.xorout

    def whole_turns(self, count: int) -> tuple[Matrix, int]:
        """The loop's registers without `count` bytes of padding."""
        back = invert(lfsr(self.crc, 8 * count, reflected=self.crc.refout).feedback)
        inverse, initial = invert(self.basis), self._initial

        def unwound(state: int) -> int:
            return apply(inverse, apply(back, apply(self.basis, state) ^ initial) ^ initial)

        return affine(unwound, self.crc.width)

    def _on_ring(self, polynomial: int) -> int:
        """The bits of the ring that its terms fall on. x^0 is the padded remainder's last bit."""
        ring = 0
        for power in ones(polynomial):
            place = (self.lanes - 1 - power // 8) % (self.crc.width // 8)
            ring ^= 1 << 8 * place + (7 - power % 8 if self.crc.refout else power % 8)
        return ring

    def parts(self, count: int, done: int) -> tuple[Matrix, int]:
        """The ring without `done` bytes of padding, and above it `count` bytes of the quotient."""
        crc = self.crc
        order = identity(crc.width)[:: -1 if crc.refout else 1]

        def divided(state: int) -> int:
            rest = apply(order, apply(self.basis, state) ^ self._initial)
            ring, quotient = self._on_ring(rest), 0
            for power in range(8 * count):
                if rest >> power & 1:
                    quotient |= 1 << power
                    rest ^= (1 << crc.width | crc.poly) << power
                if power + 1 == 8 * done:
                    ring = self._on_ring(rest)
            return ring | quotient << crc.width

        return affine(divided, crc.width)

    def multiples(self, count: int) -> Matrix:
        """What each bit of the quotient's first `count` bytes adds to the ring."""
        generator = 1 << self.crc.width | self.crc.poly
        return [self._on_ring(generator << power) for power in range(8 * count)]
