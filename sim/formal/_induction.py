"""Prove an engine by induction on the clock, with an invariant that is found and not given.

Once `start`, `valid` and the registers that only they drive are fixed, a CRC engine is XORs. So run
it beside the golden model, and keep for each such control state the XOR relations among the
registers of both that have always held (M. Karr, 1976). Each new visit can only remove relations,
so the search ends. By then every cycle from a state that obeys the relations has been shown to give
the right outputs and to lead to another such state.
"""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from hashfab.sim.spec import CoreSpec

from ._affine import UndecidedError, Variables, relations, shared_relations
from ._align import align
from ._circuit import Circuit, Gate
from ._golden import Reference
from ._protocol import Controls, Phase, Protocol, Schedule

_MOST_CONTROL_STATES = 2000


class SuspectError(UndecidedError):
    """The outputs may be wrong after `schedule`. Only a replay can tell that they are."""

    def __init__(self, schedule: Schedule) -> None:
        super().__init__("no XOR relation among its registers shows the outputs to be right")
        self.schedule = schedule


def own_protocol(spec: CoreSpec) -> Protocol:
    return Protocol(with_word=spec.start_with_word)


def free_inputs(spec: CoreSpec, controls: Controls, variables: Variables) -> dict[str, list[int]]:
    """An engine's inputs for one cycle, with a variable for each bit that is not a control."""
    inputs = {name: [bit] for name, bit in controls._asdict().items()}
    inputs["data"] = variables.word(spec.data_width)
    if spec.resumable:
        inputs["resume_from"] = variables.word(spec.algorithm.width)
    return inputs


class _Visit(NamedTuple):
    """The circuit's registers, then the golden model's latest values; and one way to get there.

    `phases` are those of the cycles that gave the values, the latest first.
    """

    state: Sequence[int]
    phases: tuple[Phase, ...]
    schedule: Schedule


def _opened(
    circuit: Circuit, spec: CoreSpec, opening: Schedule, known: Mapping[int, int]
) -> tuple[Circuit, dict[int, int]]:
    """The circuit with `rst` tied low, and what its flip-flops hold after the opening."""
    variables = Variables()
    state = [known.get(net, variables.fresh()) for net in circuit.registers]
    for controls in opening:
        inputs = free_inputs(spec, controls, variables)
        state = variables.loosened(circuit.clock(state, inputs, variables)[1])
    tied = replace(
        circuit,
        inputs={name: nets for name, nets in circuit.inputs.items() if name != "rst"},
        gates={**circuit.gates, **dict.fromkeys(circuit.inputs.get("rst", ()), Gate(0))},
    )
    return tied, dict(zip(circuit.registers, relations(state), strict=True))


class _Induction:
    def __init__(self, circuit: Circuit, spec: CoreSpec, protocol: Protocol) -> None:
        self._spec, self._protocol, self._reference = spec, protocol, Reference(spec)
        self._aligned = aligned = align(circuit, spec.latency)
        data = circuit.cycles_from(["data", "resume_from"])
        self._control = [at for at, (net, _) in enumerate(aligned.origins) if net not in data]
        self._remembered = max(1, spec.latency - min(aligned.ahead.values()))

    def _clock(self, visit: _Visit, controls: Controls) -> _Visit:
        spec, aligned, reference = self._spec, self._aligned, self._reference
        size, width = len(aligned.origins), spec.algorithm.width
        variables, schedule = Variables(len(visit.state)), (*visit.schedule, controls)
        inputs = free_inputs(spec, controls, variables)
        outputs, after = aligned.circuit.clock(visit.state[:size], inputs, variables)
        values = [visit.state[at : at + width] for at in range(size, len(visit.state), width)]
        values.insert(0, reference.clock(values[0] if values else [], inputs))
        phase = self._protocol.after((*visit.phases, self._protocol.first)[0], controls)
        assert phase
        phases = phase, *visit.phases
        for port, wires in outputs.items():
            # In its first `latency` cycles, an output owes nothing.
            age = spec.latency - aligned.ahead[port]
            owed = age < len(values) and phases[age].owed
            if owed and reference.difference(port, wires, values[age]) is not None:
                raise SuspectError(schedule)
        state = [*variables.loosened(after), *chain(*values[: self._remembered])]
        return _Visit(state, phases[: self._remembered], schedule)

    def _first_cycles(self, known: Mapping[int, int]) -> Iterator[_Visit]:
        protocol = self._protocol
        if protocol.opening:
            state = [*self._aligned.first_state(0, known), *self._reference.empty]
            yield _Visit(state, (protocol.first,), ())
            return
        for rst in (0,) if self._aligned.reset is None else (1, 0):
            anything = _Visit(relations(self._aligned.first_state(rst, known)), (), ())
            for controls in protocol.moves(protocol.first, rst):
                if controls.rst or controls.start:
                    yield self._clock(anything, controls)

    def run(self, at_first: Mapping[int, int]) -> None:
        invariant: dict[object, tuple[int, ...]] = {}
        pending = deque(self._first_cycles(at_first))
        while pending:
            state, phases, schedule = pending.popleft()
            key = phases, *(min(state[at], 2) for at in self._control)
            known = invariant.get(key)
            weaker = relations(state) if known is None else shared_relations(known, state)
            if weaker != known:
                invariant[key] = weaker
                visit = _Visit(weaker, phases, schedule)
                pending += (self._clock(visit, each) for each in self._protocol.moves(phases[0]))
            if len(invariant) > _MOST_CONTROL_STATES:
                raise UndecidedError(f"it has over {_MOST_CONTROL_STATES} control states")


def induct(
    circuit: Circuit,
    spec: CoreSpec,
    *,
    protocol: Protocol | None = None,
    from_power_up: bool = False,
) -> None:
    """Prove the engine from any state, or only from power-up; else raise `UndecidedError`."""
    protocol, known = protocol or own_protocol(spec), circuit.power_up if from_power_up else {}
    if protocol.opening:
        circuit, known = _opened(circuit, spec, protocol.opening, known)
    _Induction(circuit, spec, protocol).run(known)
