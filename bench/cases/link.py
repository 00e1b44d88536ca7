"""What the link options add to CRC-32's `append` and `check` at 64 bits."""

from itertools import product
from typing import Any

from hashfab.rtl import build_core
from hashfab.rtl.core import ARCHITECTURES

from ..case import BOTH_FAMILIES, Case, Subject, Target, core_subject

_OPTIONS: dict[str, Any] = {"append": {"pad": 68, "skip": 8}, "check": {"drop": 2048}}


def _plain(role: str, arch: str) -> str:
    return f"crc-32/{arch}-{role}/64"


def _linked(role: str, arch: str) -> str:
    return f"crc-32/{arch}-{role}-{'-'.join(_OPTIONS[role])}/64"


def _case(role: str, arch: str, device: str) -> Case:
    def subject() -> Subject:
        core = build_core("crc-32", role=role, arch=arch, data_width=64, **_OPTIONS[role])
        return core_subject(core, device if arch == "fast" else None)  # as the plain core is

    flags = " ".join(f"--{name} {size}" for name, size in _OPTIONS[role].items())
    about = f"{arch} {role}, `{flags}`"
    return Case(_linked(role, arch), "crc-32", "hashfab", about, 64, subject, (device,))


def _targets(arch: str) -> list[Target]:
    padded, plain = _linked("append", arch), _plain("append", arch)
    ceilings = _plain("check", arch), "bloom/inferred-ram"
    return [
        Target(padded, "luts", plain, at_most=200, difference=True),
        Target(padded, "fmax_mhz", plain, at_least=0.9),
        Target(_linked("check", arch), "fmax_mhz", ceilings, at_least=0.9),
    ]


CASES = [_case(*each) for each in product(_OPTIONS, ARCHITECTURES, BOTH_FAMILIES)]
TARGETS = [target for arch in ARCHITECTURES for target in _targets(arch)]
