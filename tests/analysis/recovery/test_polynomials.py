from collections import Counter
from functools import reduce
from random import Random

from hashfab.analysis.recovery._polynomials import divisors, factors, over_binomial, product


def test_x_to_the_63_plus_one_has_the_published_factors():
    # The minimal polynomials of GF(64), in octal, as Peterson and Weldon list them.
    sextics = [0o103, 0o141, 0o127, 0o165, 0o147, 0o163, 0o111, 0o155, 0o133]
    assert factors(1 << 63 | 1, 64) == Counter([0o3, 0o7, 0o13, 0o15, *sextics])


def test_powers_and_a_limit_of_degree():
    whole = reduce(product, [0b11, 0b11, 0b11, 0b1011, 0b1011, 0x104C11DB7])
    assert factors(whole, 32) == {0b11: 3, 0b1011: 2, 0x104C11DB7: 1}
    assert factors(whole, 31) == {0b11: 3, 0b1011: 2}
    assert divisors(whole, range(3, 5), 100) == [0b11101, 0b1111, 0b1011]


def test_division_by_a_binomial():
    for n in 1, 8, 24, 500:
        factor = Random(n).getrandbits(300)
        assert over_binomial(factor << n ^ factor, n) == factor


def test_a_wide_divisor_is_not_crowded_out_by_many_narrow_ones():
    small = [0b11, 0b111, 0b1011, 0b1101, 0b10011, 0b11001, 0b11111, 0b100101, 0b101001]
    wanted = reduce(product, small[1:])
    assert divisors(product(wanted, 0b11), range(30, 31), 4) == [wanted]
