"""FNV at one byte per cycle. The prime has few ones, so the product is a few shifted copies added.

A level of full adders brings the copies down to four, and two levels of carry chains add those. A
full adder leaves one input of its LUT free, so `start` puts in the basis there at no cost in time.
"""

from typing import NamedTuple

from amaranth import Cat, Const, Mux, Signal, Value

from hashfab.golden.parameters import FnvAlgorithm
from hashfab.rtl.common import choose, stage

from ._tables import Circuit, Flags


class _Copy(NamedTuple):
    """Stands for `bits << shift`, which fills the hash's width."""

    shift: int
    bits: Value
    inlined: Value  # the same, in gates that a full adder may take into its own LUT


def _full_adders(circuit: Circuit, copies: list[_Copy], name: str) -> list[_Copy]:
    """Two numbers with the sum of three. Below the start of the third, there is nothing to do."""
    a, b, c = sorted(copies, key=lambda copy: copy.shift)
    x, y, z = (copy.inlined[c.shift - copy.shift :] for copy in (a, b, c))
    sums = circuit.hidden(x ^ y ^ z, f"{name}_sums")
    carries = circuit.hidden((x & y | x & z | y & z)[:-1], f"{name}_carries")
    first = Cat(a.bits[: c.shift - a.shift], sums)
    second = Cat(b.bits[: c.shift - b.shift], Const(0, 1), carries)
    return [_Copy(a.shift, first, first), _Copy(b.shift, second, second)]


def _sum(low: _Copy, high: _Copy) -> Value:
    gap = high.shift - low.shift
    return Cat(low.bits[:gap], (low.bits[gap:] + high.bits)[:-1])


def _half(circuit: Circuit, low: _Copy, high: _Copy) -> _Copy:
    # Yosys would merge chained adders into a carry-save tree of more LUTs.
    bits = circuit.hidden(_sum(low, high), f"half_from_bit{low.shift}")
    return _Copy(low.shift, bits, bits)


def _product(
    circuit: Circuit, algorithm: FnvAlgorithm, going_on: Value, low: Value, high: Value
) -> Value:
    """`Cat(low, high)` times the prime, with the basis for `high` unless `going_on`."""
    width = algorithm.width

    def factor(going_on: Value, name: str) -> Value:
        basis = Const(algorithm.basis >> len(low), len(high))
        return circuit.wire(Cat(low, Mux(going_on, high, basis)), name)

    # With a flag of their own, the full adders cannot be built on the shared multiplexers.
    shared = factor(going_on, "factor")
    inlined = factor(circuit.hidden(going_on, "going_on"), "operand")
    shifts = (shift for shift in range(width) if algorithm.prime >> shift & 1)
    copies = [_Copy(at, shared[: width - at], inlined[: width - at]) for at in shifts]
    while len(copies) > 4:
        copies = copies[3:] + _full_adders(circuit, copies[:3], f"copies{len(copies)}")
    a, b, c, d = sorted(copies, key=lambda copy: copy.shift)
    return circuit.wire(_sum(_half(circuit, a, b), _half(circuit, c, d)), "product")


def _multiply_first(
    circuit: Circuit, algorithm: FnvAlgorithm, start: Value, valid: Value, data: Value
) -> Value:
    m, held = circuit.m, Signal(algorithm.width, init=algorithm.basis, name="hash")
    product = _product(circuit, algorithm, ~start, Cat(), held)
    with m.If(valid):
        m.d.sync += held.eq(product ^ data)
    with m.Elif(start):
        m.d.sync += held.eq(algorithm.basis)
    return held


def _xor_first(
    circuit: Circuit, algorithm: FnvAlgorithm, start: Value, valid: Value, data: Value
) -> Value:
    """The XOR is done a cycle ahead, on the last product's low byte, which is ready early."""
    m, low_byte = circuit.m, Signal(8, reset_less=True, name="low_byte")
    # An ECP5 flip-flop can only be set to the value that it powers up with.
    held = Signal(algorithm.width, init=algorithm.basis, reset_less=True, name="hash")
    flags = Flags(m, start, valid)
    fresh, has_byte = flags.fresh.at(1), flags.valid.at(1)
    empty = circuit.wire(fresh & ~has_byte, "empty")
    stage(m, "Multiply by the prime")
    product = _product(circuit, algorithm, ~fresh, low_byte, held[8:])
    with m.If(empty):
        m.d.sync += held.eq(algorithm.basis)
    with m.Elif(has_byte):
        m.d.sync += held.eq(product)
    stage(m, "XOR the next byte in")
    with m.If(valid):
        m.d.sync += low_byte.eq(
            choose(start | empty, Const(algorithm.basis, 8), product[:8]) ^ data
        )
    return held


def small_hash(
    circuit: Circuit, algorithm: FnvAlgorithm, start: Value, valid: Value, data: Value
) -> tuple[Value, int]:
    """The hash and its latency."""
    if algorithm.xor_first:
        return _xor_first(circuit, algorithm, start, valid, data), 2
    return _multiply_first(circuit, algorithm, start, valid, data), 1
