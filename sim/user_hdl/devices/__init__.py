"""A user's Verilog, VHDL or Amaranth design in a simulator, known only by its pins."""

from ._amaranth import amaranth_device
from ._device import Changes, Device, Pin, PinScript, UntestableError
from ._limits import Limits
from ._sources import gather
from ._verilog import verilog_device
from ._vhdl import vhdl_device

__all__ = [
    "Changes",
    "Device",
    "Limits",
    "Pin",
    "PinScript",
    "UntestableError",
    "amaranth_device",
    "gather",
    "verilog_device",
    "vhdl_device",
]
