"""Prove that a CRC step or engine equals the golden model. docs/proofs.md has the method."""

from ._affine import UndecidedError, time_limit
from ._circuit import Circuit, Gate
from ._ghdl import ghdl_verilog
from ._netlist import read_circuit
from ._protocol import Controls, Protocol
from ._prove import Proof, prove
from ._refute import Stimulus
from ._settle import settle

__all__ = [
    "Circuit",
    "Controls",
    "Gate",
    "Proof",
    "Protocol",
    "Stimulus",
    "UndecidedError",
    "ghdl_verilog",
    "prove",
    "read_circuit",
    "settle",
    "time_limit",
]
