"""Test someone's own Verilog, VHDL or Amaranth design against the golden model."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from amaranth import Elaboratable

from hashfab.golden.catalogue import ALGORITHMS
from hashfab.golden.errors import HashfabError, InputError
from hashfab.golden.parameters import CrcAlgorithm
from hashfab.rtl.families import AlgorithmLike, as_algorithm, require_crc
from hashfab.rtl.link import MaskLike
from hashfab.sim.backends import PathLike
from hashfab.toolchain import require_no_input, scratch_folder

from ._advice import after_failure, after_refusal
from ._conventions import in_force, named_cause
from ._failure import explain, lifeless
from ._options import DEFAULT_MEMORY, DEFAULT_TIMEOUT, Options
from ._plan import Failure, Plan
from ._proof import proved, require_provable
from ._report import Mismatch, Verification, VerificationError, with_advice
from ._subject import Subject
from .devices import Device, UntestableError

_WAVEFORM = rb"\s*\$(date|version|timescale|comment|scope)\b|\Z"


def _require_spare(waves: Path, device: Device) -> None:
    """A waveform may replace another, but nothing that the design might read."""
    if not waves.is_file():
        return
    with open(waves, "rb") as file:
        if re.match(_WAVEFORM, file.read(256)):
            return
    require_no_input(waves, device.files)
    # A macro can build any name, so no search of the text is sure to find every header.
    if waves.suffix.lower() != ".vcd":
        raise InputError(f"{waves} is not a waveform, and may be a source: write to another file")


def _report(plan: Plan, messages: int) -> Verification:
    bench, is_engine = plan.bench, plan.bench.spec.role == "engine"
    at_once = ["start acts at once, so it waits until the value has been read"]
    return Verification(
        top=bench.device.top,
        algorithm=bench.spec.algorithm.name,
        simulator=bench.device.simulator,
        role=bench.spec.role,
        data_width=bench.spec.data_width,
        latency=bench.spec.latency if is_engine else None,
        start=tuple(sorted(plan.beginnings)) if is_engine else (),
        ports={port: pin.name for port, pin in bench.wiring.pins.items()},
        active_low=tuple(sorted(bench.wiring.active_low)),
        messages=messages,
        conventions=tuple(in_force(plan)),
        notes=(*bench.device.notes, *at_once * bench.clears_at_once),
    )


def _spelled(subject: Subject, algorithm: AlgorithmLike, options: Options | None) -> str | None:
    """`options` as the user would give them, with the algorithm in their own words."""
    if options is None:
        return None
    if subject.is_amaranth:
        return options.call()
    crc = subject.algorithm
    name = crc.line if isinstance(crc, CrcAlgorithm) else crc.name
    name = next((known.name for known in ALGORITHMS if known == crc), name)
    return options.command(algorithm if isinstance(algorithm, str) else name, subject.design)


def _failed(
    subject: Subject, algorithm: AlgorithmLike, failure: Failure, waves: Path | None
) -> HashfabError:
    """The error for a failure, with its cause and the advice that was found to help."""
    options = failure.plan.options
    better, passes = after_failure(subject, failure)
    causes = named_cause(options, better or options)
    advice = _spelled(subject, algorithm, better if passes or failure.is_untestable else None)
    if failure.is_untestable:
        return InputError(with_advice(lifeless(failure, causes * passes, waves), advice))
    report, mismatch = _report(failure.plan, failure.right), explain(failure, causes, waves)
    return VerificationError(replace(report, mismatch=mismatch, advice=advice))


def verify_with(
    algorithm: AlgorithmLike,
    design: Sequence[Any],
    options: Options,
    default_vcd: PathLike | None = None,
) -> Verification:
    """As `verify`. A waveform goes to `default_vcd` unless `options` say where."""
    vcd = default_vcd if options.vcd is None else options.vcd
    waves = None if vcd is None else Path(vcd)
    with scratch_folder() as folder:
        subject = Subject(as_algorithm(algorithm), design, folder)
        if options.prove:
            require_crc(subject.algorithm, "a proof")
        try:
            if waves:
                _require_spare(waves, subject.device(options))
            if options.prove:
                require_provable(subject.wired(options), options)
            plan = subject.plan(options)
        except UntestableError as error:
            advice = _spelled(subject, algorithm, after_refusal(subject, options, error))
            raise InputError(with_advice(str(error), advice)) from None
        if isinstance(failure := plan.outcome, Failure):
            raise _failed(subject, algorithm, failure, waves)
        report = _report(plan, failure)
        if not options.prove:
            return report
        verdict = proved(plan, subject.new_folder, waves)
        if isinstance(verdict, Mismatch):
            raise VerificationError(replace(report, mismatch=verdict))
        return replace(report, proof=verdict)


def verify(
    algorithm: AlgorithmLike,
    *design: Elaboratable | PathLike,
    top: str | None = None,
    role: str | None = None,
    ports: Mapping[str, str] | None = None,
    tie: Mapping[str, int] | None = None,
    reset_active: str | None = None,
    parameters: Mapping[str, int | str] | None = None,
    libraries: Mapping[str, PathLike | Sequence[PathLike]] | None = None,
    latency: int | None = None,
    start: str | None = None,
    gap: int = 0,
    byte_order: str = "little",
    swap_trailer: bool = False,
    raw_register: str | None = None,
    serial_result: bool = False,
    trailer_word: str | None = None,
    keep_trailer: bool = False,
    pad: int = 0,
    skip: int = 0,
    mask: MaskLike = (),
    drop: int | None = None,
    empty: bool = False,
    prove: bool = False,
    device: str | None = None,
    simulator: str | None = None,
    vcd: PathLike | None = None,
    seed: int = 0,
    timeout: float = DEFAULT_TIMEOUT,
    memory: int = DEFAULT_MEMORY,
) -> Verification:
    """Simulate a design against the golden model, and return a `Verification`.

    The design's role, port functions and latency are guessed unless given. Where other options
    would make it pass, or make it testable, an error ends with them, on a line "Try: ...".

    Parameters
    ----------
    algorithm
        What the design should compute: a name, a CRC's parameter line, or an algorithm object.
    *design
        One Amaranth design, or the paths of Verilog, SystemVerilog or VHDL files.
    top
        The top module, entity or function.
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
    libraries
        The VHDL files to compile into each named library, as in {"acme": ["types.vhd"]}.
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
    raw_register
        "left" or "right": the core shows its register, which shifts that way, and not the CRC.
    serial_result
        An engine's result is shifted out through a narrower port.
    trailer_word
        "first" or "last": the checksum is in those lanes of zero-padded words of its own.
    keep_trailer
        A checker leaves the checksum on the packet.
    pad, skip, mask
        As for `build_core`: the least message, the header that is not covered, and the bits that
        are read as ones.
    drop
        A checker drops bad packets, and can hold a message of this many bytes.
    empty
        Also send the empty message.
    prove
        Then prove a CRC step or engine, for all data and all lengths.
    device
        "ice40", "ecp5" or "xc7": prove the netlist that Yosys makes for it.
    simulator
        For Verilog: "icarus" or "verilator".
    vcd
        Where to write the waveform of a mismatch.
    seed
        The seed of the random messages.
    timeout
        The seconds that one simulated cycle may take. A compilation, a simulation or a proof may
        take 20 times as long.
    memory
        The MiB that any one compiler or simulator may take.

    Raises
    ------
    VerificationError
        The design does not match.
    InputError
        An option is wrong, or the design does not compile, has unclear ports, never answers
        or is out of the prover's reach.
    ToolError
        A simulator is missing, fails, or runs out of time or memory.
    """
    given = {name: value for name, value in locals().items() if value is not None}
    return verify_with(given.pop("algorithm"), given.pop("design"), Options(**given))
