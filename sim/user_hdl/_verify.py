"""Test someone's own Verilog, VHDL or Amaranth design against the golden model."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from amaranth import Elaboratable

from hashfab.golden.arguments import require_choice, require_int
from hashfab.golden.errors import InputError
from hashfab.rtl.build import ROLES
from hashfab.rtl.families import AlgorithmLike, as_algorithm, require_crc
from hashfab.sim.backends import VERILOG_SIMULATORS, PathLike, verilog_simulator
from hashfab.sim.spec import CoreSpec
from hashfab.toolchain import require_no_input, scratch_folder

from ._failure import explain
from ._report import Verification, VerificationError
from .devices import Device, amaranth_device, gather, verilog_device, vhdl_device
from .driving import (
    PACKET_ROLES,
    Beginning,
    Bench,
    Message,
    Pacing,
    engine_timing,
    first_failure,
    guess_wiring,
    pacings,
    packet_role,
    thorough_messages,
    timing_messages,
    try_messages,
)

STARTS: dict[str, list[Beginning]] = {
    "alone": ["alone"],
    "with-word": ["with-word"],
    "both": ["alone", "with-word"],
}
RESET_LEVELS = ("high", "low")
DEFAULT_TIMEOUT = 30.0
_MOST_CYCLES = 10_000


def _device(design: Sequence[Any], folder: Path, simulator: str | None, **options: Any) -> Device:
    if len(design) == 1 and isinstance(design[0], Elaboratable):
        if options["top"] or options["parameters"]:
            raise InputError("top and parameters are for HDL files, not for an Amaranth design")
        return amaranth_device(design[0])
    if not design or not all(isinstance(part, str | os.PathLike) for part in design):
        raise InputError("give one Amaranth design, or the paths of HDL files")
    sources = gather([Path(part) for part in design], folder, **options)
    if sources.language == "vhdl":
        return vhdl_device(sources)
    return verilog_device(sources, simulator or verilog_simulator())


def _require_widths(bench: Bench) -> None:
    spec, pins, width = bench.spec, bench.wiring.pins, bench.spec.algorithm.width
    needed: dict[str, tuple[int, ...]] = dict.fromkeys(["crcIn", "crcOut", "value"], (width,))
    needed["s_axis_tkeep"] = (spec.data_width // 8,)
    if spec.role == "stream":
        needed["m_axis_tdata"] = width, -(-width // 8) * 8
    elif spec.role in PACKET_ROLES:
        needed |= {"m_axis_tdata": (spec.data_width,), "m_axis_tkeep": (spec.data_width // 8,)}
        if width % bench.unit.data_width:
            raise InputError(
                f"role {spec.role} cannot carry the {width} bits of {spec.algorithm.name}"
                f" in units of {bench.unit.data_width}"
            )
    for port, widths in needed.items():
        if port in pins and pins[port].width not in widths:
            raise InputError(
                f"{pins[port].name} has a width of {pins[port].width}, but as {port}"
                f" of this {spec.role} for {spec.algorithm.name} it needs {widths[0]}"
            )


def _runs(
    bench: Bench, beginnings: Sequence[Beginning], empty: bool
) -> Iterator[tuple[Bench, list[Message], Pacing]]:
    """The arithmetic first, at an easy pace. Whatever fails after that is a fault of timing."""
    yield bench, thorough_messages(bench, empty=empty), Pacing()
    messages = timing_messages(bench, empty=empty)
    for beginning in beginnings:
        other = replace(bench, beginning=beginning)
        if beginning != bench.beginning:
            way = "with the first word" if beginning == "with-word" else "on a cycle of its own"
            yield other, messages, Pacing(f"when start comes {way}")
        yield from ((other, messages, pacing) for pacing in pacings(other))


def _test(
    bench: Bench, *, latency: int | None, start: str | None, empty: bool, vcd: Path | None
) -> Verification:
    beginnings, known_causes = [bench.beginning], []
    if is_engine := bench.spec.role == "engine":
        timing = engine_timing(bench)
        # Where both are demanded, the one that works goes first, so that the other is named.
        beginnings = sorted(
            STARTS[start] if start else timing.beginnings, key=lambda b: b not in timing.beginnings
        )
        bench = bench.but(latency=timing.latency if latency is None else latency)
        bench = replace(bench, beginning=beginnings[0])
        if timing.confirmed and timing.latency != bench.spec.latency:
            known_causes.append(f"matches with a latency of {timing.latency}")
        if timing.confirmed and bench.beginning not in timing.beginnings:
            known_causes.append(f"matches with --start {timing.beginnings[0]}")
    report = Verification(
        top=bench.device.top,
        algorithm=bench.spec.algorithm.name,
        simulator=bench.device.simulator,
        role=bench.spec.role,
        data_width=bench.spec.data_width,
        latency=bench.spec.latency if is_engine else None,
        start=tuple(sorted(beginnings)) if is_engine else (),
        ports={port: pin.name for port, pin in bench.wiring.pins.items()},
        active_low=tuple(sorted(bench.wiring.active_low)),
        messages=0,
    )
    for driven, messages, pacing in _runs(bench, beginnings, empty):
        place = first_failure(driven, messages, try_messages(driven, messages, pacing))
        report = replace(report, messages=report.messages + len(messages[:place]))
        if place is not None:
            mismatch = explain(driven, messages, place, pacing, known_causes=known_causes, vcd=vcd)
            raise VerificationError(replace(report, mismatch=mismatch))
    return report


def _require_sense(bench: Bench, *, start: str | None, empty: bool) -> None:
    """An option that would test nothing must not seem to have passed."""
    spec = bench.spec
    if spec.role == "step":
        require_crc(spec.algorithm, "a step")
    if spec.role == "step" and (spec.latency or bench.gap or empty):
        raise InputError("a step has no clock or register: drop --latency, --gap and --empty")
    if start and not (spec.role == "engine" and bench.has("start")):
        raise InputError("--start is for an engine with a start port")
    if spec.swap_trailer and spec.role not in ("append", "check"):
        raise InputError(f"--swap-trailer is for roles append and check, not {spec.role}")
    if empty and spec.role in PACKET_ROLES and not bench.has("s_axis_tkeep"):
        raise InputError("--empty needs s_axis_tkeep: without it no packet can be empty")


def verify(
    algorithm: AlgorithmLike,
    *design: Elaboratable | PathLike,
    top: str | None = None,
    role: str | None = None,
    ports: Mapping[str, str] | None = None,
    tie: Mapping[str, int] | None = None,
    reset_active: str | None = None,
    parameters: Mapping[str, int | str] | None = None,
    latency: int | None = None,
    start: str | None = None,
    gap: int = 0,
    byte_order: str = "little",
    swap_trailer: bool = False,
    empty: bool = False,
    simulator: str | None = None,
    vcd: PathLike | None = None,
    seed: int = 0,
    timeout: float = DEFAULT_TIMEOUT,
) -> Verification:
    """Simulate a design against the golden model, and return a `Verification`.

    The design's role, port functions and latency are guessed unless given.

    Parameters
    ----------
    algorithm
        What the design should compute: a name, a CRC's parameter line, or an algorithm object.
    *design
        One Amaranth design, or the paths of Verilog, SystemVerilog or VHDL files.
    top
        The top module or entity.
    role
        "step", "engine", "stream", "append" or "check".
    ports
        The design's port for each function, as in {"valid": "crc_en"}.
    tie
        A constant for each input that has no function.
    reset_active
        "high" or "low".
    parameters
        Values for the top's parameters or generics. Write a vector as "16'h1021".
    latency
        An engine's cycles from the last word to the value. For a packet core, more cycles to wait.
    start
        When an engine must accept `start`: "alone", "with-word" or "both".
    gap
        The idle cycles that the core needs between messages.
    byte_order
        "little" puts a word's first byte in its lowest lane, "big" in its highest.
    swap_trailer
        The checksum's bytes go in the other order.
    empty
        Also send the empty message.
    simulator
        For Verilog: "icarus" or "verilator".
    vcd
        Where to write the waveform of a mismatch.
    seed
        The seed of the random messages.
    timeout
        The seconds that one simulated cycle may take.

    Raises
    ------
    VerificationError
        The design does not match.
    InputError
        An option is wrong, or the design does not compile, has unclear ports or never answers.
    ToolError
        A simulator is missing, fails or times out.
    """
    algorithm = as_algorithm(algorithm)
    for what, given, choices in [
        ("role", role, ROLES),
        ("start", start, list(STARTS)),
        ("the reset's active level", reset_active, RESET_LEVELS),
        ("simulator", simulator, VERILOG_SIMULATORS),
    ]:
        if given is not None:
            require_choice(what, given, choices)
    require_int("latency", latency or 0, 0, _MOST_CYCLES)
    require_int("gap", gap, 0, _MOST_CYCLES)
    if not 0 < timeout < 1e6:
        raise InputError(f"timeout must be a number of seconds above 0, not {timeout!r}")
    waves = None if vcd is None else Path(vcd)
    if waves:
        require_no_input(waves, (part for part in design if isinstance(part, str | os.PathLike)))

    with scratch_folder() as folder:
        options = {"top": top, "parameters": parameters or {}, "timeout": timeout}
        device = _device(design, folder, simulator, **options)
        wiring = guess_wiring(
            device.top,
            device.pins,
            value_width=algorithm.width,
            role=role,
            ports=ports or {},
            tie=tie or {},
            reset_active=reset_active,
        )
        spec = CoreSpec(
            algorithm,
            role=wiring.role,
            data_width=(wiring.pins.get("data") or wiring.pins["s_axis_tdata"]).width,
            latency=latency or 0,
            byte_order=byte_order,  # type: ignore[arg-type]
            swap_trailer=swap_trailer,
        )
        bench = Bench(device, wiring, spec, gap=gap, seed=seed)
        if role is None and wiring.role == "stream":
            bench = bench.but(role=packet_role(bench))
        _require_sense(bench, start=start, empty=empty)
        _require_widths(bench)
        return _test(bench, latency=latency, start=start, empty=empty, vcd=waves)
