"""The low byte of an FNV hash, through every lane of a word in one cycle.

No bit of a product depends on a higher one, and the prime is odd. So one step of the hash turns
bit k into itself, XOR a data bit, XOR what the bits below it spill. Once those are known for every
lane, bit k of every lane is a running XOR along the word. Each bit therefore works a cycle behind
the one below it, and its feedback loop is an XOR whatever the number of lanes.
"""

from collections.abc import Callable
from operator import add
from typing import NamedTuple

from amaranth import Cat, Const, Module, Mux, Signal, Value

from hashfab.golden.parameters import FnvAlgorithm
from hashfab.rtl.common import register
from hashfab.rtl.xor import LUT_INPUTS

from ._tables import Bit, Circuit, Flags, Timed, gather, look_up


class LowByte(NamedTuple):
    hash: list[Bit]
    """The low byte after the word."""
    factors: list[list[Bit]]
    """For each lane, the low byte that it multiplies by the prime."""
    carries: list[Bit]
    """For each lane, whether the products of the factor's nibbles, cut to a byte, overflow it."""


class _State:
    """Some bits of the hash, which are worked out on `cycle`."""

    def __init__(self, algorithm: FnvAlgorithm, flags: Flags, cycle: int, bits: slice) -> None:
        self._clock, self._valid = cycle, flags.valid.at(cycle)
        basis = Const(algorithm.basis, algorithm.width)[bits]
        self._held = Signal(len(basis), name=f"hash{bits.start}", reset_less=True)
        self.before = Mux(flags.fresh.at(cycle), basis, self._held)

    def update(self, m: Module, after: Value) -> list[Bit]:
        with m.If(self._valid):
            m.d.sync += self._held.eq(after)
        return Timed(m, after, self._clock, self._held.name, next_clock=self._held).bits()


def low_byte(circuit: Circuit, algorithm: FnvAlgorithm, flags: Flags, data: Value) -> LowByte:
    build = _one_lane if len(data) == 8 else _many_lanes
    return build(circuit, algorithm, flags, data)


def _many_lanes(circuit: Circuit, algorithm: FnvAlgorithm, flags: Flags, data: Value) -> LowByte:
    m, lanes, prime = circuit.m, range(len(data) // 8), algorithm.prime
    low: list[Bit] = []
    factors: list[list[Bit]] = [[] for _ in lanes]
    spills: list[list[Bit]] = [[] for _ in lanes]
    for bit in range(8):
        cycle = bit + 1
        data_bits = Timed(m, data[bit::8], 0, f"data{bit}").at(cycle)
        flips = []
        for lane in lanes:
            name, known, earlier = f"lane{lane}_bit{bit}", factors[lane], spills[lane]
            # The data bit takes one of the flip's LUT inputs.
            first = _spill(prime, known, earlier, LUT_INPUTS - 1)
            operands = [data_bits[lane], *first.operands]
            flips.append(circuit.table(first.flip, operands, 1, f"{name}_flip").value)
            spills[lane] = _spill(prime, known, earlier).bits(circuit, f"{name}_spill")

        state = _State(algorithm, flags, cycle, slice(bit, bit + 1))
        ends = [[data_bits[lane]] if algorithm.xor_first else [] for lane in lanes] + [[]]
        before = circuit.hidden(state.before, f"before{bit}")
        *factor, after = _running_xors(circuit, [before, *flips], ends, f"xor{bit}")
        low += state.update(m, after)
        for lane, own in enumerate(circuit.timed(Cat(factor), cycle, f"factor{bit}").bits()):
            factors[lane].append(own)

    carries = []
    for lane in lanes:
        (last,) = _spill(prime, factors[lane], spills[lane]).bits(circuit, f"lane{lane}_last")
        carries.append(_carry(circuit, prime, factors[lane], last, f"lane{lane}_carry"))
    return LowByte(low, factors, carries)


def _one_lane(circuit: Circuit, algorithm: FnvAlgorithm, flags: Flags, data: Value) -> LowByte:
    """With no running XOR to make, a cycle has time for several bits: four, then two and two."""
    m, prime = circuit.m, algorithm.prime
    low: list[Bit] = []
    factor: list[Bit] = []

    def step(cycle: int, bits: slice, spilt: Value, multiplier: int, spill_width: int) -> Timed:
        """Work out `bits` of the hash, and return what they spill in their turn."""
        size, name = bits.stop - bits.start, f"factor{bits.start}"
        state = _State(algorithm, flags, cycle, bits)
        data_bits = Timed(m, data[bits], 0, f"data{bits.start}").at(cycle)
        early, late = (data_bits, 0) if algorithm.xor_first else (0, data_bits)
        own = circuit.hidden(state.before ^ early, name)
        factor.extend(Timed(m, own, cycle, name).bits())
        product = circuit.table(
            lambda x, more: x * multiplier + more, [own, spilt], size + spill_width, f"{name}_table"
        ).value
        low.extend(state.update(m, product[:size] ^ late))
        return Timed(m, product[size:], cycle, f"spill{bits.stop}")

    spill4 = step(1, slice(0, 4), Cat(), prime, 4)
    spill6 = step(2, slice(4, 6), spill4.at(2)[:2], prime % 16, 2)
    both = circuit.table(add, [spill4.at(3)[2:], spill6.at(3)], 3, "spills").value
    spill8 = step(3, slice(6, 8), both[:2], prime % 16, 1)
    (last,) = circuit.timed(spill8.at(4) ^ register(m, both[2], "spills_carry"), 4, "last").bits()
    return LowByte(low, [factor], [_carry(circuit, prime, factor, last, "carry")])


class _Spill(NamedTuple):
    """What the bits of a factor that are known so far add to the next bits of its product."""

    function: Callable[..., int]
    operands: list[Value]
    width: int
    cycle: int

    def flip(self, data: int, *operands: int) -> int:
        return data ^ self.function(*operands)

    def bits(self, circuit: Circuit, name: str) -> list[Bit]:
        spill = look_up(self.function, self.operands, self.width)
        return circuit.timed(spill, self.cycle, name).bits()


def _spill(prime: int, factor: list[Bit], earlier: list[Bit], inputs: int = LUT_INPUTS) -> _Spill:
    known, cycle = len(factor), len(factor) + 1
    if known <= inputs:
        return _Spill(lambda bits: bits * prime >> known, [gather(factor, cycle)], 4, cycle)
    # More bits than there are inputs: bring the last spill up to date with the newest one.
    operands = [gather(factor[-1:], cycle), gather(earlier, cycle)]
    return _Spill(lambda bit, rest: bit * (prime % 16) + rest >> 1, operands, 9 - known, cycle)


def _running_xors(
    circuit: Circuit, bits: list[Value], ends: list[list[Value]], name: str
) -> list[Value]:
    """For each n, the XOR of `bits` up to the nth and of `ends[n]`, at most two LUTs deep."""

    def xor(terms: list[Value], label: str) -> Value:
        return circuit.table(int.bit_count, [Cat(terms)], 1, f"{name}_{label}").value

    results: list[Value] = []
    groups: list[Value] = []
    rest: list[Value] = []
    for number, (bit, end) in enumerate(zip(bits, ends, strict=True)):
        rest = [*rest, bit]
        if len(rest) == LUT_INPUTS:
            groups, rest = [*groups, xor(rest, f"group{number}")], []
        tail = rest + end
        if len(groups + tail) > LUT_INPUTS:
            tail = [xor(tail, f"tail{number}")]
        results.append(xor(groups + tail, f"to{number}"))
    return results


def _carry(circuit: Circuit, prime: int, factor: list[Bit], last_spill: Bit, name: str) -> Bit:
    """The part of what a whole factor spills that its upper nibble alone does not account for."""
    cycle = last_spill.source.cycle
    upper = gather(factor[LUT_INPUTS:], cycle)
    alone = circuit.table(lambda nibble: nibble * (prime % 16) >> 4, [upper], 1, f"{name}_alone")
    (carry,) = circuit.timed(gather([last_spill], cycle) ^ alone.value, cycle, name).bits()
    return carry
