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
    component_verilog,
    export,
    to_design,
    to_verilog,
    to_vhdl,
)

__all__ = [
    "EXPORT_DEVICES",
    "LANGUAGES",
    "RESET_LEVELS",
    "Design",
    "Exported",
    "component_verilog",
    "export",
    "to_design",
    "to_verilog",
    "to_vhdl",
]
