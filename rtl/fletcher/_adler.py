"""Adler-32's sums, where a carry is worth 15 and so cannot go back in as a carry.

`small` pays it back with a second adder in the loop, and finds other work for that adder. `fast`
adds it to a later word before that word reaches the loop, which leaves the loop a single adder.
"""

from collections.abc import Callable
from dataclasses import replace

from amaranth import Cat, Const, Mux, Signal, Value

from hashfab.rtl.common import choose, register

from ._modulo import Sums
from ._pipeline import Number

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
        worth = _table(high.bits, lambda carries: self._g * carries + 1, high.most)
        return self._pipe.add(step.part(0, self._width), high.then(worth, self._g * high.most + 1))

    def _reduced(self, low: Number, no_carry: Value) -> Number:
        """The value from 0 to M - 1 that a biased number stands for."""
        bits = low.bits + (no_carry.replicate(self._width) & self._modulus)
        return low.then(self._pipe.named(bits[: self._width], "reduced"), self._modulus - 1)


class SmallAdlerSums(_AdlerSums):
    """The first sum is always g too high, which is just what the second needs added to it."""

    _paid: Number  # the first sum, g too high
    _opening_bits: int  # how wide the second sum's addend can be on a message's first word

    def _first(self, addend: Number) -> Number:
        fresh = 1 << self._width + 1  # the bias and the initial 1 are still to be added: 16
        state = self._state("first", self._width + 2, addend.cycle, fresh)
        # The sum is small whenever anything is owed, so the adder that pays it is a short one.
        owed, most = Cat(self._worth(state[-2]), state[-1]), addend.most + self._g + 1
        paid = self._add_to_low_bits(state[:-2], owed, most)
        self._paid = paid = self._pipe.operand(Number.of(paid, addend.cycle + 1, depth=1))
        self._loop(state, addend.cycle, fresh, addend.bits, paid.bits + addend.bits)
        self._opening_bits = most.bit_length()
        return self._reduced(paid, Const(1))

    def _fitted(self, step: Number, first: Number) -> Number:
        if step is first:
            return self._paid
        self._opening_bits = self._width
        return self._folded(self._biased(step))

    def _second(self, addend: Number) -> Number:
        """The bias comes in with the addend, so the adder that removes it is also the output's."""
        no_carry = 1 << self._width
        empty = no_carry | self._g
        state = self._state("second", self._width + 1, addend.cycle, empty)
        second = self._reduced(Number.of(state[:-1], addend.cycle + 1), state[-1])
        later = self._pipe.operand(second).bits + addend.bits
        self._loop(state, addend.cycle, empty, addend.bits[: self._opening_bits], later ^ no_carry)
        return second


class FastAdlerSums(_AdlerSums):
    def _owing(self, addend: Number, initial: int, *, rare: bool) -> tuple[Number, Value, Value]:
        """A 16-bit sum from `initial`, a flag for no carry, and the older carries still owed.

        `addend` is under M, so it has room for g. On a first word it is at most 34696 (16 bytes of
        0xFF), so it has room for `initial`. With an addend of at most 4080, carries are `rare`:
        two are never owed at once, and the flag can stay down until its carry is paid.
        """
        pipe, m, cycle = self._pipe, self._m, addend.cycle
        low = Signal(self._width, reset_less=True)
        no_carry = Signal(reset_less=True)
        older = Signal(_CARRIES_OWED - 1, reset_less=True)
        newest = ~no_carry & ~older.any() if rare else ~no_carry

        # A carry goes to the third word after its own, unless a new message has begun by then.
        start = pipe.start(cycle + 1)
        payable = newest & ~pipe.start(cycle) & ~start
        payment = self._state("payment", initial.bit_length(), cycle - 1, initial)
        m.d.sync += payment.eq(choose(pipe.start(cycle - 1), Const(initial), self._worth(payable)))
        room = min(initial, self._ones - addend.most)
        term = pipe.settled(pipe.add(addend, Number(payment, room, cycle))).bits

        total = pipe.named(low + term, "total")
        unpaid = ~no_carry & ~older[-1] if rare else 0
        m.d.sync += [
            low.eq(choose(start, term, total[:-1])),
            no_carry.eq(start | ~(total[-1] | unpaid)),
            older.eq(Mux(start, 0, Cat(newest, older))),
        ]
        return Number.of(low, cycle + 2), no_carry, older

    def _first(self, addend: Number) -> Number:
        low, no_carry, _ = self._owing(addend, self._g + self._first_sum, rare=True)
        return self._reduced(low, no_carry)

    def _fitted(self, step: Number, first: Number) -> Number:
        if step is first:
            return first
        biased = self._biased(step)
        # Inverted before its register, the carry need not go through a gate after it.
        biased = self._pipe.operand(replace(biased, bits=biased.bits ^ 1 << self._width))
        return self._reduced(biased.part(0, self._width), biased.bits[-1])

    def _second(self, addend: Number) -> Number:
        """Biased by one g more than can be owed, so that taking off the rest leaves under M.

        It leaves at least -45: either a carry is owed, or the last was paid and the sum holds it.
        """
        m, bias = self._m, self._g * (_CARRIES_OWED + 1)
        total, no_carry, older = self._owing(addend, bias, rare=False)
        # Subtract in the low bits, and a cycle later borrow from the high ones. If those are zero,
        # add M, which differs from the borrow's 2**16 in the low bits alone.
        split, owed = bias.bit_length(), Cat(~no_carry, older)
        minus_bias, all_owed = (1 << split) - bias, (1 << _CARRIES_OWED) - 1
        minus = _table(owed, lambda flags: minus_bias + self._g * flags.bit_count(), all_owed)
        low = register(m, (total.bits[:split] + minus) ^ 1 << split, "low")
        high, borrow = register(m, total.bits[split:], "high"), low[-1]
        negative = borrow & register(m, total.bits[split:] == 0, "high_is_zero")
        low = low[:-1] + (negative.replicate(split) & Const(self._modulus, split))
        bits = Cat(low[:split], (high + borrow.replicate(len(high)))[: len(high)])
        return Number(bits, self._modulus - 1, total.cycle + 1, depth=1)
