"""The simulators behind one interface: a `Player` turns input bursts into output samples."""

from ._bursts import RESET, TIMEOUT_CYCLES, Burst, Player, Sample, known
from ._cells import cell_models, netlist_design
from ._players import (
    CLOCK_MODULE,
    SIMULATORS,
    VERILOG_SIMULATORS,
    PathLike,
    compile_bench,
    core_player,
    design_player,
    verilog_simulator,
)
from ._testbench import TOP, VCD
from ._verilator import cocotb_runtime, verilate, verilator_root

__all__ = [
    "CLOCK_MODULE",
    "RESET",
    "SIMULATORS",
    "TIMEOUT_CYCLES",
    "TOP",
    "VCD",
    "VERILOG_SIMULATORS",
    "Burst",
    "PathLike",
    "Player",
    "Sample",
    "cell_models",
    "cocotb_runtime",
    "compile_bench",
    "core_player",
    "design_player",
    "known",
    "netlist_design",
    "verilate",
    "verilator_root",
    "verilog_simulator",
]
