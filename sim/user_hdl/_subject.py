"""From a design and a set of options to the plan for testing it."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from amaranth import Elaboratable

from hashfab.golden.crc import reflect
from hashfab.golden.errors import InputError
from hashfab.golden.parameters import Algorithm, CrcAlgorithm
from hashfab.rtl.families import require_crc
from hashfab.sim.spec import CoreSpec, lanes

from ._conventions import require_roles
from ._options import STARTS, Options
from ._plan import Plan
from .devices import (
    Device,
    UntestableError,
    amaranth_device,
    gather,
    verilog_device,
    vhdl_device,
)
from .driving import PACKET_ROLES, Bench, clears_at_once, engine_timing, guess_wiring, packet_role


def _constants(crc: Algorithm) -> tuple[int, ...]:
    """What a programmable core may want on an input, for a register that shifts either way."""
    plain = (crc.poly, crc.init, crc.xorout) if isinstance(crc, CrcAlgorithm) else ()
    return *plain, *(reflect(number, crc.width) for number in plain)


def _require_widths(bench: Bench, options: Options) -> None:
    spec, pins, width = bench.spec, bench.wiring.pins, bench.spec.algorithm.width
    parts = [part for part in range(1, width) if width % part == 0]
    needed: dict[str, Sequence[int]] = {"crcIn": [width], "crcOut": [width]}
    needed["value"] = parts if options.serial_result else [width]
    needed |= dict.fromkeys(["s_axis_tkeep", "s_axis_tstrb"], (lanes(spec),))
    if spec.role == "stream":
        needed["m_axis_tdata"] = width, -(-width // 8) * 8
    elif spec.role in PACKET_ROLES:
        needed |= {"m_axis_tdata": [spec.data_width], "m_axis_tkeep": [lanes(spec)]}
    for port, widths in needed.items():
        if port in pins and pins[port].width not in widths:
            others = (pin for pin in bench.device.pins if pin not in pins.values())
            fitting = (p for p in others if p.width in widths and p.is_input == pins[port].is_input)
            serial = port == "value" and pins[port].width in [*parts, width]
            wanted = f"a divisor of {width}" if widths is parts else widths[0]
            raise UntestableError(
                f"{pins[port].name} has a width of {pins[port].width}, but as {port}"
                f" of this {spec.role} for {spec.algorithm.name} it needs {wanted}",
                [{"ports": {port: pin.name}} for pin in fitting]
                + [{"serial_result": not options.serial_result}] * serial,
            )


def _require_sense(bench: Bench, options: Options) -> None:
    """An option that would test nothing must not seem to have passed."""
    spec = bench.spec
    if spec.role == "step":
        require_crc(spec.algorithm, "a step")
    if spec.role == "step" and (spec.latency or bench.gap or options.empty):
        raise InputError("a step has no clock or register: drop --latency, --gap and --empty")
    if options.start and not (spec.role == "engine" and bench.has("start")):
        raise InputError("--start is for an engine with a start port")
    if options.empty and spec.role in PACKET_ROLES and not bench.has("s_axis_tkeep"):
        raise InputError("--empty needs s_axis_tkeep: without it no packet can be empty")
    if options.raw_register:
        require_crc(spec.algorithm, "--raw-register")
    in_one_word = spec.role in ("engine", "stream") and not options.serial_result
    if spec.swap_trailer and in_one_word and spec.algorithm.width % 8:
        raise InputError(f"--swap-trailer needs whole bytes, which {spec.algorithm.name} is not")
    if spec.role == "append" and spec.pad % lanes(bench.unit):
        raise InputError(f"with no tkeep, --pad must be whole words of {lanes(spec)} bytes")
    _require_widths(bench, options)


class Subject:
    """A design, which is compiled only once however many sets of options it is tried with."""

    def __init__(self, algorithm: Algorithm, design: Sequence[Any], folder: Path) -> None:
        self.is_amaranth = len(design) == 1 and isinstance(design[0], Elaboratable)
        are_files = design and all(isinstance(part, str | os.PathLike) for part in design)
        if not (self.is_amaranth or are_files):
            raise InputError("give one Amaranth design, or the paths of HDL files")
        self.algorithm, self.design, self._folder = algorithm, design, folder
        self._folders = 0
        self._devices: dict[str, Device] = {}
        self._roles: dict[str, str] = {}
        self._memory: dict[object, Any] = {}

    def new_folder(self) -> Path:
        self._folders += 1
        (folder := self._folder / str(self._folders)).mkdir()
        return folder

    def _compiled(self, options: Options) -> Device:
        if self.is_amaranth:
            if options.top or options.parameters or options.libraries:
                raise InputError(
                    "top, parameters and libraries are for HDL files, not for an Amaranth design"
                )
            return amaranth_device(self.design[0], options.limits)
        sources = gather(
            [Path(part) for part in self.design],
            self.new_folder(),
            algorithm=self.algorithm,
            top=options.top,
            parameters=options.parameters,
            libraries=options.library_files,
            limits=options.limits,
        )
        if sources.language == "vhdl":
            return vhdl_device(sources)
        return verilog_device(sources, options.simulator)

    def device(self, options: Options) -> Device:
        key = repr((options.top, options.parameters, options.simulator))
        if key not in self._devices:
            self._devices[key] = self._compiled(options)
        return self._devices[key]

    def wired(self, options: Options) -> Bench:
        """The design with its ports understood, but nothing simulated yet."""
        device, crc = self.device(options), self.algorithm
        wiring = guess_wiring(
            device.top,
            device.pins,
            value_width=crc.width,
            role=options.role,
            ports=options.ports,
            tie=options.tie,
            reset_active=options.reset_active,
            serial=options.serial_result,
            drops=bool(options.drop),
            constants=_constants(crc),
        )
        spec = CoreSpec(
            crc,
            role=wiring.role,
            data_width=(wiring.pins.get("data") or wiring.pins["s_axis_tdata"]).width,
            latency=options.latency or 0,
            byte_order=options.byte_order,  # type: ignore[arg-type]
        )
        return Bench(device, wiring, spec, gap=options.gap, seed=options.seed, memory=self._memory)

    def _role(self, bench: Bench, options: Options) -> str:
        if options.role or bench.spec.role != "stream":
            return bench.spec.role
        if options.drop and bench.has("m_axis_tlast"):
            return "check"
        key = repr((id(bench.device), bench.wiring, options.byte_order))
        if key not in self._roles:
            self._roles[key] = packet_role(bench)
        return self._roles[key]

    def plan(self, options: Options, *, hasty: bool = False) -> Plan:
        """If `hasty`, an engine's value is not waited for long."""
        bench = self.wired(options)
        require_roles(options, role := self._role(bench, options))
        names = ("swap_trailer", "pad", "skip", "mask", "drop")
        bench = bench.but(role=role, **{name: getattr(options, name) for name in names})
        # A checksum that does not fill the core's units can only be padded.
        misfit = role in ("append", "check") and self.algorithm.width % bench.unit.data_width
        bench = replace(
            bench,
            raw_register=options.raw_register,
            trailer_word=options.trailer_word or ("first" if misfit else None),
            keep_trailer=options.keep_trailer,
        )
        _require_sense(bench, options)
        if role != "engine":
            return Plan(options, bench, [bench.beginning], None)
        timing = engine_timing(bench, hasty=hasty)
        # Where both are demanded, the one that works goes first, so that the other is named.
        demanded = STARTS[options.start] if options.start else timing.beginnings
        beginnings = sorted(demanded, key=lambda way: way not in timing.beginnings)
        bench = bench.but(latency=timing.latency if options.latency is None else options.latency)
        bench = replace(bench, beginning=beginnings[0])
        bench = replace(bench, clears_at_once=timing.confirmed and clears_at_once(bench))
        return Plan(options, bench, beginnings, timing)
