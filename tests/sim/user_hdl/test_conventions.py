"""A right core of another convention passes, but only with the option that `verify` advises."""

import pytest
from user_cores import ENGINE, STREAM, advice, edited, followed, mismatch, save

from hashfab.rtl import build_core, to_verilog
from hashfab.sim import VerificationError, verify

pytestmark = pytest.mark.sweep

SWAPPED = "= ~{state[7:0], state[15:8], state[23:16], state[31:24]}"
# A byte leaves on each cycle of `unload`.
SERIAL = [
    ("output [31:0] crc_out, output crc_ok", "input unload, output [7:0] crc_out"),
    ("state <= next;", "state <= next; else if (unload) state <= state >> 8;"),
    ("assign crc_ok = state == 32'hdebb20e3;", ""),
]
ENGINES = {
    "--raw-register right": [("= ~state", "= state")],
    "--swap-trailer": [("= ~state", SWAPPED)],
    "--serial-result": SERIAL,
    "--reset-active low": [("rst_n", "rst")],
    "--port valid=go": [("crc_en", "go")],
    "--tie invert=1": [("input clk,", "input clk, input invert,"), ("~state", "state ^ -invert")],
    "--tie crc_en=1": [("state <= next;", "state <= next; else state <= state >> 8;")],
}


@pytest.mark.parametrize(("option", "changes"), ENGINES.items(), ids=ENGINES)
def test_the_advice_passes(hashfab, here, option, changes):
    path = save(here, edited(ENGINE, *changes))
    first, second = followed(hashfab, "crc-32", path.name)
    assert (advice(first), second.code) == (f"hashfab verify crc-32 core.v {option}", 0)


def test_two_conventions_at_once(hashfab, here):
    text = edited(ENGINE, ("W = 8", "W = 16"), ("8 * lane +: 8", "8 - 8 * lane +: 8"))
    outcome = hashfab("verify", "crc-32", save(here, edited(text, ("= ~state", SWAPPED))).name)
    assert advice(outcome).endswith("core.v --byte-order big --swap-trailer")


def test_a_wrong_polynomial_gets_no_advice(hashfab, here):
    text = edited(ENGINE, ("= ~state", SWAPPED), ("edb88320", "edb88321"))
    [outcome] = followed(hashfab, "crc-32", save(here, text))
    assert outcome.code == 1


def test_a_convention_is_stated_in_the_report(here):
    report = verify("crc-32", save(here, edited(ENGINE, *SERIAL)), serial_result=True)
    assert "Given:    the result is shifted out after the last word" in str(report)


def test_advice_for_an_amaranth_design_is_python():
    with pytest.raises(VerificationError) as caught:
        verify("crc-8/smbus", build_core("crc-8/smbus", data_width=16, byte_order="big"))
    assert caught.value.verification.advice == "verify(..., byte_order='big')"


def exported(folder, algorithm="crc-8/smbus", **options):
    return save(folder, to_verilog(build_core(algorithm, **options)))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"role": "stream", "skip": 5, "data_width": 16}, "the first 5 bytes skipped (--skip 5)"),
        ({"role": "append", "pad": 20}, "short packets padded to 20 bytes (--pad 20)"),
        (
            {"role": "check", "pad": 12, "skip": 3, "data_width": 16},
            "short packets padded to 12 bytes (--pad 12) and the first 3 bytes skipped (--skip 3)",
        ),
    ],
)
def test_a_core_that_pads_or_skips_unasked(here, options, cause):
    with pytest.raises(VerificationError) as caught:
        verify("crc-8/smbus", exported(here, **options))
    assert caught.value.verification.mismatch.causes == (f"matches with {cause}",)
    assert caught.value.verification.advice


def test_a_header_that_is_not_skipped(here):
    found = mismatch("crc-32", save(here, STREAM), skip=4)
    assert found.causes == ("matches with no --skip",)


def test_a_mask(hashfab, here):
    path = exported(here, role="stream", mask=["2:f0"])
    assert hashfab("verify", "crc-8/smbus", path, "--mask", "2:f0").code == 0
    assert mismatch("crc-8/smbus", path, mask=["2:f1"]).bits == 24


def test_a_checker_that_drops(hashfab, refused, here):
    path = exported(here, "crc-8/rohc", role="check", drop=32)
    assert hashfab("verify", "crc-8/rohc", path, "--drop", 32).code == 0
    message = refused("verify", "crc-8/rohc", path)
    assert "It matches with bad packets dropped (--drop 32)" in message


def test_a_checker_that_only_flags_does_not_pass_as_dropping(here):
    assert mismatch("crc-8/smbus", exported(here, role="check"), drop=64).expected == "dropped"


# RFC 1071's sum with its carries deferred, which takes two folds.
INTERNET = """
module ip(input clk, input rst, input en, input [15:0] data, output [15:0] checksum);
  reg [31:0] sum;
  wire [16:0] folded = sum[15:0] + sum[31:16];
  always @(posedge clk) if (rst) sum <= 0; else if (en) sum <= sum + data;
  assign checksum = ~(folded[15:0] + folded[16]);
endmodule
"""
SUMS = """
module sums(input clk, input rst, input en, input [7:0] data, output [{top}:0] checksum);
  reg [7:0] a, b;
  wire [7:0] next = a {operator} data;
  always @(posedge clk) if (rst) {{a, b}} <= 0; else if (en) {{a, b}} <= {{next, b + next}};
  assign checksum = {result};
endmodule
"""


def test_the_internet_checksum_needs_its_second_fold(here):
    assert verify("internet", save(here, INTERNET), byte_order="big").role == "engine"
    once = edited(INTERNET, (" + folded[16]", ""))
    found = mismatch("internet", save(here, once), byte_order="big")
    assert (found.message, found.got, found.expected) == ("ffffffff0001", "ffff", "fffe")


@pytest.mark.parametrize(
    ("algorithm", "operator", "result"),
    [("sum-8", "+", "a"), ("lrc-8", "+", "-a"), ("xor-8", "^", "a"), ("ubx", "+", "{b, a}")],
)
def test_plain_sums(here, algorithm, operator, result):
    top, other = (15, "fletcher-16") if algorithm == "ubx" else (7, "crc-8/smbus")
    path = save(here, SUMS.format(top=top, operator=operator, result=result))
    assert verify(algorithm, path).latency == 1
    assert f"this is {algorithm}" in mismatch(other, path).causes
