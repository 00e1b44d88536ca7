"""Small pieces of combinational logic that several cores share."""

from amaranth import Cat, Module, Mux, Signal, Value


def named(m: Module, value: Value, name: str) -> Signal:
    """`value` as a wire, so that it is built once however often it is used."""
    wire = Signal(len(value), name=name)
    m.d.comb += wire.eq(value)
    return wire


def choose(flag: Value, if_high: Value, if_low: Value) -> Value:
    """A multiplexer in gates, which on iCE40 fits in the LUTs of an adder before it.

    From `Mux`, Yosys would make resets and enables, which are slow to reach and cut carry chains.
    """
    mask = flag.replicate(max(len(if_high), len(if_low)))
    return if_high & mask | if_low & ~mask


def add_with_carry(x: Value, y: Value, carry: Value) -> Value:
    """`x + y + carry`, written so that it is sure to be one carry chain."""
    return (Cat(1, x) + Cat(carry, y))[1:]


def kept_lanes(data: Value, keep: Value, *, in_gates: bool = False) -> Value:
    """`data` with its unused lanes zero. Lane 0 stays: it is unused only in an empty beat.

    Unless `in_gates`, that becomes the reset of the next flip-flops: no LUTs, but slower.
    """
    if in_gates:
        return data & Cat(used.replicate(8) for used in Cat(1, keep[1:]))
    later = (Mux(keep[lane], data.word_select(lane, 8), 0) for lane in range(1, len(keep)))
    return Cat(data[:8], *later)


def run_length_bit(run: Value, bit: int) -> Value:
    """One bit of the length of a run of ones from bit 0. It flips at every 2**bit-th place."""
    return run[(1 << bit) - 1 :: 1 << bit].xor()
