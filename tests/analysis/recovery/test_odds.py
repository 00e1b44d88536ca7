"""Chance is judged over the whole search."""

from random import Random

import pytest

from hashfab.analysis import identify
from hashfab.analysis.recovery._guesses import (
    aligned_framings,
    framing_share,
    packed_framings,
    places,
)
from hashfab.analysis.recovery._odds import NAMED, NAMED_SHARE, SUMS_SHARE, generator_share
from hashfab.golden import CrcAlgorithm


@pytest.mark.parametrize("width", [5, 8, 12, 16, 31, 32, 64])
def test_the_shares_of_the_framings_add_up_to_at_most_one(width):
    framings = [
        framing
        for place in places(64)
        for framing in (
            *aligned_framings(place, width),
            *packed_framings(place, width, False, [bytes(4)] * 3),
        )
    ]
    assert 0.8 < sum(framing_share(framing, width, "big") for framing in framings) <= 1


def test_the_shares_of_the_algorithms_add_up_to_at_most_one():
    def of_width(width):
        # Beyond 10 bits, one polynomial stands for all, and the catalogue's add a third at most.
        polys = range(1, 1 << width, 2) if width <= 10 else [(1 << width) - 3]
        scale = 1 if width <= 10 else 2 ** (width - 1) * 4 / 3
        flags = [{"refin": a, "refout": b} for a in (False, True) for b in (False, True)]
        crcs = (CrcAlgorithm(width=width, poly=poly, **each) for poly in polys for each in flags)
        return scale * sum(map(generator_share, crcs))

    total = sum(map(of_width, range(3, 65))) + NAMED_SHARE * len(NAMED) + SUMS_SHARE
    assert 0.9 < total <= 1 + 1e-9


def least_chance(frames, **options):
    found = identify(frames, **options)
    return min((match.chance for match in (*found.matches, found.nearest) if match), default=1)


@pytest.mark.parametrize("tries", [3, pytest.param(50, marks=pytest.mark.sweep)])
def test_noise_is_as_unlikely_as_its_chance_says(tries):
    random, chances = Random(tries), []
    for _ in range(tries):
        frames = [random.randbytes(random.randrange(2, 6)) for _ in range(random.randrange(1, 5))]
        chances.append(least_chance(frames, max_skip=0))
    assert min(chances) >= 1e-3
    assert sum(chance < 0.1 for chance in chances) <= 1 + 0.1 * tries


@pytest.mark.parametrize(
    "last", [lambda random: b"\0\0", lambda random: bytes([random.randrange(8)])]
)
def test_a_last_field_that_is_constant_or_small_is_no_checksum(last):
    random = Random(0)
    assert least_chance([random.randbytes(5) + last(random) for _ in range(8)], max_skip=1) >= 1e-3
