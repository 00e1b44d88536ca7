import pytest

from hashfab.analysis import parse_keys
from hashfab.golden.errors import InputError

LINES = ["1234", "0xDEADbeef", "192.0.2.7"]
KEYS = [1234, 0xDEADBEEF, 0xC0000207]


def keys(data, **options):
    return [line.key for line in parse_keys(data, **options)]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n", "\n\n \t\n"])
@pytest.mark.parametrize(
    "mark, encoding",
    [
        *(("", name) for name in ("utf-8", "utf-16-le", "utf-16-be")),
        *(("\ufeff", f"utf-{name}") for name in ("8", "16-le", "16-be", "32-le", "32-be")),
    ],
)
def test_encodings_and_line_ends(mark, encoding, ending):
    for text in ending.join(LINES), ending + ending.join(LINES) + ending:
        assert parse_keys((mark + text).encode(encoding)) == list(zip(KEYS, LINES, strict=True))


@pytest.mark.parametrize(
    "form", [" {}\t", '"{}"', "'{}',", "{};;", "\xa0{}", "\ufeff{}", "{} # why", "# all\n{}\x1a"]
)
def test_what_surrounds_a_key(form):
    assert keys("\n".join(map(form.format, LINES)).encode()) == KEYS


def test_a_comment_may_be_in_any_code_page():
    assert keys("# café\n5\n".encode("cp1252")) == [5]


@pytest.mark.parametrize("data", [b"", b"\n\n", b"\xef\xbb\xbf", b"\xff\xfe", b"# none\n"])
def test_no_keys(data):
    assert keys(data) == []


def test_spellings():
    assert keys(b"010\n1_000\n0X10\n0xdead_beef") == [10, 1000, 16, 0xDEADBEEF]
    assert keys(b"10\nff\n0x10\n0.0.0.10", hex_keys=True) == [16, 255, 16, 10]
    assert keys(b"2001:db8::1", key_width=128) == [0x20010DB8 << 96 | 1]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    "line, cause",
    [
        ("address", "not a key"),
        ("-5", "not a key"),
        ("1 2", "not a key"),
        ("1,234", "not a key"),
        ("1.234", "not a key"),
        ("0x", "not a key"),
        ("\u0661\u0662", "not a key"),
        ("3.23E+09", "a rounded number"),
        ("3,23E+09", "a rounded number"),
        ("beef", "hex needs 0x"),
        ("192.0.2.256", "not an IP address"),
        ("192.000.002.007", "no leading zeros"),
        ("192.0.2.0/24", "or prefix"),
        ("4294967296", "needs 33 bits; the filter's key width is 32"),
        ("2001:db8::1", "needs 126 bits"),
        pytest.param("9" * 5000, "too long", id="long"),
    ],
)
def test_a_bad_line_is_named_by_its_number(line, cause, encoding):
    with pytest.raises(InputError) as raised:
        parse_keys(f"1\r\n\r\n# note\r\n{line}\r\n2\r\n".encode(encoding))
    message = str(raised.value)
    assert message.startswith(f"line 4: '{line[:40]}") and cause in message
    assert len(message) < 200
