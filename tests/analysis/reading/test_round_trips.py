"""Write seeded random bytes in each style, and read them back."""

import pprint
import subprocess
from random import Random

import pytest

from hashfab.analysis import parse_frames, parse_hex
from hashfab.golden.errors import InputError

# The last three make text columns that look like hex or code, and numbers that look decimal.
ALPHABETS = [
    bytes(range(256)),
    b"0123456789abcdef ",
    b"#/*'\"\\|[]{}<>:;=. x",
    bytes(range(16, 58)),
]


def messages(seed, count):
    random = Random(seed)
    for _ in range(count):
        yield bytes(random.choices(random.choice(ALPHABETS), k=random.randint(3, 50)))


def each(form, gap=" ", around="{}"):
    return lambda data: around.format(gap.join(map(form.format, data)))


def dump(form, size=16, group=1, start=0):
    def write(data):
        rows = [(start + at, data[at : at + size]) for at in range(0, len(data), size)]
        shown = ["".join(chr(b) if 32 <= b < 127 else "." for b in row) for _, row in rows]
        return "".join(
            form.format(at, row.hex(" ", -group), text) + "\n"
            for (at, row), text in zip(rows, shown, strict=True)
        )

    return write


STYLES = {
    "plain": bytes.hex,
    "spaced": each("{:02X}"),
    "colons": each("{:02x}", ":"),
    "dashes": each("{:02X}", "-"),
    "short": each("{:#x}"),
    "binary": each("{:#010b}"),
    "assembler": each("{:03X}h", ", "),
    "libmodbus": each("[{:02X}]", ""),
    "stamped": each("{:02x}", around="10:47:47 {}"),
    "logged": each("{:02X}", around="[2024-01-15 10:47:47.123] RX: {}"),
    "c": each("{:#04x}", ", /* b */\n", "uint8_t frame[] = {{{}}};"),
    "c string": each("\\{:03o}", "", '"{}"'),
    "verilog": each("8'h{:x}", ", ", "{{{}}}"),
    "verilog word": lambda data: f"{8 * len(data)}'h{int.from_bytes(data):_x}",
    "python": repr,
    "bytearray": lambda data: repr(bytearray(data)),
    "pprint": lambda data: pprint.pformat(data, width=30),
    "decimal": lambda data: str(list(data)),
    "java": lambda data: str([byte - 256 * (byte > 127) for byte in data]),
    "rtl_433": lambda data: f"{{{8 * len(data)}}}{data.hex()}",
    "candump": lambda data: f"  can0  1A3  [{len(data):02}]  {data.hex(' ').upper()}",
    "cansend": lambda data: f"1A3#{data.hex()}",
    "wireshark": dump("{:04x}   {:47}   {}"),
    "no text": dump("{:04x}   {}"),
    "hexdump -C": dump("{:08x}  {:48}  |{}|"),
    "tcpdump": dump("\t{:#06x}:  {:39}  {}", group=2),
    "memory": dump("{:#010x}: {:23}  {}", size=8, start=0x20000104),
}


def check(read, text, data):
    """Where a text has two readings, the warning must name the right one."""
    got, said = read(parse_hex, text)
    assert got == data or f"that is {data.hex()[:32]}" in said, text


@pytest.mark.parametrize("style", STYLES)
def test_messages(read, style):
    for data in messages(style, 30):
        check(read, STYLES[style](data), data)


@pytest.mark.parametrize("style", STYLES)
def test_files(read, style):
    frames = list(messages(style, 20))
    text = "\n".join(map(STYLES[style], frames))
    assert read(parse_frames, text.encode())[0] == frames


@pytest.mark.parametrize(
    "options", ["-tx1", "-tx1z", "-Ad -tx1", "-Ax -tx1z", "-An -tx1z", "-tx2", ""]
)
def test_what_od_writes(read, options):
    for data in messages(options, 15):
        command = ["od", "-v", *options.split()]
        check(read, subprocess.check_output(command, input=data).decode(), data)


@pytest.mark.parametrize("style", STYLES)
def test_a_mangled_text_never_crashes_the_reader(read, style):
    random, outcomes = Random(style), set()
    for data in messages(style, 30):
        text = list(STYLES[style](data))
        for _ in range(random.randint(1, 4)):
            at = random.randrange(len(text) + 1)
            text[at : at + random.randint(0, 3)] = random.choice("0fgx_-*#'\"\\[}:,|\t\n é\u0661")
        try:
            outcomes.add(type(read(parse_hex, "".join(text))[0]))
        except InputError:
            outcomes.add(InputError)
    assert InputError in outcomes and outcomes <= {bytes, InputError}
