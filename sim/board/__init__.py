"""A simulated board, and bitstream builds that first check their netlist on one."""

from ._build import FOLDER, build_bitstream, build_bitstreams
from ._check import checked_bloom, checked_checksum
from ._port import SimulatedPort

__all__ = [
    "FOLDER",
    "SimulatedPort",
    "build_bitstream",
    "build_bitstreams",
    "checked_bloom",
    "checked_checksum",
]
