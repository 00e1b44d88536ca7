"""CRC-32 beside crcgen, amaranth.lib.crc, LiteEth and the fastest loop that the chips allow."""

from functools import partial

from ..case import SEEDS, Case, Target, bounds, ours
from ._crc_peers import amaranth_engine, crcgen_engine, liteeth_engine, one_lut_loop

_ECP5, _XC7 = ("ecp5",), ("xc7",)
_EVERY_FAMILY = ("ice40", "ecp5", "xc7")
# Role and width: the least Gb/s and the most LUTs on ECP5.
_WIDE = {
    ("engine", 512): (180, 1750),
    ("engine", 1024): (320, 3000),
    ("engine", 2048): (600, 5800),
    ("stream", 512): (160, 3400),
    ("stream", 1024): (280, 6500),
}
# Architecture and width: the most LUTs of an engine on the Xilinx 7 series.
_SIX_INPUTS = {
    ("small", 8): 48,
    ("small", 32): 118,
    ("small", 64): 185,
    ("fast", 64): 250,
    ("fast", 512): 1000,
}


def _wide(role: str) -> list[Case]:
    """From 1024 bits up a placement takes minutes, so there is only one."""
    widths = [width for each, width in _WIDE if each == role]
    return [ours("crc-32", role, "fast", n, _ECP5, seeds=SEEDS if n < 1024 else 1) for n in widths]


def _crcgen(width: int, devices: tuple[str, ...] = _EVERY_FAMILY) -> Case:
    subject = partial(crcgen_engine, width)
    about = "equations and a register"
    return Case(f"crc-32/crcgen/{width}", "crc-32", "crcgen", about, width, subject, devices)


def _amaranth(width: int) -> Case:
    subject = partial(amaranth_engine, width)
    name = f"crc-32/amaranth/{width}"
    return Case(name, "crc-32", "amaranth.lib.crc", "engine", width, subject, _EVERY_FAMILY)


def _liteeth(width: int) -> Case:
    subject = partial(liteeth_engine, width)
    about = "engine with byte enables"
    return Case(f"crc-32/liteeth/{width}", "crc-32", "LiteEth", about, width, subject)


CASES = [
    *(ours("crc-16-ansi", "engine", arch, 8) for arch in ("small", "fast")),
    *(ours("crc-32", "engine", "small", width) for width in (8, 32, 64)),
    *(ours("crc-32", "engine", "fast", width) for width in (8, 32, 64, 128, 256)),
    *_wide("engine"),
    *(ours("crc-32", "engine", arch, width, _XC7, lut_size=6) for arch, width in _SIX_INPUTS),
    *(_crcgen(width) for width in (8, 32, 64)),
    _crcgen(512, _ECP5),
    *(_amaranth(width) for width in (8, 32, 64)),
    Case("crc-32/ceiling", "crc-32", "ceiling", "one LUT in a 32-bit loop", 32, one_lut_loop),
    ours("crc-32", "stream", "small", 64),
    ours("crc-32", "stream", "fast", 64),
    *_wide("stream"),
    _liteeth(64),
]

TARGETS = [
    *(
        target
        for width, area in {8: 0.85, 32: 0.55, 64: 0.55}.items()
        for case, peer in [(f"crc-32/small-engine/{width}", f"crc-32/crcgen/{width}")]
        for target in (Target(case, "luts", peer, at_most=area), Target(case, "fmax_mhz", peer, 1))
    ),
    Target("crc-32/fast-engine/64", "luts", "crc-32/crcgen/64", at_most=0.8),
    Target("crc-32/fast-engine/64", "fmax_mhz", "crc-32/crcgen/64", at_least=2),
    Target("crc-32/fast-engine/64", "fmax_mhz", "crc-32/ceiling", at_least=0.85),
    Target("crc-32/fast-engine/256", "fmax_mhz", at_least=315, devices=("ice40",)),
    Target("crc-32/fast-engine/256", "fmax_mhz", at_least=360, devices=_ECP5),
    Target("crc-32/fast-engine/256", "luts", at_most=950),
    *(
        target
        for (role, width), (gbps, luts) in _WIDE.items()
        for target in bounds(f"crc-32/fast-{role}/{width}", "ecp5", luts, "gbps", gbps)
    ),
    *(
        Target(f"crc-32/{arch}-engine-lut6/{width}", "luts", at_most=luts, devices=_XC7)
        for (arch, width), luts in _SIX_INPUTS.items()
    ),
    Target("crc-32/fast-stream/64", "luts", "crc-32/liteeth/64", at_most=0.55),
    Target("crc-32/fast-stream/64", "fmax_mhz", "crc-32/liteeth/64", at_least=2.6),
]
