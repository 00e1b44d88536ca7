"""Polynomials over GF(2), as integers: bit n is the coefficient of x^n."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from random import Random

_X = 0b10


def degree(polynomial: int) -> int:
    return polynomial.bit_length() - 1


def product(a: int, b: int) -> int:
    result = 0
    while b:
        lowest = b & -b
        result ^= a * lowest
        b ^= lowest
    return result


def remainder(a: int, modulus: int) -> int:
    length = modulus.bit_length()
    while (excess := a.bit_length() - length) >= 0:
        a ^= modulus << excess
    return a


def quotient(a: int, divisor: int) -> int:
    result, length = 0, divisor.bit_length()
    while (excess := a.bit_length() - length) >= 0:
        a ^= divisor << excess
        result |= 1 << excess
    return result


def gcd(a: int, b: int) -> int:
    # The search spends most of its time here, so `remainder` is written out.
    longer, shorter = a.bit_length(), b.bit_length()
    while shorter:
        while longer >= shorter:
            a ^= b << longer - shorter
            longer = a.bit_length()
        a, b, longer, shorter = b, a, shorter, longer
    return a


def without_x(polynomial: int) -> int:
    """`polynomial` with every factor x taken out."""
    return polynomial and polynomial >> degree(polynomial & -polynomial)


def over_binomial(multiple: int, n: int) -> int:
    """`multiple` divided by x^n + 1, whose inverse is the series 1 + x^n + x^2n + ..."""
    length = max(multiple.bit_length() - n, 0)
    while n < length:
        multiple ^= multiple << n
        n *= 2
    return multiple & (1 << length) - 1


def _square(a: int, modulus: int) -> int:
    """Squaring only spreads the bits out, as reading them in base 4 does."""
    return remainder(int(f"{a:b}", 4), modulus)


@lru_cache(maxsize=1024)
def power_of_x(exponent: int, modulus: int) -> int:
    power = 1
    for digit in f"{exponent:b}":
        power = remainder(_square(power, modulus) << int(digit), modulus)
    return power


def _factors_of_degree(whole: int, each: int) -> Iterator[int]:
    """Cantor and Zassenhaus: a random element's trace is zero modulo about half of the factors."""
    random = Random(0)
    while degree(whole) > each:
        trace = term = random.getrandbits(degree(whole))
        for _ in range(each - 1):
            term = _square(term, whole)
            trace ^= term
        if 1 < (part := gcd(whole, trace)) < whole:
            yield from _factors_of_degree(part, each)
            whole = quotient(whole, part)
    yield whole


def factors(polynomial: int, most_degree: int) -> Counter[int]:
    """The irreducible factors up to `most_degree`, each with its power.

    x^(2^d) + x is the product of every irreducible polynomial whose degree divides d.
    """
    found, power = Counter[int](), _X
    for each in range(1, most_degree + 1):
        if degree(polynomial) < 2 * each:
            break
        power = _square(power, polynomial)
        if (common := gcd(polynomial, power ^ _X)) > 1:
            for factor in _factors_of_degree(common, each):
                while not remainder(polynomial, factor):
                    polynomial = quotient(polynomial, factor)
                    found[factor] += 1
    if 0 < degree(polynomial) <= most_degree:
        found[polynomial] += 1
    return found


def divisors(polynomial: int, degrees: range, most: int) -> list[int]:
    """The divisors whose degree is in `degrees`, highest first. No more than `most` are kept."""
    if degree(polynomial) <= degrees[0]:
        return [polynomial] * (degree(polynomial) in degrees)
    unused, found = sorted(factors(polynomial, degrees[-1]).elements()), [1]
    while unused:
        factor = unused.pop()
        hopeful = range(degrees[0] - sum(map(degree, unused)), degrees.stop)
        both = {*found, *(product(divisor, factor) for divisor in found)}
        found = sorted((each for each in both if degree(each) in hopeful), reverse=True)[:most]
    return [divisor for divisor in found if degree(divisor) in degrees]
