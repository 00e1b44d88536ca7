# amaranth: UnusedElaboratable=no
"""A CRC for `append`, with each byte already in its lane. _ring_algebra.py has the idea.

    masked word -> loop -> [whole turns of the ring] -> quotient -> gates -> times P -> the ring

One quotient unwinds up to two turns of the ring. A wider bus first has a stage for each further
bit of the padding's length.
"""

from functools import reduce
from itertools import pairwise
from operator import xor
from typing import Any

from amaranth import Cat, Module, Mux, Value

from hashfab.golden.parameters import CrcAlgorithm
from hashfab.rtl.common import barrier, delay, fan_out, register, stage
from hashfab.rtl.core import Kernel
from hashfab.rtl.xor import Matrix, XorNetwork, identity

from ._algebra import Recurrence, empty_value, lfsr, recurrence, shallow_recurrence
from ._masked_loop import MaskedLoop, has_equal_bytes, in_lane_order, is_natural
from ._ring_algebra import Unwinding


class CrcRing(Kernel):
    """Byte n of the trailer is byte (n + the last beat's bytes) of `value`, modulo its size."""

    @staticmethod
    def suits(crc: CrcAlgorithm, *, covered: bool = False) -> bool:
        """What does not turn with the data must look the same from every place on the ring.

        That is the final XOR and, if a `covered` kernel may miss a whole packet, the empty CRC.
        """
        fixed = [crc.xorout] + [empty_value(crc)] * covered
        return is_natural(crc) and all(has_equal_bytes(value, crc) for value in fixed)

    def __init__(self, crc: CrcAlgorithm, *, lanes: int, arch: str, lut_size: int) -> None:
        super().__init__(lanes=lanes, width=crc.width)
        self._fast = fast = arch == "fast"
        size = crc.width // 8
        # An empty beat that would turn the ring must go through the loop, and be unwound.
        takes_empty = lanes % size != 0
        most = lanes - 1 + takes_empty
        self._bytes = min(most, 2 * size - 1)  # of the quotient
        turns = (most // (2 * size)).bit_length()

        # A loop that holds its remainder one turn unwound is plain long division: the word's last
        # bytes go straight in. The quotient is then two short ones, a turn each way.
        done = size if self._bytes > size and not fast else 0
        if fast:
            step, basis = shallow_recurrence(crc, 8 * lanes)
        else:
            basis = lfsr(crc, 8 * done, reflected=crc.refout).feedback
            step = recurrence(crc, 8 * lanes).in_basis(basis)
        self._loop = MaskedLoop(
            Recurrence(step.feedback, in_lane_order(crc, step.feed), step.constant),
            lanes=lanes,
            arch=arch,
            lut_size=lut_size,
            takes_empty=takes_empty,
            clears=True,
        )

        def network(matrix: Matrix, constant: int, height: int, spare: int = 0) -> XorNetwork:
            how = {"pipelined": fast, "lut_size": lut_size, "spare_inputs": spare}
            return XorNetwork(matrix, height, constant=constant, **how)  # type: ignore[arg-type]

        def controls(used: int) -> int:
            """A one for each byte of the quotient to leave out, and above them the turns."""
            turned, rest = divmod(lanes - used if used or takes_empty else 0, 2 * size)
            return (1 << self._bytes) - (1 << rest) ^ (1 << done) - 1 | turned << self._bytes

        # `keep` is a run of ones, so any function of it is linear.
        settings = [controls(used) for used in range(lanes + 1)]
        columns = [fewer ^ more for fewer, more in pairwise(settings)]
        self._controls = network(columns, settings[0], self._bytes + turns)
        unwinding = Unwinding(crc, lanes, basis)
        self._turns = [
            network(*unwinding.whole_turns(2 * size << place), crc.width, 2 * fast)
            for place in range(turns)
        ]
        matrix, constant = unwinding.parts(self._bytes, done)
        in_ring = constant & (1 << crc.width) - 1  # added last, where it costs no inverters
        self._divide = network(matrix, constant ^ in_ring, crc.width + 8 * self._bytes)
        multiples = identity(crc.width) + unwinding.multiples(min(self._bytes, size))
        self._multiply = network(multiples, in_ring ^ crc.xorout, crc.width)

        self._fold_cycles = int(fast and self._bytes > size)
        cycles = sum(network.latency + 1 for network in (*self._turns, self._divide))
        self.latency = self._loop.latency + cycles + self._fold_cycles + self._multiply.latency

    def _control(self, m: Module, place: int, cycle: int, name: str) -> Value:
        return delay(m, self._controls.o[place], cycle - 1 - self._controls.latency, name)

    def _turned(self, m: Module, platform: Any) -> tuple[Value, int]:
        """The loop's state without whole pairs of turns, and the cycle that it comes in."""
        state, cycle = self._loop.value, self._loop.latency
        for place, network in enumerate(self._turns):
            name = f"turn{place}"
            stage(m, f"Unwind {2 << place} turns of the ring, if the padding's length says so.")
            m.submodules[name] = network
            m.d.comb += network.i.eq(state)
            state = delay(m, state, network.latency, f"{name}_bypass")
            unwound = network.o if self._fast else barrier(m, platform, network.o, f"{name}_out")
            cycle += network.latency
            wanted = self._control(m, self._bytes + place, cycle - 1, f"{name}_due")
            choices = fan_out(m, platform, wanted, len(state), f"{name}_wanted")
            state = Cat(Mux(choice, unwound[part], state[part]) for part, choice in choices)
            state, cycle = register(m, state, f"{name}_state"), cycle + 1
        return state, cycle

    def elaborate(self, platform: Any) -> Module:
        m, width = Module(), len(self.value)
        self._loop.follow(m, self)
        stage(m, "Work out from the unused lanes what is to be unwound.")
        m.submodules.padding = self._controls
        m.d.comb += self._controls.i.eq(register(m, self.keep, "keep"))
        state, cycle = self._turned(m, platform)

        stage(m, "Divide from the low end, and keep the quotient's bytes that undo the padding.")
        m.submodules.divide = divide = self._divide
        m.d.comb += divide.i.eq(state)
        parts = delay(m, divide.o, self._fold_cycles, "divided")
        if not self._fast:
            parts = barrier(m, platform, parts, "divided")
        cycle += divide.latency + self._fold_cycles
        gated = [
            Mux(self._control(m, at, cycle, f"unused{at}"), 0, parts[width:].word_select(at, 8))
            for at in range(self._bytes)
        ]
        size = width // 8
        folded = Cat(reduce(xor, gated[at::size]) for at in range(min(size, self._bytes)))
        parts = Cat(register(m, parts[:width], "remainder"), register(m, folded, "quotient"))

        stage(m, "Add the quotient times the polynomial: that is the trailer, in its lanes.")
        m.submodules.multiply = multiply = self._multiply
        m.d.comb += [multiply.i.eq(parts), self.value.eq(multiply.o)]
        return m
