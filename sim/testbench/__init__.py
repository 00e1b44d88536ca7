"""A self-checking testbench for an exported core, which runs with no Python."""

from hashfab.rtl.core import Core
from hashfab.rtl.export import Exported

from ._vectors import vectors
from ._verilog import verilog_bench
from ._vhdl import vhdl_bench

__all__ = ["write_testbench"]


def write_testbench(core: Core, exported: Exported) -> str:
    """The text of a bench for `exported`, in its language, with the golden model's values."""
    printer = {"verilog": verilog_bench, "vhdl": vhdl_bench}[exported.language]
    return printer(exported, vectors(core, exported))
