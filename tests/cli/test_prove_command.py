# amaranth: UnusedElaboratable=no
import json
import re

import pytest

from hashfab.rtl import build_core
from hashfab.rtl.export import to_design
from hashfab.sim.formal import _prove


def test_a_proof_says_what_is_proved_and_what_is_assumed(hashfab):
    outcome = hashfab("prove", "crc-16-ansi", "--role", "step")
    assert (outcome.code, outcome.err) == (0, "")
    proved, assumed = outcome.out.split("Assumed:")
    assert "the exported Verilog" in proved
    assert "for every crcIn and data" in proved
    assert "the golden model is right" in assumed


def test_a_netlist_proof_as_json(hashfab):
    outcome = hashfab("prove", "crc-5/usb", "--device", "ice40", "--json")
    report = json.loads(outcome.out)
    assert (outcome.code, report["proved"], report["device"]) == (0, True, "ice40")
    assert report["subject"] == "the ice40 netlist"
    assert any("place-and-route" in assumption for assumption in report["assumptions"])


def test_a_failure_exits_1_with_a_message_that_sum_takes(hashfab, monkeypatch):
    """The Verilog is swapped for that of a CRC that differs only in its polynomial."""
    other = build_core(
        "width=5 poly=0x15 init=0x1f refin=true refout=true xorout=0x1f", data_width=3
    )
    monkeypatch.setattr(_prove, "to_design", lambda core: to_design(other))
    outcome = hashfab("prove", "crc-5/usb", "--data-width", 3, "--json")
    report = json.loads(outcome.out)
    assert (outcome.code, report["proved"]) == (1, False)
    assert outcome.err == f"hashfab: {report['reason']}\n"
    assert report["counterexample"][0] == {"rst": "1", "start": "0", "valid": "0", "data": "0"}
    bits, got, due = re.search(
        r"--bits (\d+).* value is (\w+),.* gives (\w+)", outcome.err
    ).groups()
    assert got != due
    assert hashfab("sum", "crc-5/usb", "--bits", bits).out.startswith(due)
    assert hashfab("sum", other.algorithm.line, "--bits", bits).out.startswith(got)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["adler-32"], "a proof is for CRCs only, not adler-32"),
        (["sha256"], "a proof is for CRCs only, not sha256"),
        (["bloom"], "a proof is for CRCs only, not bloom"),
        (["crc-33"], "unknown algorithm"),
        (["crc-32-ieee", "--role", "append"], "role step or engine, not append"),
        (["crc-32-ieee", "--data-width", "4096"], "data width must be 1 to 2048"),
        (["crc-8", "--lang", "vhdl", "--device", "ecp5"], "prove the VHDL with no device"),
        (["crc-32-ieee", "--device", "stratix"], "invalid choice"),
    ],
)
def test_bad_input(refused, arguments, message):
    assert message.lower() in refused("prove", *arguments).lower()


def test_a_missing_yosys_is_an_error_and_no_pass(refused, monkeypatch, tmp_path):
    monkeypatch.setenv("YOSYS", str(tmp_path / "no yosys"))
    assert "correct or unset it" in refused("prove", "crc-5/usb")
