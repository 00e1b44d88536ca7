"""Take the pipelining out of a circuit.

A pipeline n cycles deep holds 4^n patterns of `start` and `valid`: too many to visit. But a
flip-flop that the inputs need k cycles to reach can be worked out k cycles early. With each one
looked at that far ahead, a word meets every stage on the same cycle, and the only registers left
are those that really remember something. This is forward retiming, and it is exact for any circuit.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ._affine import Variables
from ._circuit import BUFFER, Circuit, Gate


@dataclass(frozen=True)
class Aligned:
    """`circuit` shows on cycle t what `original` shows at each port on cycle t + `ahead[port]`.

    `rst` is no longer an input: it may be high on cycle 0, and is low from then on.
    """

    original: Circuit
    circuit: Circuit
    ahead: dict[str, int]
    origins: list[tuple[int, int]]  # for each register: a flip-flop, and how many cycles ahead
    reset: int | None

    def first_state(self, rst: int, known: Mapping[int, int]) -> list[int]:
        """The registers on cycle 0, whatever the flip-flops hold then that are not `known`."""
        used = max(map(int.bit_length, known.values()), default=0)
        original, variables = self.original, Variables(used)
        state = [
            rst if net == self.reset else known.get(net, variables.fresh())
            for net in original.registers
        ]
        # No input can reach a register's flip-flop by the cycle that it stands for.
        idle = {name: [0] * len(nets) for name, nets in original.inputs.items()}
        cycles = [dict(zip(original.registers, state, strict=True))]
        for _ in range(max((ahead for _, ahead in self.origins), default=0)):
            state = variables.loosened(original.clock(state, idle, variables)[1])
            cycles.append(dict(zip(original.registers, state, strict=True)))
        return [cycles[ahead][net] for net, ahead in self.origins]


def _reset_as_register(circuit: Circuit, reset: int) -> Circuit:
    low = max(reset, *circuit.order, *circuit.registers, *map(max, circuit.inputs.values())) + 1
    return replace(
        circuit,
        inputs={name: nets for name, nets in circuit.inputs.items() if name != "rst"},
        gates={**circuit.gates, low: Gate(0)},
        registers={**circuit.registers, reset: low},
    )


def align(circuit: Circuit, latency: int) -> Aligned:
    reset = circuit.inputs["rst"][0] if "rst" in circuit.inputs else None
    if reset is not None:
        circuit = _reset_as_register(circuit, reset)
    distance, furthest = circuit.cycles_from(circuit.inputs), max(latency, 1)

    def lead(net: int) -> int:
        return min(distance.get(net, furthest), furthest)

    def at(net: int, ahead: int) -> int:
        """The number of the new net that shows `net`, `ahead` cycles early."""
        return net * (furthest + 1) + ahead

    port_ahead = {port: min(latency, *map(lead, nets)) for port, nets in circuit.outputs.items()}
    outputs = {
        port: [at(net, port_ahead[port]) for net in nets] for port, nets in circuit.outputs.items()
    }
    gates: dict[int, Gate] = {}
    registers: dict[int, int] = {}
    inputs = {port: [at(net, 0) for net in nets] for port, nets in circuit.inputs.items()}
    early = Circuit(inputs, outputs, gates, registers)
    pending = [net for nets in outputs.values() for net in nets]
    while pending:
        if (new := pending.pop()) in gates or new in registers:
            continue
        net, ahead = divmod(new, furthest + 1)
        if net in circuit.gates:
            table, sources = circuit.gates[net]
            gates[new] = Gate(table, tuple(at(source, ahead) for source in sources))
        elif net in circuit.registers and ahead == lead(net):
            gates[new] = Gate(BUFFER, (at(circuit.registers[net], ahead - 1),))
        elif net in circuit.registers:
            registers[new] = at(net, ahead + 1)
        pending += early.sources(new)
    aligned = early.tidied()
    origins = [divmod(new, furthest + 1) for new in aligned.registers]
    return Aligned(circuit, aligned, port_ahead, origins, reset)
