"""Searches for a multiple of a CRC's generator that has few terms: an error that the CRC misses.

A multiple is given as the set of its exponents. Work is counted in steps of about one set look-up,
never in seconds, so that an answer does not depend on the machine.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from math import comb, isqrt

from hashfab.golden.crc import combine, shift_bit
from hashfab.golden.parameters import CrcAlgorithm

# Sums held at once: under 1 GB, even at 128 bits each.
_MOST_SUMS = 10_000_000
_STEPS_PER_SHIFT = 4
_STEPS_PER_POSITION = 40
_BATCH_BITS = 12


def exponents(polynomial: int) -> set[int]:
    return {place for place in range(polynomial.bit_length()) if polynomial >> place & 1}


def generator_of(crc: CrcAlgorithm) -> int:
    return 1 << crc.width | crc.poly


def _powers_of_x(crc: CrcAlgorithm) -> Iterator[int]:
    power = 1
    while True:
        yield power
        power = shift_bit(crc, power, 0)


def lightest_of_all(crc: CrcAlgorithm, length: int) -> set[int]:
    """Try the generator times every odd message of `length` bits, in 2^(length - 1) steps."""
    generator = generator_of(crc)
    shifts = [generator << place for place in range(1, length)]
    batch = [generator]
    for shifted in shifts[:_BATCH_BITS]:
        batch += [shifted ^ multiple for multiple in batch]
    best, rest = generator, 0
    for count in range(1 << len(shifts[_BATCH_BITS:])):
        if count:  # A Gray code changes one bit of the message at a time.
            rest ^= shifts[_BATCH_BITS + (count & -count).bit_length() - 1]
        best = min(best, min(map(rest.__xor__, batch), key=int.bit_count), key=int.bit_count)
    return exponents(best)


@dataclass(frozen=True)
class PeriodSearch:
    """For x^t + 1 with t < `span`, by Shanks's baby steps and giant steps."""

    crc: CrcAlgorithm
    span: int

    @property
    def _stride(self) -> int:
        # A giant step is a multiplication, which costs a shift for each bit.
        return min(self.span, isqrt(self.span * self.crc.width))

    @property
    def steps(self) -> int:
        return 2 * _STEPS_PER_SHIFT * self._stride

    @property
    def fits_in_memory(self) -> bool:
        return 2 * self._stride <= _MOST_SUMS

    def run(self) -> set[int] | None:
        bare, stride = CrcAlgorithm(width=self.crc.width, poly=self.crc.poly), self._stride
        babies: dict[int, int] = {}
        for exponent, power in enumerate(islice(_powers_of_x(bare), stride)):
            if power in babies:
                return {0, exponent}
            babies[power] = exponent
        giant = 1
        for top in range(stride, self.span + stride, stride):
            giant = combine(bare, giant, 0, second_bits=stride)
            if giant in babies and (period := top - babies[giant]) < self.span:
                return {0, period}
        return None


class _Sums:
    """`levels[n]` lists the sums of n of the powers so far, one or more of them `first` ones."""

    def __init__(self, terms: int) -> None:
        self.levels: list[list[int]] = [[0], *([] for _ in range(terms))]

    def add(self, power: int, *, first: bool) -> None:
        for terms in range(len(self.levels) - 1, 0 if first else 1, -1):
            self.levels[terms] += map(power.__xor__, self.levels[terms - 1])

    def explain(self, total: int, terms: int, powers: list[int]) -> set[int]:
        """The exponents of `terms` powers that add up to `total`, taken off one at a time."""
        found: set[int] = set()
        for level in map(set, reversed(self.levels[:terms])):
            exponent = next(at for at, power in enumerate(powers) if total ^ power in level)
            total ^= powers[exponent]
            found ^= {exponent}
        return found


@dataclass(frozen=True)
class HalvesSearch:
    """For a multiple of `weight` terms below x^`span`, by meeting in the middle.

    Its `low` lowest terms and the rest leave the same remainder, so keep the remainders of all
    lower halves and look up those of the upper halves. A multiple may slide up and down, so it is
    enough to try every `stride`-th top term, against lower halves that start below x^`stride`.
    """

    crc: CrcAlgorithm
    span: int
    weight: int
    low: int
    stride: int

    @property
    def _middle(self) -> int:
        return self.weight - self.low - 1

    @property
    def _sums(self) -> int:
        span, late = self.span, self.span - self.stride
        lower = sum(comb(span, terms) - comb(late, terms) for terms in range(self.low + 1))
        return span + lower + sum(comb(span, terms) for terms in range(self._middle + 1))

    @property
    def steps(self) -> int:
        look_ups = comb(self.span, self._middle) + comb(self.span, self._middle + 1) // self.stride
        return _STEPS_PER_POSITION * self.span + 2 * self._sums + look_ups

    @property
    def fits_in_memory(self) -> bool:
        return self._sums <= _MOST_SUMS

    def run(self) -> set[int] | None:
        powers: list[int] = []
        lower, middle = _Sums(self.low - 1), _Sums(self._middle)
        halves: set[int] = set()
        for top, power in enumerate(islice(_powers_of_x(self.crc), self.span)):
            is_tried = (self.span - 1 - top) % self.stride == 0
            if is_tried and (met := halves.intersection(map(power.__xor__, middle.levels[-1]))):
                upper = middle.explain(min(met) ^ power, self._middle, powers) ^ {top}
                return upper ^ lower.explain(min(met), self.low, powers)
            halves.update(map(power.__xor__, lower.levels[-1]))
            lower.add(power, first=top < self.stride)
            middle.add(power, first=True)
            powers.append(power)
        return None


Search = PeriodSearch | HalvesSearch


def _cheapest(crc: CrcAlgorithm, weight: int, span: int, steps: int) -> Search | None:
    choices: list[Search] = [PeriodSearch(crc, span)]
    if weight > 2:
        shape = HalvesSearch(crc, span, weight, low=max(2, weight // 2), stride=1)
        strides = [1 << power for power in range(span.bit_length())]
        lows = {shape.low, (weight + 1) // 2}
        choices = [replace(shape, low=low, stride=stride) for low in lows for stride in strides]
    possible = [search for search in choices if search.fits_in_memory and search.steps <= steps]
    return min(possible, key=lambda search: search.steps, default=None)


def widest_search(crc: CrcAlgorithm, weight: int, span: int, steps: int) -> Search | None:
    """The search for `weight` terms that covers as much of `span` as `steps` will pay for."""
    best, covered, too_wide = None, 0, min(span, max(steps, 0) ** 2) + 1
    while too_wide - covered > 1:
        trial = (covered + too_wide) // 2
        if search := _cheapest(crc, weight, trial, steps):
            best, covered = search, trial
        else:
            too_wide = trial
    return best
