"""CRC-32 beside crcgen, amaranth.lib.crc, LiteEth and the fastest loop that the chips allow."""

from functools import partial

from ..case import Case, Target, ours
from ._crc_peers import amaranth_engine, crcgen_engine, liteeth_engine, one_lut_loop

_ECP5 = ("ecp5",)


def _crcgen(width: int, devices: tuple[str, ...] = ("ice40", "ecp5")) -> Case:
    subject = partial(crcgen_engine, width)
    about = "equations and a register"
    return Case(f"crc-32/crcgen/{width}", "crc-32", "crcgen", about, width, subject, devices)


def _amaranth(width: int) -> Case:
    subject = partial(amaranth_engine, width)
    return Case(f"crc-32/amaranth/{width}", "crc-32", "amaranth.lib.crc", "engine", width, subject)


def _liteeth(width: int) -> Case:
    subject = partial(liteeth_engine, width)
    about = "engine with byte enables"
    return Case(f"crc-32/liteeth/{width}", "crc-32", "LiteEth", about, width, subject)


CASES = [
    *(ours("crc-16-ansi", "engine", arch, 8) for arch in ("small", "fast")),
    *(ours("crc-32", "engine", "small", width) for width in (8, 32, 64)),
    *(ours("crc-32", "engine", "fast", width) for width in (8, 32, 64, 128)),
    ours("crc-32", "engine", "fast", 512, _ECP5),
    *(_crcgen(width) for width in (8, 32, 64)),
    _crcgen(512, _ECP5),
    *(_amaranth(width) for width in (8, 32, 64)),
    Case("crc-32/ceiling", "crc-32", "ceiling", "one LUT in a 32-bit loop", 32, one_lut_loop),
    ours("crc-32", "stream", "small", 64),
    ours("crc-32", "stream", "fast", 64),
    *(ours("crc-32", "stream", "fast", width, _ECP5) for width in (128, 256, 512)),
    *(ours("crc-32", role, "fast", 64) for role in ("append", "check")),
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
    Target("crc-32/fast-engine/512", "gbps", at_least=125, devices=_ECP5),
    Target("crc-32/fast-engine/512", "luts", at_most=1400, devices=_ECP5),
    Target("crc-32/fast-stream/64", "luts", "crc-32/liteeth/64", at_most=0.55),
    Target("crc-32/fast-stream/64", "fmax_mhz", "crc-32/liteeth/64", at_least=2.6),
]
