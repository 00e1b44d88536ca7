from random import Random

import crccheck.crc
import pytest
from custom_crcs import random_crc

from hashfab.golden.catalogue import CRCS, lookup
from hashfab.golden.crc import Crc, combine, crc_bits, crc_of_bits, message_bits, reflect, residue
from hashfab.golden.errors import InputError


def every_width(random):
    return [random_crc(random, width) for width in range(1, 129)]


ALL = [*CRCS, *every_width(Random(1))]


def random_bits(random, most):
    return [random.getrandbits(1) for _ in range(random.randrange(most))]


def test_the_definition_the_table_and_the_fold_agree_with_crccheck():
    random = Random(2)
    for crc in ALL:
        peer = crccheck.crc.Crc(crc.width, crc.poly, crc.init, crc.refin, crc.refout, crc.xorout)
        for length in (0, 1, random.randrange(40), random.randrange(250, 700)):
            data = random.randbytes(length)
            expected = peer.calc(data)
            assert Crc(crc, data).value == expected, (crc.name, length)
            assert crc_of_bits(crc, message_bits(crc, data)) == expected, (crc.name, length)


@pytest.mark.parametrize("name", ["crc-3/gsm", "crc-12/umts", "crc-82/darc"])
def test_a_long_update_equals_many_short_ones(name):
    data = Random(3).randbytes(140_001)
    short = Crc(name)
    for start in range(0, len(data), 200):
        short.update(data[start : start + 200])
    assert Crc(name, data).value == short.value


def test_bits_and_bytes_may_be_mixed():
    random = Random(4)
    for crc in ALL:
        head, data, tail = random_bits(random, 20), random.randbytes(3), random_bits(random, 20)
        model = Crc(crc)
        model.update_bits(head)
        model.update(data)
        model.update_bits(iter(tail))
        assert model.value == crc_of_bits(crc, head + message_bits(crc, data) + tail)


def test_a_usb_token_of_eleven_bits():
    assert crc_of_bits("crc-5/usb", [0] * 11) == 0x02


def test_every_codeword_leaves_the_residue_and_no_damaged_one_does():
    random = Random(5)
    for crc in ALL:
        message = random_bits(random, 50)
        codeword = message + crc_bits(crc, crc_of_bits(crc, message))
        assert crc_of_bits(crc, codeword) ^ crc.xorout == residue(crc)
        codeword[random.randrange(len(codeword))] ^= 1
        assert crc_of_bits(crc, codeword) ^ crc.xorout != residue(crc)
    assert residue("crc-32") == 0xDEBB20E3


def test_resuming_and_combining_give_the_crc_of_the_whole():
    random = Random(6)
    for crc in ALL:
        head, tail = random_bits(random, 40), random_bits(random, 40)
        first, second, whole = (crc_of_bits(crc, bits) for bits in (head, tail, head + tail))
        assert combine(crc, first, second, second_bits=len(tail)) == whole
        resumed = Crc(crc, resume=first)
        resumed.update_bits(tail)
        assert resumed.value == whole


def test_combine_spans_any_length():
    # CRC-32's generator is primitive, so x has order 2^32 - 1.
    far = combine("crc-32", 0x12345678, 0x9ABCDEF0, second_bits=64 + 1000 * (2**32 - 1))
    assert far == combine("crc-32", 0x12345678, 0x9ABCDEF0, second_bits=64)


def test_the_misprinted_crc_32_polynomial_is_crc_30s():
    assert lookup("crc-32-ieee").poly == 0x04C11DB7 == reflect(0xEDB88320, 32)
    assert lookup("crc-30/cdma").poly == 0x2030B9C7


def test_a_bad_bit_leaves_the_crc_unchanged():
    model = Crc("crc-32", b"123456789")
    with pytest.raises(InputError, match="a bit must be 0 or 1, not '1'"):
        model.update_bits([1, 0, "1"])
    assert model.value == 0xCBF43926


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Crc("crc-8", resume=256), "256 is not a value of CRC-8.SMBUS"),
        (lambda: combine("crc-8", 1, 2, second_bits=-1), "must not be negative"),
        (lambda: reflect(8, 3), "does not fit in 3 bits"),
    ],
)
def test_bad_values_are_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
