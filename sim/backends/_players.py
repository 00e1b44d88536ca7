"""Choose a simulator, and get a function that plays bursts on a design."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path

from hashfab.golden.arguments import require_choice
from hashfab.rtl.core import Core, require_core
from hashfab.rtl.export import Design, to_design
from hashfab.toolchain import find_tool, has_tool, replacing, run_tool, scratch_folder

from ._amaranth import play_amaranth
from ._bursts import Burst, Player, Sample
from ._testbench import TOP, VCD, play_compiled, testbench
from ._verilator import verilate

VERILOG_SIMULATORS = ("icarus", "verilator")
SIMULATORS = ("amaranth", *VERILOG_SIMULATORS)
PathLike = str | os.PathLike[str]

CLOCK_MODULE = f"""
module hashfab_clock;
  reg clk = 0;
  always #5 clk = !clk;
  {TOP} testbench(clk);
endmodule
"""


def verilog_simulator() -> str:
    """Icarus where it is installed, since it starts sooner; else Verilator."""
    return "icarus" if has_tool("iverilog") else "verilator"


def compile_bench(verilog: str, simulator: str, folder: Path, *, trace: bool) -> list[str | Path]:
    """The command that runs `verilog`, whose top module is `TOP`, in `folder`."""
    if simulator == "verilator":
        return [verilate(verilog, TOP, trace=trace)]
    (folder / "design.v").write_text(f"`timescale 1ns/1ns\n{verilog}{CLOCK_MODULE}")
    arguments = ["-g2005", "-s", "hashfab_clock", "-o", "design.vvp", "design.v"]
    run_tool([find_tool("iverilog"), *arguments], folder)
    return [find_tool("vvp"), "-n", "design.vvp"]


def design_player(
    design: Design, simulator: str | None = None, vcd: PathLike | None = None
) -> Player:
    """Plays on Verilog text, from power-up each time."""
    chosen = simulator or verilog_simulator()
    require_choice("simulator", chosen, VERILOG_SIMULATORS)

    def play(bursts: Iterable[Burst]) -> Iterator[Sample]:
        with scratch_folder() as folder, replacing(vcd) if vcd else nullcontext() as waves:
            bench = design.verilog + testbench(design)
            command = compile_bench(bench, chosen, folder, trace=bool(vcd))
            yield from play_compiled(command + ["+vcd"] * bool(vcd), design, bursts, folder)
            if waves:
                with open(folder / VCD, "rb") as written, open(waves, "wb") as target:
                    shutil.copyfileobj(written, target)

    return play


def core_player(core: Core, simulator: str = "amaranth", vcd: PathLike | None = None) -> Player:
    """Plays on the core itself, or on its freshly exported Verilog."""
    require_core(core)
    require_choice("simulator", simulator, SIMULATORS)
    if simulator != "amaranth":
        return design_player(to_design(core), simulator, vcd)

    def play(bursts: Iterable[Burst]) -> Iterator[Sample]:
        with replacing(vcd) if vcd else nullcontext() as waves:
            yield from play_amaranth(core, bursts, waves)

    return play
