# amaranth: UnusedElaboratable=no
"""Each role of each family, and each option, as makers of cores by name."""

from functools import partial
from random import Random

import pytest

from hashfab.golden.bloom_model import BloomModel
from hashfab.golden.bloom_parameters import BloomParameters
from hashfab.rtl import BloomUnit, build_core

_FAMILIES = {"crc-16-ansi": 24, "adler-32": 16, "fletcher-16": 8, "fnv1a-32": 8, "internet": 32}
_OTHER_SUMS = ("sum-8", "lrc-8", "xor-8", "ubx", "fletcher-32")
_LINK = {"skip": 3, "mask": "4:0f", "user_width": 2, "id_width": 1, "dest_width": 3}


def _bloom(*, preloaded):
    parameters = BloomParameters(size=128, hashes=2, key_width=12)
    model = BloomModel(parameters)
    for key in Random(0).sample(range(1 << 12), 30):
        model.add(key)
    return BloomUnit(parameters, contents=model.contents if preloaded else None)


def _cores():
    yield "bloom", partial(_bloom, preloaded=False)
    yield "bloom preloaded", partial(_bloom, preloaded=True)
    for arch in "small", "fast":
        core = partial(partial, build_core, arch=arch, data_width=16)
        yield f"crc step {arch}", core("crc-5/usb", role="step", data_width=11)
        yield f"crc match {arch}", core("crc-15/can", data_width=1, match=True, resumable=True)
        yield f"crc lut6 {arch}", core("crc-32", data_width=64, lut_size=6)
        for name, width in _FAMILIES.items():
            for role in "engine", "stream", "append", "check":
                yield f"{name} {role} {arch}", core(name, role=role, data_width=width)
        for name in _OTHER_SUMS:
            yield f"{name} engine {arch}", core(name)
        yield f"link stream {arch}", core("internet", role="stream", resumable=True, **_LINK)
        yield f"link append {arch}", core("crc-32", role="append", pad=9, **_LINK)
        yield f"link check {arch}", core("crc-32", role="check", pad=9, drop=24, **_LINK)
        yield f"one lane {arch}", core("crc-8", role="append", data_width=8)


CORES = dict(_cores())


def every_core(*quick, half):
    """Parameters for a test: `quick` run in the suite, and each other kind once in the sweep.

    A kind that is small in `half` 0 is fast in `half` 1.
    """
    kinds = [name.removesuffix(" small") for name in CORES if name.endswith(" small")]
    names = [f"{kind} {('small', 'fast')[(n + n // 4 + half) % 2]}" for n, kind in enumerate(kinds)]
    others = [name for name in ("bloom", "bloom preloaded", *names) if name not in quick]
    return [*quick, *(pytest.param(name, marks=pytest.mark.sweep) for name in others)]
