# amaranth: UnusedElaboratable=no
"""Make a core from the options that the command line takes."""

from typing import Any

from hashfab.golden.arguments import require_choice
from hashfab.golden.errors import InputError

from .core import HashCore
from .crc import CrcStep
from .families import AlgorithmLike, as_algorithm, family, require_crc, require_resumable
from .link import LinkOptions, MaskLike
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
    lut_size: int = 4,
    match: bool = False,
    resumable: bool = False,
    swap_trailer: bool = False,
    pad: int = 0,
    skip: int = 0,
    mask: MaskLike = (),
    user_width: int = 0,
    id_width: int = 0,
    dest_width: int = 0,
    drop: int | None = None,
) -> HashCore:
    """The core that plays `role` for any algorithm that has hardware.

    Parameters
    ----------
    algorithm : str or an algorithm's parameters
        A name from `hashfab list`, or a line such as "width=16 poly=0x1021".
    role : "step", "engine", "stream", "append" or "check"
        The class that comes back gives its ports and latency: `CrcStep`; `CrcEngine`, `FnvEngine`,
        `FletcherEngine` or `SumEngine`; `ChecksumStream`, `ChecksumAppend` or `ChecksumCheck`.
    data_width : int
        Message bits per cycle.
    arch : "small" or "fast"
        The fewest LUTs, or a pipeline with the highest clock rate.
    byte_order : "little" or "big"
        Whether the first byte is in the lowest lane of the data or the top one.
    lut_size : 4 or 6
        The inputs of the target FPGA's LUTs, which a CRC's gates are planned to fill.
    match : bool
        Give a CRC engine a `match` output, high after a message and its own CRC.
    resumable : bool
        Let a packet role start each packet from a value that comes with its first beat.
    swap_trailer : bool
        Send or expect the checksum's bytes in the other order.
    pad : int
        `append` fills a shorter packet with zeros to this many bytes, and `check` flags it.
    skip : int
        A packet role does not cover this many bytes at the start of each packet.
    mask : {offset: bytes}, or strings "OFFSET:HEX"
        A packet role's checksum reads these bits as ones.
    user_width, id_width, dest_width : int
        The bits of `tuser`, `tid` and `tdest` that a packet role carries.
    drop : int or None
        `check` stores each message of up to this many bytes, and forwards only the good ones.

    Raises
    ------
    InputError
        If the algorithm has no such hardware, or an option does not fit it or the role.
    """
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
    if match:
        require_crc(algorithm, "option match")
    if resumable:
        require_resumable(algorithm)
    sidebands = {"user_width": user_width, "id_width": id_width, "dest_width": dest_width}
    link = LinkOptions(pad=pad, skip=skip, mask=mask, drop=drop, **sidebands)  # type: ignore[arg-type]
    link.require_role(role)
    classes: tuple[Any, ...] = CrcStep, engine, ChecksumStream, ChecksumAppend, ChecksumCheck
    core = classes[ROLES.index(role)]
    word = {"data_width": data_width, "byte_order": byte_order}
    return core(algorithm, arch=arch, lut_size=lut_size, **word, **switches, **link.given())
