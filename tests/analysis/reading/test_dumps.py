import pytest

from hashfab.analysis import parse_frames, parse_hex
from hashfab.golden.errors import InputError

DATA = b"\x01\x03}h\x00\x02 #12 ab cd|/*ef"
HEX = "01 03 7d 68 00 02 20 23 31 32 20 61 62 20 63 64", "7c 2f 2a 65 66"
TEXT = "..}h.. #12 ab cd", "|/*ef"


def rows(form, offsets=(0, 16)):
    return "\n".join(form.format(*row) for row in zip(offsets, HEX, TEXT, strict=True)) + "\n"


DUMPS = {
    "wireshark": rows("{:04x}   {:47}   {}"),
    "wireshark, its spaces collapsed": rows("{:04x} {}"),
    "wireshark, double-spaced": rows("{:04x}   {}\n"),
    "hexdump -C": "$ hexdump -C frame.bin\n" + rows("{:08x}  {:48}  |{}|") + "00000015\n",
    "od -tx1z": rows("{:07o} {:47}  >{}<") + "0000025\n",
    "od -Ad": rows("{:07} {}") + "0000021\n",
    "od -An": rows(" {1:47}  >{2}<"),
    "hxd": "Offset(h) 00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F  Decoded text\n\n"
    + rows("{:08X}  {:47}  {}"),
    "a bare ruler": "      00 01 02 03 04 05 06 07 08 09 0a 0b 0c 0d 0e 0f\n" + rows("{:04x}: {}"),
    "ultraedit": rows("{:08x}h: {:47} ; {}"),
    "openssl": rows("    {:04x} - {:47}   {}").replace("23 31", "23-31"),
    "windbg": rows("00000000`{:08x}  {:47}  {}", (0x401000, 0x401010)).replace("23 31", "23-31"),
    "dos debug": rows("0B3C:{:04X}  {:47}   {}", (0x100, 0x110)),
    "netty": rows("|{:08x}| {:47} |{}|"),
    "samba": rows("[{:04X}] {:47}   {}"),
    "nc -o": rows("> {:08x} {:47} # {}"),
    "linux": rows("[   12.345678] rx: {:08x}: {:47}  {}"),
    "esp-idf": rows("I (312) uart: 0x{:08x}   {:47}  |{}|", (0x3FFB4284, 0x3FFB4294)),
    "decimal offsets": rows("{:3}: {}"),
    "xxd": "00000000: 0103 7d68 0002 2023 3132 2061 6220 6364  ..}h.. #12 ab cd\n"
    "00000010: 7c2f 2a65 66                             |/*ef\n",
    "xxd -e": "00000000: 687d0301 23200200 61203231 64632062  ..}h.. #12 ab cd\n"
    "00000010: 652a2f7c       66                    |/*ef\n",
    "objdump": "Contents of section .data:\n"
    " 0000 01037d68 00022023 31322061 62206364  ..}h.. #12 ab cd\n"
    " 0010 7c2f2a65 66                          |/*ef           \n",
    "tcpdump -X": "10:47:47.123456 IP 192.0.2.1.502 > 192.0.2.2.4321: UDP, length 21\n"
    "\t0x0000:  0103 7d68 0002 2023 3132 2061 6220 6364  ..}h...#12.ab.cd\n"
    "\t0x0010:  7c2f 2a65 66                             |/*ef\n",
    "hexdump": "0000000 0301 687d 0200 2320 3231 6120 2062 6463\n0000010 2f7c 652a 0066\n0000015\n",
    "od": "0000000 001401 064175 001000 021440 031061 060440 020142 062143\n"
    "0000020 027574 062452 000146\n0000025\n",
    "od -b": "0000000 001 003 175 150 000 002 040 043 061 062 040 141 142 040 143 144\n"
    "0000020 174 057 052 145 146\n0000025\n",
    "od -tu1": "0000000   1   3 125 104   0   2  32  35  49  50  32  97  98  32  99 100\n"
    "0000020 124  47  42 101 102\n0000025\n",
    "gdb": "(gdb) x/21xb buf\n"
    "0x4010 <buf>:\t0x01\t0x03\t0x7d\t0x68\t0x00\t0x02\t0x20\t0x23\n"
    "0x4018 <buf+8>:\t0x31\t0x32\t0x20\t0x61\t0x62\t0x20\t0x63\t0x64\n"
    "0x4020 <buf+16>:\t0x7c\t0x2f\t0x2a\t0x65\t0x66\n",
}


@pytest.mark.parametrize("tool", DUMPS)
def test_one_dump_is_a_message_and_two_are_frames(read, tool):
    data, said = read(parse_hex, DUMPS[tool])
    assert data == DATA
    assert said.startswith(f"read 21 bytes ({DATA.hex()})") and "; if " not in said
    if tool != "od -An":
        assert read(parse_frames, (2 * DUMPS[tool]).encode())[0] == [DATA, DATA]


@pytest.mark.parametrize(
    ("text", "expected", "notice"),
    [
        ("0000   01 03 7d 68", "01037d68", "offsets"),
        ("0010   01 03 7d 68", "01037d68", "offsets"),
        ("0000   31 32 61 62   12ab", "31326162", "a text column"),
        ("00000000: 3132 3334  1234", "31323334", "a text column"),
        ("0x4010 <buf>:\t0x687d0301\t0x00000200", "01037d6800020000", "32-bit word low byte first"),
        ("0x4010 <buf>:\t49\t50\t-1", "3132ff", "as decimal"),
        ("00000000: 80818283  ....", "80818283", "that is 83828180"),
        (f"00000000: {'00000001 00110001':53}  .1", "0131", "as binary"),
        ("00000000  00 01  |..|\n*\n00000006  02  |.|\n00000007", "00010001000102", "offsets"),
        ("0000000 aa bb\n*\n0000010 cc\n0000011", "aabb" * 4 + "cc", "offsets as octal"),
    ],
)
def test_short_dumps_words_and_repeats(read, text, expected, notice):
    data, said = read(parse_hex, text)
    assert data.hex() == expected
    assert notice in said


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (rows("{:04x}   {}", (0, 32)), "line 2: offset 0020 does not follow the 16 bytes at 0000"),
        (DUMPS["wireshark"].replace(" 7d", "", 1).split("\n")[0] + "\n", "nor this row's text"),
        (rows("{:04x}   {}").replace(" 7d", ""), "line 2: offset 0010 does not follow"),
        (rows("{:04x}   {}").replace("2a", "2g"), "line 2: '2g 65 66' is neither hex"),
        (rows("{:04x}   {}").replace("7c", "7g"), "line 2: .* is not a row of this dump"),
        (rows("{:04x}   {}") + "5d bb", "line 3: '5d bb' is not a row of this dump"),
        (2 * DUMPS["xxd"], "this is 2 frames"),
        ("00000000  00 01  |..|\n*\n", "line 2: no offset after"),
        ("0000000 0301 687d\n*\n0000100", "line 3: the offsets may be octal or hex"),
        ("0000000 141 142 143\n0000003", "line 1: octal or decimal"),
        ("00000000: 00 01\n*\nffffffff0: 02", "line 3: offset ffffffff0 does not follow"),
    ],
)
def test_a_broken_dump_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_hex(text)
