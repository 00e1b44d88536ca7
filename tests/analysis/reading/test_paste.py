import pytest
from real_data import read_json

from hashfab.analysis import parse_bits, parse_hex
from hashfab.golden.errors import InputError

REQUEST = bytes.fromhex("01037d680002")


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
        "00.ad.0b.ef",
        "00ad_0bef",
        "0x00 ad 0b ef",
        "\ufeff00ad\r\n0b\u00a0ef\n",
        "{ 0x00, 0xad,\n  0x0b, 0xef };",
        "[00 ad 0b ef]",
        "[00][AD][0B][EF]",
        "<00><AD><0B><EF>",
        "00 ad [0b ef]",
        "(0x0, 0xad, 0xb, -0x11)",
        "['0x0', '0xad', '0xb', '0xef']",
        "\u201c00 ad 0b ef\u201d",
        "```\n00 ad 0b ef\n```",
        "`00ad0bef`",
        "| 00 | ad | 0b | ef |",
        "$00 $AD $0B $EF",
        "%00%AD%0B%EF",
        "&H0, &HAD, &HB, &HEF",
        "00h 0ADh 0Bh 0EFh",
        "{0x00u, 0xadu8, 0x0b_u8, 0xefUL}",
        "32'hAD_0BEF",
        "{8'd0, 8'hAD, 8'b1011, 8'o357}",
        'x"00AD0BEF"',
        "(16#00#, 16#AD#, 16#0B#, 16#EF#)",
        r'"\x00\xad" "\x0b\xef"',
    ],
)
def test_where_nothing_is_left_out_nothing_is_said(read, text):
    assert read(parse_hex, text) == (b"\x00\xad\x0b\xef", "")


@pytest.mark.parametrize(
    "text",
    [
        # Terminals and logs
        "10:47:47 01037d680002",
        "10:47:47.123 -> 1 3 7D 68 0 2",
        "[10:47:47.123] TX: 01 03 7D 68 00 02",
        "[10:47:47:123] 01 03 7D 68 00 02",
        "2024-01-15 01 03 7d 68 00 02",
        "2024-01-15T10:47:47.123Z 01-03-7D-68-00-02",
        "2024-01-15 10:47:47,123 DEBUG transaction:297 SEND: 0x1 0x3 0x7d 0x68 0x0 0x2",
        "15.01.2024 10:47:47.123 [TX] - 01 03 7D 68 00 02",
        "1/15/2024 9:47:47 AM\t01 03 7D 68 00 02",
        "Jan 15 10:47:47 host kernel: [  12.345678] spi0: 01 03 7d 68 00 02",
        "[10:47:47][D][uart_debug:114]: >>> 01:03:7D:68:00:02",
        "[10:47:47.123]\u53d1\u2192\u25c701 03 7D 68 00 02",
        "I (1234) modbus: 01 03 7d 68 00 02",
        "Tx:000012-01 03 7D 68 00 02",
        "000012-Tx:01 03 7D 68 00 02",
        "TX:01037D680002",
        "TX 01 03 7d 68 00 02",
        "> 01 03 7d 68 00 02",
        "<- 01 03 7d 68 00 02",
        "Received 6 bytes: 01 03 7d 68 00 02",
        "Request (6 bytes):\n01 03 7d 68 00 02",
        "Modbus request\n01 03 7d 68 00 02",
        "id=0x123 len=6 data=01037d680002 rssi=-40",
        "01 03 7d 68 00 02 (6 bytes)",
        "01 03 7d 68 00 02 <- read two registers",
        "01 03 7d 68 00 02  OK",
        "01 03 7d 68 00 02   ..}h..",
        "3. 01 03 7d 68 00 02",
        "#3 01 03 7d 68 00 02",
        "[12] 01 03 7d 68 00 02",
        "\x1b[32mRX:\x1b[0m 01 03 7d 68 00 02",
        '{"time": "10:47:47", "data": "01037d680002", "rssi": -40}',
        # Buses, radios and logic analysers
        "(1436509052.249713) vcan0 044#01037D680002",
        "can0 18FEF100##101037D680002",
        " (000.001234)  can0  18FEF100   [6]  01 03 7D 68 00 02   '..}h..'",
        "can0  TX - -  123  [06]  01 03 7D 68 00 02",
        "   0.012300 1  123             Rx   d 6 01 03 7D 68 00 02",
        "[00] {48} 01 03 7d 68 00 02 : 00000001 00000011 01111101 01101000 00000000 00000010",
        "codes     : {48}01037d680002",
        "uart-1: 01\nuart-1: 03\nuart-1: 7D\nuart-1: 68\nuart-1: 00\nuart-1: 02\n",
        "210-290 spi-1: 01 03 7D 68 00 02",
        "Time [s],Value,Parity Error,Framing Error\n"
        + "".join(f"0.00{at},0x{byte:02X},,\n" for at, byte in enumerate(REQUEST)),
        # Source code
        "1 3 125 104 0 2",
        "[1 3 125 104 0 2]",
        "1:3:7d:68:0:2",
        "uint8_t frame[] = {1, 0b11, '}', 0150, 0, 2};  // request",
        "unsigned char f[] = {\n  0x01, 0x03, 0x7d, 0x68, 0x00, 0x02\n};\nunsigned int f_len = 6;",
        "byte[] frame = new byte[] {1, 3, (byte) 0x7d, (byte) 104, 0, 2};",
        "frame = bytes([1, 3, 0x7d, 104, 0, 2])  # request",
        r"bytearray(b'\x01\x03}h\x00\x02')",
        'bytes.fromhex("01 03 7d 68 00 02")',
        "binascii.unhexlify(b'01037d680002')",
        "array([  1,   3, 125, 104,   0,   2], dtype=uint8)",
        "let frame: [u8; 6] = [0x01, 0x03, 0x7d, 0x68, 0x00, 0x02];",
        "vec![1u8, 3, 125, 104, 0, 2]",
        "frame := []byte{0x1, 0x3, 0x7d, 0x68, 0x0, 0x2}",
        "<Buffer 01 03 7d 68 00 02>",
        "Uint8Array(6) [ 1, 3, 125, 104, 0, 2 ]",
        "Buffer.from('01037d680002', 'hex')",
        "$1 = {0x1, 0x3, 0x7d, 0x68, 0x0, 0x2}",
        r'$2 = "\001\003}h\000\002"',
        "localparam [47:0] FRAME = 48'h0103_7d68_0002;",
        "logic [7:0] frame [6] = '{8'h01, 8'h03, 8'h7d, 8'h68, 8'h00, 8'h02};",
        'constant F : std_logic_vector(47 downto 0) := x"01037D680002"; -- request',
    ],
)
def test_what_was_read_is_said(read, text):
    data, said = read(parse_hex, text)
    assert data == REQUEST
    assert said.startswith("read 6 bytes (01037d680002)")


def test_the_shared_pastes(read, vectors):
    pastes = read_json(vectors, "pastes.json")
    for paste in pastes["messages"] + pastes["ambiguous"]:
        data, said = read(parse_hex, paste["text"])
        assert data.hex() == paste["bytes"]
        assert paste.get("other", "") in said
        assert ("; if " in said) == ("other" in paste)


@pytest.mark.parametrize(
    ("text", "released", "other"),
    [
        ("[49, 50, 51]", "495051", "313233"),
        ("49,50,51", "495051", "313233"),
        ("49  50  51", "495051", "313233"),
        ("0x01, 03, 10", "010310", "01030a"),
        ("00000001 00000011", "0000000100000011", "0103"),
        ("0b00000011", "0b00000011", "03"),
        ("10:47:47 01:03:7d", "10474701037d", "01037d"),
        ("10:47 01 03 7d", "104701037d", "01037d"),
        ("12: 01 03 7d", "1201037d", "01037d"),
        ("0000 01 03 7d", "000001037d", "01037d"),
        ("0000 0103 7d68\n0004 0002", "000001037d6800040002", "01037d680002"),
        ("{0x0103, 0x7d68}", "01037d68", "0301687d"),
        (r"\x01\x03ab", "0103ab", "01036162"),
    ],
)
def test_two_readings_keep_the_released_one(read, text, released, other):
    data, said = read(parse_hex, text)
    assert data.hex() == released
    assert f"that is {other}" in said


@pytest.mark.parametrize(
    "text", ["10:47:47", "00:11:22:33:44:55", "12 34 56", "[01, 03, 10]", "00 01 02 03 04 05 06 07"]
)
def test_hex_that_only_resembles_something_else(read, text):
    assert read(parse_hex, text) == (bytes.fromhex("".join(filter(str.isalnum, text))), "")


def test_nothing_is_the_empty_message():
    assert (parse_hex(""), parse_hex("{}"), parse_bits(" ")) == (b"", b"", [])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("abc", "'abc' has an odd number of hex digits"),
        ("1 2", "'1' has an odd number"),
        ("1 3 10 2", "'1' has an odd number"),
        ("01 03 7 68", "'7' has an odd number"),
        ("de ad be e", "'e' has an odd number"),
        ("0x103", "'103' has an odd number"),
        ("001 003 175", "'001' has an odd number"),
        ("12 3g", "'g' in '3g' is not a hex digit"),
        ("O1 03 7d", "'O' in 'O1' is not a hex digit"),
        ("01 03\n7g 68\n00 02", "line 2: 'g' in '7g'"),
        ("01 03 7g 68\n00 02", "line 1: 'g' in '7g'"),
        ("01 03 xx xx", "'x' in 'xx'"),
        ("01 03 7d ...", r"'\.' in '\.\.\.'"),
        ("01 03 7d CRC 5d bb", "'R' in 'CRC'"),
        ("TX: 01 03 RX: 01 83", "'R' in 'RX'"),
        ("hello", "'h' in 'hello'"),
        ("192.168.1.1", "is not a hex digit"),
        ("0x", "'x' in '0x' is not a hex digit"),
        ("\u0661\u0662", "is not a hex digit"),
        ("a" * 999, r"^'a{10}\.\.\.a{10}' has an odd"),
        ("[1, 3, 256]", "256 does not fit in a byte"),
        ("[1, -129]", "-129 does not fit in a byte"),
        ("{0x1234, 0x5}", "mixes short numbers with words"),
        ("uint16_t words[] = {0x0103, 0x7d68};", "byte order is not known"),
        ("{0x01, 0x03,\n 0x7d", "line 1: a bracket .* is never closed"),
        ("{0x0 <repeats 12 times>}", "is not a hex digit"),
        ("[0u8; 4]", "is a count"),
        ("{4{8'h00}}", "is a count"),
        ("bytes(12)", "is a count"),
        ("crc16([1, 2, 3], 3)", "a number after its list"),
        ("12'hABC", "not whole bytes"),
        ("8'h1FF", "not a number of that size"),
        ("{37}a1b2c3d4e8", "not whole bytes"),
        ("{40}a1b2c3d4", "says 5 bytes, but has 4"),
        ("can0 123 [4] DE AD BE", "says 4 bytes, but has 3"),
        (r"b'\q'", "not the escape of a byte"),
        ("00 00\n*\n01 03", r"line 2: '\*'"),
    ],
)
def test_anything_else_is_refused_with_its_place(text, message):
    with pytest.raises(InputError, match=message):
        parse_hex(text)


@pytest.mark.parametrize(
    "text", ["00101", "0b0010_1", "00 10\n1", "[0, 0, 1, 0, 1]", "5'b101", '"00101"']
)
def test_bits(text):
    assert parse_bits(text) == [0, 0, 1, 0, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1021", "'2' in '1021' is not a bit"),
        ("0x10", "'x' in '0x10' is not a bit"),
        ("2'b101", "more than 2 bits"),
    ],
)
def test_bad_bits_are_named(text, message):
    with pytest.raises(InputError, match=message):
        parse_bits(text)
