"""Prove a user's CRC step or engine, once simulation has shown how it is meant to be driven."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from random import Random

from hashfab.golden.errors import InputError
from hashfab.sim.checks import PacketResult
from hashfab.sim.formal import (
    Controls,
    Proof,
    Protocol,
    Stimulus,
    UndecidedError,
    settle,
    time_limit,
)
from hashfab.sim.spec import show

from ._circuit import gates
from ._failure import recorded, spelled
from ._options import Options
from ._plan import Plan
from ._report import Mismatch
from .driving import Bench, Message, Pacing, passes, quick_messages

_HOLD_CYCLES = 8


class _ConfirmedError(Exception):
    def __init__(self, mismatch: Mismatch) -> None:
        self.mismatch = mismatch


def require_provable(bench: Bench, options: Options) -> None:
    if bench.spec.role not in ("step", "engine"):
        raise InputError(
            f"a proof is for a step or an engine, and {bench.device.top} is a packet core:"
            " name the engine inside it with --top"
        )
    if options.serial_result:
        raise InputError("a proof needs the whole result at once, not shifted out")


def _holds(bench: Bench) -> bool:
    """Whether an engine's value stays through idle cycles, whatever `data` does."""
    random, [message, *_] = Random(bench.seed), quick_messages(bench)
    rows = [*bench.power_up(), {"start": bench.beginning == "alone"}]
    rows += [
        {"start": bench.beginning == "with-word" and at == 0, "valid": 1, "data": word}
        for at, word in enumerate(message)
    ]
    idle = range(bench.spec.latency + _HOLD_CYCLES)
    rows += [{"data": random.getrandbits(bench.spec.data_width)} for _ in idle]
    return set(bench.record(rows, "value")[-_HOLD_CYCLES:]) == {bench.expected(message).value}


def _protocol(plan: Plan) -> Protocol:
    """All that the simulation asked of an engine, and what more it was seen to do."""
    bench, pauses = plan.bench, plan.bench.has("valid")
    rest = max(bench.gap, bench.spec.latency * bench.clears_at_once)
    if bench.beginning == "reset":
        before = (Controls(),) * max(bench.gap, bench.spec.latency)
        opening, rest = (*before, Controls(rst=1), *[Controls()] * (bench.gap * pauses)), 0
    else:
        opening = tuple(
            Controls(rst=row.get("rst", 0) * bench.has("rst")) for row in bench.power_up()
        )
    by_reset = replace(bench, beginning="reset")
    return Protocol(
        opening=opening,
        begun=bench.has("rst") and passes(by_reset, quick_messages(bench), Pacing()),
        alone="alone" in plan.beginnings,
        with_word="with-word" in plan.beginnings,
        pauses=pauses,
        rest=rest,
        holds=pauses and not rest and _holds(bench),
        empty=plan.options.empty,
    )


def _cycles(number: int) -> str:
    return f"{number} cycle{'s' * (number != 1)}"


def _claims(bench: Bench, protocol: Protocol) -> Iterator[str]:
    names = {port: pin.name for port, pin in bench.wiring.pins.items()}
    if bench.spec.role == "step":
        yield f"{names['crcOut']} is the next state, for every {names['crcIn']} and {names['data']}"
    else:
        late, stays = _cycles(bench.spec.latency), ", and it stays" * protocol.holds
        yield f"{names['value']} is the CRC of the message so far, {late} after each word{stays}"
        idling = f", with any idle cycles of {names.get('valid')}" * protocol.pauses
        yield f"for all data and all message lengths{idling}"
        ways = {
            f"{names.get('start')} alone": protocol.alone,
            f"{names.get('start')} with its first word": protocol.with_word,
            "the reset": protocol.begun,
        }
        rest = f", {_cycles(protocol.rest)} or more after the last" * bool(protocol.rest)
        yield f"each message begun by {' or '.join(way for way in ways if ways[way])}{rest}"
        runs = groupby(controls.rst for controls in protocol.opening)
        opening = (f"{_cycles(len([*run]))} {'of reset' if rst else 'idle'}" for rst, run in runs)
        yield f"after {', then '.join(opening)}, whatever the flip-flops held"
    if tied := bench.wiring.tied:
        yield "with " + ", ".join(f"{name} tied to {level:#x}" for name, level in tied.items())


def _assumptions(bench: Bench, device: str | None) -> tuple[str, ...]:
    readers = "GHDL and Yosys do" if bench.device.simulator == "ghdl" else "Yosys does"
    tools = f"your tools read the source as {readers}, and synthesise it correctly"
    if device:
        tools = "the chip's cells do what Yosys's models say, and place-and-route keeps the logic"
    return "the golden model is right", tools, "signals are 0 or 1, and timing is met"


def _message(bench: Bench, stimulus: Stimulus) -> Message:
    """The message whose CRC is due on the last cycle."""
    words: list[int] = []
    for inputs in stimulus[: len(stimulus) - bench.spec.latency]:
        words = [] if inputs["rst"] or inputs["start"] else words
        words += [inputs["data"]] * inputs["valid"]
    return words


def _replay(bench: Bench, stimulus: Stimulus, cause: str, vcd: Path | None) -> None:
    """Raise if the simulator agrees that the last output of `stimulus` is wrong."""
    rows: Sequence[Mapping[str, int]]
    message: Message
    if bench.spec.role == "step":
        port, rows, message = "crcOut", stimulus, [stimulus[0]["data"]]
        state = stimulus[0]["crcIn"]
        expected = bench.next_state(state, message[0])
        shown = show(bench.spec, bench.reading.of(state))
        when = f"when {bench.wiring.pins['crcIn'].name} is {shown}"
    else:
        port, rows, message = "value", [*bench.power_up(), *stimulus], _message(bench, stimulus)
        expected = bench.expected(message).value or 0
        when = (
            ""
            if not passes(bench, [message], Pacing())
            else "with the timing that the waveform shows"
        )
    if (got := bench.record(rows, port)[-1]) == expected:
        return
    _, waveform = recorded(lambda waves: bench.record(rows, port, waves), vcd)
    raise _ConfirmedError(
        Mismatch(
            message=spelled(bench, message),
            bits=len(message) * bench.spec.data_width,
            got=bench.describe(PacketResult(value=got)),
            expected=bench.describe(PacketResult(value=expected)),
            when=when or None,
            causes=(cause,),
            waveform=waveform,
        )
    )


def proved(plan: Plan, new_folder: Callable[[], Path], vcd: Path | None) -> Proof | Mismatch:
    """A proof, or a counterexample that a simulator has confirmed. Else it raises `InputError`."""
    bench, device, limits = plan.bench, plan.options.device, plan.options.limits
    subject = f"the {device} netlist" if device else "the source"
    protocol = _protocol(plan) if bench.spec.role == "engine" else Protocol()
    try:
        circuit, simulated = gates(bench, device, new_folder, limits)

        def confirm(stimulus: Stimulus) -> None:
            replayed = replace(bench, device=simulated())
            cause = (
                f"the prover found this in {subject}, and {replayed.device.simulator} confirmed it"
            )
            _replay(replayed, stimulus, cause, vcd)

        with time_limit(limits.task_seconds):
            settle(circuit, bench.spec, protocol, confirm)
    except _ConfirmedError as confirmed:
        return confirmed.mismatch
    except TimeoutError:
        raise limits.out_of_time("the proof") from None
    except UndecidedError as reason:
        raise InputError(
            f"{bench.device.top} passes in simulation, but is out of the prover's reach: {reason}"
        ) from None
    claims = tuple(_claims(bench, protocol))
    return Proof(
        device=device, subject=subject, claims=claims, assumptions=_assumptions(bench, device)
    )
