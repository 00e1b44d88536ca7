"""`sim`, `export` and `synth` with ALGO bloom."""

import io
import json
import re
import shlex
import sys
from pathlib import Path

import pytest

from hashfab.golden.bloom_model import BloomModel
from hashfab.golden.bloom_parameters import BloomParameters
from hashfab.sim.backends._players import verilog_simulator

ANSWERS = "present  0xc0000207\nabsent   192.0.2.8\npresent  1234\n"
SMALL = ["--size", 256, "--hashes", 2]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("add").write_bytes("192.0.2.7\r\n\r\n0x4d2\r\n".encode("utf-16"))
    Path("ask").write_bytes("0xc0000207\n192.0.2.8\n1234".encode("utf-8-sig"))
    Path("bad").write_text("1\n\nten\n")
    model = BloomModel(BloomParameters(size=256, hashes=2))
    model.add(0xC0000207)
    model.add(1234)
    Path("saved").write_bytes(model.contents.to_bytes())


@pytest.mark.parametrize(
    "arguments",
    [
        ["add", "ask", *SMALL],
        ["--add", "add", "--query", "ask", *SMALL],
        ["ask", "--add", "add", *SMALL],
        ["--preload", "add", "--query", "ask", *SMALL],
        ["ask", "--preload", "saved"],
        ["add", "ask", *SMALL, "--simulator", verilog_simulator()],
    ],
)
def test_sim_reports_each_answer_and_the_size(hashfab, arguments):
    outcome = hashfab("sim", "Bloom", *arguments)
    assert (outcome.code, outcome.out) == (0, ANSWERS)
    assert outcome.err.startswith("bloom: 256 bits, 2 hashes, 32-bit keys; error rate ")


def test_standard_input_hex_keys_and_waves(hashfab, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"4d2\n1234\n")))
    outcome = hashfab("sim", "bloom", "add", "-", "--hex-keys", "--vcd", "waves.vcd", *SMALL)
    assert outcome.out == "present  4d2\nabsent   1234\n"
    assert "$enddefinitions" in Path("waves.vcd").read_text()


def test_json(hashfab):
    outcome = hashfab("sim", "bloom", "add", "ask", "--items", 1000, "--error-rate", 0.01, "--json")
    report = json.loads(outcome.out)
    assert (report["size"], report["hashes"], report["items"]) == (10240, 5, 1000)
    assert report["error_rate"] == pytest.approx((1 - (2047 / 2048) ** 1000) ** 5)
    assert report["answers"][1] == {"input": "192.0.2.8", "key": 0xC0000208, "present": False}


@pytest.mark.parametrize("keys, size", [(0, "16384 bits, 4"), (2000, "20480 bits, 5")])
def test_with_no_size_given_it_suits_the_keys(hashfab, keys, size):
    Path("many").write_text("\n".join(map(str, [*range(keys)] * 2)))
    stated = hashfab("export", "bloom", "--preload", "many").err.splitlines()[-1]
    assert stated.startswith(f"bloom: {size} hashes")


def test_export_has_the_ports_and_says_how_to_make_it_again(hashfab):
    first = hashfab("export", "bloom", "--items", 50, "--error-rate", 0.1, "--key-width", 48)
    ports = "clk, rst, s_axis_tdata, s_axis_tuser, s_axis_tvalid, s_axis_tready, m_axis_tdata"
    heading = re.search(r"(?s)\nmodule bloom_m384_k3_d48 \(.*?\n\);", first.out)[0]
    named = re.findall(r"(\w+),? +//", heading)
    assert ", ".join(named) == f"{ports}, m_axis_tvalid, m_axis_tready"
    again = shlex.split(re.search("hashfab (export .*)", first.out)[1])
    assert hashfab(*again) == first


def test_keys_and_their_saved_contents_export_alike(hashfab):
    from_keys = hashfab("export", "bloom", "--preload", "add", *SMALL).out
    assert from_keys == hashfab("export", "bloom", "--preload", "saved", "--items", 2).out
    presets = re.findall(r"PRESET = \d+'h(\w+);", from_keys)
    assert sum(int(preset, 16).bit_count() for preset in presets) == 4


@pytest.mark.parametrize(
    "command, message",
    [
        ("sim bloom add bad", "bad: line 3: 'ten': not a key"),
        ("sim bloom bad ask", "bad: line 3: 'ten': not a key"),
        ("export bloom --preload bad -o out.v", "bad: line 3"),
        ("sim bloom add ask --key-width 16", "needs 32 bits; the filter's key width is 16"),
        ("sim bloom add absent", "absent: No such file"),
        ("sim bloom saved ask", "saved holds saved contents, not keys: give it to --preload"),
        ("sim bloom add", "two files of keys"),
        ("sim bloom add ask bad", "two files of keys"),
        ("sim bloom --text 5", "two files of keys"),
        ("sim bloom - -", "standard input can be only one"),
        ("sim bloom ask --preload saved --hashes 3", "256 bits, 2 hashes, 32-bit keys: leave out"),
        ("export bloom --preload saved --items 0", "--items must be at least 1"),
        ("export bloom --items 0", "--items must be at least 1"),
        ("export bloom --error-rate 0.01", "--error-rate needs --items"),
        ("export bloom --items 5 --error-rate 5", "between 0 and 1"),
        ("export bloom --size 64 --error-rate 0.01", "not both"),
        ("export bloom --key-width 129", "from 1 to 128"),
        ("export bloom --data-width 32", "bloom has no --data-width"),
        ("export bloom --lang vhdl --name entity -o out.v", "reserved"),
        ("export crc-32 --hashes 4", "--hashes is for bloom only"),
        ("synth bloom --size 262144 --device ice40", "needs 128 block RAMs; the iCE40 HX8K has 32"),
        ("synth bloom --items 100000 --device ecp5", "the limit is 917504 bits"),
    ],
)
def test_bad_input(refused, command, message):
    assert message in refused(*command.split())
    assert not Path("out.v").exists()


@pytest.mark.filterwarnings("always")
def test_more_keys_than_items_draw_a_warning_with_the_true_rate(hashfab):
    outcome = hashfab("sim", "bloom", "add", "ask", "--items", 1, "--size", 8, "--hashes", 1)
    # Two keys leave each of eight bits set with a chance of 1 - (7/8)^2.
    assert "warning: 2 keys are more than --items 1: the error rate is 0.234\n" in outcome.err
    assert "0.125 with 1 key\n" in outcome.err


@pytest.mark.parametrize("text", ["", "# none yet\n\n"])
def test_a_preload_file_with_no_keys_draws_a_warning(hashfab, text):
    Path("none").write_text(text)
    warning = "warning: none holds no keys"
    assert warning in hashfab("sim", "bloom", "ask", "--preload", "none").err
    assert "warning" not in hashfab("sim", "bloom", "ask", "--preload", "saved").err
