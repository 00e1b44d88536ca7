"""Write a core as Verilog or VHDL.

_lower.py flattens the elaborated design into a graph of cells, and _prune.py decides which of them
reach the text. _build.py turns those into the intermediate form of _form.py, which both printers
read.
"""

from ._export import (
    EXPORT_DEVICES,
    LANGUAGES,
    RESET_LEVELS,
    Design,
    Exported,
    ExportedPort,
    component_verilog,
    export,
    to_design,
    to_verilog,
    to_vhdl,
)
from ._text import folded
from ._verilog import literal as verilog_literal
from ._vhdl_values import is_bus
from ._vhdl_values import literal as vhdl_literal

__all__ = [
    "EXPORT_DEVICES",
    "LANGUAGES",
    "RESET_LEVELS",
    "Design",
    "Exported",
    "ExportedPort",
    "component_verilog",
    "export",
    "folded",
    "is_bus",
    "to_design",
    "to_verilog",
    "to_vhdl",
    "verilog_literal",
    "vhdl_literal",
]
