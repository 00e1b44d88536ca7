"""FNV at one byte per cycle. The prime has few ones, so four adders multiply by it."""

from amaranth import Cat, Mux, Signal, Value

from hashfab.golden.parameters import FnvAlgorithm

from ._tables import Circuit


def _times_prime(circuit: Circuit, factor: Value, prime: int) -> Value:
    """Shift and add. Two ones side by side in the prime take one shift of three times `factor`."""

    def plus(total: Value, term: Value, shift: int) -> Value:
        return Cat(total[:shift], total[shift:] + term)[: len(total)]

    # Yosys would merge chained adders into a carry-save tree of twice the LUTs.
    factor = circuit.hidden(factor, "factor")
    triple = circuit.hidden(plus(factor, factor, 1), "triple")
    terms = []
    while prime:
        shift = (prime & -prime).bit_length() - 1
        terms.append((triple if prime >> shift & 2 else factor, shift))
        prime &= ~(3 << shift)
    (a, _), (b, b_shift), (c, c_shift), (d, d_shift) = terms
    lower = circuit.hidden(plus(a, b, b_shift), "lower")
    upper = circuit.hidden(plus(c[:-c_shift], d, d_shift - c_shift), "upper")
    return plus(lower, upper, c_shift)


def small_hash(
    circuit: Circuit, algorithm: FnvAlgorithm, start: Value, valid: Value, data: Value
) -> tuple[Value, int]:
    """The hash and its latency."""
    m, held = circuit.m, Signal(algorithm.width, init=algorithm.basis, name="hash")
    before = Mux(start, algorithm.basis, held)
    if algorithm.xor_first:
        after = _times_prime(circuit, before ^ data, algorithm.prime)
    else:
        after = _times_prime(circuit, before, algorithm.prime) ^ data
    with m.If(start & ~valid):
        m.d.sync += held.eq(algorithm.basis)
    with m.Elif(valid):
        m.d.sync += held.eq(after)
    return held, 1
