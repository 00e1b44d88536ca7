# amaranth: UnusedElaboratable=no
"""Make a core from the options that the command line takes."""

from hashfab.golden.arguments import require_choice
from hashfab.golden.errors import InputError

from .core import HashCore
from .crc import CrcStep
from .families import AlgorithmLike, as_algorithm, family, require_crc
from .packet import ChecksumAppend, ChecksumCheck, ChecksumStream

ROLES = ("step", "engine", "stream", "append", "check")
_ROLES_WITH = {"match": ROLES[1:2], "resumable": ROLES[1:], "swap_trailer": ROLES[3:]}


def build_core(
    algorithm: AlgorithmLike,
    *,
    role: str = "engine",
    data_width: int = 8,
    arch: str = "small",
    byte_order: str = "little",
    match: bool = False,
    resumable: bool = False,
    swap_trailer: bool = False,
) -> HashCore:
    """The core that plays `role` for any algorithm that has hardware."""
    algorithm = as_algorithm(algorithm)
    require_choice("role", role, ROLES)
    engine = family(algorithm).engine
    if role == "step":
        require_crc(algorithm, "role step")
    switches = {"match": match, "resumable": resumable, "swap_trailer": swap_trailer}
    switches = {switch: True for switch, wanted in switches.items() if wanted}
    for switch in switches:
        option, roles = switch.replace("_", "-"), _ROLES_WITH[switch]
        if role not in roles:
            raise InputError(f"role {role} has no option {option}: it is for {', '.join(roles)}")
        if switch != "swap_trailer":
            require_crc(algorithm, f"option {option}")
    core = (CrcStep, engine, ChecksumStream, ChecksumAppend, ChecksumCheck)[ROLES.index(role)]
    return core(algorithm, data_width=data_width, arch=arch, byte_order=byte_order, **switches)
