"""A sum or an XOR with a final constant, given as a line."""

import pytest

from hashfab.golden import checksum, lookup, new
from hashfab.golden.errors import InputError

DIGITS = b"123456789"


@pytest.mark.parametrize(
    ("line", "value"),
    [
        ("sum-8 xorout=0x55", sum(DIGITS) % 256 ^ 0x55),
        ("SUM8  addout = 64, xorout=0x01", (sum(DIGITS) + 64) % 256 ^ 1),
        ("lrc-8 addout=0xff", ~sum(DIGITS) % 256),
        ("xor-8 xorout=0xff", 0x31 ^ 0xFF),
        ("ip xorout=0xffff", (0x3132 + 0x3334 + 0x3536 + 0x3738 + 0x3900) % 0xFFFF),
    ],
)
def test_values(line, value):
    algorithm = lookup(line)
    assert checksum(line, DIGITS) == algorithm.check == value
    assert lookup(algorithm.name) == algorithm
    assert new(line, DIGITS[4:], resume=checksum(line, DIGITS[:4])).value == value


def test_no_constant_is_the_plain_sum():
    assert lookup("sum-8 xorout=0") is lookup("sum-8")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sum-8 xorout=0x100", "xorout must be 0 to 0xff"),
        ("sum-8 addout=-1", "addout must be 0 to 0xff"),
        ("sum-8 xorout=ff", "0x before hex"),
        ("sum-8 poly=7", "takes addout= and xorout="),
        ("sum-8 xorout=1 xorout=2", "once each"),
        ("sum-8 then xorout=1", "cannot read"),
        ("xor-8 addout=1", "addout is for sum-8 and lrc-8"),
    ],
)
def test_bad_lines(line, cause):
    with pytest.raises(InputError, match=cause):
        lookup(line)
