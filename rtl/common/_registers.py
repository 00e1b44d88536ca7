"""Pipeline registers. They have no reset: what they carry is qualified by bits that do."""

from typing import Any

from amaranth import Cat, Module, Signal, Value
from amaranth.lib.memory import Memory

from ._barrier import barrier

# One register drives this many loads within a cycle at full speed. It is also too few for nextpnr
# to move an iCE40 enable or reset onto a global buffer, which is slow to reach.
FAN_OUT = 8
# A row of iCE40 block RAM, which cannot be read while it is written. Words of half a row or less
# share theirs with their neighbours.
ROW_BITS = 16


def register(m: Module, value: Value, name: str) -> Signal:
    """`value`, one cycle later."""
    held = Signal(len(value), name=name, reset_less=True)
    m.d.sync += held.eq(value)
    return held


def delay(m: Module, value: Value, cycles: int, name: str) -> Value:
    """`value`, `cycles` later."""
    for clock in range(cycles):
        value = register(m, value, f"{name}_{clock}")
    return value


def delay_flag(m: Module, value: Value, cycles: int, name: str) -> Value:
    """`value`, `cycles` later, through registers that reset does clear."""
    for clock in range(cycles):
        held = Signal(len(value), name=f"{name}_{clock}")
        m.d.sync += held.eq(value)
        value = held
    return value


def ram(width: int, depth: int) -> Memory:
    """A memory whose user never reads the word being written, so it needs no bypass logic."""
    return Memory(shape=width, depth=depth, init=[], attrs={"no_rw_check": 1})


def delay_in_ram(m: Module, value: Value, cycles: int, name: str) -> Value:
    """As `delay`, but a long delay is a ring in memory and not a flip-flop a bit per cycle."""
    if cycles < 8 or len(value) <= ROW_BITS // 2:
        return delay(m, value, cycles, name)
    # The read port gives one cycle, and the register that hides its slowness another.
    in_ring = cycles - 2
    m.submodules[name] = ring = ram(len(value), 1 << in_ring.bit_length())
    write, read = ring.write_port(), ring.read_port()
    m.d.comb += [write.en.eq(1), write.data.eq(value)]
    m.d.sync += [write.addr.eq(write.addr + 1), read.addr.eq(write.addr + 1 - in_ring)]
    return register(m, read.data, f"{name}_out")


def fan_out(
    m: Module, platform: Any, flag: Value, width: int, name: str, *, inverted: bool = False
) -> list[tuple[slice, Value]]:
    """`flag` one cycle later, in a register of its own for each slice of a `width`-bit word."""
    starts = range(0, width, FAN_OUT)
    apart = barrier(m, platform, Cat(flag for _ in starts), f"{name}_next")
    # An inverter before the barrier would be a second LUT; after it, each shares a copy's cell.
    copies = register(m, ~apart if inverted else apart, name)
    return [(slice(at, at + FAN_OUT), copy) for at, copy in zip(starts, copies, strict=True)]
