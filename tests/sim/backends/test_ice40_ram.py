"""The iCE40 block RAM that netlists are judged on follows Lattice's rule for collisions."""

from installed import require

from hashfab.rtl.export import Design
from hashfab.sim.backends import Burst, cell_models, design_player

WRAPPER = """
module wrapper(input clk, input write, input [7:0] to, input [7:0] data, output [15:0] value);
  SB_RAM40_4K ram(
    .RCLK(clk), .RCLKE(1'b1), .RE(1'b1), .RADDR({3'b0, data}), .RDATA(value),
    .WCLK(clk), .WCLKE(write), .WE(1'b1), .WADDR({3'b0, to}), .MASK(16'hfffe), .WDATA(16'hffff)
  );
endmodule
"""


def test_a_row_that_is_being_written_reads_as_unknown_whatever_the_mask():
    require("iverilog")  # Verilator has no X
    inputs = {"write": 1, "to": 8, "data": 8}
    design = Design(cell_models("ice40") + WRAPPER, "wrapper", inputs, {"value": 16})
    cycles = [(1, 5, 6), (1, 5, 5), (0, 5, 5), (0, 0, 0)]
    bursts = [Burst(dict(zip(inputs, cycle, strict=True))) for cycle in cycles]
    values = [sample["value"] for sample in design_player(design, "icarus")(bursts)]
    assert values[1:] == [0, None, 1]
