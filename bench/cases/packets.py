"""`append` and `check` beside LiteEth's inserter and checker."""

from dataclasses import replace
from functools import partial

from hashfab.rtl import build_core

from ..case import SEEDS, Case, Subject, Target, bounds, core_subject, no_worse, ours
from ._packet_peers import liteeth_role

_ECP5 = ("ecp5",)
# Role, architecture and width: the most LUTs and the least MHz on iCE40, and on ECP5.
_BOUNDS = {
    ("check", "small", 8): ((100, 185), (100, 245)),
    ("check", "small", 32): ((210, 165), (210, 195)),
    ("check", "small", 64): ((370, 155), (370, 185)),
    ("check", "fast", 64): ((380, 230), (540, 320)),
    ("append", "small", 8): ((95, 195), (95, 285)),
    ("append", "small", 32): ((380, 160), (380, 200)),
    ("append", "small", 64): ((660, 160), (660, 185)),
    ("append", "fast", 64): ((900, 230), (1200, 300)),
}
_BLOCK_RAMS = {"check": 5, "append": 7}
# Yosys does not finish LiteEth's 64-bit checker in ten minutes.
_PEERS = [("check", 8), ("check", 32), ("append", 8), ("append", 32), ("append", 64)]


def _liteeth(role: str, width: int) -> Case:
    about = "inserter" if role == "append" else "checker"
    subject = partial(liteeth_role, role, width)
    seeds = SEEDS if width < 64 else 1  # a placement of the widest takes minutes
    name = f"crc-32/liteeth-{role}/{width}"
    return Case(name, "crc-32", "LiteEth", about, width, subject, seeds=seeds)


def _for_each_family(role: str, width: int) -> list[Case]:
    """The queue of `fast` is exported for its family, as `hashfab synth` does."""

    def subject(device: str) -> Subject:
        return core_subject(build_core("crc-32", role=role, arch="fast", data_width=width), device)

    case = ours("crc-32", role, "fast", width)
    return [replace(case, subject=partial(subject, each), devices=(each,)) for each in case.devices]


def _cases(role: str) -> list[Case]:
    return [
        *(ours("crc-32", role, "small", width) for width in (8, 32, 64)),
        *_for_each_family(role, 64),
        ours("crc-32", role, "fast", 512, _ECP5, seeds=1),
        *(_liteeth(role, width) for each, width in _PEERS if each == role),
    ]


CASES = [*_cases("append"), *_cases("check"), ours("fnv1a-32", "append", "small", 8)]

TARGETS = [
    *(
        target
        for (role, arch, width), by_device in _BOUNDS.items()
        for device, (luts, mhz) in zip(("ice40", "ecp5"), by_device, strict=True)
        for target in bounds(f"crc-32/{arch}-{role}/{width}", device, luts, "fmax_mhz", mhz)
    ),
    *(
        Target(f"crc-32/fast-{role}/64", "block_rams", at_most=most, devices=("ice40",))
        for role, most in _BLOCK_RAMS.items()
    ),
    *(
        Target(f"crc-32/fast-{role}/512", "gbps", at_least=100, devices=_ECP5)
        for role in _BLOCK_RAMS
    ),
    *(
        target
        for role, width in _PEERS
        for target in no_worse(f"crc-32/small-{role}/{width}", f"crc-32/liteeth-{role}/{width}")
    ),
]
