"""Prove that a CRC step or engine equals the golden model. docs/proofs.md has the argument."""

from dataclasses import dataclass, replace

from hashfab.golden.arguments import require_choice
from hashfab.golden.errors import InputError, MismatchError
from hashfab.rtl.core import Core, HashCore
from hashfab.rtl.export import LANGUAGES, Design, to_design, to_vhdl
from hashfab.rtl.families import require_crc
from hashfab.sim.backends import Player, design_player, netlist_design
from hashfab.sim.spec import CoreSpec
from hashfab.toolchain import find_device, scratch_folder, synthesise

from ._affine import UndecidedError
from ._circuit import Circuit
from ._ghdl import ghdl_verilog
from ._induction import SuspectError, induct
from ._netlist import netlist_circuit, verilog_circuit
from ._refute import CounterexampleError, refute_engine, replay_step, wrong_step_inputs


@dataclass(frozen=True, kw_only=True)
class Proof:
    """The result of `prove`. Its sentences are for people, and their wording may change.

    Attributes
    ----------
    device
        The FPGA family whose netlist was proved, or None for the exported HDL.
    subject
        The circuit that was proved, such as "the ice40 netlist".
    claims
        What holds of it, a sentence each.
    assumptions
        What the proof takes on trust, a sentence each.
    """

    device: str | None
    subject: str
    claims: tuple[str, ...]
    assumptions: tuple[str, ...]


def _claims(spec: CoreSpec, has_reset: bool) -> tuple[str, ...]:
    if spec.role == "step":
        return ("crcOut is the golden model's next state, for every crcIn and data",)
    late = f"with a latency of {spec.latency} cycle{'s' * (spec.latency != 1)}"
    return (
        f"value is the golden model's CRC of the message so far, {late}",
        *["match is high exactly when value is that of a codeword"] * spec.match,
        "for all data, all message lengths and every pattern of start and valid"
        + ", never both at once" * (not spec.start_with_word),
        *["for every resume_from"] * spec.resumable,
        f"from a cycle with start{' or rst' * has_reset}, whatever the flip-flops held"
        + ", until the next rst" * has_reset,
    )


def _assumptions(device: str | None, language: str) -> tuple[str, ...]:
    if device is None:
        reading = "VHDL as GHDL and Yosys do" if language == "vhdl" else "Verilog as Yosys does"
        tools = f"your tools read the {reading}, and synthesise it correctly"
    else:
        tools = "the chip's cells do what Yosys's models say, and place-and-route keeps the logic"
    return (
        "the golden model is right, and its one-bit shift is an XOR of its inputs",
        tools,
        "signals are 0 or 1, and timing is met",
    )


def _prove_step(circuit: Circuit, spec: CoreSpec, play: Player) -> None:
    if inputs := wrong_step_inputs(circuit, spec):
        replay_step(spec, play, inputs)
        raise UndecidedError("its output depends on more than its inputs")


def _prove_engine(circuit: Circuit, spec: CoreSpec, play: Player) -> None:
    try:
        induct(circuit, spec)
    except UndecidedError as failure:
        suspect = failure.schedule if isinstance(failure, SuspectError) else ()
        refute_engine(circuit, spec, play, suspect)
        raise


def prove_circuit(circuit: Circuit, spec: CoreSpec, play: Player) -> None:
    """Return only if `circuit` is proved. `play` must simulate it by other means."""
    try:
        (_prove_step if spec.role == "step" else _prove_engine)(circuit, spec, play)
    except UndecidedError as failure:
        raise MismatchError(
            f"not proved, though no failing message was found from power-up: {failure}"
        ) from None


def _through_ghdl(design: Design, vhdl: str) -> Design:
    """`design` with GHDL's reading of `vhdl` in place of its own Verilog."""
    with scratch_folder() as folder:
        (folder / "design.vhd").write_text(vhdl)
        verilog = ghdl_verilog(["--std=93", "design.vhd", "-e", design.top], folder)
    return replace(design, verilog=verilog)


def prove_design(
    design: Design, spec: CoreSpec, device: str | None = None, language: str = "verilog"
) -> Proof:
    """Prove Verilog with the ports of a step or an engine. An engine may lack `rst`.

    `language` is the one that it was first written in.
    """
    if device is None:
        subject = f"the exported {'VHDL' if language == 'vhdl' else 'Verilog'}"
        circuit, simulated = verilog_circuit(design), design
    else:
        chip = find_device(device)
        with scratch_folder() as folder:
            netlist = synthesise(design, chip, folder)
            circuit, simulated = netlist_circuit(design, netlist), netlist_design(design, netlist)
        subject = f"the {device} netlist"
    try:
        prove_circuit(circuit, spec, design_player(simulated))
    except CounterexampleError as error:
        raise CounterexampleError(f"{subject} is wrong: {error}", error.stimulus) from None
    claims = _claims(spec, "rst" in design.inputs)
    assumptions = _assumptions(device, language)
    return Proof(device=device, subject=subject, claims=claims, assumptions=assumptions)


def prove(core: Core, device: str | None = None, *, language: str = "verilog") -> Proof:
    """Prove that a CRC step or engine equals the golden model, for all data and all lengths.

    Parameters
    ----------
    core
        A `CrcStep` or a `CrcEngine`.
    device
        "ice40", "ecp5" or "xc7" to prove the synthesised netlist, and not the exported Verilog.
    language : "verilog" or "vhdl"
        Which export to prove. VHDL is read by `ghdl --synth`, and takes no `device`.

    Returns
    -------
    Proof
        What was proved, and on what assumptions.

    Raises
    ------
    MismatchError
        If the proof fails. It gives inputs on which a simulator has shown the fault, if any did.
    InputError
        For any other core, an unknown device or language, or VHDL with a device.
    ToolError
        If Yosys, or GHDL for VHDL, is missing or fails.
    """
    if not isinstance(core, HashCore):
        raise InputError(f"a proof is for a CRC step or engine, not a {type(core).__name__}")
    require_crc(core.algorithm, "a proof")
    if core.role not in ("step", "engine"):
        raise InputError(
            f"a proof is for role step or engine, not {core.role}: prove the engine that it is "
            "built on, and test the whole with `hashfab sim`"
        )
    require_choice("language", language, LANGUAGES)
    if device is not None:
        find_device(device)
        if language == "vhdl":
            raise InputError("a netlist is made from the Verilog: prove the VHDL with no device")
    design = to_design(core)
    if language == "vhdl":
        design = _through_ghdl(design, to_vhdl(core))
    return prove_design(design, CoreSpec.of(core), device, language)
