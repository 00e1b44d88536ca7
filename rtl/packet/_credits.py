"""Credits: how a pipeline that cannot stop is kept from overfilling the queue at its end.

A credit is spent on each result as its work begins, and released as the result leaves the queue.
The input is refused while too few places are left.
"""

from typing import Any

from amaranth import Cat, Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hashfab.rtl.common import add_with_carry, delay_flag


def exceeds(m: Module, limit: int, most: int, up: Value, down: Value, name: str) -> Value:
    """Whether a count from 0 to `most` is over `limit`: the sign of their difference."""
    slack = Signal(range(limit - most, limit + 1), init=limit, name=name)
    # One adder does it all: `down` is its carry in, and `up` its operand of all ones.
    m.d.sync += slack.eq(add_with_carry(slack, up.replicate(len(slack)), down))
    return slack[-1]


class Credits(wiring.Component):
    """`has_credit` stays high if each `release` comes within `round_trip` cycles of its `spend`.

    Up to `overrun` may be spent from the cycle in which it falls until it rises again. No more
    than `places` are then out at once.
    """

    def __init__(self, round_trip: int, overrun: int) -> None:
        self._round_trip = round_trip
        # `has_credit` falls at one more than that, and the last cycle's credit is still to count.
        self.places = round_trip + 2 + overrun
        super().__init__({"spend": In(1), "release": In(1), "has_credit": Out(1)})

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        spent, released = delay_flag(m, Cat(self.spend, self.release), 1, "counted")
        crowded = exceeds(m, self._round_trip, self.places, spent, released, "places")
        m.d.comb += self.has_credit.eq(~crowded)
        return m
