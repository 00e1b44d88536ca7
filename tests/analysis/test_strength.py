import json
from random import Random

import pytest

from hashfab.analysis import HalvesSearch, PeriodSearch, strength
from hashfab.golden import CrcAlgorithm, lookup
from hashfab.golden.crc import crc_bits, crc_of_bits
from hashfab.golden.errors import InputError


def times(a, b):
    product = 0
    for place in range(b.bit_length()):
        product ^= (a << place) * (b >> place & 1)
    return product


def remainder(polynomial, crc):
    while (excess := polynomial.bit_length() - crc.width - 1) >= 0:
        polynomial ^= (1 << crc.width | crc.poly) << excess
    return polynomial


def is_multiple(crc, exponents):
    total = 0
    for exponent in exponents:
        power = 1
        for digit in f"{exponent:b}":
            power = remainder(times(power, power) << int(digit), crc)
        total ^= power
    return total == 0


def distance_by_definition(crc, length):
    generator = 1 << crc.width | crc.poly
    return min(times(generator, message).bit_count() for message in range(1, 1 << length))


def assert_example_holds(crc, length, found):
    last = length + crc.width - 1
    assert found.undetected_error[0] == 0
    assert found.undetected_error[-1] <= last
    assert is_multiple(crc, [last - position for position in found.undetected_error])
    assert found.exact == (len(found.undetected_error) == found.hamming_distance)


def random_crcs(count, widest):
    random = Random(widest)
    for _ in range(count):
        width = random.randint(1, widest)
        yield CrcAlgorithm(width=width, poly=random.getrandbits(width) | 1), random


def test_short_messages_agree_with_the_definition():
    for crc, random in random_crcs(60, 40):
        length = random.randint(1, 10)
        found = strength(crc, length=length)
        assert found.exact
        assert found.hamming_distance == distance_by_definition(crc, length)
        assert_example_holds(crc, length, found)


def test_every_way_to_split_a_search_finds_the_lightest_multiple_and_nothing_lighter():
    for crc, random in random_crcs(60, 12):
        length = random.randint(1, 10)
        span, distance = length + crc.width, distance_by_definition(crc, length)
        assert bool(PeriodSearch(crc, span).run()) == (distance == 2)
        for weight in range(3, distance + 1):
            low, stride = random.randint(2, weight - 1), random.randint(1, span)
            multiple = HalvesSearch(crc, span, weight, low, stride).run()
            if weight < distance:
                assert multiple is None
            else:
                assert len(multiple) == weight
                assert max(multiple) < span
                assert is_multiple(crc, multiple)


@pytest.mark.parametrize(
    ("name", "length", "distance"),
    [
        # From Philip Koopman's CRC Polynomial Zoo.
        ("crc-32", 268, 6),
        ("crc-32", 269, 5),
        ("crc-32", 8 * 1514, 4),
        ("crc-32", 91607, 4),
        ("crc-32", 91608, 3),
        ("crc-32c", 3000, 6),
    ],
)
def test_published_distances(name, length, distance):
    found = strength(name, length=length)
    assert (found.hamming_distance, found.exact, found.burst_length) == (distance, True, 32)
    assert_example_holds(lookup(name), length, found)


@pytest.mark.parametrize("name", ["crc-5/usb", "crc-12/umts", "crc-16/xmodem", "crc-32"])
def test_a_receiver_accepts_a_frame_with_the_example_error(name):
    random = Random(name)
    message = [random.getrandbits(1) for _ in range(100)]
    frame = message + crc_bits(name, crc_of_bits(name, message))
    for position in strength(name, length=100).undetected_error:
        frame[position] ^= 1
    assert frame[:100] != message
    assert frame[100:] == crc_bits(name, crc_of_bits(name, frame[:100]))


def test_a_small_budget_gives_a_true_lower_bound():
    results = [strength("crc-32", length=171, budget=10**power) for power in range(8)]
    bounds = [found.hamming_distance for found in results]
    assert bounds == sorted(bounds)
    assert (bounds[0], results[0].exact, bounds[-1], results[-1].exact) == (2, False, 7, True)
    for found in results:
        assert_example_holds(lookup("crc-32"), 171, found)


def test_no_length_is_too_long():
    assert strength("crc-16-ansi", length=10**100).undetected_error == (0, 32767)
    assert not strength("crc-82/darc", length=100, budget=10**5).exact
    assert not strength("crc-64/redis", length=10**100, budget=10**5).exact


@pytest.mark.parametrize("options", [{"length": 0}, {"length": 1.5}, {"length": 8, "budget": 0}])
def test_bad_numbers_are_refused(options):
    with pytest.raises(InputError, match="must be an integer of at least 1"):
        strength("crc-32", **options)


def breakpoints(vectors, widths):
    for entry in json.loads((vectors / "koopman.json").read_text())["polynomials"]:
        if entry["width"] in widths:
            crc = CrcAlgorithm(width=entry["width"], poly=int(entry["poly"], 16))
            longest = {int(distance): bits for distance, bits in entry["max_data_bits"].items()}
            for length in sorted({bits + past for bits in longest.values() for past in (0, 1)}):
                reached = [distance for distance, bits in longest.items() if length <= bits]
                yield crc, length, max(reached, default=2)


@pytest.mark.parametrize(
    "widths", [range(1, 25), pytest.param(range(25, 33), marks=pytest.mark.sweep)]
)
def test_both_sides_of_each_of_koopmans_breakpoints(vectors, widths):
    cases = list(breakpoints(vectors, widths))
    assert len(cases) > 100
    for crc, length, distance in cases:
        found = strength(crc, length=length)
        assert (found.hamming_distance, found.exact) == (distance, True), (crc, length)
        assert_example_holds(crc, length, found)
