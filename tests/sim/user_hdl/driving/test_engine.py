import zlib

import pytest
from user_cores import ENGINE, VHDL_ENGINE, edited, mismatch, save

from hashfab.rtl import build_core, to_verilog
from hashfab.sim import verify

REGISTERED = ("assign crc_out = ~state;", "reg [31:0] late; always @(posedge clk) late <= ~state;")
LATE = edited(ENGINE, (REGISTERED[0], f"{REGISTERED[1]} assign crc_out = late;"))
# `clear` counts only with a word, as a start-of-frame flag does.
FLAGGED = edited(
    ENGINE,
    ("next = state;", "next = clear ? SEED : state;"),
    ("else if (clear) state <= SEED;", ""),
)


def test_how_an_engine_is_understood(tmp_path):
    report = verify("crc-32", save(tmp_path, ENGINE), parameters={"W": 24}, empty=True)
    assert (report.top, report.role, report.data_width) == ("fcs", "engine", 24)
    assert (report.latency, report.start, report.active_low) == (1, ("alone",), ("rst",))
    assert report.ports == {
        "clk": "clk",
        "rst": "rst_n",
        "start": "clear",
        "data": "data_in",
        "valid": "crc_en",
        "value": "crc_out",
    }


@pytest.mark.parametrize(
    ("text", "options", "latency", "start"),
    [
        (LATE, {}, 2, "alone"),
        (edited(ENGINE, ("= ~state", "= ~next")), {}, 0, "alone"),
        (FLAGGED, {}, 1, "with-word"),
        (ENGINE, {"tie": {"clear": 0}}, 1, "reset"),
        (ENGINE, {"tie": {"crc_en": 1}}, 1, "alone"),
        (edited(ENGINE, ("<= next", "<= #2 next")), {}, 1, "alone"),
        (VHDL_ENGINE, {}, 1, "reset"),
    ],
    ids=["late", "early", "flagged", "no start", "no valid", "delays", "vhdl"],
)
def test_other_habits_pass(tmp_path, text, options, latency, start):
    report = verify("crc-32", save(tmp_path, text), parameters={"W": 16}, **options)
    assert (report.latency, report.start) == (latency, (start,))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (("octet[i]", "octet[7 - i]"), "matches with the input bits reflected"),
        (("= ~state", "= state"), "the final XOR is missing"),
        (("32'hffffffff", "0"), "matches with the initial value 0x00000000 in place of 0xffffffff"),
        (("32'hffffffff", "32'h0fffffff"), "matches with the initial value 0xfffffff0 in place"),
        (("= ~state", "= state ^ 32'hffff"), "matches with the final XOR 0x0000ffff in place"),
        (("edb88320", "82f63b78"), "this is CRC-32/ISCSI"),
        (("8 * lane +:", "8 - 8 * lane +:"), "matches with the bytes of each word in the other"),
        (("= ~state", "= ~{state[15:0], state[31:16]}"), "matches with the bytes of the result"),
    ],
)
def test_simple_causes_are_named(tmp_path, change, cause):
    found = mismatch("crc-32", save(tmp_path, edited(ENGINE, change)), parameters={"W": 16})
    assert (found.bits, found.when) == (16, None)
    assert any(text.startswith(cause) for text in found.causes)


@pytest.mark.parametrize("text", [LATE, FLAGGED], ids=["late", "flagged"])
def test_a_cause_is_found_whatever_the_timing(tmp_path, text):
    found = mismatch("crc-32", save(tmp_path, edited(text, ("~state", "state"))))
    assert found.causes == ("the final XOR is missing", "this is CRC-32/JAMCRC")


def test_vhdl_generics(tmp_path):
    generics = {"w": "0x10", "INVERT": False, "SEED": "32'hffff0000"}
    path = save(tmp_path, VHDL_ENGINE)
    found = mismatch("crc-32", path, top="FCS", parameters=generics, vcd=tmp_path / "waves.vcd")
    assert found.causes[0] == (
        "matches with the initial value 0x0000ffff in place of 0xffffffff and without the final XOR"
    )
    assert "state[31:0]" in (tmp_path / "waves.vcd").read_text()


@pytest.mark.parametrize(
    ("text", "options", "when", "causes"),
    [
        (edited(ENGINE, ("if (crc_en)", "")), {}, "with idle cycles between words", ()),
        (edited(ENGINE, ("(clear)", "(0)")), {}, "after an earlier message", ()),
        (ENGINE, {"start": "both"}, "when start comes with the first word", ()),
        (ENGINE, {"start": "with-word"}, "", ("matches with --start alone",)),
        (LATE, {"latency": 1}, "", ("matches with a latency of 2",)),
        (ENGINE, {"latency": 2}, "when messages follow", ("matches with a latency of 1",)),
    ],
    ids=["ignores valid", "ignores start", "both starts", "other start", "too slow", "too quick"],
)
def test_faults_of_timing(tmp_path, text, options, when, causes):
    found = mismatch("crc-32", save(tmp_path, text), **options)
    assert (found.when or "").startswith(when)
    assert (bool(found.when), found.causes) == (bool(when), causes)


def test_a_core_that_needs_a_gap(tmp_path):
    text = edited(ENGINE, ("assign crc_out = ~state", "assign crc_out = clear ? 0 : ~state"))
    assert "--gap" in mismatch("crc-32", save(tmp_path, text)).when
    assert verify("crc-32", save(tmp_path, text), gap=1).mismatch is None


def test_a_fault_that_only_a_long_message_shows_is_cut_to_its_length(tmp_path):
    counter = "reg [9:0] count; always @(posedge clk) count <= clear ? 0 : count + crc_en;"
    text = edited(ENGINE, ("assign crc_out = ", f"{counter} assign crc_out = (count > 99) ^ "))
    found = mismatch("crc-32", save(tmp_path, text))
    message = bytes.fromhex(found.message)
    assert len(message) == 100
    assert (int(found.expected, 16), int(found.got, 16) ^ 1) == (zlib.crc32(message),) * 2


def test_one_bad_byte_value_is_found(tmp_path):
    text = edited(ENGINE, ("state <= next", "state <= next ^ (data_in == 8'hb7)"))
    assert mismatch("crc-32", save(tmp_path, text)).message == "b7"


def test_the_wrong_reset_polarity_is_hinted_at(tmp_path):
    path = save(tmp_path, edited(ENGINE, ("rst_n", "rst")))
    (cause,) = mismatch("crc-32", path).causes
    assert "--reset-active" in cause
    assert verify("crc-32", path, reset_active="low").active_low == ("rst",)


@pytest.mark.parametrize("algorithm", ["crc-16/modbus", "adler-32"])
def test_our_own_pipelined_engines(tmp_path, algorithm):
    core = build_core(algorithm, data_width=16, arch="fast")
    report = verify(algorithm, save(tmp_path, to_verilog(core)), start="both", empty=True)
    assert report.latency == core.latency


def test_a_fletcher_is_told_from_an_adler():
    found = mismatch("adler-32", build_core("fletcher-32-bytes"))
    assert found.causes == ("this is fletcher-32-bytes",)


@pytest.mark.sweep
def test_verilator_shows_a_register_that_is_never_reset(tmp_path):
    text = edited(ENGINE, ("if (!rst_n) state <= SEED;", "if (!rst_n);"), ("(clear)", "(0)"))
    zeroed = "width=32 poly=0x04c11db7 init=0 refin=true xorout=0xffffffff"
    assert mismatch(zeroed, save(tmp_path, text), simulator="verilator").when is None
