"""A user's Verilog, VHDL or Amaranth design in a simulator, known only by its pins."""

from ._amaranth import amaranth_device
from ._device import Device, Pin, PinScript
from ._sources import gather
from ._verilog import verilog_device
from ._vhdl import vhdl_device

__all__ = [
    "Device",
    "Pin",
    "PinScript",
    "amaranth_device",
    "gather",
    "verilog_device",
    "vhdl_device",
]
