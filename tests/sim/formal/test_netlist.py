"""The prover reads each cell as Yosys's own models have it, and refuses what it cannot read."""

from dataclasses import replace
from itertools import product
from random import Random

import pytest
from plain_circuit import circuit_player

from hashfab.golden.errors import MismatchError, ToolError
from hashfab.rtl.export import Design
from hashfab.sim.backends._bursts import Burst
from hashfab.sim.backends._cells import cell_models
from hashfab.sim.backends._players import design_player
from hashfab.sim.formal._netlist import verilog_circuit

# A cell, its output, and its other pins but the clock.
CELLS = {
    "ice40": [
        ("SB_LUT4 #(.LUT_INIT(16'h1b4e))", "O", "I0 I1 I2 I3"),
        ("SB_DFF", "Q", "D"),
        ("SB_DFFE", "Q", "D E"),
        ("SB_DFFSR", "Q", "D R"),
        ("SB_DFFSS", "Q", "D S"),
        ("SB_DFFESR", "Q", "D E R"),
        ("SB_DFFESS", "Q", "D E S"),
        ("SB_DFFR", "Q", "D R"),
        ("SB_DFFES", "Q", "D E S"),
    ],
    "ecp5": [
        ("LUT4 #(.INIT(16'h1b4e))", "Z", "A B C D"),
        ("PFUMX", "Z", "ALUT BLUT C0"),
        ("L6MUX21", "Z", "D0 D1 SD"),
        *(
            (f'TRELLIS_FF #(.CEMUX("{ce}"), .LSRMUX("{lsr}"), .REGSET("{to}"))', "Q", "DI CE LSR")
            for ce, lsr, to in product(["0", "1", "CE", "INV"], ["LSR", "INV"], ["SET", "RESET"])
        ),
        ('TRELLIS_FF #(.CEMUX("CE"), .SRMODE("ASYNC"))', "Q", "DI CE LSR"),
        ('TRELLIS_FF #(.LSRMUX("INV"), .REGSET("SET"), .SRMODE("ASYNC"))', "Q", "DI CE LSR"),
    ],
    "xc7": [
        ("LUT1 #(.INIT(2'h1))", "O", "I0"),
        ("LUT4 #(.INIT(16'h1b4e))", "O", "I0 I1 I2 I3"),
        ("LUT6 #(.INIT(64'h1b4e9c27f05ad361))", "O", "I0 I1 I2 I3 I4 I5"),
        ("INV", "O", "I"),
        ("FDRE #(.INIT(1'b0))", "Q", "D CE R"),
        ("FDSE #(.INIT(1'b1))", "Q", "D CE S"),
        ("FDCE #(.INIT(1'b0))", "Q", "D CE CLR"),
        ("FDPE #(.INIT(1'b1))", "Q", "D CE PRE"),
        ("SRL16E #(.INIT(16'h0025))", "Q", "D CE A0=1 A1=0 A2=1 A3=0"),
    ],
}


def connection(pin, at):
    name, _, level = pin.partition("=")
    return f".{name}(1'b{level})" if level else f".{name}(data[{at % 4}])"


def module(body, outputs=1):
    verilog = f"module top(input clk, input [3:0] data, output [{outputs - 1}:0] value);\n"
    return Design(f"{verilog}{body}\nendmodule\n", "top", {"data": 4}, {"value": outputs})


@pytest.mark.parametrize(("family", "clock"), [("ice40", "C"), ("ecp5", "CLK"), ("xc7", "C")])
def test_cells_agree_with_the_models_in_yosys(family, clock):
    lines = []
    for number, (cell, output, inputs) in enumerate(CELLS[family]):
        pins = [connection(pin, at) for at, pin in enumerate(inputs.split())]
        edge = "CLK" if cell.startswith("SRL") else clock
        pins += [f".{output}(value[{number}])"] + [f".{edge}(clk)"] * (output == "Q")
        lines.append(f"{cell} cell{number}({', '.join(pins)});")
    design, random = module("\n".join(lines), len(lines)), Random(0)
    # The testbench gives one cycle of zeros before the first burst.
    bursts = [Burst({"data": 0}), *(Burst({"data": random.getrandbits(4)}) for _ in range(300))]
    modelled = design_player(replace(design, verilog=cell_models(family) + design.verilog))
    assert list(circuit_player(verilog_circuit(design))(bursts))[1:] == list(modelled(bursts[1:]))


@pytest.mark.parametrize(
    ("event", "error", "message"),
    [
        ("negedge clk", ToolError, r"cannot prove a circuit with this \$_DFF_N_ cell"),
        ("clk or data) if (clk", ToolError, "cannot prove a circuit with a latch"),
        ("posedge data[1]", MismatchError, "clocked by something other than clk"),
    ],
)
def test_other_clocking_is_refused(event, error, message):
    with pytest.raises(error, match=message):
        verilog_circuit(module(f"reg q; assign value = q; always @({event}) q <= data[0];"))


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("assign value = value ^ data[0];", "combinational loop"),
        ("assign value = ~data[0]; assign value = data[1] ^ data[2];", "two drivers"),
        ("assign value = data[0]; assign value = data[1];", "inputs"),
    ],
)
def test_what_is_not_a_circuit_is_not_proved(body, message):
    with pytest.raises(MismatchError, match=message):
        verilog_circuit(module(body))
