import io
import json
import os
import subprocess
import sys
import tracemalloc
import zlib
from pathlib import Path

import pytest

from hashfab.golden.catalogue import ALGORITHMS


@pytest.fixture(autouse=True)
def digits(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("digits").write_bytes(b"123456789")


def test_every_algorithm_prints_its_padded_check_value(hashfab):
    for algorithm in ALGORITHMS:
        outcome = hashfab("sum", algorithm.name, "digits")
        value = f"{algorithm.check:x}".zfill((algorithm.width + 3) // 4)
        assert (outcome.code, outcome.out, outcome.err) == (0, f"{value}  digits\n", "")


@pytest.mark.parametrize(
    ("arguments", "line"),
    [
        (["crc-32", "--text", "123456789"], "cbf43926  (text)"),
        (["--text", "", "crc-32"], "00000000  (text)"),
        (["crc-32", "--text", "\u00e9"], f"{zlib.crc32(bytes([0xC3, 0xA9])):08x}  (text)"),
        (["modbus", "--hex", "01 03 7D 68 00 02"], "bb5d  (hex)"),
        (["crc-5/usb", "--bits", "1101000 0000"], "04  (bits)"),
        (["crc-16/ibm-3740", "--bits", ""], "ffff  (bits)"),
        (["width=16 poly=0x18005 refin=true refout=true", "digits"], "bb3d  digits"),
    ],
)
def test_input_forms(hashfab, arguments, line):
    assert hashfab("sum", *arguments).out == f"{line}\n"


def test_what_was_left_out_of_a_paste_is_said(hashfab):
    outcome = hashfab("sum", "modbus", "--hex", "0000   01 03 7d 68 00 02   ..}h..")
    assert (outcome.code, outcome.out) == (0, "bb5d  (hex)\n")
    assert outcome.err == (
        "hashfab: warning: read 6 bytes (01037d680002); left out offsets, a text column\n"
    )


def test_one_line_for_each_frame(hashfab):
    Path("log").write_text("Frames\nTX: 31 32 33\n\nRX: 34 35\n")
    outcome = hashfab("sum", "crc-32", "--frames", "log")
    assert outcome.out == f"{zlib.crc32(b'123'):08x}  log:1\n{zlib.crc32(b'45'):08x}  log:2\n"
    assert outcome.err.startswith("hashfab: warning: log: read 2 frames")


def test_the_frames_of_a_capture(hashfab, vectors):
    capture = vectors / "real/ethernet_fcs_ping.pcap"
    results = json.loads(hashfab("sum", "crc-32", "--frames", capture, "--json").out)
    # A frame that ends in its CRC-32 always has this CRC-32.
    assert [result["value"] for result in results] == ["2144df1c"] * 8


def test_standard_input(hashfab, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"123456789")))
    assert hashfab("sum", "crc-32", "-").out == "cbf43926  -\n"


def test_lines_are_those_of_sha256sum_even_for_odd_names():
    names = ["digits", "two words", "back\\slash", "new\nline", os.fsdecode(b"latin-\xe9")]
    for name in names[1:]:
        Path(name).write_bytes(b"\xff\r\n")
    ours = subprocess.check_output([sys.executable, "-m", "hashfab.cli", "sum", "sha256", *names])
    assert ours == subprocess.check_output(["sha256sum", *names])


def test_a_missing_file_does_not_lose_the_other_results(hashfab):
    outcome = hashfab("sum", "crc-32", "digits", "absent", "digits")
    assert (outcome.code, outcome.out) == (2, "cbf43926  digits\n" * 2)
    assert outcome.err == "hashfab: absent: No such file or directory\n"
    outcome = hashfab("sum", "crc-32", "absent", "--json", "digits")
    assert outcome.code == 2
    assert json.loads(outcome.out) == [
        {"algorithm": "CRC-32/ISO-HDLC", "input": "digits", "value": "cbf43926"}
    ]


def test_a_file_is_never_held_whole(hashfab):
    data = bytes(range(256)) * 32768
    Path("large").write_bytes(data)
    hashfab("sum", "crc-32", "digits")
    tracemalloc.start()
    outcome = hashfab("sum", "crc-32", "large")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert outcome.out == f"{zlib.crc32(data):08x}  large\n"
    assert peak < len(data) / 4


@pytest.mark.parametrize(
    ("algorithm", "value", "warning"),
    [
        ("ccitt", "2189", "took CRC-16/KERMIT"),
        ("width=32 poly=0xEDB88320 init=0xffffffff refin=true", "340bc6d9", "written reversed"),
    ],
)
def test_a_doubtful_algorithm_draws_one_warning(hashfab, algorithm, value, warning):
    outcome = hashfab("sum", algorithm, "digits", "digits")
    assert (outcome.code, outcome.out) == (0, f"{value}  digits\n" * 2)
    assert outcome.err.startswith("hashfab: warning: ")
    assert outcome.err.count(warning) == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["crc-32/mpg2", "digits"], "did you mean CRC-32/MPEG-2"),
        (["width=8 poly=0x1021", "digits"], "too wide"),
        (["width=8 poly=7 init=1 check=0", "digits", "digits"], "hashfab: these parameters give"),
        (["crc-32"], "no input"),
        (["crc-32", "absent", "--json"], "absent: No such file"),
        (["crc-32", "."], ".: Is a directory"),
        (["crc-32", "--hex", "123"], "odd number of hex digits"),
        (["crc-32", "--hex", "12", "34"], "put quotes round"),
        (["crc-32", "--text", "a", "--text", "b"], "give only one"),
        (["crc-32", "--frames", "digits"], "digits: line 1: '123456789' has an odd number"),
        (["crc-32", "--frames", os.devnull], "no frames"),
        (["crc-32", "--frames", "digits", "--hex", "12"], "not both"),
        (["crc-32", "--bits", "12"], "is not a bit"),
        (["md5", "--bits", "00000000"], "--bits needs a CRC"),
    ],
)
def test_bad_input_gets_one_message(refused, arguments, message):
    error = refused("sum", *arguments)
    assert message in error
    assert error.count("\n") == 1
