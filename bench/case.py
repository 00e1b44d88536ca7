"""What a benchmark module lists: the designs to measure, and the targets that they are held to."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

from hashfab.rtl import build_core
from hashfab.rtl.core import Core
from hashfab.rtl.export import Design, to_design
from hashfab.sim import CoreSpec
from hashfab.sim.backends import Player
from hashfab.sim.checks import check_playing, check_spec

BOTH_FAMILIES = ("ice40", "ecp5")
SEEDS = 3


class Subject(NamedTuple):
    """Verilog, and the check that its netlist must pass before a figure is taken."""

    design: Design
    check: Callable[[Player], None]
    latency: int


@dataclass(frozen=True)
class Case:
    """`name` is the key in the results. `origin` is "hashfab", or whose design it is."""

    name: str
    algorithm: str
    origin: str
    description: str
    data_width: int
    subject: Callable[[], Subject]
    devices: tuple[str, ...] = BOTH_FAMILIES
    seeds: int = SEEDS


@dataclass(frozen=True)
class Target:
    """A bound on `figure` (luts, fmax_mhz or gbps) of one case.

    With a `peer` it bounds their ratio, or their `difference`. Of several peers, the lowest counts.
    """

    case: str
    figure: str
    peer: str | tuple[str, ...] | None = None
    at_least: float | None = None
    at_most: float | None = None
    devices: tuple[str, ...] = BOTH_FAMILIES
    difference: bool = False


def bounds(case: str, device: str, luts: int, speed: str, at_least: float) -> list[Target]:
    """At most `luts` on `device`, and at least so much of the figure `speed`."""
    return [
        Target(case, "luts", at_most=luts, devices=(device,)),
        Target(case, speed, at_least=at_least, devices=(device,)),
    ]


def no_worse(case: str, peer: str) -> list[Target]:
    """No more LUTs than `peer`, and no lower Fmax."""
    return [Target(case, "luts", peer, at_most=1), Target(case, "fmax_mhz", peer, at_least=1)]


def core_subject(core: Core, device: str | None = None) -> Subject:
    """For hashfab's cores, and for textbook loops written as an `Engine`."""
    return Subject(to_design(core, device=device), partial(check_playing, core), core.latency)


def verilog_subject(design: Design, spec: CoreSpec) -> Subject:
    """For Verilog that has the ports of one of hashfab's roles."""
    return Subject(design, partial(check_spec, spec), spec.latency)


def ours(
    algorithm: str,
    role: str,
    arch: str,
    data_width: int,
    devices: tuple[str, ...] = BOTH_FAMILIES,
    *,
    lut_size: int = 4,
    seeds: int = SEEDS,
) -> Case:
    """One of hashfab's cores, named like `crc-32/fast-engine/64`, or `.../fast-engine-lut6/64`."""
    options: dict[str, Any] = {"role": role, "arch": arch, "data_width": data_width}
    return Case(
        f"{algorithm}/{arch}-{role}{'-lut6' * (lut_size == 6)}/{data_width}",
        algorithm,
        "hashfab",
        f"{arch} {role}" + " for six-input LUTs" * (lut_size == 6),
        data_width,
        lambda: core_subject(build_core(algorithm, lut_size=lut_size, **options)),
        devices,
        seeds,
    )
