"""Parts that every core uses: registers, delays, multiplexers and the synthesis barrier."""

from ._barrier import BARRIER_MODULE, barrier
from ._logic import add_with_carry, choose, kept_lanes, named, run_length_bit
from ._registers import ROW_BITS, delay, delay_flag, delay_in_ram, fan_out, ram, register
from ._stages import stage, stages_of
from ._stalls import GATED, frozen, running

__all__ = [
    "BARRIER_MODULE",
    "GATED",
    "ROW_BITS",
    "add_with_carry",
    "barrier",
    "choose",
    "delay",
    "delay_flag",
    "delay_in_ram",
    "fan_out",
    "frozen",
    "kept_lanes",
    "named",
    "ram",
    "register",
    "run_length_bit",
    "running",
    "stage",
    "stages_of",
]
