"""What `append` and `check` share: a checksum that trails its packet, starting in any lane.

Count a packet's bytes round a ring as long as the trailer. Each lane of a beat then meets only one
place on the ring, and one small rotation lines the trailer up, however wide the bus.
"""

from collections.abc import Iterable
from functools import reduce
from operator import or_

from amaranth import Cat, Const, Value


def select(choices: Iterable[tuple[Value, Value]]) -> Value:
    """The value whose condition is high. At most one may be."""
    return reduce(or_, (value & chosen.replicate(len(value)) for chosen, value in choices))


def end_on_ring(keep: Value, size: int) -> Value:
    """The number of lanes in use, modulo `size`, as one bit among `size`."""
    ends = Cat(1, keep) & ~Cat(keep, Const(0, 1))
    return Cat(ends[place::size].any() for place in range(size))
