import struct
import sys

import pytest
from real_data import ethernet_frames, read_json

from hashfab.analysis import parse_frames
from hashfab.golden.errors import InputError, ToolError

FRAMES = [bytes.fromhex(text) for text in ("01037d6800025dbb", "11223344", "0a0b0c")]


def lines(form, spell=lambda frame: frame.hex(" ")):
    return "".join(form.format(spell(frame), n) + "\n" for n, frame in enumerate(FRAMES, 1))


def in_c(frame):
    return ", ".join(map(hex, frame))


def logic_analyser(form):
    timed = [
        (n + at / 1000, byte) for n, frame in enumerate(FRAMES) for at, byte in enumerate(frame)
    ]
    return "".join(form.format(*row) + "\n" for row in timed)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_of_frames(read, encoding):
    text = '# requête\r\n01 03\r\n\r\n"0xAB, 0xCD",  # reply\r\n'
    assert read(parse_frames, text.encode(encoding)) == ([b"\x01\x03", b"\xab\xcd"], "")


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("Captured frames\n\n" + lines("{}"), "a title ('Captured frames')"),
        ("Capture 12\n==========\n" + lines("{}"), "a title"),
        ("Meter log, 2024-01-15 10:47:47\nPort: COM3, 9600 baud\n" + lines("{}"), "a title"),
        ("frame\n" + lines("{}", bytes.hex), "a title ('frame')"),
        (lines("Frame {1}:\n{0}"), "labels"),
        (lines("Frame {1}: {0}"), "labels"),
        (lines("{1}: {0}"), "labels"),
        (lines("{1:04}: {0}"), "labels"),
        (lines("{1:02}: {0}"), "row numbers"),
        (lines("{1}\t{0}"), "row numbers"),
        (lines("{1},{0}", bytes.hex), "row numbers"),
        (lines("10:47:1{1},TX,{0}"), "time stamps"),
        (lines("{}", list), "as decimal"),
        (lines("{}", lambda frame: " ".join(map(str, frame))), "as decimal"),
        (lines("{}", lambda frame: " ".join(f"{byte:X}" for byte in frame)), "leading zeros"),
        (lines("{}", repr), "string"),
        (lines("const char pkt{1}[] = {{\n{0} /* .. */\n}};", in_c), "labels"),
        ("uint8_t frames[][8] = {\n" + lines("  {{{}}},", in_c) + "};", "labels"),
        (str([list(frame) for frame in FRAMES]), "as decimal"),
        ("frames = [\n" + lines('  "{}",', bytes.hex) + "]", "labels"),
        (lines('{{"id": {1}, "payload": "{0}"}}'), "other fields"),
        (
            "No.,Time,Length,Data\n" + lines("{1},0.{1},12,{0}"),
            "other columns ('no., time, length')",
        ),
        ("Log\nid;frame;note\n" + lines('1{1};"{0}";12 ab'), "a header row"),
        ("| n | hex |\n|---|---|\n" + lines("| {1} | {0} |"), "a header row"),
        (
            "message\tcrc\n" + lines("{}", lambda f: f"{f[:-1].hex()}\t{f[-1:].hex()}"),
            "a header row",
        ),
        ("ID,D0,D1,D2\n" + lines("123,{}", lambda frame: frame.hex(",")), "other columns ('id')"),
        (
            "name,type,start_time,duration,data\n"
            + logic_analyser('"Async Serial","data",{},8e-05,0x{:02X}'),
            "a new frame after each pause",
        ),
        (lines("{}", lambda f: "".join(f"uart-1: {b:02X}\n" for b in f)), "one byte on each line"),
    ],
)
def test_forms_of_file(read, text, notice):
    frames, said = read(parse_frames, text.encode())
    assert frames == FRAMES
    assert said.startswith("read 3 frames (the first is 01037d6800025dbb)") and notice in said


def test_the_shared_frame_files(read, vectors):
    for file in read_json(vectors, "pastes.json")["frame_files"]:
        frames, said = read(parse_frames, file["text"].encode())
        assert [frame.hex() for frame in frames] == file["frames"]
        assert "left out" in said


def test_a_first_byte_that_counts_is_still_a_byte(read):
    assert read(parse_frames, b"01 aa bb\n02 cc dd\n03 ee ff\n") == (
        [b"\x01\xaa\xbb", b"\x02\xcc\xdd", b"\x03\xee\xff"],
        "",
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("01 03 7g 68\n01 03", "line 1: 'g' in '7g'"),
        ("01037g680002\n01 03", "line 1: 'g' in"),
        ("Frames\n01 03\nnot this one\n01 04", "line 3: 'n' in 'not'"),
        ("Frames\n01 03\n01 3\n", "line 3: '3' has an odd number"),
        ("only words\nhere", "line 1: 'o' in 'only'"),
        ("time,data\n0.1,01 03\n0.2\n", "line 3: 1 column, where the header has 2"),
        ("Time [s],MOSI,MISO\n0.1,0x01,0xff\n", "line 1: the columns mosi and miso"),
    ],
)
def test_a_bad_line_is_named(text, message):
    with pytest.raises(InputError, match=message):
        parse_frames(text.encode())


def pcapng(frames, snap=None):
    """As the IETF's draft lays it out: a section header, an interface, and enhanced packets."""

    def block(kind, body):
        body += bytes(-len(body) % 4)
        return struct.pack(">II", kind, len(body) + 12) + body + struct.pack(">I", len(body) + 12)

    packets = (struct.pack(">5I", 0, 0, 0, len(f[:snap]), len(f)) + f[:snap] for f in frames)
    return b"".join(
        [
            block(0x0A0D0D0A, struct.pack(">IHHq", 0x1A2B3C4D, 1, 0, -1)),
            block(1, struct.pack(">HHI", 1, 0, 0)),
            *(block(6, packet) for packet in packets),
        ]
    )


def test_real_captures(read, vectors):
    paths = sorted((vectors / "real").glob("*.pcap"))
    frames = [frame for path in paths for frame in parse_frames(path.read_bytes())]
    assert frames == [sample.frame for sample in ethernet_frames(vectors)]
    whole = paths[0].read_bytes()
    for cut in 3, 64, 70:
        frames, said = read(parse_frames, whole[:-cut])
        assert len(frames) == 1 and said


def test_pcapng(read):
    assert read(parse_frames, pcapng(FRAMES)) == (FRAMES, "")
    frames, said = read(parse_frames, pcapng(FRAMES, snap=4))
    assert frames == FRAMES[1:] and "left out 1 of 3 packets" in said
    frames, said = read(parse_frames, pcapng(FRAMES)[:-6])
    assert frames == FRAMES[:2] and "cut short" in said
    with pytest.raises(InputError, match="a damaged capture"):
        parse_frames(pcapng(FRAMES)[:14])


def test_a_capture_without_scapy(monkeypatch):
    monkeypatch.setitem(sys.modules, "scapy.utils", None)
    with pytest.raises(ToolError, match=r"\.\[pcap\]"):
        parse_frames(pcapng(FRAMES))


@pytest.mark.parametrize("write", [bytes.hex, lambda frame: frame.hex(" ").upper()])
@pytest.mark.parametrize("ending", ["\n", "\r\n\r\n", " # a comment\n"])
def test_long_lines(write, ending):
    frames = [bytes(range(256)) * 3, bytes(range(1, 200)) * 4]
    assert parse_frames("".join(write(frame) + ending for frame in frames).encode()) == frames


def test_no_row_of_a_table_is_lost_in_silence():
    text = "time,data\n#N/A,01ab\n#DIV/0!,02ab\n#3,03ab\n#0.4,04ab\n0.5,05ab\n"
    with pytest.warns(UserWarning, match=r"comments \('#0.4,04ab'\)"):
        assert [frame[0] for frame in parse_frames(text.encode())] == [1, 2, 3, 5]
