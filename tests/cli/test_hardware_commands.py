"""hashfab sim, export and synth."""

import io
import json
import sys
import zlib
from pathlib import Path
from random import Random

import pytest


@pytest.fixture(autouse=True)
def digits(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("digits").write_bytes(b"123456789")


@pytest.mark.parametrize(
    "options",
    ["", "--data-width 1", "--data-width 24 --byte-order big", "--data-width 64 --arch fast"],
)
def test_sim_prints_what_sum_prints(hashfab, options):
    simulated = hashfab("sim", "crc-32", "digits", *options.split())
    assert (simulated.code, simulated.out, simulated.err) == (0, "cbf43926  digits\n", "")


def test_sim_takes_any_length_at_any_whole_byte_width(hashfab):
    messages = {f"m{length}": Random(length).randbytes(length) for length in range(12)}
    for name, message in messages.items():
        Path(name).write_bytes(message)
    lines = hashfab("sim", "crc-32", *messages, "--data-width", 40).out.splitlines()
    assert lines == [f"{zlib.crc32(message):08x}  {name}" for name, message in messages.items()]


def test_sim_reads_standard_input_of_unknown_length(hashfab, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"123456789")))
    assert hashfab("sim", "crc-32", "-", "--data-width", 32).out == "cbf43926  -\n"


def test_sim_reads_a_file_that_claims_to_be_empty(hashfab, monkeypatch):
    monkeypatch.setattr("os.path.getsize", lambda _: 0)  # as in /proc
    assert hashfab("sim", "crc-32", "digits", "--data-width", 32).out == "cbf43926  digits\n"


def test_a_verdict_is_one_line_whatever_the_file_is_called(hashfab):
    Path("a\nb").write_bytes(bytes.fromhex("02074112"))
    assert hashfab("sim", "modbus", "--role", "check", "a\nb").out == "\\ok  a\\nb\n"


def test_sim_takes_bits(hashfab):
    token = hashfab("sim", "crc-5/usb", "--bits", "1101000 0000", "--data-width", 11)
    assert token.out == "04  (bits)\n"


@pytest.mark.parametrize(("frame", "code", "word"), [("02074112", 0, "ok"), ("02074113", 1, "bad")])
def test_sim_judges_a_frame(hashfab, frame, code, word):
    outcome = hashfab("sim", "modbus", "--role", "check", "--hex", frame)
    assert (outcome.code, outcome.out) == (code, f"{word}  (hex)\n")


def test_export_writes_the_same_to_a_file_as_to_the_screen(hashfab):
    printed = hashfab("export", "crc-16-ansi", "--name", "modem").out
    assert hashfab("export", "crc-16-ansi", "--name", "modem", "-o", "modem.v").out == ""
    assert Path("modem.v").read_text() == printed
    assert "\nmodule modem (" in printed


def test_a_vhdl_file_name_chooses_the_language(hashfab):
    hashfab("export", "crc-16-ansi", "--role", "step", "--name", "step", "-o", "step.vhd")
    assert "\nentity step is" in Path("step.vhd").read_text()


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("sim crc-23 digits", "CRC-32"),
        ("sim crc-32 absent", "absent: No such file"),
        ("sim crc-32 --hex 123", "odd"),
        ("sim crc-32 digits --data-width 32 --role engine", "does not fill the last word"),
        ("sim crc-32 digits --data-width 11", "does not fill the last word"),
        ("sim crc-32 digits digits --vcd core.v", "--vcd holds the waveform of one message"),
        ("sim", "arguments are required: ALGO (see"),
        ("sim crc-32 --text -a", "as in --text=-a"),
        ("sim crc-32 --role check --bits 10101010", "role check takes a frame of bytes"),
        ("sum bloom digits", "bloom is a filter, not a checksum"),
        ("list bloom", "bloom is a filter, not a checksum"),
        ("verify bloom core.v", "bloom is a filter, not a checksum"),
        ("identify -", "use --file -"),
        ("sim sha256 digits", "no hardware: use `hashfab sum`"),
        ("export crc-32 -o core.v --data-width 2049", "1 to 2048 bits"),
        ("export crc-32 -o core.v --name 9lives", "not an identifier"),
        ("export crc-32 -o core.v --lang vhdl --name entity", "reserved"),
        ("export crc-5/usb -o core.v --role append", "role append needs a checksum of whole"),
        ("export crc-32 -o core.v/inner.v", "core.v is a file, not a folder"),
        ("export crc-32 -o new/", "new/ is a folder"),
        ("export crc-32 --output=", "the name of the file to write is empty"),
        ("export crc-8 --role step --lang vhdl -o /dev/full", "cannot write /dev/full: No space"),
        ("export bloom --preload core.v -o ./core.v", "core.v is one of the sources"),
        ("sim crc-32 core.v --vcd core.v", "core.v is one of the sources"),
        ("sim crc-32 digits core.v --role check --vcd core.v", "core.v is one of the sources"),
        ("sim bloom --add core.v --query digits --vcd core.v", "core.v is one of the sources"),
        ("sim crc-32 digits --vcd -", "--vcd: name a file"),
        ("sim crc-32 digits --vcd .", "hashfab: . is a folder"),
        ("verify crc-32 core.v --vcd -", "--vcd: name a file"),
        ("synth crc-32", "--device"),
        ("synth crc-32 --device ice40 --seeds 0", "seeds must be at least 1"),
    ],
)
def test_bad_input_is_named_and_loses_nothing(refused, command, message):
    Path("core.v").write_text("earlier")
    assert message in refused(*command.split())
    assert Path("core.v").read_text() == "earlier"
    assert sorted(path.name for path in Path().iterdir()) == ["core.v", "digits"]


@pytest.mark.parametrize("device", ["ice40", "ecp5"])
def test_synth_reports_cells_and_speed(hashfab, device):
    command = "synth crc-8/smbus --data-width 1 --seeds 1 --json --device"
    report = json.loads(hashfab(*command.split(), device).out)
    # The serial LFSR: a flip-flop a bit, and no more than a LUT a bit besides its controls.
    assert (report["flip_flops"], report["block_rams"], report["latency"]) == (8, 0, 1)
    assert 3 <= report["luts"] <= 10
    assert report["gbps"] == round(report["fmax_mhz"] / 1000, 2) > 0


def test_synth_counts_cells_for_xc7_and_says_that_it_has_no_fmax(hashfab):
    lines = hashfab("synth", "crc-8/smbus", "--data-width", "1", "--device", "xc7").out.splitlines()
    report = {label: text.strip() for label, _, text in (line.partition(":") for line in lines)}
    assert (report["Flip-flops"], report["Block RAMs"]) == ("8", "0")
    assert 3 <= int(report["LUTs"]) <= 10
    assert report["Fmax"].startswith("none")
    assert "Throughput" not in report
    assert lines[-1].endswith("try --lut-size 6.")


def test_synth_names_a_tool_that_is_missing(refused, monkeypatch):
    monkeypatch.setenv("YOSYS", "no-such-yosys")
    assert "YOSYS is 'no-such-yosys'" in refused("synth", "crc-32", "--device", "ice40")


@pytest.mark.parametrize("role", ["step", "engine", "stream", "append", "check"])
def test_an_augmented_init_serves_every_role(hashfab, role):
    """This is the CRC known as AUG-CCITT, whose check value is 0xe5cc."""
    crc = "width=16 poly=0x1021 init=0xffff augmented=true"
    message = b"123456789".hex() + "e5cc" * (role == "check")
    outcome = hashfab("sim", crc, "--role", role, "--hex", message)
    assert outcome.out == ("ok" if role == "check" else "e5cc") + "  (hex)\n"
    assert "is init=0x1d0f in the catalogue's form" in outcome.err
