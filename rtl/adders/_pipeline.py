"""Unsigned arithmetic that sizes its own adders and places its own registers.

Every number knows its largest value and the cycle on which it appears. So no adder is a bit too
wide, operands always meet on the same cycle, and the architectures differ in one figure: how many
adders may lie between two registers.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from amaranth import Cat, Const, Module, Mux, Signal, Value

from hashfab.rtl.common import barrier, named, register

_ADDERS_PER_CYCLE = {"small": 3, "fast": 1}


@dataclass(frozen=True, eq=False)
class Number:
    """Stands for `bits << shift`, `cycle` cycles after the word that it came from."""

    bits: Value
    most: int  # the largest value of `bits`
    cycle: int = 0
    depth: int = 0  # adders since the last register
    shift: int = 0
    name: str = "data"  # for the signals that carry it

    @classmethod
    def of(cls, bits: Value, cycle: int = 0, depth: int = 0, *, name: str) -> "Number":
        """A number that can take any value that fits."""
        return cls(bits, (1 << len(bits)) - 1, cycle, depth, name=name)

    def part(self, low: int, high: int | None = None) -> "Number":
        bits = self.bits[low:high]
        return replace(self, bits=bits, most=min(self.most >> low, (1 << len(bits)) - 1), shift=0)


class Pipeline:
    """Builds arithmetic into `m` on words that arrive with `start` and `valid`.

    With `wrap`, its sums are modulo `2**wrap`.
    """

    def __init__(
        self,
        m: Module,
        platform: Any,
        arch: str,
        start: Value,
        valid: Value,
        wrap: int | None = None,
    ) -> None:
        self.m = m
        self.fast = arch == "fast"
        self._platform = platform
        self._most_depth = _ADDERS_PER_CYCLE[arch]
        self._controls = [(start, valid)]
        self._later: dict[Number, Number] = {}
        self._wrap = wrap
        self._barriers = 0

    def control(self, cycle: int, meaning: Callable[[Any, Any], Any], name: str) -> Value:
        """`meaning(start, valid)` of the word that has reached `cycle`, from a register."""
        if cycle == 0:
            return meaning(*self._controls[0])
        # Reset puts a lone `start` into the first stage, which then clears the others in turn.
        first = cycle == 1
        flag = Signal(name=f"{name}_at{cycle}", init=meaning(1, 0) & first, reset_less=not first)
        self.m.d.sync += flag.eq(meaning(*self._start_and_valid(cycle - 1)))
        return flag

    def _start_and_valid(self, cycle: int) -> tuple[Value, Value]:
        for stage in range(len(self._controls), cycle + 1):
            start = self.control(stage, lambda start, _: start, "start")
            self._controls.append((start, self.control(stage, lambda _, valid: valid, "valid")))
        return self._controls[cycle]

    def start(self, cycle: int) -> Value:
        return self._start_and_valid(cycle)[0]

    def valid(self, cycle: int) -> Value:
        return self._start_and_valid(cycle)[1]

    def at(self, number: Number, cycle: int) -> Number:
        """`number`, delayed until `cycle`."""
        while number.cycle < cycle:
            if number not in self._later:
                bits = register(self.m, number.bits, f"{number.name}_at{number.cycle + 1}")
                self._later[number] = replace(number, bits=bits, cycle=number.cycle + 1, depth=0)
            number = self._later[number]
        return number

    def ready(self, *numbers: Number) -> int:
        """The first cycle on which all of `numbers` can go through another adder."""
        return max(number.cycle + (number.depth >= self._most_depth) for number in numbers)

    def settled(self, number: Number) -> Number:
        return self.at(number, self.ready(number))

    def registered(self, number: Number) -> Number:
        """`number`, with a whole cycle ahead of it."""
        return self.at(number, number.cycle + bool(number.depth))

    def hidden(self, bits: Value, name: str) -> Value:
        self._barriers += 1
        return barrier(self.m, self._platform, bits, f"{name}_kept{self._barriers}")

    def operand(self, number: Number, cycle: int = 0) -> Number:
        """`number`, fit to enter an adder on `cycle` or as soon after as it can."""
        number = self.at(number, max(cycle, self.ready(number)))
        # Yosys would merge chained adders into a carry-save tree of twice the LUTs.
        bits = self.hidden(number.bits, number.name) if number.depth else number.bits
        return number if bits is number.bits else replace(number, bits=bits)

    def named(self, bits: Value, name: str) -> Signal:
        return named(self.m, bits, name)

    def then(self, number: Number, bits: Value, most: int, name: str) -> Number:
        """What one more adder, or logic as slow as one, makes of `number`."""
        bits = self.named(bits[: most.bit_length()], name)
        return Number(bits, most, number.cycle, number.depth + 1, name=name)

    def negative(self, number: Number) -> Number:
        assert self._wrap, "only sums that wrap have a negative"
        number = self.operand(number)
        return self.then(number, -number.bits, (1 << self._wrap) - 1, f"minus_{number.name}")

    def gated(self, number: Number, flag: Number) -> Number:
        """`number`, or zero while `flag` is low. Before a register it is only that one's reset."""
        cycle = max(number.cycle, self.ready(flag))
        number = self.at(number, cycle)
        bits = Mux(self.at(flag, cycle).bits, number.bits, 0)
        return replace(number, bits=bits, depth=max(number.depth, 1))

    def gated_by_valid(self, number: Number) -> Number:
        """`number` a cycle later, or zero if there was no word."""
        idle = self.control(number.cycle, lambda _, valid: ~valid, "idle")
        # On cycle 0, reset has not yet had its chance to lower `valid`.
        bits = Signal(len(number.bits), name=f"{number.name}_or_zero", reset_less=number.cycle > 0)
        self.m.d.sync += bits.eq(Mux(idle, 0, number.bits))
        return replace(number, bits=bits, cycle=number.cycle + 1, depth=0)

    def add(self, x: Number, y: Number, name: str) -> Number:
        low, high = sorted((x, y), key=lambda number: number.shift)
        gap, cycle = high.shift - low.shift, self.ready(x, y)
        most = low.most + (high.most << gap)
        if self._wrap:
            if high.shift >= self._wrap:
                return low
            most = min(most, (1 << self._wrap - low.shift) - 1)
            if len(high.bits) + high.shift > self._wrap:
                high = high.part(0, self._wrap - high.shift)
        low, high = self.operand(low, cycle), self.operand(high, cycle)
        depth = max(low.depth, high.depth)
        if len(low.bits) <= gap:
            bits = Cat(low.bits, Const(0, gap - len(low.bits)), high.bits)
            return Number(bits, most, cycle, depth, low.shift, name)
        upper, width = high.bits, most.bit_length()
        overlap = max(len(upper), len(low.bits) - gap)
        if self.fast and gap + overlap < width:
            # On iCE40 a bare carry out is slow to reach a flip-flop. A sum bit is not.
            upper = Cat(upper, Const(0, overlap - len(upper)), self.hidden(Const(0, 1), "zero"))
        bits = self.named(Cat(low.bits[:gap], low.bits[gap:] + upper)[:width], name)
        return Number(bits, most, cycle, depth + 1, low.shift, name)

    def total(self, numbers: Iterable[Number], name: str) -> Number:
        """The sum of `numbers`, the earliest and then the smallest added first."""
        waiting = list(numbers)
        while len(waiting) > 1:
            waiting.sort(key=lambda n: (n.cycle, n.depth, n.most << n.shift))
            waiting[:2] = [self.add(waiting[0], waiting[1], name)]
        return waiting[0]
