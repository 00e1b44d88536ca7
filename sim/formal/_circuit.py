"""A circuit as truth tables and flip-flops on one cycle, and one cycle of it on expressions."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from hashfab.golden.errors import MismatchError

from ._affine import Variables, Wire, gate, require_time


class Gate(NamedTuple):
    """Bit n of `table` is the output for input pattern n, where the first input is bit 0."""

    table: int
    inputs: tuple[int, ...] = ()


BUFFER = 0b10


@dataclass(frozen=True)
class Circuit:
    """Nets are numbers. One that nothing drives may take any value on any cycle."""

    inputs: Mapping[str, Sequence[int]]
    outputs: Mapping[str, Sequence[int]]
    gates: Mapping[int, Gate]
    registers: Mapping[int, int]  # from each flip-flop's output to its input
    power_up: Mapping[int, int] = field(default_factory=dict)

    def sources(self, net: int) -> Sequence[int]:
        if net in self.registers:
            return [self.registers[net]]
        return self.gates[net].inputs if net in self.gates else []

    @cached_property
    def order(self) -> list[int]:
        """Every net that is read, each gate after its inputs."""
        sorter = TopologicalSorter({net: gate.inputs for net, gate in self.gates.items()})
        for nets in self.registers.values(), *self.outputs.values():
            for net in nets:
                sorter.add(net)
        try:
            return list(sorter.static_order())
        except CycleError:
            raise MismatchError("not proved: the circuit has a combinational loop") from None

    def clock(
        self, state: Sequence[Wire], inputs: Mapping[str, Sequence[Wire]], variables: Variables
    ) -> tuple[dict[str, list[Wire]], list[Wire]]:
        """The outputs just before a rising edge, and the flip-flops just after it."""
        require_time()
        wires = dict(zip(self.registers, state, strict=True))
        for name, nets in self.inputs.items():
            wires.update(zip(nets, inputs[name], strict=True))
        for net in self.order:
            if driver := self.gates.get(net):
                wires[net] = gate(driver.table, [wires[source] for source in driver.inputs])
            elif net not in wires:
                wires[net] = variables.fresh()
        outputs = {name: [wires[net] for net in nets] for name, nets in self.outputs.items()}
        return outputs, [wires[net] for net in self.registers.values()]

    def cycles_from(self, ports: Iterable[str]) -> dict[int, int]:
        """For each net that those inputs reach, the fewest flip-flops on the way to it."""
        readers: dict[int, list[int]] = {}
        for net in *self.gates, *self.registers:
            for source in self.sources(net):
                readers.setdefault(source, []).append(net)
        found: dict[int, int] = {}
        now, cycles = [net for port in ports for net in self.inputs.get(port, ())], 0
        while now:
            later: list[int] = []
            while now:
                if (net := now.pop()) not in found:
                    found[net] = cycles
                    for reader in readers.get(net, ()):
                        (later if reader in self.registers else now).append(reader)
            now, cycles = later, cycles + 1
        return found

    def tidied(self) -> "Circuit":
        """The same circuit without buffers, and without what no output depends on."""
        behind: dict[int, int] = {}
        for net in self.order:
            driver = self.gates.get(net)
            is_buffer = driver and driver.table == BUFFER and len(driver.inputs) == 1
            behind[net] = behind[self.sources(net)[0]] if is_buffer else net
        outputs = {name: [behind[net] for net in nets] for name, nets in self.outputs.items()}
        gates: dict[int, Gate] = {}
        registers: dict[int, int] = {}
        pending = [net for nets in outputs.values() for net in nets]
        while pending:
            if (net := pending.pop()) in gates or net in registers:
                continue
            sources = tuple(behind[source] for source in self.sources(net))
            if net in self.gates:
                gates[net] = Gate(self.gates[net].table, sources)
            elif sources:
                registers[net] = sources[0]
            pending += sources
        return Circuit(self.inputs, outputs, gates, registers, self.power_up)
