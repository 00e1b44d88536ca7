"""Write a core as Verilog or VHDL."""

from ._verilog import Design, to_design, to_verilog
from ._vhdl import to_vhdl

__all__ = ["Design", "to_design", "to_verilog", "to_vhdl"]
