"""Turn a failed proof into inputs that show the fault in a simulator.

With the controls of each cycle chosen and the data left as variables, a run from power-up stands
for every message of its shape at once. Solving its first wrong output gives one that fails.
"""

from collections import deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from random import Random

from hashfab.golden import format_value
from hashfab.golden.errors import MismatchError
from hashfab.sim.backends import Burst, Player
from hashfab.sim.checks import EngineScoreboard, check_step
from hashfab.sim.spec import CoreSpec, bits_bytes, word_bits

from ._affine import Equations, UndecidedError, Variables, Wire, solution, value_at
from ._circuit import Circuit
from ._golden import Reference
from ._induction import SuspectError, free_inputs, induct, own_protocol
from ._protocol import Controls, Phase, Protocol, Schedule

Stimulus = list[dict[str, int]]

_RANDOM_SCHEDULES = 12
_DEEPEST_NODE = 100  # well within Python's recursion limit


class CounterexampleError(MismatchError):
    """`stimulus` holds the inputs of each cycle from power-up. The last cycle's output is wrong."""

    def __init__(self, text: str, stimulus: Stimulus) -> None:
        super().__init__(text)
        self.stimulus = stimulus


def _solved(cycles: Sequence[Mapping[str, Sequence[int]]], case: Equations) -> Stimulus:
    point = solution(case)

    def number(expressions: Sequence[int]) -> int:
        return sum(
            value_at(expression, point) << place for place, expression in enumerate(expressions)
        )

    return [
        {name: number(expressions) for name, expressions in inputs.items()} for inputs in cycles
    ]


def wrong_step_inputs(circuit: Circuit, spec: CoreSpec) -> dict[str, int] | None:
    """Inputs on which a step is wrong. None is the proof that there are none."""
    variables, reference = Variables(), Reference(spec)
    inputs = {name: variables.word(len(nets)) for name, nets in circuit.inputs.items()}
    outputs, _ = circuit.clock(variables.word(len(circuit.registers)), inputs, variables)
    expected = reference.absorb(inputs["crcIn"], inputs["data"])
    case = reference.difference("crcOut", outputs["crcOut"], expected)
    return None if case is None else _solved([inputs], case)[0]


def replay_step(spec: CoreSpec, play: Player, inputs: dict[str, int]) -> None:
    """Raise `CounterexampleError` if the simulator shows a step to be wrong on `inputs`."""
    [outputs] = play([Burst(inputs)])
    try:
        check_step(spec, inputs, outputs["crcOut"])
    except MismatchError as error:
        raise CounterexampleError(str(error), [inputs]) from None


def _schedules(
    circuit: Circuit, spec: CoreSpec, protocol: Protocol, suspect: Schedule
) -> Iterator[Schedule]:
    """The plainest first: one message. Then what the induction suspects, after ever more else."""
    opening = (Controls(rst=1),) * ("rst" in circuit.inputs) + (Controls(start=1),)
    words = (Controls(valid=1),) * (-(-spec.algorithm.width // spec.data_width) + 1)
    idle = (Controls(),) * spec.latency
    yield opening + words + idle
    # The suspect may need a state that takes many cycles to reach, so search from power-up too.
    with suppress(UndecidedError):
        try:
            induct(circuit, spec, protocol=protocol, from_power_up=True)
        except SuspectError as failure:
            yield failure.schedule + idle
    yield opening + words + suspect + idle
    random, choices = Random(0), list(protocol.moves(Phase("words", protocol.rest, True)))

    def anything(cycles: int) -> Schedule:
        weights = [1 if controls.start else 3 for controls in choices]
        return tuple(random.choices(choices, weights, k=cycles))

    for _ in range(_RANDOM_SCHEDULES):
        before, after = anything(random.randint(1, spec.latency + 2)), anything(spec.latency + 2)
        yield opening + words + before + suspect + after + idle


def _wrong_run(
    circuit: Circuit,
    spec: CoreSpec,
    reference: Reference,
    schedule: Iterable[tuple[Controls, bool]],
) -> Stimulus | None:
    variables, cycles = Variables(), []
    state: list[Wire] = [circuit.power_up.get(net, 0) for net in circuit.registers]
    value, due = reference.empty, deque[list[int] | None]()
    for controls, owed in schedule:
        cycles.append(inputs := free_inputs(spec, controls, variables))
        outputs, state = circuit.clock(state, inputs, variables)
        if any(not isinstance(wire, int) and wire.depth > _DEEPEST_NODE for wire in state):
            state = [*variables.loosened(state)]
        if controls.rst:
            due.clear()
        value = reference.clock(value, inputs)
        due.append(value if owed else None)
        if len(due) > spec.latency and (expected := due.popleft()):
            for port, wires in outputs.items():
                if (case := reference.difference(port, wires, expected)) is not None:
                    return _solved(cycles, case)
    return None


def _message(spec: CoreSpec, stimulus: Stimulus) -> str:
    """The message whose CRC is due on the last cycle, as `hashfab sum` takes it."""
    bits: list[int] = []
    resumed = ""
    for inputs in stimulus[: len(stimulus) - spec.latency]:
        if inputs["rst"] or inputs["start"]:
            bits, resumed = [], ""
        if inputs["rst"]:
            continue
        if inputs["start"] and spec.resumable:
            resumed = f", resumed from {format_value(spec.algorithm, inputs['resume_from'])}"
        if inputs["valid"]:
            bits += word_bits(spec, inputs["data"])
    if not bits:
        return f"the empty message{resumed}"
    if len(bits) % 8:
        return f"the message --bits {''.join(map(str, bits))}{resumed}"
    return f"the message --hex {bits_bytes(spec.algorithm, bits).hex()}{resumed}"


def _table(stimulus: Stimulus) -> Iterator[str]:
    rows = [["clock", *stimulus[0]]]
    rows += [[str(at), *(f"{n:x}" for n in inputs.values())] for at, inputs in enumerate(stimulus)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ("  " + "  ".join(map(str.rjust, row, widths)) for row in rows)


def _replay_engine(spec: CoreSpec, play: Player, stimulus: Stimulus) -> None:
    scoreboard = EngineScoreboard(spec)
    for clock, outputs in enumerate(list(play(map(Burst, stimulus)))):
        try:
            scoreboard.observe(stimulus[clock], outputs)
        except MismatchError as error:
            shown = stimulus[: clock + 1]
            lines = [f"on {_message(spec, shown)}: {error}. The inputs from power-up:"]
            raise CounterexampleError("\n".join([*lines, *_table(shown)]), shown) from None


def wrong_runs(
    circuit: Circuit, spec: CoreSpec, protocol: Protocol, suspect: Schedule
) -> Iterator[Stimulus]:
    """Runs from power-up that keep to `protocol`, and whose last output seems to be wrong."""
    reference = Reference(spec)
    for schedule in _schedules(circuit, spec, protocol, suspect):
        with suppress(UndecidedError):
            if stimulus := _wrong_run(circuit, spec, reference, protocol.obeyed(schedule)):
                yield stimulus


def refute_engine(circuit: Circuit, spec: CoreSpec, play: Player, suspect: Schedule) -> None:
    """Raise `CounterexampleError` if a run is found that the simulator shows to be wrong."""
    for stimulus in wrong_runs(circuit, spec, own_protocol(spec), suspect):
        _replay_engine(spec, play, stimulus)
