"""What `append` and `check` share: a checksum that trails its packet, starting in any lane.

Count a packet's bytes round a ring as long as the trailer. Each lane of a beat then meets only one
place on the ring, and one small rotation lines the trailer up, however wide the bus.
"""

from collections.abc import Iterable

from amaranth import Cat, Const, Module, Value

from hashfab.rtl.common import named


def select(choices: Iterable[tuple[Value, Value]]) -> Value:
    """The value whose condition is high. At most one may be."""
    terms = [value & chosen.replicate(len(value)) for chosen, value in choices]
    while len(terms) > 1:  # a tree, since a chain is as deep as the bus is wide
        terms = [*terms[2:], terms[0] | terms[1]]
    return terms[0]


def end_on_ring(m: Module, keep: Value, size: int) -> Value:
    """The number of lanes in use, modulo `size`, as one bit among `size`."""
    ends = named(m, Cat(1, keep) & ~Cat(keep, Const(0, 1)), "ends")
    return Cat(ends[place::size].any() for place in range(min(size, len(ends))))
