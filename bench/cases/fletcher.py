"""Adler-32 and Fletcher-32 beside the textbook loop: add, compare and subtract, twice per cycle."""

from functools import partial

from hashfab.golden.catalogue import lookup
from hashfab.golden.parameters import FletcherAlgorithm
from hashfab.rtl.export import Design
from hashfab.sim import CoreSpec

from ..case import Case, Subject, Target, no_worse, ours, verilog_subject

# It is spared a multiplexer in each loop: unlike hashfab's engine, it spends a cycle on `start`.
_TEXTBOOK = """
module textbook(input clk, rst, start, valid, input [{top}:0] data, output [31:0] value);
  reg [15:0] first, second;
  wire [16:0] first_sum = first + data;
  wire [15:0] next_first = first_sum >= {modulus} ? first_sum - {modulus} : first_sum;
  wire [16:0] second_sum = second + next_first;
  wire [15:0] next_second = second_sum >= {modulus} ? second_sum - {modulus} : second_sum;
  always @(posedge clk)
    if (rst || start) {{second, first}} <= {initial};
    else if (valid) {{second, first}} <= {{next_second, next_first}};
  assign value = {{second, first}};
endmodule
"""


def _textbook_loop(name: str, width: int) -> Subject:
    algorithm = lookup(name)
    assert isinstance(algorithm, FletcherAlgorithm)
    text = _TEXTBOOK.format(top=width - 1, modulus=algorithm.modulus, initial=algorithm.first_sum)
    inputs = {"rst": 1, "start": 1, "valid": 1, "data": width}
    spec = CoreSpec(algorithm, data_width=width, start_with_word=False)
    return verilog_subject(Design(text, "textbook", inputs, {"value": 32}), spec)


def _textbook(name: str, width: int) -> Case:
    subject = partial(_textbook_loop, name, width)
    about = "add-compare-subtract loop"
    return Case(f"{name}/textbook/{width}", name, "textbook", about, width, subject)


CASES = [
    _textbook("adler-32", 8),
    *(ours("adler-32", "engine", "small", width) for width in (8, 64)),
    *(ours("adler-32", "engine", "fast", width) for width in (8, 64, 128)),
    ours("adler-32", "stream", "fast", 64),
    _textbook("fletcher-32", 16),
    ours("fletcher-32", "engine", "small", 16),
    *(ours("fletcher-32", "engine", "fast", width) for width in (16, 64)),
]

TARGETS = [
    *no_worse("adler-32/small-engine/8", "adler-32/textbook/8"),
    *no_worse("fletcher-32/small-engine/16", "fletcher-32/textbook/16"),
    Target("adler-32/fast-engine/8", "fmax_mhz", "adler-32/textbook/8", at_least=2),
    Target("adler-32/fast-engine/64", "gbps", "adler-32/textbook/8", at_least=12),
]
