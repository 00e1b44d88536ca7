"""Running sums modulo M = 2**width - g, where g is 0 for UBX, 1 for Fletcher and 15 for Adler.

A carry out of the top bit is worth g. A sum that is kept g too high carries exactly when the true
sum reaches M: the carry chain is the comparator. Call such a number *biased*. With its carry set,
its low bits are the answer, and with its carry clear they are g more than the answer.
"""

import operator
from collections.abc import Callable
from dataclasses import replace

from amaranth import Cat, Const, Value

from hashfab.golden.parameters import FletcherAlgorithm
from hashfab.rtl.adders import (
    Number,
    Pipeline,
    end_around_step,
    folded,
    held,
    lagging_sum,
    loop,
    loop_addend,
    running_sum,
    state,
)
from hashfab.rtl.common import add_with_carry, stage

Increase = Callable[[Number], Number]
FIRST_STAGE = "The first sum: of the words"
SECOND_STAGE = "The second sum: of the first sum after each word"


class Sums:
    """The two sums under one kind of modulus."""

    def __init__(self, pipe: Pipeline, algorithm: FletcherAlgorithm) -> None:
        self._pipe, self._m = pipe, pipe.m
        self._width = algorithm.width // 2
        self._modulus = algorithm.modulus
        self._first_sum = algorithm.first_sum
        self._ones = (1 << self._width) - 1
        self._g = self._ones + 1 - self._modulus

    def accumulate(self, total: Number, increase: Increase) -> tuple[Number, Number]:
        """Both sums, fully reduced. The first grows by `total`, the second by `increase(first)`."""
        pipe = self._pipe
        stage(self._m, FIRST_STAGE)
        first = self._first(loop_addend(pipe, self._folded(total)))
        stage(self._m, SECOND_STAGE)
        step = increase(first)
        addend = loop_addend(pipe, self._fitted(step, first))
        if step is first and pipe.fast:
            # One register serves as the addend and as the first stage of the first sum's delay.
            first = held(pipe, replace(addend, name="first"), self._first_sum)
        return first, self._second(addend)

    def _first(self, addend: Number) -> Number:
        raise NotImplementedError

    def _fitted(self, step: Number, first: Number) -> Number:
        """`step` in the form that `_second` takes."""
        return self._folded(step)

    def _second(self, addend: Number) -> Number:
        raise NotImplementedError

    def doubled(self, number: Number, times: int) -> Number:
        """A fully reduced `number` times `2**times`."""
        if self._g == 1:
            return replace(number, bits=number.bits.rotate_left(times))
        return replace(number, shift=times)

    def complement(self, number: Number) -> Number:
        """The negative of `number` modulo M; for Adler, plus g - 1."""
        if self._g == 0:
            return self._pipe.negative(number)
        number = self._folded(number)
        bits = Cat(~number.bits, ~Const(0, self._width))[: self._width]
        return replace(number, bits=bits, most=self._ones)

    def _folded(self, number: Number) -> Number:
        return folded(self._pipe, number, self._width, self._g)


class WrappingSums(Sums):
    """Modulo 2**width, where a carry is worth nothing."""

    def _first(self, addend: Number) -> Number:
        return running_sum(self._pipe, addend, operator.add, self._width, "first")

    def _second(self, addend: Number) -> Number:
        return running_sum(self._pipe, addend, operator.add, self._width, "second")


class FastFletcherSums(Sums):
    """Modulo 2**width - 1, where the carry out is simply the next cycle's carry in."""

    def _first(self, addend: Number) -> Number:
        return self._sum(addend, "first")

    def _second(self, addend: Number) -> Number:
        return self._sum(addend, "second")

    def _sum(self, addend: Number, name: str) -> Number:
        pipe, cycle = self._pipe, addend.cycle
        bias = 1 << self._width  # a carry that is still to be added
        biased = state(f"{name}_biased", self._width + 1, cycle, bias)
        later = pipe.named(end_around_step(biased, addend.bits), f"{name}_next")
        loop(pipe, biased, cycle, bias, addend.bits, later)
        minus_one: Value = Const(1)
        if addend.most == self._ones:
            # While every word has been all ones, so is the state: then add 1 to make it zero.
            minus_one = state(f"{name}_not_ones", 1, cycle, 1)
            usual = addend.bits != self._ones
            loop(pipe, minus_one, cycle, 1, usual, usual | minus_one)
        bits = pipe.named(end_around_step(biased, minus_one.replicate(self._width))[:-1], name)
        return Number(bits, self._modulus - 1, cycle + 1, depth=1, name=name)


class SmallFletcherSums(Sums):
    """Reduced at every step. A bare carry chain, which takes no LUTs on iCE40, says whether the
    sum will reach M. If so, a carry into the adder makes up the difference from 2**width."""

    def accumulate(self, total: Number, increase: Increase) -> tuple[Number, Number]:
        pipe = self._pipe
        stage(self._m, FIRST_STAGE)
        addend = pipe.registered(self._folded(total))
        first = running_sum(pipe, addend, self._reduced_sum, self._width, "first")
        if addend.most == self._ones:
            # The first word goes round the adder, and may be M itself.
            with self._m.If(pipe.start(addend.cycle) & addend.bits.all()):
                self._m.d.sync += first.bits.eq(0)
        first = replace(first, most=self._modulus - 1)
        stage(self._m, SECOND_STAGE)
        step = increase(first)
        word = first if step is first else held(pipe, self._folded(step))
        second = lagging_sum(pipe, word, self._reduced_sum, self._width, "second")
        return first, replace(second, depth=2)

    def _reduced_sum(self, total: Value, word: Value) -> Value:
        # nextpnr-ice40 cannot place two carry chains that begin with the same pair of bits.
        reaches = add_with_carry(total[1:], word[1:], total[0] | word[0])[self._width - 1]
        return add_with_carry(total, word, self._pipe.named(reaches, "reaches_modulus"))
