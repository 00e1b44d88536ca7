"""Any CRC as a parallel LFSR: the step, the engine, and the kernel of the packet roles.

Read _algebra.py for the matrices, then _small.py and _fast.py for the loop round them.
_residue.py, _ring.py and _shift_out.py are the short cuts that `check` and `append` take.
"""

from ._algebra import lfsr, shallow_recurrence
from ._cores import CrcEngine, CrcStep, as_crc, crc_facts, swaps_lanes
from ._kernel import CrcKernel
from ._residue import CrcResidue
from ._ring import CrcRing
from ._shift_out import CrcShiftOut

__all__ = [
    "CrcEngine",
    "CrcKernel",
    "CrcResidue",
    "CrcRing",
    "CrcShiftOut",
    "CrcStep",
    "as_crc",
    "crc_facts",
    "lfsr",
    "shallow_recurrence",
    "swaps_lanes",
]
