"""CRC and hash cores in Amaranth, and their export as HDL."""

from .bloom import BloomOperation, BloomUnit
from .build import build_core
from .crc import CrcEngine, CrcStep
from .export import to_verilog, to_vhdl
from .fletcher import FletcherEngine
from .fnv import FnvEngine
from .packet import ChecksumAppend, ChecksumCheck, ChecksumStream
from .sums import SumEngine

__all__ = [
    "BloomOperation",
    "BloomUnit",
    "ChecksumAppend",
    "ChecksumCheck",
    "ChecksumStream",
    "CrcEngine",
    "CrcStep",
    "FletcherEngine",
    "FnvEngine",
    "SumEngine",
    "build_core",
    "to_verilog",
    "to_vhdl",
]
