"""Helpers for tests of exported HDL."""

import re

from hashfab.rtl import to_verilog
from hashfab.sim import run_bench
from hashfab.sim.backends._verilator import run_verilator
from hashfab.toolchain import scratch_folder


def lint(*verilog, top=None):
    """Raise unless the texts together pass all of Verilator's lint as Verilog-2005."""
    with scratch_folder() as folder:
        names = [re.search(r"(?m)^module (\w+)", text)[1] + ".v" for text in verilog]
        for name, text in zip(names, verilog, strict=True):
            (folder / name).write_text(text)
        chosen = ["--top-module", top] if top else []
        arguments = ["--lint-only", "-Wall", "--default-language", "1364-2005", *chosen, *names]
        printed = run_verilator(arguments, folder)
        assert "%Warning" not in printed


def check_export_of_adders(core):
    """Its Verilog passes lint and a cocotb bench, and has no multiplier or divider."""
    verilog = to_verilog(core)
    lint(verilog)
    assert not re.search(r"= .* [*/%] ", verilog)
    run_bench(core)
