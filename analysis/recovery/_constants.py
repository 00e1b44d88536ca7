"""Solve for `init` and `xorout`, once the generator is known.

Each length of message gives one linear equation: init * x^L + xorout is a known remainder. One
length leaves either constant free. A generator with the factor x + 1 leaves at least two solutions
at any number of lengths, and those give the same CRC for every message.
"""

import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from hashfab.golden.catalogue import CRCS
from hashfab.golden.crc import reflect
from hashfab.golden.parameters import CrcAlgorithm

from ._framing import Framing, computed, split
from ._odds import NAMED_SHARE, Guess, generator_share
from ._polynomials import power_of_x, product, remainder
from ._work import Work

_CATALOGUE = {crc: crc for crc in CRCS}
# How often designers make each constant zeros or ones, and not something of their own.
_PLAIN_INIT, _PLAIN_XOROUT = 0.25, 0.4
_MOST_FREE_BITS_LISTED = 2


class _Equation(NamedTuple):
    length: int
    residue: int


@dataclass(frozen=True)
class _Solutions:
    """`base` plus any sum of the `free` vectors. Each is init, above the unreflected xorout."""

    base: int
    free: tuple[int, ...]

    def where(self, linear: Callable[[int], int], wanted: int) -> "_Solutions | None":
        """Those that the `linear` function takes to `wanted`, by Gaussian elimination."""
        pivots: dict[int, tuple[int, int]] = {}

        def reduced(image: int, vector: int) -> tuple[int, int]:
            while pivot := pivots.get(image.bit_length()):
                image, vector = image ^ pivot[0], vector ^ pivot[1]
            return image, vector

        free = []
        for image, vector in (reduced(linear(each), each) for each in self.free):
            if image:
                pivots[image.bit_length()] = image, vector
            else:
                free.append(vector)
        left, base = reduced(linear(self.base) ^ wanted, self.base)
        return None if left else _Solutions(base, tuple(free))

    def listed(self) -> list[int]:
        found = [self.base]
        for vector in self.free:
            found += [each ^ vector for each in found]
        return found


class _System:
    def __init__(self, bare: CrcAlgorithm, work: Work) -> None:
        self._bare, self._work = bare, work
        self._width, self._ones = bare.width, (1 << bare.width) - 1
        self._generator = 1 << bare.width | bare.poly

    def _left_side(self, length: int) -> Callable[[int], int]:
        shift = power_of_x(length, self._generator)
        return lambda both: (
            remainder(product(shift, both >> self._width), self._generator) ^ both & self._ones
        )

    def holds(self, equation: _Equation, both: int) -> bool:
        return self._left_side(equation.length)(both) == equation.residue

    def solve(self, equations: Iterable[_Equation]) -> tuple[_Solutions, list[_Equation]] | None:
        """Meet each equation that agrees with those before it, unless too many do not.

        Also returns the equations that narrowed the solutions down.
        """
        solutions = _Solutions(0, tuple(1 << bit for bit in range(2 * self._width)))
        residues: dict[int, int] = {}
        deciding, lead = [], 0
        for equation in equations:
            length, residue = equation
            if length not in residues:
                self._work.charge(2 * self._width * (len(solutions.free) + 10))
                if narrower := solutions.where(self._left_side(length), residue):
                    deciding += [equation] * (len(narrower.free) < len(solutions.free))
                    solutions, residues[length] = narrower, residue
            lead += 1 if residues.get(length) == residue else -1
            if lead < 0:
                return None
        return (solutions, deciding) if lead else None

    def simplest(self, solutions: _Solutions) -> tuple[list[int], float]:
        """The solutions worth naming, and the share that all of them have together."""
        width, ones = self._width, self._ones
        self._work.charge(12 * width * (len(solutions.free) + 2))
        found, share = [], 0.0
        for xorout, init in itertools.product((0, ones, None), repeat=2):
            chosen: _Solutions | None = solutions
            if chosen and xorout is not None:
                chosen = chosen.where(lambda both: both & ones, xorout)
            if chosen and init is not None:
                chosen = chosen.where(lambda both: both >> width, init)
            if chosen:
                each = 2.0 ** len(chosen.free)
                for constant, plain in (init, _PLAIN_INIT), (xorout, _PLAIN_XOROUT):
                    each *= (1 - plain) / 2**width if constant is None else plain / 2
                share += each
                found += chosen.listed() if len(chosen.free) <= _MOST_FREE_BITS_LISTED else []
        return list(dict.fromkeys(found or [solutions.base])), share

    def crc(self, both: int) -> CrcAlgorithm:
        init, xorout = divmod(both, 1 << self._width)
        xorout = reflect(xorout, self._width) if self._bare.refout else xorout
        return replace(self._bare, init=init, xorout=xorout)


def _equations(
    bare: CrcAlgorithm, framing: Framing, frames: Sequence[bytes], work: Work
) -> Iterator[_Equation]:
    for frame in frames:
        if parts := split(frame, bare.width, framing):
            work.charge_checksum(bare, len(frame))
            residue = computed(bare, parts) ^ parts.value
            length = 8 * len(parts.message) + len(parts.bits)
            yield _Equation(length, reflect(residue, bare.width) if bare.refout else residue)


def solved_guesses(
    bare: CrcAlgorithm, framing: Framing, frames: Sequence[bytes], work: Work
) -> Iterator[Guess]:
    """`bare` with constants that make it fit most of the `frames`."""
    system = _System(bare, work)
    work.charge(1500)
    equations = list(_equations(bare, framing, frames, work))
    if not (solved := system.solve(equations)):
        return
    # The only frame of its length fits whatever it holds, so it may be a damaged one.
    lengths = Counter(equation.length for equation in equations)
    lone = [equation for equation in solved[1] if lengths[equation.length] == 1]
    for doubted in None, *lone[: 3 if len(equations) > 3 else 0]:
        if doubted:
            solved = system.solve(each for each in equations if each != doubted)
        if not solved:
            continue
        simplest, share = system.simplest(solved[0])
        share *= generator_share(bare)
        for both in simplest:
            if not doubted or not system.holds(doubted, both):
                crc = system.crc(both)
                named = NAMED_SHARE * (crc in _CATALOGUE)
                yield Guess(_CATALOGUE.get(crc, crc), framing, named or share)
