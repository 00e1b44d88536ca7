"""Prove an engine by induction on the clock, with an invariant that is found and not given.

Once `start`, `valid` and the registers that only they drive are fixed, a CRC engine is XORs. So run
it beside the golden model, and keep for each such control state the XOR relations among the
registers of both that have always held (M. Karr, 1976). Each new visit can only remove relations,
so the search ends. By then every cycle from a state that obeys the relations has been shown to give
the right outputs and to lead to another such state.
"""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from hashfab.sim.spec import CoreSpec

from ._affine import UndecidedError, Variables, relations, shared_relations
from ._align import align
from ._circuit import Circuit
from ._golden import Reference

_MOST_CONTROL_STATES = 2000


class Controls(NamedTuple):
    rst: int = 0
    start: int = 0
    valid: int = 0


Schedule = tuple[Controls, ...]


class SuspectError(UndecidedError):
    """The outputs may be wrong after `schedule`. Only a replay can tell that they are."""

    def __init__(self, schedule: Schedule) -> None:
        super().__init__("no XOR relation among its registers shows the outputs to be right")
        self.schedule = schedule


def allowed_controls(spec: CoreSpec, rst: int = 0) -> list[Controls]:
    every = [Controls(rst, start, valid) for start in (0, 1) for valid in (1, 0)]
    return [c for c in every if rst or spec.start_with_word or not (c.start and c.valid)]


def free_inputs(spec: CoreSpec, controls: Controls, variables: Variables) -> dict[str, list[int]]:
    """An engine's inputs for one cycle, with a variable for each bit that is not a control."""
    inputs = {name: [bit] for name, bit in controls._asdict().items()}
    inputs["data"] = variables.word(spec.data_width)
    if spec.resumable:
        inputs["resume_from"] = variables.word(spec.algorithm.width)
    return inputs


class _Visit(NamedTuple):
    """The circuit's registers, then the golden model's latest values; and one way to get there."""

    state: Sequence[int]
    schedule: Schedule


class _Induction:
    def __init__(self, circuit: Circuit, spec: CoreSpec) -> None:
        self._spec, self._reference = spec, Reference(spec)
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
        for port, wires in outputs.items():
            # In its first `latency` cycles, an output owes nothing.
            age = spec.latency - aligned.ahead[port]
            if age < len(values) and reference.difference(port, wires, values[age]) is not None:
                raise SuspectError(schedule)
        return _Visit([*variables.loosened(after), *chain(*values[: self._remembered])], schedule)

    def _first_cycles(self, known: Mapping[int, int]) -> Iterator[_Visit]:
        for rst in (0,) if self._aligned.reset is None else (1, 0):
            anything = _Visit(relations(self._aligned.first_state(rst, known)), ())
            for controls in allowed_controls(self._spec, rst):
                if controls.rst or controls.start:
                    yield self._clock(anything, controls)

    def run(self, at_first: Mapping[int, int]) -> None:
        invariant: dict[object, tuple[int, ...]] = {}
        pending = deque(self._first_cycles(at_first))
        while pending:
            state, schedule = pending.popleft()
            key = len(state), *(min(state[at], 2) for at in self._control)
            known = invariant.get(key)
            weaker = relations(state) if known is None else shared_relations(known, state)
            if weaker != known:
                invariant[key] = weaker
                visit = _Visit(weaker, schedule)
                pending += (self._clock(visit, each) for each in allowed_controls(self._spec))
            if len(invariant) > _MOST_CONTROL_STATES:
                raise UndecidedError(f"it has over {_MOST_CONTROL_STATES} control states")


def induct(circuit: Circuit, spec: CoreSpec, *, from_power_up: bool = False) -> None:
    """Prove the engine from any state, or only from power-up; else raise `UndecidedError`."""
    _Induction(circuit, spec).run(circuit.power_up if from_power_up else {})
