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


@pytest.mark.parametrize(
    "text", ["00:1b:44:11:3a:b7", "00-1B-44-11-3A-B7", "001b.4411.3ab7", "0:1b:44:11:3a:b7"]
)
def test_mac_addresses(text):
    assert keys(text.encode(), key_width=48) == [0x001B44113AB7]
    with pytest.raises(InputError, match="key width is 32"):
        keys(text.encode())


def test_eight_groups_with_colons_stay_ipv6(read):
    assert keys(b"00-11-22-33-44-55-66-77", key_width=64) == [0x0011223344556677]
    found, said = read(keys, b"00:11:22:33:44:55:66:77", key_width=128)
    assert found == [0x0000_0011_0022_0033_0044_0055_0066_0077] and "as IPv6" in said


@pytest.mark.parametrize(
    "heading", ["key", "id", '"MAC address",', "ipv4", "Blocked hosts, 2024-01-15 10:47:47\n\nip"]
)
def test_a_heading_is_left_out_with_a_notice(read, heading):
    found, said = read(keys, "\n".join([heading, *LINES]).encode())
    assert found == KEYS
    assert said.startswith("read 3 keys; left out the heading")


@pytest.mark.parametrize(
    "text", ["beef\n1", "0xZZ\n1", "12O4\n1", "192.0.2.xx\n1", "fe80::zz\n1", "7,alice\n1", "key"]
)
def test_a_bad_first_key_is_no_heading(text):
    with pytest.raises(InputError, match="line 1"):
        keys(text.encode())
