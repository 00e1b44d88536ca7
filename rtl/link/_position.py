"""Where a beat is in its packet.

Each count that a stage cares about has a flag of its own, set as the count is reached. So a stage
decides from a register, and never waits for a comparison.
"""

from collections.abc import Iterable

from amaranth import Cat, Const, Module, Signal, Value

from hashfab.rtl.common import choose, named

# Up to this many beats a chain of flags is about as cheap as a counter, and faster.
_CHAIN = 12


class Position:
    """Counts the beats that `step` passes, afresh after each `last`, up to each of `counts`."""

    def __init__(self, m: Module, step: Value, last: Value, counts: Iterable[int]) -> None:
        wanted = set(counts)
        chained = max((count for count in wanted if count <= _CHAIN), default=0)
        flagged = sorted(wanted - {0} | set(range(1, chained + 1)))
        self._flags: dict[int, Value] = {0: Const(1)}
        self._flags |= {count: Signal(name=f"past{count}") for count in flagged}
        counted = [count for count in flagged if count - 1 not in self._flags]
        beats = Signal(range(max(counted, default=1)), name="beats")
        following = [(beats, (beats + 1)[:-1])] if len(beats) else []
        for count in flagged:
            if count in counted:
                # A count is the first to have all of its ones, and the flag outlasts the rest.
                ones = Cat(bit for at, bit in enumerate(beats) if count - 1 >> at & 1)
                following.append((self._flags[count], self._flags[count] | ones.all()))
            else:
                following.append((self._flags[count], self._flags[count - 1]))
        # `step` comes late, from a handshake, so it goes to a gate and not to an enable.
        step, going_on = named(m, step, "step"), named(m, ~last, "going_on")
        for now, then in following:
            m.d.sync += now.eq(choose(step, then & going_on.replicate(len(then)), now))

    def past(self, count: int) -> Value:
        """At least `count` beats of the packet came before this one."""
        return self._flags[count]

    def at(self, count: int) -> Value:
        """Exactly `count` came before. `counts` must have the next one too."""
        return self._flags[count] & ~self._flags[count + 1]
