"""The models of RAMB18E1 and RAMB36E1, judged by memories whose source gives their behaviour."""

import json
from random import Random

import pytest
from installed import require
from memories import APART, INPUTS, MEMORIES, memories

from hashfab.rtl.export import Design
from hashfab.sim.backends import Burst, design_player, netlist_design
from hashfab.sim.backends._xc7_ram import XC7_BLOCK_RAMS
from hashfab.toolchain import DEVICES, synthesise


def spread(bits):
    """Each address goes to both ends of a memory of `bits` address bits."""
    address = "[{{{{{0}[0], {1}'d0, {0}}}}}]"
    clocked = APART
    for name in "from", "to":
        clocked = clocked.replace(f"[{name}]", address.format(name, bits - 8))
    return clocked


@pytest.mark.sweep
def test_netlist_behaves_as_its_source(tmp_path):
    require("iverilog")  # Verilator has no X
    random, inputs = Random(0), INPUTS | {"data": 72}
    kinds = MEMORIES | {"w72": (72, APART), "deep": (9, spread(12)), "cascade": (1, spread(16))}
    source = memories(random, kinds, inputs, deep=12, cascade=16)
    netlist = synthesise(source, DEVICES["xc7"], tmp_path)
    cells = json.loads((tmp_path / "netlist.json").read_text())["modules"]["memories"]["cells"]
    modes = [cell["parameters"] for cell in cells.values() if cell["type"].startswith("RAMB")]
    assert {mode.get("RAM_EXTENSION_A") for mode in modes} == {None, "NONE", "LOWER", "UPPER"}
    assert {mode["WRITE_MODE_A"] for mode in modes} == {"READ_FIRST", "WRITE_FIRST", "NO_CHANGE"}
    assert netlist.block_rams == len(MEMORIES) + 2 + 2 + 4

    stimulus = [{name: random.getrandbits(n) for name, n in inputs.items()} for _ in range(600)]
    bursts = [Burst(each) for each in stimulus if each["from"] != each["to"]]
    got = design_player(netlist_design(source, netlist), "icarus")(bursts)
    assert list(got) == list(design_player(source, "icarus")(bursts))


@pytest.mark.parametrize(("mode", "read"), [("READ_FIRST", 5), ("WRITE_FIRST", None)])
def test_a_collision_is_unknown_unless_the_writer_reads_first(mode, read):
    require("iverilog")
    verilog = f"""{XC7_BLOCK_RAMS}
module top(input clk, input data, output [15:0] value);
  RAMB18E1 #(.READ_WIDTH_A(18), .WRITE_WIDTH_B(18), .WRITE_MODE_B("{mode}"), .INIT_00(5)) ram(
    .CLKARDCLK(clk), .ENARDEN(1'b1), .RSTRAMARSTRAM(1'b0), .ADDRARDADDR(14'd0), .DOADO(value),
    .CLKBWRCLK(clk), .ENBWREN(data), .ADDRBWRADDR(14'd0), .WEBWE(4'd3), .DIBDI(16'd6));
endmodule"""
    play = design_player(Design(verilog, "top", {"data": 1}, {"value": 16}), "icarus")
    outputs = play([Burst({"data": 1}), Burst({}), Burst({})])
    assert [each["value"] for each in outputs] == [5, read, 6]
