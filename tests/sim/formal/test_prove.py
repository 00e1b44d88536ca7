# amaranth: UnusedElaboratable=no
"""The cores are proved, and Verilog with a fault is refuted by a message that shows it."""

import re
import zlib

import pytest

from hashfab.golden.catalogue import CRCS
from hashfab.golden.errors import InputError, MismatchError
from hashfab.rtl import CrcEngine, CrcStep, build_core
from hashfab.rtl.export import Design, to_design
from hashfab.sim import CoreSpec, prove
from hashfab.sim.formal._prove import prove_design
from hashfab.sim.formal._refute import CounterexampleError


@pytest.mark.parametrize(
    ("algorithm", "options"),
    [
        ("crc-32-ieee", {"data_width": 512, "arch": "fast"}),
        ("crc-12/umts", {"data_width": 16, "byte_order": "big", "resumable": True}),
        ("crc-5/usb", {"data_width": 11, "arch": "fast", "match": True, "resumable": True}),
        ("crc-82/darc", {"data_width": 24, "role": "step", "byte_order": "big"}),
        ("width=1 poly=1 init=1 refin=false refout=false xorout=0", {"data_width": 1}),
    ],
)
def test_core_is_proved(algorithm, options):
    proof = prove(build_core(algorithm, **options))
    assert (proof.device, proof.subject) == (None, "the exported Verilog")
    assert any("match" in claim for claim in proof.claims) == ("match" in options)


WIDTHS = (1, 5, 8, 16, 24, 32, 64)


@pytest.mark.sweep
@pytest.mark.parametrize("number", range(len(CRCS)), ids=[crc.name for crc in CRCS])
def test_catalogue_is_proved(number):
    """Each entry in both architectures. Widths and options rotate from one entry to the next."""
    crc, widths = CRCS[number], (WIDTHS * 2)[number % len(WIDTHS) :]
    options = {"match": number % 3 == 0, "resumable": number % 5 == 0}
    assert prove(CrcEngine(crc, data_width=widths[0], arch="small", **options)).claims
    assert prove(CrcEngine(crc, data_width=widths[3], arch="fast", **options)).claims
    if number % 4 == 0:
        assert prove(CrcStep(crc, data_width=widths[5])).claims


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("device", "options"),
    [
        (None, {"data_width": 512}),
        ("ice40", {"data_width": 64, "arch": "fast", "match": True}),
        ("ecp5", {"data_width": 64, "match": True, "resumable": True}),
        ("ecp5", {"data_width": 512, "arch": "fast"}),
        ("xc7", {"data_width": 64, "arch": "fast", "resumable": True, "lut_size": 6}),
        (None, {"data_width": 2048, "arch": "fast"}),
    ],
)
def test_wide_crc32_is_proved(device, options):
    assert prove(build_core("crc-32-ieee", **options), device).device == device


def test_what_cannot_be_proved_is_refused():
    with pytest.raises(InputError, match="device must be ice40, ecp5 or xc7, not 'gowin'"):
        prove(CrcEngine("crc-32-ieee"), "gowin")
    with pytest.raises(InputError, match="CRC step or engine, not a str"):
        prove("crc-32-ieee")


def test_a_core_is_not_proved_to_have_another_latency():
    core = CrcEngine("crc-16-ansi", arch="fast")
    core.latency -= 1
    with pytest.raises(MismatchError, match="the exported Verilog is wrong: on the"):
        prove(core)


def test_a_step_with_one_wrong_term_is_refuted():
    core = CrcStep("crc-32-ieee", data_width=32)
    right = to_design(core)
    wrapper = f"""
    module wrong(input [31:0] crcIn, input [31:0] data, output [31:0] crcOut);
      wire [31:0] right;
      {right.top} step(crcIn, data, right);
      assign crcOut = right ^ data[17];
    endmodule"""
    design = Design(right.verilog + wrapper, "wrong", right.inputs, right.outputs, clocked=False)
    with pytest.raises(CounterexampleError) as failure:
        prove_design(design, CoreSpec.of(core))
    assert failure.value.stimulus == [{"crcIn": 0, "data": 1 << 17}]


# CRC-32 in a style unlike the cores': a reset on every stage, a data register with an enable, two
# copies of a flag, a register that holds the XOR of others, a flag that stands for the initial
# value, and an XOR made of gates that are not XORs.
ENGINE = """
module other(input clk, rst, start, valid, input [31:0] data, output reg [31:0] value);
  reg [31:0] word = 0, state = 0, next;
  reg go = 0, go_too = 0, begins = 0, fresh = 0, parity = 0;
  reg [7:0] words = 0;
  wire [31:0] known = fresh ? ~32'd0 : {parity ^ ^state[30:0], state[30:0]};
  wire [31:0] old = begins ? ~32'd0 : known;
  integer at;
  always @* begin
    next = (old | word) & ~(old & word);
    for (at = 0; at < 32; at = at + 1) next = next >> 1 ^ {32{next[0]}} & 32'hedb88320;
  end
  always @(posedge clk) begin
    if (valid) word <= data;
    {go, go_too, begins} <= rst ? 3'd0 : {valid, valid, start};
    fresh <= rst || !go && (begins || fresh);
    words <= rst || begins ? 0 : words + go;
    if (go) state <= next;
    if (go_too) parity <= ^next;
    value <= rst ? 0 : ~known;
  end
endmodule
"""


def prove_other(old="", new="", *, match=False):
    assert old in ENGINE
    inputs = {"rst": 1, "start": 1, "valid": 1, "data": 32}
    verilog, outputs = ENGINE.replace(old, new), {"value": 32} | ({"match": 1} if match else {})
    if match:
        verilog = verilog.replace("value);", "value, output match);")
    spec = CoreSpec("crc-32-ieee", data_width=32, latency=3, match=match)
    return prove_design(Design(verilog, "other", inputs, outputs), spec)


def test_the_proof_needs_no_particular_structure():
    assert "a latency of 3 cycles" in prove_other().claims[0]


def shown(failure):
    """The message that a failure names, checked with zlib against the CRC that it says is due."""
    text = str(failure.value)
    message = bytes.fromhex((re.search(r"--hex (\w+)", text) or ["", ""])[1])
    assert f"the golden model gives {zlib.crc32(message):08x}" in text
    return message


def test_a_fault_on_one_word_in_four_billion_is_found():
    with pytest.raises(CounterexampleError) as failure:
        prove_other("word <= data;", "word <= data ^ (data == 32'hc0ffee42);")
    assert shown(failure) == bytes.fromhex("42eeffc0")


def test_a_fault_that_needs_a_long_message_is_found():
    with pytest.raises(CounterexampleError) as failure:
        prove_other("state <= next;", "state <= next ^ (words == 20);")
    assert len(shown(failure)) == 21 * 4


def test_a_reset_that_forgets_a_word_in_flight_is_found():
    with pytest.raises(CounterexampleError) as failure:
        prove_other("rst ? 3'd0 :", "rst ? {valid, 2'd0} :")
    assert shown(failure) == b""
    assert any(clock["rst"] and clock["valid"] for clock in failure.value.stimulus)


def test_a_match_that_ignores_one_bit_is_found():
    with pytest.raises(CounterexampleError, match="match is wrongly 1") as failure:
        prove_other("endmodule", "assign match = value[30:0] == 'h2144df1c; endmodule", match=True)
    message = bytes.fromhex(re.search(r"--hex (\w+)", str(failure.value))[1])
    assert zlib.crc32(message) == 0xA144DF1C


def test_relying_on_a_power_up_value_is_no_proof_and_no_false_counterexample():
    with pytest.raises(MismatchError, match=r"^not proved, though no failing message was found"):
        prove_other("value <= rst ? 0 : ~known;", "value <= ~known ^ words[7]; words <= words;")


def test_the_netlist_that_yosys_miscompiles_is_refuted(vectors):
    verilog = re.sub(r"\bcrc\b", "value", (vectors / "keep_miscompile.v").read_text())
    design = Design(verilog, "sm64", {"start": 1, "valid": 1, "data": 64}, {"value": 32})
    spec = CoreSpec("crc-32-ieee", data_width=64, start_with_word=False)
    assert prove_design(design, spec).subject == "the exported Verilog"
    with pytest.raises(CounterexampleError, match="the ice40 netlist is wrong") as failure:
        prove_design(design, spec, "ice40")
    assert len(shown(failure)) == 8
