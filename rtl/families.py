# amaranth: UnusedElaboratable=no
"""Which hardware computes which kind of algorithm."""

from typing import Any, NamedTuple, TypeAlias

from amaranth.lib import crc as amaranth_crc

from hashfab.golden.catalogue import lookup
from hashfab.golden.errors import InputError
from hashfab.golden.parameters import (
    Algorithm,
    CrcAlgorithm,
    FletcherAlgorithm,
    FnvAlgorithm,
    SumAlgorithm,
    has_hardware,
)

from .crc import CrcEngine, CrcKernel, as_crc
from .fletcher import FletcherEngine, FletcherKernel
from .fnv import FnvEngine, FnvKernel
from .sums import SumEngine, SumKernel

AlgorithmLike: TypeAlias = str | Algorithm | amaranth_crc.Algorithm


class Family(NamedTuple):
    engine: Any
    kernel: Any


_FAMILIES: dict[type, Family] = {
    CrcAlgorithm: Family(CrcEngine, CrcKernel),
    FletcherAlgorithm: Family(FletcherEngine, FletcherKernel),
    FnvAlgorithm: Family(FnvEngine, FnvKernel),
    SumAlgorithm: Family(SumEngine, SumKernel),
}


def as_algorithm(algorithm: AlgorithmLike) -> Algorithm:
    return as_crc(algorithm) if isinstance(algorithm, amaranth_crc.Algorithm) else lookup(algorithm)


def family(algorithm: Algorithm) -> Family:
    if not has_hardware(algorithm):
        raise InputError(f"{algorithm.name} has a golden model but no hardware: use `hashfab sum`")
    return _FAMILIES[type(algorithm)]


def require_crc(algorithm: Algorithm, what: str) -> None:
    if not isinstance(algorithm, CrcAlgorithm):
        raise InputError(f"{what} is for CRCs only, not {algorithm.name}")


def require_resumable(algorithm: Algorithm) -> None:
    if not isinstance(algorithm, CrcAlgorithm | SumAlgorithm):
        raise InputError(
            f"option resumable is for CRCs, internet, sum-8, lrc-8 and xor-8, not {algorithm.name}"
        )
