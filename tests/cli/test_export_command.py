import json

import pytest


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_json_has_the_ports_and_the_text(hashfab):
    options = "export", "crc-8", "--reset-active", "low", "--name", "sum"
    report = json.loads(hashfab(*options, "--json").out)
    assert (report["name"], report["language"], report["latency"]) == ("sum", "verilog", 1)
    assert report["facts"]["Algorithm"] == "CRC-8/SMBUS"
    assert [port["name"] for port in report["ports"][:3]] == ["clk", "rst_n", "start"]
    assert report["hdl"] == hashfab(*options).out


@pytest.mark.parametrize(
    ("arguments", "opening"),
    [
        (["--testbench", "tb.v"], "//"),
        (["--testbench", "tb.VHD"], "--"),
        (["-o", "core.vhdl", "--testbench", "tb"], "--"),
        (["--lang", "vhdl", "--testbench", "new/tb.v"], "--"),
    ],
)
def test_a_testbench_is_in_the_cores_language(hashfab, tmp_path, arguments, opening):
    outcome = hashfab("export", "crc-8", "--name", "sum", *arguments)
    assert (outcome.out or (tmp_path / "core.vhdl").read_text()).startswith(f"{opening} sum:")
    assert (tmp_path / arguments[-1]).read_text().startswith(f"{opening} sum_tb:")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--testbench", "./core.v"], "cannot both go to"),
        (["--testbench", "tb.vhd"], "do not go together"),
        (["--testbench", "-"], "needs the name of a file"),
        (["--testbench", ""], "is empty"),
        (["--testbench", "."], "is a folder"),
        (["--testbench", "core.v/tb.v"], "is a file, not a folder"),
        (["--testbench", "tb.v", "--name", "wire"], "reserved word"),
        (["--role", "step", "--reset-async"], "has no clock"),
        (["--role", "step", "--reset-active", "low"], "has no clock"),
    ],
)
def test_a_refusal_writes_nothing(refused, tmp_path, arguments, message):
    (tmp_path / "core.v").write_text("earlier")
    assert message in refused("export", "crc-8", "-o", "core.v", *arguments)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("core.v", "earlier")]
