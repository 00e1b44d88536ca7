"""Any CRC as a parallel LFSR: the step, the engine, and the kernel of the packet roles.

Read _algebra.py for the matrices, then _small.py and _fast.py for the loop round them.
"""

from ._algebra import lfsr, shallow_recurrence
from ._cores import CrcEngine, CrcStep, as_crc, crc_facts, swaps_lanes
from ._kernel import CrcKernel

__all__ = [
    "CrcEngine",
    "CrcKernel",
    "CrcStep",
    "as_crc",
    "crc_facts",
    "lfsr",
    "shallow_recurrence",
    "swaps_lanes",
]
