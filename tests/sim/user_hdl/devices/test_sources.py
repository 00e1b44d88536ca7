"""Sources as people have them: the top is found, and nothing that they read is overwritten."""

import pytest
from installed import require
from user_cores import ADVANCE, ENGINE, VHDL_ENGINE, advice, edited, followed, save

from hashfab.golden.errors import ToolError
from hashfab.sim import verify

WRAPPER = """
module outer(input clk, rst_n, clear, en, input [7:0] data, output [31:0] crc);
  fcs #(.W(8)) inner(clk, rst_n, clear, en, data, crc, );
endmodule
module testbench; outer core(); endmodule
"""
VHDL_FUNCTION = """
library ieee;
use ieee.std_logic_1164.all;
package steps is
  function advance(data, crc : std_logic_vector) return std_logic_vector;
end;
package body steps is
  function advance(data, crc : std_logic_vector) return std_logic_vector is
    variable s : std_logic_vector(31 downto 0) := crc;
  begin
    for i in data'reverse_range loop
      s := ('0' & s(31 downto 1)) xor (x"edb88320" and (31 downto 0 => s(0) xor data(i)));
    end loop;
    return s;
  end;
end;
"""


def test_the_top_is_the_module_that_no_core_instantiates(here):
    assert verify("crc-32", save(here, ENGINE + WRAPPER)).top == "outer"


@pytest.mark.parametrize(
    ("name", "text"),
    [("bare.vh", ADVANCE), ("held.v", f"module held;{ADVANCE}endmodule"), ("p.vhd", VHDL_FUNCTION)],
    ids=["bare", "in a module", "vhdl"],
)
def test_a_function_alone(here, name, text):
    require("ghdl" if name.endswith(".vhd") else "iverilog")
    (here / name).write_text(text)
    report = verify("crc-32", name)
    assert (report.role, report.notes) == (
        "step",
        ("the function advance was tested in a wrapper",),
    )


def test_lines_that_end_in_cr(here):
    (here / "core.v").write_text("// a comment" + ENGINE, newline="\r")
    assert verify("crc-32", "core.v").top == "fcs"


def test_vhdl_in_camel_case_with_a_vector_generic(hashfab, here):
    text = edited(
        VHDL_ENGINE,
        ("Enable", "dataValid"),
        ("W : positive := 8;", "Poly : std_logic_vector; W : positive := 8;"),
        ("Crc : out word", "Crc : out std_logic_vector(Poly'length - 1 downto 0)"),
        ('x"edb88320"', "Poly"),
    )
    first, second = followed(hashfab, "crc-32", save(here, text).name)
    assert advice(first).endswith('''--parameter "Poly=32'hedb88320"''')
    assert (second.code, "valid=dataValid" in second.out) == (0, True)


def test_a_named_vhdl_library(hashfab, here):
    text = edited(VHDL_ENGINE, ("use work.", "library acme; use acme."))
    package, entity = text.split("end;\n", 1)
    (here / "types.vhd").write_text(package + "end;\n")
    path = save(here, entity)
    assert hashfab("verify", "crc-32", path, "--library", "acme=types.vhd").code == 0
    assert "library acme was taken to be work" in verify("crc-32", path, "types.vhd").notes[0]


@pytest.mark.sweep
def test_verilator_takes_what_icarus_cannot_parse(here):
    require("iverilog")
    report = verify("crc-32", save(here, edited(ENGINE, ("(crc_en)", "(crc_en inside {1})"))))
    assert report.simulator == "verilator"
    assert report.notes[0].startswith("Icarus cannot compile this, so Verilator ran it")


@pytest.mark.parametrize(
    ("header", "include"),
    [
        ("seed.vh", '`include "seed.vh"'),
        ("seed.vcd", '`include "seed.vcd"'),
        ("seed.inc", '`define IN(name) `"name.inc`"\n`include `IN(seed)'),
    ],
    ids=["header", "named like a waveform", "named by a macro"],
)
def test_a_waveform_never_replaces_a_header(refused, here, header, include):
    require("iverilog")
    (here / header).write_text("`define SEED 1\n")
    message = refused("verify", "crc-32c", save(here, include + ENGINE), "--vcd", header)
    assert "write to another file" in message
    assert (here / header).read_text() == "`define SEED 1\n"


def test_a_design_that_takes_too_much_memory(here):
    require("iverilog")
    hog = "reg [63:0] big [0:30000000]; initial for (lane = 0; 1; lane = lane + 1) big[lane] = 1;"
    with pytest.raises(ToolError, match=r"out of memory: .* took over 100 MiB"):
        verify("crc-32", save(here, edited(ENGINE, ("endmodule", f"{hog} endmodule"))), memory=100)


def test_a_design_that_never_finishes_compiling(here):
    require("iverilog")
    endless = """
      function integer spin(input integer n); for (spin = 0; n; spin = spin ^ 1) n = 1; endfunction
      localparam NEVER = spin(1);
    endmodule"""
    with pytest.raises(ToolError, match="out of time: compiling fcs"):
        verify("crc-32", save(here, edited(ENGINE, ("endmodule", endless))), timeout=0.05)
