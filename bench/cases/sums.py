"""The Internet checksum beside the textbook loop: a 16-bit adder with an end-around carry."""

from hashfab.golden.catalogue import lookup
from hashfab.rtl.export import Design
from hashfab.sim import CoreSpec

from ..case import Case, Subject, Target, no_worse, ours, verilog_subject

# It is spared a multiplexer in its loop: unlike hashfab's engine, it spends a cycle on `start`.
_TEXTBOOK = """
module textbook(input clk, rst, start, valid, input [15:0] data, output [15:0] value);
  reg [15:0] total;
  wire [16:0] sum = total + {data[7:0], data[15:8]};
  always @(posedge clk)
    if (rst || start) total <= 0;
    else if (valid) total <= sum[15:0] + sum[16];
  assign value = ~total;
endmodule
"""
_PEER = "internet/textbook/16"


def _textbook_loop() -> Subject:
    inputs = {"rst": 1, "start": 1, "valid": 1, "data": 16}
    spec = CoreSpec(lookup("internet"), data_width=16, start_with_word=False)
    return verilog_subject(Design(_TEXTBOOK, "textbook", inputs, {"value": 16}), spec)


CASES = [
    Case(_PEER, "internet", "textbook", "adder with end-around carry", 16, _textbook_loop),
    ours("internet", "engine", "small", 16),
    *(ours("internet", "engine", "fast", width) for width in (64, 512)),
    ours("internet", "stream", "fast", 64),
    *(ours(name, "engine", "small", 8) for name in ("sum-8", "ubx")),
]

TARGETS = [
    *no_worse("internet/small-engine/16", _PEER),
    Target("internet/fast-engine/64", "gbps", _PEER, at_least=4),
    Target("internet/fast-engine/64", "fmax_mhz", at_least=200),
]
