"""Running sums modulo M = 2**width - g, where g is 1 for Fletcher and 15 for Adler.

A carry out of the top bit is worth g. Each sum is kept g too high, so that it carries exactly when
the true sum reaches M: the carry chain is the comparator. Call such a number *biased*. With its
carry set, its low bits are the answer, and with its carry clear they are g more than the answer.
"""

from collections.abc import Callable
from dataclasses import replace

from amaranth import Cat, Const, Mux, Signal, Value

from hashfab.golden.parameters import FletcherAlgorithm
from hashfab.rtl.common import add_with_carry, choose

from ._pipeline import Number, Pipeline


class Sums:
    """The two sums under one kind of modulus."""

    def __init__(self, pipe: Pipeline, algorithm: FletcherAlgorithm) -> None:
        self._pipe, self._m = pipe, pipe.m
        self._width = algorithm.width // 2
        self._modulus = algorithm.modulus
        self._first_sum = algorithm.first_sum
        self._ones = (1 << self._width) - 1
        self._g = self._ones + 1 - self._modulus

    def accumulate(
        self, total: Number, increase: Callable[[Number], Number]
    ) -> tuple[Number, Number]:
        """Both sums, fully reduced. The first grows by `total`, the second by `increase(first)`."""
        first = self._first(self._addend(self._folded(total)))
        step = increase(first)
        addend = self._addend(self._fitted(step, first))
        if step is first and self._pipe.fast:
            # One register serves as the addend and as the first stage of the first sum's delay.
            held = self._state("held", self._width, addend.cycle, self._first_sum)
            self._update(held, addend.cycle, self._first_sum, addend.bits)
            first = Number(held, first.most, addend.cycle + 1)
        return first, self._second(addend)

    def _first(self, addend: Number) -> Number:
        raise NotImplementedError

    def _fitted(self, step: Number, first: Number) -> Number:
        """`step` in the form that `_second` takes."""
        raise NotImplementedError

    def _second(self, addend: Number) -> Number:
        raise NotImplementedError

    def doubled(self, number: Number, times: int) -> Number:
        """A fully reduced `number` times `2**times`."""
        return replace(number, shift=times)

    def complement(self, number: Number) -> Number:
        """`g - 1 - number` modulo M: for Fletcher, the negative."""
        number = self._folded(number)
        bits = Cat(~number.bits, ~Const(0, self._width))[: self._width]
        return replace(number, bits=bits, most=self._ones)

    def _folded(self, number: Number) -> Number:
        """An equal number modulo M that fits the width. If g > 1, only one bit may be over."""
        while number.most > self._ones:
            number = self._pipe.operand(number)
            low, high = number.part(0, self._width), number.part(self._width)
            after_carry = number.most - self._modulus
            if after_carry > self._ones:
                number = self._pipe.add(low, high)
            else:
                bits = self._add_to_low_bits(low.bits, self._worth(high.bits), after_carry)
                number = number.then(bits, self._ones)
        return number

    def _worth(self, carry: Value) -> Value:
        return carry.replicate(self._g.bit_length())

    def _add_to_low_bits(self, bits: Value, extra: Value, most: int) -> Value:
        """`bits + extra`, given that `extra` is zero unless the sum is at most `most`."""
        reach = min(most.bit_length(), len(bits))
        return self._pipe.named(Cat((bits[:reach] + extra)[:reach], bits[reach:]), "folded")

    def _addend(self, number: Number) -> Number:
        """Between words, `fast` adds zero. `small` disables its loops, which costs no gates."""
        pipe = self._pipe
        return pipe.gated_by_valid(number) if pipe.fast else pipe.operand(number)

    def _state(self, name: str, width: int, cycle: int, empty: int) -> Signal:
        """A register fed from `cycle`. On cycle 0, no earlier stage can turn reset into a start."""
        return Signal(width, name=name, init=0 if cycle else empty, reset_less=cycle > 0)

    def _update(self, state: Signal, cycle: int, empty: int, loaded: Value) -> None:
        """Load `state` with each word, and make it `empty` on a lone start."""
        pipe, m = self._pipe, self._m
        lone_start = pipe.control(cycle, lambda start, valid: start & ~valid, "lone_start")
        with m.If(pipe.valid(cycle)):
            m.d.sync += state.eq(loaded)
        with m.If(lone_start):
            m.d.sync += state.eq(empty)

    def _loop(self, state: Signal, cycle: int, empty: int, first: Value, later: Value) -> None:
        """Load `later` with each word but the first, which puts `first` in `empty`'s low bits."""
        m, start, low = self._m, self._pipe.start(cycle), len(first)
        if self._pipe.fast:
            m.d.sync += state.eq(choose(start, first | empty >> low << low, later))
            return
        self._update(state, cycle, empty, Cat(Mux(start, first, later[:low]), later[low:]))
        with m.If(start):
            m.d.sync += state[low:].eq(empty >> low)


class FletcherSums(Sums):
    """Modulo 2**width - 1, where the carry out is simply the next cycle's carry in."""

    def doubled(self, number: Number, times: int) -> Number:
        return replace(number, bits=number.bits.rotate_left(times))

    def _first(self, addend: Number) -> Number:
        cycle, bias = addend.cycle, 1 << self._width  # a carry that is still to be added
        state = self._state("running", self._width + 1, cycle, bias)
        later = self._pipe.named(add_with_carry(state[:-1], addend.bits, state[-1]), "later")
        self._loop(state, cycle, bias, addend.bits, later)
        minus_one: Value = Const(1)
        if addend.most == self._ones:
            # While every word has been all ones, so is the state: then add 1 to make it zero.
            minus_one = self._state("usual", 1, cycle, 1)
            usual = addend.bits != self._ones
            self._loop(minus_one, cycle, 1, usual, usual | minus_one)
        bits = add_with_carry(state[:-1], minus_one.replicate(self._width), state[-1])
        bits = self._pipe.named(bits[: self._width], "reduced")
        return Number(bits, self._modulus - 1, cycle + 1, depth=1)

    def _fitted(self, step: Number, first: Number) -> Number:
        return self._folded(step)

    _second = _first
