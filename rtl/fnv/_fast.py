"""FNV at up to eight bytes of one message per cycle.

The XOR touches only the low byte, and the low byte depends on nothing above it. So it runs ahead
(_low_byte.py). With its factors x[0], x[1], ... known, the rest of the hash is linear. For a
word of n bytes,

    upper = upper * prime**n + sum((x[lane] * prime >> 8) * prime**(n - 1 - lane))

The sum is outside the loop. In the product no digit depends on a higher one, so each digit works a
cycle behind the one below it, and its loop is a three-bit adder and a table: two LUTs deep.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from amaranth import Signal, Value

from hashfab.golden.parameters import FnvAlgorithm
from hashfab.rtl.common import register, stage
from hashfab.rtl.xor import LUT_INPUTS

from ._low_byte import LowByte, low_byte
from ._tables import Bit, Circuit, Flags, Term, Timed, gather, look_up
from ._total import DIGIT, Total, digits


class _Row(NamedTuple):
    """One row of a long multiplication: a function of no more bits than a LUT takes."""

    function: Callable[[int], int]
    bits: Sequence[Bit]


def fast_hash(
    circuit: Circuit,
    algorithm: FnvAlgorithm,
    start: Value,
    valid: Value,
    data: Value,
    padding: Sequence[Value] = (),
) -> tuple[Value, int]:
    """The hash and its latency. `padding` counts, in binary, zero bytes to take off its end."""
    m = circuit.m
    flags = Flags(m, start, valid)
    stage(m, "The low byte runs ahead, since it depends on nothing above it.")
    low = low_byte(circuit, algorithm, flags, data)
    bits = low.hash + _upper_bits(circuit, algorithm, flags, low)
    for place, flag in enumerate(padding):
        # A zero byte only multiplies by the prime, and an odd number has an inverse.
        inverse = pow(algorithm.prime, -(1 << place), 1 << algorithm.width)
        stage(m, f"Undo {1 << place} of the zero bytes that filled the last word, if need be.")
        (padded,) = Timed(m, flag, 0, f"padded{place}").bits()
        bits = _times_if(circuit, bits, inverse, padded, f"unpad{place}")

    stage(m, "Line the digits up on one cycle, and hold the hash.")
    cycle = max(bit.source.cycle for bit in bits)
    # An ECP5 flip-flop can be set only to its power-up value without a LUT, for which the top digit
    # has no time. Elsewhere zeros are better: an iCE40 needs inverters to power up high.
    top = algorithm.width - DIGIT
    value = Signal(algorithm.width, init=algorithm.basis >> top << top, reset_less=True)
    lined_up = gather(bits, cycle)
    is_valid, is_fresh = flags.valid.at(cycle), flags.fresh.at(cycle)
    with m.If(is_fresh & ~is_valid):
        m.d.sync += value.eq(algorithm.basis)
    with m.Elif(is_valid):
        m.d.sync += value.eq(lined_up)
    return value, cycle + 1


def _first_cycle(rows: Sequence[_Row]) -> int:
    """When to look up the first of `rows`, so that the others can follow a cycle apart."""
    return max(bit.source.cycle + 1 - number for number, row in enumerate(rows) for bit in row.bits)


def _add_row(circuit: Circuit, total: Total, row: _Row, cycle: int, name: str) -> Total:
    """Look `row` up on `cycle`, and add it to `total` on the next."""
    term = circuit.table(row.function, [gather(row.bits, cycle)], total.width, f"{name}_table")
    term = Term(register(circuit.m, term.value, f"{name}_row"), term.mask)
    return total.plus(circuit, term, f"{name}_sum")


def _inflow_rows(prime: int, low: LowByte) -> Iterator[_Row]:
    """What the low bytes add to the upper bits, but for the last lane's carry."""
    lanes = len(low.factors)
    weights = [prime ** (lanes - 1 - lane) for lane in range(lanes)]

    def spilt(shift: int, weight: int, nibble: int) -> int:
        return ((nibble << shift) * prime >> 8) * weight

    def carried(first: int, bits: int) -> int:
        return sum(weight for at, weight in enumerate(weights[first:]) if bits >> at & 1)

    for shift in 0, LUT_INPUTS:
        # The last lane's rows are narrow, so the total is too if they come first.
        for lane in reversed(range(lanes)):
            nibble = low.factors[lane][shift : shift + LUT_INPUTS]
            yield _Row(partial(spilt, shift, weights[lane]), nibble)
    for first in range(0, lanes - 1, LUT_INPUTS):
        yield _Row(partial(carried, first), low.carries[:-1][first : first + LUT_INPUTS])


def _inflow(circuit: Circuit, algorithm: FnvAlgorithm, low: LowByte) -> tuple[Total, int]:
    """What the low bytes add to the upper bits, and the cycle on which it is in registers."""
    stage(circuit.m, "Sum what the low bytes add to the upper bits, a partial product a cycle.")
    first, *rows = _inflow_rows(algorithm.prime, low)
    cycle, width = _first_cycle([first, *rows]) + 1, algorithm.width - 8
    # The first row has nothing to be added to, so it is the total.
    total = Total(circuit.table(first.function, [gather(first.bits, cycle)], width, "inflow0"))
    total = total.registered(circuit, "inflow0")
    for number, row in enumerate(rows, 1):
        total = _add_row(circuit, total, row, cycle, f"inflow{number}")
        total, cycle = total.registered(circuit, f"inflow{number}"), cycle + 1
    return total.owing(gather(low.carries[-1:], cycle + 1)), cycle + 1


def _upper_bits(circuit: Circuit, algorithm: FnvAlgorithm, flags: Flags, low: LowByte) -> list[Bit]:
    """Every bit of the hash above the low byte."""
    total, first_cycle = _inflow(circuit, algorithm, low)
    multiplier, upper = algorithm.prime ** len(low.factors), []
    for cycle, place in enumerate(digits(total.width), first_cycle):
        seed = (algorithm.basis >> 8) * multiplier % (1 << place.stop) >> place.start
        bits = f"{7 + place.stop}:{8 + place.start}"
        stage(circuit.m, f"The loop of bits {bits}, a cycle behind the bits below.")
        loop = _Digit(f"digit{8 + place.start}", place.stop - place.start, multiplier, seed)
        digit, total = loop.build(circuit, flags, cycle, total)
        upper += Timed(circuit.m, digit, cycle, loop.name).bits()
    return upper


class _Digit(NamedTuple):
    """One digit's loop. It keeps the digit times `multiplier` from one word for the next.

    A message starts with one digit of the basis's product, the `seed`, in each loop. The register
    holds its product XOR the seed, since only a reset to zero costs no LUT on both families.
    """

    name: str
    size: int
    multiplier: int
    seed: int

    def build(
        self, circuit: Circuit, flags: Flags, cycle: int, total: Total
    ) -> tuple[Value, Total]:
        """The new digit, and the total that goes on to the digits above."""
        m, name, size = circuit.m, self.name, self.size
        product = Signal(total.width, name=f"{name}_product", reset_less=True)

        # The sum is left in two halves, each one LUT deep. They come to four bits, so the tables
        # that follow can finish the addition for nothing.
        theirs = total.term.value
        operands = [product[0], theirs[0], total.carries[0]]
        low = circuit.table(self._low_half, operands, 2, f"{name}_low").value
        operands = [product[1:size], theirs[1:size]]
        high = circuit.table(self._high_half, operands, size, f"{name}_high").value
        halves = [low, high[:-1]]
        digit = circuit.wire(look_up(self._digit, halves, size), name)
        row = circuit.table(self._product, halves, total.width, f"{name}_table")

        next_is_fresh, is_valid = flags.fresh.at(cycle - 1), flags.valid.at(cycle)
        with m.If(next_is_fresh):
            m.d.sync += product.eq(0)
        with m.Elif(is_valid):
            m.d.sync += product.eq(row.value)

        total = total.above(size)
        if total.width:
            carry = circuit.table(self._carry, [low[1], high], 1, f"{name}_carry").value
            rest = Term(product, row.mask).above(size)
            total = total.plus(circuit, rest, f"{name}_sum").owing(carry)
        return digit, total.registered(circuit, f"{name}_total")

    def _low_half(self, ours: int, theirs: int, carry: int) -> int:
        return (ours ^ self.seed & 1) + theirs + carry

    def _high_half(self, ours: int, theirs: int) -> int:
        return (ours ^ self.seed >> 1) + theirs

    def _carry(self, low_carry: int, high: int) -> int:
        return low_carry + high >> self.size - 1

    def _digit(self, low: int, high: int) -> int:
        return (low + 2 * high) % (1 << self.size)

    def _product(self, low: int, high: int) -> int:
        return self._digit(low, high) * self.multiplier ^ self.seed


def _times_if(circuit: Circuit, bits: list[Bit], factor: int, flag: Bit, name: str) -> list[Bit]:
    """`bits`, times `factor` if `flag` is high. Digits come and go a cycle apart."""
    places, total, result = digits(len(bits)), Total.zero(len(bits)), []
    rows = [
        _Row(lambda index: (index >> 1) * (factor if index & 1 else 1), [flag, *bits[place]])
        for place in places
    ]
    for cycle, (place, row) in enumerate(zip(places, rows, strict=True), _first_cycle(rows)):
        step, size = f"{name}_digit{place.start}", place.stop - place.start
        total = _add_row(circuit, total, row, cycle, step)
        result += circuit.timed(total.term.value[:size], cycle + 1, step).bits()
        total = total.above(size).registered(circuit, f"{step}_total")
    return result
