import pytest
from user_cores import STREAM, edited, mismatch, save

from hashfab.golden.errors import InputError
from hashfab.rtl import build_core, to_verilog
from hashfab.sim import verify

sweep = pytest.mark.sweep


@pytest.mark.parametrize("simulator", [None, pytest.param("verilator", marks=sweep)])
def test_a_stream_passes(tmp_path, simulator):
    report = verify("crc-32", save(tmp_path, STREAM), empty=True, simulator=simulator)
    assert (report.role, report.data_width, report.active_low) == ("stream", 32, ("rst",))
    assert report.ports["m_axis_tdata"] == "out_tdata"


def test_a_stream_with_no_backpressure_and_no_byte_enables(tmp_path):
    tie = {"out_tready": 1, "in_tkeep": 15}
    text = edited(STREAM, (", output in_tready", ""), ("assign in_tready", "wire in_tready"))
    assert "s_axis_tready" not in verify("crc-32", save(tmp_path, text), tie=tie).ports


@pytest.mark.parametrize(
    ("change", "when", "got"),
    [
        (("in_tvalid && in_tready", "in_tvalid"), "with a sink that is ready only", ""),
        (("if (out_tready) out", "out"), "when the output is stalled", "the output changed"),
        (("if (out_tready) out_tvalid <= 0;", ""), None, "out_tvalid was high when no result"),
        (("in_tvalid && in_tready", "(in_tvalid || in_tlast) && in_tready"), "with idle", ""),
        (("in_tlast ? ~0 : next", "next"), "after an earlier message", ""),
    ],
    ids=["ignores ready", "drops an offer", "repeats", "ignores valid", "keeps its state"],
)
def test_faults_of_the_handshake(tmp_path, change, when, got):
    found = mismatch("crc-32", save(tmp_path, edited(STREAM, change)))
    assert found.when is None if when is None else found.when.startswith(when)
    assert found.got.startswith(got)


def test_a_valid_that_waits_for_ready(tmp_path):
    text = edited(
        STREAM,
        ("out_tvalid", "full"),
        ("output reg full", "output out_tvalid"),
        ("integer lane;", "integer lane; reg full; assign out_tvalid = full && out_tready;"),
    )
    (cause,) = mismatch("crc-32", save(tmp_path, text)).causes
    assert cause.startswith("out_tvalid waits for out_tready")


def test_a_sideband_that_changes_while_stalled(tmp_path):
    text = edited(STREAM, ("input out_tready", "input out_tready, output out_tid"))
    text = edited(text, ("integer lane;", "integer lane; assign out_tid = in_tvalid;"))
    assert mismatch("crc-32", save(tmp_path, text)).got.endswith("not yet taken: out_tid")


def test_the_bench_keeps_the_rules_and_strb_follows_keep(tmp_path):
    assertions = """
      reg stalled = 0;
      reg [37:0] was;
      wire [37:0] now = {in_tvalid, in_tlast, in_tkeep, in_tdata};
      always @(posedge aclk) begin
        if (aresetn && stalled && now !== was) $finish;
        if (in_tvalid && (!aresetn || in_tstrb !== in_tkeep)) $finish;
        {stalled, was} <= {aresetn && in_tvalid && !in_tready, now};
      end
    endmodule"""
    text = edited(STREAM, ("input in_tuser", "input [3:0] in_tstrb"), ("endmodule", assertions))
    assert verify("crc-32", save(tmp_path, text)).ports["s_axis_tstrb"] == "in_tstrb"


def test_a_reset_that_leaves_half_a_packet(tmp_path):
    text = edited(
        STREAM,
        ("reg [31:0] state, next;", "reg [31:0] state = ~0, next;"),
        ("{out_tvalid, state} <= {1'b0, ~32'b0}", "out_tvalid <= 0"),
    )
    assert mismatch("crc-32", save(tmp_path, text)).when.startswith("after a reset")


def test_a_reset_that_leaves_a_result(tmp_path):
    text = edited(
        STREAM,
        ("output reg out_tvalid", "output reg out_tvalid = 0"),
        ("{out_tvalid, state} <= {1'b0, ~32'b0}", "state <= ~0"),
    )
    assert mismatch("crc-32", save(tmp_path, text)).when.startswith("after a reset")


def test_a_fault_in_one_size_of_last_word(tmp_path):
    text = edited(STREAM, ("if (in_tkeep[lane])", "if (in_tkeep[lane] || in_tkeep == 7)"))
    found = mismatch("crc-32", save(tmp_path, text))
    assert found.message == "000000"
    assert found.causes[0].startswith("whole words are right")


def test_the_empty_packet_is_tested_only_on_request(tmp_path):
    path = save(tmp_path, edited(STREAM, ("if (in_tkeep[lane])", "if (in_tkeep[lane] || !lane)")))
    assert verify("crc-32", path).mismatch is None
    assert mismatch("crc-32", path, empty=True).bits == 0


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (("{1'b1, ~next}", "{1'b0, ~next}"), "timed out: out_tvalid did not come"),
        (("!out_tvalid || out_tready", "0"), "timed out: in_tready did not come"),
    ],
)
def test_a_core_that_never_answers(tmp_path, change, cause):
    with pytest.raises(InputError, match=cause):
        verify("crc-32", save(tmp_path, edited(STREAM, change)), vcd=tmp_path / "waves.vcd")
    assert "out_tvalid" in (tmp_path / "waves.vcd").read_text()


@sweep
@pytest.mark.parametrize("role", ["stream", "append", "check"])
def test_our_own_packet_cores_show_their_role(tmp_path, role):
    text = to_verilog(build_core("modbus", role=role, data_width=16, byte_order="big"))
    assert verify("modbus", save(tmp_path, text), byte_order="big", empty=True).role == role
    (cause,) = mismatch("modbus", save(tmp_path, text)).causes
    assert cause.endswith("(--byte-order big)")


@pytest.mark.parametrize("role", ["append", "check"])
def test_a_swapped_trailer(tmp_path, role):
    text = to_verilog(build_core("modbus", role=role, swap_trailer=True))
    (cause,) = mismatch("modbus", save(tmp_path, text)).causes
    assert cause == "matches with the checksum's bytes in the other order (--swap-trailer)"


def test_the_algorithm_behind_an_appended_checksum():
    assert "this is CRC-16/ARC" in mismatch("modbus", build_core("arc", role="append")).causes


@sweep
def test_a_result_padded_to_whole_bytes(tmp_path):
    text = to_verilog(build_core("crc-5/usb", role="stream"))
    assert verify("crc-5/usb", save(tmp_path, text)).role == "stream"
