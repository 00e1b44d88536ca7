"""Carries modulo M = 2**width - g. One that leaves the top bit is worth g at the bottom."""

from amaranth import Cat, Value

from hashfab.rtl.common import add_with_carry

from ._pipeline import Number, Pipeline


def worth(carry: Value, g: int) -> Value:
    """`carry * g`, for a `g` that is all ones."""
    return carry.replicate(g.bit_length())


def add_to_low_bits(bits: Value, extra: Value, most: int) -> Value:
    """`bits + extra`, given that `extra` is zero unless the sum is at most `most`."""
    reach = min(most.bit_length(), len(bits))
    return Cat((bits[:reach] + extra)[:reach], bits[reach:])


def folded(pipe: Pipeline, number: Number, width: int, g: int = 1) -> Number:
    """An equal number modulo M that fits `width`. If g > 1, only one bit may be over.

    It is zero only if `number` is.
    """
    ones, name = (1 << width) - 1, f"{number.name}_folded"
    while number.most > ones:
        number = pipe.operand(number)
        low, high = number.part(0, width), number.part(width)
        after_carry = number.most - (ones + 1 - g)
        if after_carry > ones:
            number = pipe.add(low, high, name)
        else:
            bits = add_to_low_bits(low.bits, worth(high.bits, g), after_carry)
            number = pipe.then(number, bits, ones, name)
    return number


def end_around_step(total: Value, word: Value) -> Value:
    """One's-complement addition in one adder: the carry on top of `total` goes in a word late."""
    return add_with_carry(total[:-1], word, total[-1])
