import pytest

from hashfab.analysis import parse_bits, parse_hex
from hashfab.golden.errors import InputError


@pytest.mark.parametrize(
    "text",
    [
        "00ad0bef",
        "0X00AD0BEF",
        "00 AD 0b ef",
        "0x00,0xad, 0x0b, 0xef,",
        "0x000xad0x0b0xef",
        r"\x00\xad\x0b\xef",
        "00:ad:0b:ef",
        "00-AD-0B-EF",
        "\ufeff00ad\r\n0b\u00a0ef\n",
        "{ 0x00, 0xad,\n  0x0b, 0xef };",
        "[00 ad 0b ef]",
    ],
)
def test_hex_as_people_paste_it(text):
    assert parse_hex(text) == b"\x00\xad\x0b\xef"


def test_nothing_is_the_empty_message():
    assert (parse_hex(""), parse_hex("{}"), parse_bits(" ")) == (b"", b"", [])


@pytest.mark.parametrize(
    ("parse", "text", "message"),
    [
        (parse_hex, "abc", "'abc' has an odd number of hex digits"),
        (parse_hex, "0x1, 0x2", "'1' has an odd number"),
        (parse_hex, "12 3g", "'g' in '3g' is not a hex digit"),
        (parse_hex, "0x", "'x' in '0x' is not a hex digit"),
        (parse_hex, "\u0661\u0662", "is not a hex digit"),
        (parse_hex, "a" * 999, r"^'a{10}\.\.\.a{10}' has an odd"),
        (parse_bits, "1021", "'2' in '1021' is not a bit"),
        (parse_bits, "0x10", "'x' in '0x10' is not a bit"),
    ],
)
def test_bad_digits_are_named(parse, text, message):
    with pytest.raises(InputError, match=message):
        parse(text)


@pytest.mark.parametrize("text", ["00101", "0b0010_1", "00 10\n1", "[0, 0, 1, 0, 1]"])
def test_bits(text):
    assert parse_bits(text) == [0, 0, 1, 0, 1]
