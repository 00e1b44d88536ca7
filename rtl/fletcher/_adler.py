"""Adler-32's sums, where a carry is worth 15 and so cannot go back in as a carry.

`small` pays it back with a second adder in the loop, and finds other work for that adder. `fast`
adds it to a later word before that word reaches the loop, which leaves the loop a single adder.
"""

from collections.abc import Callable
from dataclasses import replace

from amaranth import Cat, Const, Mux, Signal, Value

from hashfab.rtl.adders import Number, add_to_low_bits, lagging_sum, loop, state, update, worth
from hashfab.rtl.common import add_with_carry, choose, register, stage

from ._modulo import FIRST_STAGE, SECOND_STAGE, Increase, Sums

# Words that go by before `fast` has paid a carry back.
_CARRIES_OWED = 3


def _table(index: Value, entry: Callable[[int], int], most: int) -> Value:
    """`entry(index)` as logic, for an `index` of a few bits that is at most `most`."""
    entries = [entry(at) for at in range(most + 1)]
    columns = (
        Const(sum((found >> bit & 1) << at for at, found in enumerate(entries)), 1 << len(index))
        for bit in range(max(entries).bit_length())
    )
    return Cat(column.bit_select(index, 1) for column in columns)


class _AdlerSums(Sums):
    def _biased(self, step: Number) -> Number:
        """The step from several words, biased. Its one `complement` has supplied g - 1 of that."""
        step = self._pipe.operand(step)
        high = step.part(self._width)
        bits = _table(high.bits, lambda carries: self._g * carries + 1, high.most)
        owed = self._pipe.then(high, bits, self._g * high.most + 1, "step_carries")
        return self._pipe.add(step.part(0, self._width), owed, "step_biased")

    def _reduced(self, low: Number, no_carry: Value, name: str) -> Number:
        """The value from 0 to M - 1 that a biased number stands for."""
        bits = low.bits + (no_carry.replicate(self._width) & self._modulus)
        return self._pipe.then(low, bits, self._modulus - 1, name)


class ByteAdlerSums(Sums):
    """For one byte per cycle. Both sums are reduced at every step, side by side."""

    def accumulate(self, total: Number, increase: Increase) -> tuple[Number, Number]:
        pipe = self._pipe
        stage(self._m, FIRST_STAGE)
        # The register starts at 0, as the second sum must see it until there has been a byte.
        summed, begun = state("first_summed", self._width, 0), state("begun", 1, 0)
        first = pipe.named(summed | ~begun, "first")
        update(pipe, begun, 0, 0, Const(1))
        self._add_byte(summed, first, total.bits)
        stage(self._m, SECOND_STAGE)
        word = Number.of(summed, 1, name="first_summed")
        second = lagging_sum(pipe, word, self._reduced_sum, self._width, "second")
        return Number.of(first, 1, name="first"), replace(second, depth=2)

    def _add_byte(self, summed: Signal, first: Value, byte: Value) -> None:
        """The sum fits 9 bits after it wraps, and after the first byte. So one short adder adds g
        or the initial 1, and the flip-flops' resets clear the rest."""
        pipe, m, start = self._pipe, self._m, self._pipe.start(0)
        total = pipe.named((first + byte)[: self._width], "first_total")
        low = pipe.hidden(choose(start, byte, total[:8]), "first_low")
        # It reaches M only from the top 256 values, by leaving them or coming within g of that.
        ones = pipe.hidden(Cat(first[8:12].all(), first[12:].all()), "first_ones")
        nearly = pipe.named((Cat(low, ones[0]) + self._g)[9], "first_nearly")
        wraps = pipe.hidden(~start & ones[1] & (nearly | ~total[12]), "first_wraps")
        after = pipe.named(add_with_carry(low, worth(wraps, self._g), start), "first_next")
        update(pipe, summed, 0, 0, Cat(after[:8], after[8] ^ total[8] & ~start, total[9:]))
        with m.If(start | wraps & pipe.valid(0)):
            m.d.sync += summed[9:].eq(0)

    def _reduced_sum(self, second: Value, first: Value) -> Value:
        """The sum reaches M if it carries, or would with g more. One LUT on the top bits tells
        both, so neither carry chain has to be a bit longer than the sum."""
        pipe = self._pipe
        total = pipe.hidden((second + first)[:-1], "second_total")
        nearly = pipe.named((total[:-1] + self._g)[-1], "second_nearly")
        x, y, top = second[-1], first[-1], total[-1]
        wraps = pipe.hidden(x & y | (x | y) & ~top | top & nearly, "second_wraps")
        return (total + worth(wraps, self._g))[:-1]


class SmallAdlerSums(_AdlerSums):
    """For several bytes per cycle."""

    def _first(self, addend: Number) -> Number:
        fresh = 1 << self._width + 1  # the bias and the initial 1 are still to be added: 16
        pipe = self._pipe
        biased = state("first_biased", self._width + 2, addend.cycle, fresh)
        # The sum is small whenever anything is owed, so the adder that pays it is a short one.
        owed, most = Cat(worth(biased[-2], self._g), biased[-1]), addend.most + self._g + 1
        paid = pipe.named(add_to_low_bits(biased[:-2], owed, most), "first_paid")
        paid = pipe.operand(Number.of(paid, addend.cycle + 1, 1, name="first_paid"))
        loop(pipe, biased, addend.cycle, fresh, addend.bits, paid.bits + addend.bits)
        return self._reduced(paid, Const(1), "first")

    def _fitted(self, step: Number, first: Number) -> Number:
        return self._folded(self._biased(step))

    def _second(self, addend: Number) -> Number:
        """The bias comes in with the addend, so the adder that removes it is also the output's."""
        no_carry = 1 << self._width
        empty = no_carry | self._g
        biased = state("second_biased", self._width + 1, addend.cycle, empty)
        low = Number.of(biased[:-1], addend.cycle + 1, name="second_biased")
        second = self._reduced(low, biased[-1], "second")
        later = self._pipe.operand(second).bits + addend.bits
        loop(self._pipe, biased, addend.cycle, empty, addend.bits, later ^ no_carry)
        return second


class FastAdlerSums(_AdlerSums):
    def _owing(
        self, addend: Number, initial: int, name: str, *, rare: bool
    ) -> tuple[Number, Value, Value]:
        """A 16-bit sum from `initial`, a flag for no carry, and the older carries still owed.

        `addend` is under M, so it has room for g. On a first word it is at most 34696 (16 bytes of
        0xFF), so it has room for `initial`. With an addend of at most 4080, carries are `rare`:
        two are never owed at once, and the flag can stay down until its carry is paid.
        """
        pipe, m, cycle = self._pipe, self._m, addend.cycle
        low = Signal(self._width, name=f"{name}_biased", reset_less=True)
        no_carry = Signal(name=f"{name}_no_carry", reset_less=True)
        older = Signal(_CARRIES_OWED - 1, name=f"{name}_older_carries", reset_less=True)
        newest = ~no_carry & ~older.any() if rare else ~no_carry

        # A carry goes to the third word after its own, unless a new message has begun by then.
        start = pipe.start(cycle + 1)
        payable = newest & ~pipe.start(cycle) & ~start
        payment = state(f"{name}_payment", initial.bit_length(), cycle - 1, initial)
        m.d.sync += payment.eq(
            choose(pipe.start(cycle - 1), Const(initial), worth(payable, self._g))
        )
        room = min(initial, self._ones - addend.most)
        paid = pipe.add(addend, Number(payment, room, cycle), f"{name}_addend")
        term = pipe.settled(paid).bits

        total = pipe.named(low + term, f"{name}_next")
        unpaid = ~no_carry & ~older[-1] if rare else 0
        m.d.sync += [
            low.eq(choose(start, term, total[:-1])),
            no_carry.eq(start | ~(total[-1] | unpaid)),
            older.eq(Mux(start, 0, Cat(newest, older))),
        ]
        return Number.of(low, cycle + 2, name=f"{name}_biased"), no_carry, older

    def _first(self, addend: Number) -> Number:
        low, no_carry, _ = self._owing(addend, self._g + self._first_sum, "first", rare=True)
        return self._reduced(low, no_carry, "first")

    def _fitted(self, step: Number, first: Number) -> Number:
        if step is first:
            return first
        biased = self._biased(step)
        # Inverted before its register, the carry need not go through a gate after it.
        biased = self._pipe.operand(replace(biased, bits=biased.bits ^ 1 << self._width))
        return self._reduced(biased.part(0, self._width), biased.bits[-1], "step_reduced")

    def _second(self, addend: Number) -> Number:
        """Biased by one g more than can be owed, so that taking off the rest leaves under M.

        It leaves at least -45: either a carry is owed, or the last was paid and the sum holds it.
        """
        m, bias = self._m, self._g * (_CARRIES_OWED + 1)
        total, no_carry, older = self._owing(addend, bias, "second", rare=False)
        # Subtract in the low bits, and a cycle later borrow from the high ones. If those are zero,
        # add M, which differs from the borrow's 2**16 in the low bits alone.
        split, owed = bias.bit_length(), Cat(~no_carry, older)
        minus_bias, all_owed = (1 << split) - bias, (1 << _CARRIES_OWED) - 1
        minus = _table(owed, lambda flags: minus_bias + self._g * flags.bit_count(), all_owed)
        low = register(m, (total.bits[:split] + minus) ^ 1 << split, "second_low")
        high, borrow = register(m, total.bits[split:], "second_high"), low[-1]
        negative = borrow & register(m, total.bits[split:] == 0, "high_is_zero")
        low = low[:-1] + (negative.replicate(split) & Const(self._modulus, split))
        bits = Cat(low[:split], (high + borrow.replicate(len(high)))[: len(high)])
        return Number(bits, self._modulus - 1, total.cycle + 1, depth=1, name="second")
