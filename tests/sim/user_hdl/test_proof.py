"""`verify --prove`: other generators' CRCs are proved, and faults too rare to simulate are not."""

import json
import re
import zlib

import pytest
from amaranth.back import verilog
from amaranth.lib.crc import catalog
from installed import require
from user_cores import ENGINE, STREAM, VHDL_ENGINE, crcgen, edited, mismatch, save

from hashfab.sim import verify

sweep = pytest.mark.sweep
WIDTHS = [8, pytest.param(64, marks=sweep)]
WIDE_ENGINE = edited(ENGINE, ("W = 8", "W = 32"))
RARE = "(data_in == 32'hc0ffee42)"


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize("language", ["-m", "-V"], ids=["verilog", "vhdl"])
def test_crcgen(here, language, width):
    path = save(here, crcgen(language, "-a", "CRC-32", "-b", str(width)))
    claims = verify("crc-32", path, prove=True).proof.claims
    assert claims == ("crcOut is the next state, for every crcIn and data",)


@sweep
@pytest.mark.parametrize("width", [8, 64])
def test_amaranth_lib_crc(here, width):
    design = core = catalog.CRC32_ISO_HDLC(width).create()
    if width > 8:  # too slow in Amaranth's simulator
        ports = [core.start, core.data, core.valid, core.crc]
        design = save(here, verilog.convert(core, ports=ports))
    proof = verify("crc-32", design, prove=True).proof
    assert "start alone or start with its first word" in proof.claims[2]


def migen_verilog(core, names):
    from migen.fhdl.verilog import convert

    for name in names:
        getattr(core, name).name_override = name
    return str(convert(core, {getattr(core, name) for name in names}))


@sweep
@pytest.mark.parametrize("width", [8, 64])
def test_liteeth(here, width):
    crc = pytest.importorskip("liteeth.mac.crc")
    step = crc.LiteEthMACCRCEngine(width, 32, 0x04C11DB7)
    path = save(here, migen_verilog(step, ["data", "crc_prev", "crc_next"]))
    assert verify("crc-32", path, raw_register="left", prove=True).proof

    engine = crc.LiteEthMACCRC32(width)
    path = save(here, migen_verilog(engine, ["data", "be", "value", "ce", "reset"]))
    last_lane = 1 << width // 8 - 1
    report = verify("crc-32", path, ports={"start": "reset"}, tie={"be": last_lane}, prove=True)
    assert report.proof.claims[-1] == f"with be tied to {last_lane:#x}"


@pytest.mark.parametrize(
    ("text", "device"),
    [
        (ENGINE, None),
        (VHDL_ENGINE, None),
        (edited(ENGINE, ("posedge clk", "negedge clk")), None),
        pytest.param(VHDL_ENGINE, "ice40", marks=sweep),
    ],
    ids=["verilog", "vhdl", "falling edge", "netlist"],
)
def test_an_engine(hashfab, here, text, device):
    flags = ["--device", device] if device else []
    outcome = hashfab("verify", "crc-32", save(here, text), "--prove", "--json", *flags)
    proof = json.loads(outcome.out)["proof"]
    assert (outcome.code, proof["device"]) == (0, device)
    assert proof["claims"][1].startswith("for all data and all message lengths")


def test_crcgen_with_one_word_in_four_billion_wrong(hashfab, here):
    text = crcgen("-m", "-a", "CRC-32", "-b", "32")
    path = save(here, edited(text, ("crcOut[5] =", "crcOut[5] = (data == 32'hc0ffee42) ^")))
    outcome = hashfab("verify", "crc-32", path, "--prove")
    assert outcome.code == 1
    assert "Message:  42eeffc0 (4 bytes)" in outcome.out
    assert re.search(r"the prover found this in the source, and \w+ confirmed it", outcome.out)
    assert (here / "core-mismatch.vcd").stat().st_size


@pytest.mark.parametrize("device", [None, pytest.param("ecp5", marks=sweep)])
def test_an_engine_with_one_word_wrong(here, device):
    path = save(here, edited(WIDE_ENGINE, ("state <= next", f"state <= next ^ {RARE}")))
    found = mismatch("crc-32", path, prove=True, device=device)
    assert found.message == "42eeffc0"
    assert int(found.expected, 16) == zlib.crc32(bytes.fromhex("42eeffc0")) != int(found.got, 16)


@sweep
def test_a_fault_that_needs_an_idle_cycle(here):
    path = save(here, edited(WIDE_ENGINE, ("if (crc_en)", f"if (crc_en || {RARE})")))
    assert mismatch("crc-32", path, prove=True).when == "with the timing that the waveform shows"


def test_a_netlist_that_differs_from_its_simulation_is_not_proved(refused, here):
    require("iverilog")
    differing = "\n`ifdef SYNTHESIS\n= state;\n`else\n= ~state;\n`endif\n"
    path = save(here, edited(ENGINE, ("= ~state;", differing)))
    assert "out of the prover's reach" in refused("verify", "crc-32", path, "--prove")


@sweep
def test_a_fault_after_half_a_million_words_is_out_of_reach(refused, here, monkeypatch):
    monkeypatch.setattr("hashfab.sim.formal._induction._MOST_CONTROL_STATES", 50)  # to be quick
    counter = "reg [19:0] n; always @(posedge clk) n <= clear || !rst_n ? 0 : n + crc_en;"
    text = edited(ENGINE, ("assign crc_out = ~state", f"{counter} assign crc_out = ~state ^ n[19]"))
    message = refused("verify", "crc-32", save(here, text), "--prove")
    assert "out of the prover's reach: it has over 50 control states" in message


@pytest.mark.parametrize(
    ("algorithm", "text", "flag", "cause"),
    [
        ("crc-32", STREAM, "--prove", "a proof is for a step or an engine"),
        ("adler-32", ENGINE, "--prove", "a proof is for CRCs only"),
        ("crc-32", ENGINE, "--device=ice40", "add --prove"),
    ],
    ids=["packets", "not a CRC", "device alone"],
)
def test_what_cannot_be_proved(refused, here, algorithm, text, flag, cause):
    assert cause in refused("verify", algorithm, save(here, text), flag)
