"""The Bloom unit's model: its hashes, its sizes and its saved contents."""

from collections import Counter
from itertools import combinations
from math import comb
from random import Random

import pytest
from bloom_keys import KEY_KINDS, formula, members_and_strangers
from crccheck.crc import Crc32

from hashfab.golden.bloom_model import BloomModel, _simon_round
from hashfab.golden.bloom_parameters import BloomContents, BloomParameters
from hashfab.golden.errors import InputError


def sealed(body):
    return body + Crc32.calcbytes(body, byteorder="little")


def filled(parameters, keys):
    model = BloomModel(parameters)
    for key in keys:
        model.add(key)
    return model


def test_the_round_is_simons():
    """Simon32/64's key schedule and test vector, from Beaulieu et al., 2013."""
    keys = [0x0100, 0x0908, 0x1110, 0x1918]
    for z in "1111101000100101011000011100":
        mixed = (keys[-1] >> 3 | keys[-1] << 13) & 0xFFFF ^ keys[-3]
        keys.append(0xFFFC ^ int(z) ^ keys[-4] ^ mixed ^ (mixed >> 1 | mixed << 15) & 0xFFFF)
    block = 0x6565, 0x6877
    for key in keys:
        block = _simon_round(*block, key, 16)
    assert block == (0xC69B, 0xE9BB)


@pytest.mark.parametrize(
    "key_width, half, rounds", [(1, 16, 9), (32, 16, 9), (33, 24, 11), (64, 32, 13), (128, 64, 19)]
)
def test_the_format_is_what_the_docs_define(key_width, half, rounds):
    """Saved contents outlive the program, so this must never change under the same version."""
    key = Random(key_width).getrandbits(key_width) | 1
    upper, lower, bits = key >> half, key % 2**half, 0
    for n in range(1, rounds + 3):
        constant = n * 0x9E3779B97F4A7C15 % 2**64 >> 64 - half
        upper, lower = _simon_round(upper, lower, constant, half)
        if n >= rounds:
            bits |= 1 << 256 * (n - rounds) + upper % 256
    model = filled(BloomParameters(size=768, hashes=3, key_width=key_width), [key])
    rest = bytes([key_width, 3, 8]) + bits.to_bytes(96, "little")
    assert model.contents.to_bytes() == sealed(b"\x89hfbloom\2" + rest)
    assert BloomContents.from_bytes(b"\x89hfbloom\1" + rest) == model.contents


@pytest.mark.parametrize("key_width", [32, 48, 64, 96, 128])
def test_every_key_bit_flips_every_index_bit_half_of_the_time(key_width):
    model = BloomModel(BloomParameters(size=4096, hashes=1, key_width=key_width))
    random = Random(0)
    hashed = {key: model.indices(key)[0] for key in map(random.getrandbits, [key_width] * 100)}
    for bit in range(key_width):
        changes = [index ^ model.indices(key ^ 1 << bit)[0] for key, index in hashed.items()]
        flips = [sum(change >> at & 1 for change in changes) for at in range(12)]
        assert min(flips) >= 25 and max(flips) <= 75


@pytest.mark.parametrize("kind", KEY_KINDS)
@pytest.mark.parametrize(
    "size, hashes, items, queries",
    [
        (16384, 4, 2000, 8000),
        (10240, 5, 1000, 12000),
        pytest.param(49152, 12, 2839, 500_000, marks=pytest.mark.sweep),
        pytest.param(1 << 20, 4, 100_000, 50_000, marks=pytest.mark.sweep),
    ],
)
def test_false_positives_follow_the_formula(size, hashes, items, queries, kind):
    members, strangers = members_and_strangers(kind, items, queries)
    model = filled(BloomParameters(size=size, hashes=hashes, items=items), members)
    assert all(key in model for key in members)
    rate, expected = sum(key in model for key in strangers) / queries, formula(size, hashes, items)
    assert expected / 1.5 < rate < expected * 1.5
    assert model.parameters.error_rate == pytest.approx(expected, rel=0.01)
    assert model.contents.error_rate == pytest.approx(expected, rel=0.2)


@pytest.mark.parametrize("kind", KEY_KINDS)
def test_keys_that_meet_in_one_bank_meet_in_another_only_by_chance(kind):
    """With one CRC and k seeds, they would meet in all of them."""
    model = BloomModel(BloomParameters(size=5 * 64, hashes=5))
    indices = list(map(model.indices, members_and_strangers(kind, 3000, 0)[0]))
    for one, other in combinations(range(5), 2):
        alike = Counter((found[one], found[other]) for found in indices)
        meetings = sum(comb(keys, 2) for keys in alike.values())
        assert meetings == pytest.approx(comb(3000, 2) / 64**2, rel=0.15)


def test_add_tells_what_was_there_and_clear_forgets():
    model = BloomModel(BloomParameters())
    assert [7 in model, model.add(7), model.add(7), 7 in model] == [False, False, True, True]
    before = model.contents
    model.clear()
    assert 7 not in model and 7 in BloomModel.from_contents(before)


@pytest.mark.parametrize(
    "size, hashes, rounded", [(16384, 4, 16384), (16385, 4, 32768), (10000, 3, 12288), (1, 2, 16)]
)
def test_banks_round_up_to_a_power_of_two(size, hashes, rounded):
    assert BloomParameters(size=size, hashes=hashes).size == rounded


@pytest.mark.parametrize("items", [1, 100, 1419, 1420, 50_000])
@pytest.mark.parametrize("rate", [0.9, 0.01, 1e-6])
def test_sizing_reaches_the_rate_with_no_hash_to_spare(items, rate):
    shape = BloomParameters.for_items(items, rate)
    bank_is_hit = 1 - (1 - shape.hashes / shape.size) ** items
    assert bank_is_hit**shape.hashes <= rate < bank_is_hit ** (shape.hashes - 1)
    assert shape.items == items


@pytest.mark.parametrize(
    "build, message",
    [
        (lambda: BloomParameters(key_width=0), "key width in bits .* from 1 to 128, not 0"),
        (lambda: BloomParameters(key_width=129), "from 1 to 128, not 129"),
        (lambda: BloomParameters(hashes=33), "hashes .* from 1 to 32, not 33"),
        (lambda: BloomParameters(size=0), "size in bits .* from 1 to 16777216, not 0"),
        (lambda: BloomParameters(size=1e4), "must be an integer"),
        (lambda: BloomParameters(size=1 << 24, hashes=3), "25165824; the limit is 16777216 bits"),
        (lambda: BloomParameters(items=-1), "items .* not -1"),
        (lambda: BloomParameters.for_items(0, 0.1), "items .* not 0"),
        (lambda: BloomParameters.for_items(10, 1), "between 0 and 1"),
        (lambda: BloomParameters.for_items(10, float("nan")), "between 0 and 1"),
        (lambda: BloomParameters.for_items(1400, 1e-12), "40 hashes; the limit is 32"),
        (lambda: BloomParameters.for_items(10**7, 0.01), "bits; the limit is 16777216"),
        (lambda: BloomModel(BloomParameters()).add(1 << 32), "33 bits; .* key width is 32"),
        (lambda: -1 in BloomModel(BloomParameters()), "at least 0, not -1"),
        (lambda: "7" in BloomModel(BloomParameters()), "must be an integer"),
    ],
)
def test_limits(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_saved_contents_come_back():
    contents = filled(BloomParameters(size=640, hashes=5, key_width=48), range(50)).contents
    assert BloomContents.from_bytes(contents.to_bytes()) == contents


@pytest.mark.parametrize(
    "corrupt, message",
    [
        (lambda saved: b"1\n2\n", "not the saved contents"),
        (lambda saved: saved[:10], "not the saved contents"),
        (lambda saved: saved[:-1], "damaged: their CRC-32 is wrong"),
        (lambda saved: saved + b"\n", "damaged: their CRC-32 is wrong"),
        (lambda saved: sealed(saved[:-5]), "hold 16376 bits, but the filter has 16384"),
        (lambda saved: saved[:8] + b"\1" + saved[9:], "hold 16416 bits"),
        (lambda saved: saved[:8] + b"\3" + saved[9:], "version 3, and this .* versions 1 to 2"),
        (lambda saved: sealed(saved[:11] + b"\xff" + saved[12:-4]), "size in bits must be"),
    ],
)
def test_corrupted_contents_are_refused(corrupt, message):
    with pytest.raises(InputError, match=message):
        BloomContents.from_bytes(corrupt(BloomModel(BloomParameters()).contents.to_bytes()))


def test_no_flipped_bit_or_cut_goes_unnoticed():
    saved = filled(BloomParameters(size=64, hashes=2), range(5)).contents.to_bytes()
    number, size = int.from_bytes(saved), len(saved)
    flipped = [(number ^ 1 << bit).to_bytes(size) for bit in range(8 * size)]
    for damaged in flipped + [saved[:cut] for cut in range(size)]:
        with pytest.raises(InputError):
            BloomContents.from_bytes(damaged)
