"""The Bloom filter's hashes, as a pipeline of rounds of the block cipher Simon, one per cycle.

A round is `lower ^ (upper <<< 1 & upper <<< 8) ^ (upper <<< 2) ^ constant`: four inputs, so one LUT
for each bit of half the state. The AND is what a CRC lacks. It keeps keys that follow a pattern
from selecting bits that follow one.

Once the key is well mixed, each further round gives a hash. The halves change places in a round,
so `upper` is the address to read, and a cycle later `lower` is the same address, to write.
"""

from collections.abc import Sequence
from typing import NamedTuple

from amaranth import Cat, Const, Module, Mux, Value

from hashfab.golden.bloom_parameters import BloomParameters
from hashfab.rtl.common import register


class Index(NamedTuple):
    """One bank's addresses."""

    read: Value
    write: Value  # a cycle later


def _mixed(m: Module, lower: Value, upper: Value, constants: Sequence[int], number: int) -> Value:
    """The upper half after round `number`."""
    stirred = (upper.rotate_left(1) & upper.rotate_left(8)) ^ upper.rotate_left(2)
    return register(m, lower ^ stirred ^ constants[number], f"upper_{number}")


def hash_indices(
    m: Module, parameters: BloomParameters, key: Value, count: Value, wiping: Sequence[Value]
) -> list[Index]:
    """An index for each bank: the first `opening_rounds` cycles after `key`, then one per cycle.

    While `wiping[n]` is set, bank n writes where the bank before it did, and bank 0 at `count`.
    """
    width, opening_rounds, constants = parameters._schedule()
    block = Cat(key, Const(0, 2 * width - len(key)))
    lower, upper = block[:width], block[width:]
    for number in range(opening_rounds):
        mixed = _mixed(m, lower, upper, constants, number)
        lower, upper = register(m, upper, f"lower_{number}"), mixed

    low, indices = slice(parameters.index_width), []
    wiped = count[low]
    for number, wipe in enumerate(wiping, opening_rounds):
        moved = Cat(Mux(wipe, wiped, upper[low]), upper[low.stop :])
        held = register(m, moved, f"lower_{number}")
        indices.append(Index(upper[low], held[low]))
        if number < len(constants):
            lower, upper, wiped = held, _mixed(m, lower, upper, constants, number), held[low]
    return indices
