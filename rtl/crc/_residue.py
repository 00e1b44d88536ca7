# amaranth: UnusedElaboratable=no
"""Check a frame with no need of its CRC.

Run the whole frame through the LFSR, trailer included and unused lanes zero. A good frame leaves a
residue that depends only on how many lanes were unused. `keep` is a run of ones, so the differences
between those residues are linear in `keep`: give each of its bits a column of the input matrix, and
every good frame leaves the same state. That is compared in the loop's own basis.
"""

from itertools import pairwise
from typing import Any

from amaranth import Module

from hashfab.golden.parameters import CrcAlgorithm
from hashfab.rtl.core import Kernel
from hashfab.rtl.xor import apply, invert

from ._algebra import Recurrence, codeword_value, empty_value, recurrence, shallow_recurrence
from ._masked_loop import MaskedLoop, in_lane_order, is_natural


def _with_keep(crc: CrcAlgorithm, lanes: int) -> tuple[Recurrence, int]:
    """The recurrence on a word and `keep[1:]`, and the state in which it leaves a good frame."""
    step, basis = shallow_recurrence(crc, 8 * lanes)
    inverse, byte = invert(basis), recurrence(crc, 8)
    residues = [codeword_value(crc) ^ empty_value(crc)]  # by the count of unused lanes
    while len(residues) < lanes:
        residues.append(byte.advance(residues[-1], 0))
    residues = [apply(inverse, residue) for residue in residues]
    columns = [fewer ^ more for fewer, more in pairwise(reversed(residues))]
    # The columns of a full beat must add nothing.
    constant = step.constant ^ residues[0] ^ residues[-1]
    return Recurrence(step.feedback, in_lane_order(crc, step.feed) + columns, constant), residues[0]


class CrcResidue(Kernel):
    """Takes whole frames. `value` is zero if one ends in its CRC, and is no shorter than that."""

    suits = staticmethod(is_natural)

    def __init__(self, crc: CrcAlgorithm, *, lanes: int, arch: str, lut_size: int) -> None:
        super().__init__(lanes=lanes, width=crc.width)
        step, self._good = _with_keep(crc, lanes)
        self._loop = MaskedLoop(step, lanes=lanes, arch=arch, lut_size=lut_size)
        self.latency = self._loop.latency

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        self._loop.follow(m, self)
        m.d.comb += self.value.eq(self._loop.value ^ self._good)
        return m
