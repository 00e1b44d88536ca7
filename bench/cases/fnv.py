"""FNV-1a beside the textbook loop: XOR a byte in and multiply by shifts and adds, in one cycle."""

from functools import partial

from hashfab.golden.catalogue import lookup
from hashfab.golden.parameters import FnvAlgorithm
from hashfab.rtl.export import Design
from hashfab.sim import CoreSpec
from hashfab.toolchain import DEVICES

from ..case import SEEDS, Case, Subject, Target, no_worse, ours, verilog_subject

# It is spared a multiplexer in its loop: unlike hashfab's engine, it spends a cycle on `start`.
_TEXTBOOK = """
module textbook(
  input clk, rst, start, valid, input [{data_top}:0] data, output reg [{top}:0] value
);
  reg [{top}:0] x;
  integer lane;
  always @* begin
    x = value;
    for (lane = 0; lane < {lanes}; lane = lane + 1) begin
      x = x ^ data[8 * lane +: 8];
      x = {product};
    end
  end
  always @(posedge clk)
    if (rst || start) value <= {width}'d{basis};
    else if (valid) value <= x;
endmodule
"""


def _textbook_loop(name: str, data_width: int) -> Subject:
    algorithm = lookup(name)
    assert isinstance(algorithm, FnvAlgorithm)
    width = algorithm.width
    text = _TEXTBOOK.format(
        width=width,
        top=width - 1,
        data_top=data_width - 1,
        lanes=data_width // 8,
        basis=algorithm.basis,
        product=" + ".join(f"(x << {bit})" for bit in range(width) if algorithm.prime >> bit & 1),
    )
    inputs = {"rst": 1, "start": 1, "valid": 1, "data": data_width}
    spec = CoreSpec(algorithm, data_width=data_width, start_with_word=False)
    return verilog_subject(Design(text, "textbook", inputs, {"value": width}), spec)


def _textbook(name: str, width: int, seeds: int = SEEDS) -> Case:
    subject = partial(_textbook_loop, name, width)
    about = "shift-and-add loop" + (", unrolled" if width > 8 else "")
    return Case(f"{name}/textbook/{width}", name, "textbook", about, width, subject, seeds=seeds)


CASES = [
    _textbook("fnv1a-32", 8),
    _textbook("fnv1a-32", 32, seeds=1),
    ours("fnv1a-32", "engine", "small", 8),
    ours("fnv1a-32", "engine", "fast", 8),
    *(ours("fnv1a-32", "engine", "fast", width, seeds=1) for width in (32, 64)),
    _textbook("fnv1a-64", 8, seeds=1),
    ours("fnv1a-64", "engine", "fast", 8, seeds=1),
]

TARGETS = [
    *no_worse("fnv1a-32/small-engine/8", "fnv1a-32/textbook/8"),
    Target("fnv1a-32/fast-engine/8", "fmax_mhz", "fnv1a-32/textbook/8", at_least=2),
    Target("fnv1a-32/fast-engine/32", "gbps", "fnv1a-32/textbook/8", at_least=6),
    Target("fnv1a-32/fast-engine/64", "luts", at_most=DEVICES["ecp5"].luts, devices=("ecp5",)),
]
