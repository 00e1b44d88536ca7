import io
import json
import shlex
import zlib

import pytest
from devices import Device
from real_data import ethernet_frames, modbus_frames, reported_cases

from hashfab.golden import lookup

REQUEST, REPLY = "01037d6800025dbb", "010304000b02008a91"


@pytest.mark.parametrize(
    ("samples", "name"), [(modbus_frames, "CRC-16/MODBUS"), (ethernet_frames, "CRC-32/ISO-HDLC")]
)
def test_captures(hashfab, vectors, samples, name):
    outcome = hashfab("identify", *(sample.frame.hex() for sample in samples(vectors)))
    assert outcome.code == 0
    assert outcome.out.splitlines() == [
        f"{name}: checksum low byte first",
        f"    hashfab export {name} --role check",
    ]


def test_the_modbus_reply_with_a_swapped_trailer(hashfab, vectors):
    (case,) = (c for c in reported_cases(vectors) if c.label == "modbus-evcc-swapped-reply")
    outcome = hashfab("identify", case.data.hex() + "918a")
    first, *_, last = outcome.out.splitlines()
    assert first == "CRC-16/MODBUS: checksum high byte first (may be chance)"
    assert "hashfab export" not in outcome.out
    assert last.startswith("One frame is too few to rule out chance")


@pytest.mark.parametrize("order", ["little", "big"])
def test_the_suggested_checker_accepts_the_frame(hashfab, order):
    frame = (b"hardware" + zlib.crc32(b"hardware").to_bytes(4, order)).hex()
    command = json.loads(hashfab("identify", frame, "--json").out)["matches"][0]["export"]
    assert hashfab("sim", *shlex.split(command)[2:], "--hex", frame).out == "ok  (hex)\n"


def test_the_suggested_engine_reads_swapped_words(hashfab):
    # An STM32's CRC unit gives b5e8b5cd for the word f407a5c2, which memory holds low byte first.
    match = json.loads(hashfab("identify", "c2a507f4 cdb5e8b5", "--json").out)["matches"][0]
    assert match["export"] == "hashfab export CRC-32/MPEG-2 --data-width 32 --byte-order big"


def test_json(hashfab):
    report = json.loads(hashfab("identify", REQUEST, REPLY, "--json").out)
    assert 0 < report["matches"][0].pop("chance") < 1e-6
    assert report == {
        "frames": 2,
        "conclusive": True,
        "matches": [
            {
                "algorithm": "CRC-16/MODBUS",
                "trailer": "little",
                "skip": 0,
                "word_bytes": 1,
                "left_aligned": False,
                "covers": [0, -2],
                "field": [-2, None],
                "export": "hashfab export CRC-16/MODBUS --role check",
            }
        ],
        "nearest": None,
    }


def test_files_and_standard_input(hashfab, tmp_path, monkeypatch):
    (tmp_path / "my frames.txt").write_text(f"7e {REQUEST}\n")
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(f"7e {REPLY}".encode())))
    outcome = hashfab("identify", "--file", tmp_path / "my frames.txt", "--file", "-")
    assert outcome.out.startswith("CRC-16/MODBUS: checksum low byte first, first byte skipped\n")


def test_nothing_fits(hashfab):
    outcome = hashfab("identify", "0102030405", "0102030406", "0102030407")
    assert outcome.code == 1
    assert outcome.out.startswith("No algorithm fits. ")


def test_a_damaged_frame(hashfab):
    frames = [(m + zlib.crc32(m).to_bytes(4, "big")).hex() for m in (b"one", b"two", b"three")]
    outcome = hashfab("identify", frames[0], "00" + frames[1][2:], *frames[1:])
    assert outcome.code == 1
    assert "fits all but number 2:\nCRC-32/ISO-HDLC: checksum high byte first" in outcome.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "no frames"),
        (["01", "03", "7d"], "put quotes round a frame"),
        ([REQUEST, "capture.txt"], "frame 2: 'p' in 'capture.txt' is not a hex digit"),
        (["01037"], "odd number of hex digits"),
        ([REQUEST, "--max-skip", -1], "from 0 to 64"),
        (["--file", "absent.txt"], "absent.txt: No such file"),
        (["--file", __file__], "line 1: 'i' in 'import' is not a hex digit"),
    ],
)
def test_bad_input(refused, arguments, cause):
    assert cause in refused("identify", *arguments)


REPORTED = (
    "celsia gridstream bresser crc10 lg485 bcc jansite leaf usb-data usb-same-token usb-tokens"
)


@pytest.mark.parametrize("name", REPORTED.split())
def test_reported_frames(hashfab, vectors, name):
    cases = json.loads((vectors / "reported_frames.json").read_text())["frames"]
    (case,) = (case for case in cases if case["id"] == name)
    report = json.loads(hashfab("identify", *case["frames"], "--json").out)
    if not case.get("settled", True):
        assert not report["conclusive"]
        assert not any(match["export"] for match in report["matches"])
        return
    assert report["conclusive"] == (not case["damaged"])
    best = report["nearest"] or report["matches"][0]
    assert best.get("misfits", []) == case["damaged"]
    assert best["export"]
    # Every gridstream frame has the same header, so they cannot show where the coverage starts.
    forms = best["equivalents"] if name == "gridstream" else [best]
    wanted = lookup(case["algorithm"].replace(", then XOR ", " xorout="))
    assert (wanted, case["covers"], case["field"], case["trailer"]) in [
        (lookup(form["algorithm"]), form["covers"], form["field"], form["trailer"])
        for form in forms
    ]


def test_the_checker_for_a_solved_crc_skips_the_header(hashfab):
    device = Device(16, header=2)
    outcome = hashfab("identify", *(frame.hex() for frame in device.frames()))
    arguments = shlex.split(outcome.out.splitlines()[1])[2:]
    assert arguments[-2:] == ["--skip", "2"]
    frame = device.frame()
    assert hashfab("sim", *arguments, "--hex", frame.hex()).out == "ok  (hex)\n"
    assert hashfab("sim", *arguments, "--hex", frame.hex() + "01").out == "bad  (hex)\n"


def test_the_stream_for_a_checksum_in_front_gives_its_value(hashfab):
    frames = [zlib.crc32(m).to_bytes(4) + m for m in (b"one", b"two", b"three")]
    _, command, advice = hashfab("identify", *(frame.hex() for frame in frames)).out.splitlines()
    assert advice.strip().startswith("End each packet with the frame")
    printed = hashfab("sim", *shlex.split(command)[2:], "--hex", frames[2].hex()).out
    assert printed.split()[0] == frames[2][:4].hex()


def test_the_engine_for_usb_tokens_flags_a_good_one(hashfab):
    # Eleven bits of address and endpoint, or of a frame number, and then their CRC-5.
    wire = ["0000100011110100", "1010100011110111", "0101110010111100", "0000111001001110"]
    wire += ["1000000000010111"]
    tokens = [int(bits[::-1], 2).to_bytes(2, "little").hex() for bits in wire]
    frames = [
        pid + token for pid, token in zip(["a5", "2d", "e1", "69", "a5"], tokens, strict=True)
    ]
    match = json.loads(hashfab("identify", *frames, "--json").out)["matches"][0]
    assert (match["algorithm"], match["packed"], match["skip"]) == ("CRC-5/USB", True, 1)
    assert match["export"] == "hashfab export CRC-5/USB --match"
    for token, verdict in (tokens[0], True), ("0000", False):
        (result,) = json.loads(hashfab("sim", "CRC-5/USB", "--match", "--hex", token, "--json").out)
        assert result["match"] is verdict
