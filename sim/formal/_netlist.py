"""Read Verilog, or a synthesised netlist, as a `Circuit`."""

import json
from collections.abc import Iterable, Mapping, Sequence
from itertools import count, pairwise
from typing import Any

from hashfab.golden.errors import MismatchError, ToolError
from hashfab.rtl.export import Design
from hashfab.toolchain import Netlist, run_yosys, scratch_folder

from ._cells import Cell, meaning, shift_stages
from ._circuit import BUFFER, Circuit, Gate


class _Flattener:
    def __init__(self, modules: Mapping[str, Any]) -> None:
        self._modules = modules
        self._numbers = count(2)
        self.gates = {0: Gate(0), 1: Gate(1)}
        self.registers: dict[int, int] = {}
        self.power_up: dict[int, int] = {}
        self.clocks: dict[int, tuple[int, bool]] = {}  # each flip-flop's, and if it is falling
        self.unknown: dict[int, str] = {}  # the kind of cell, for each net that one may drive

    def _drive(self, net: int, drivers: dict[int, Any], driver: Gate | int) -> None:
        if net in self.gates or net in self.registers:
            raise MismatchError("not proved: a net has two drivers")
        drivers[net] = driver

    def instance(self, name: str) -> dict[str, list[int]]:
        """Add one copy of a module, and return the nets of its ports."""
        module, own = self._modules[name], {"0": 0, "1": 1}

        def net(bit: Any) -> int:
            if bit in ("x", "z") or bit not in own:
                own[bit] = next(self._numbers)
            return own[bit]

        for wire in module["netnames"].values():
            for bit, digit in zip(wire["bits"], wire["attributes"].get("init", "")[::-1]):  # noqa: B905
                if digit in "01":
                    self.power_up[net(bit)] = int(digit)
        for cell in module["cells"].values():
            pins = {pin: list(map(net, bits)) for pin, bits in cell["connections"].items()}
            if known := meaning(cell["type"], cell["parameters"], pins):
                self._add_cell(known, {pin: nets[0] for pin, nets in pins.items() if nets})
            elif stages := shift_stages(cell["type"], cell["parameters"], pins):
                self._add_shift_register(stages, pins)
            elif cell["type"] != "$scopeinfo":  # only a note of where a flattened module was
                self._add_submodule(cell["type"], pins, cell.get("port_directions", {}))
        return {port: list(map(net, about["bits"])) for port, about in module["ports"].items()}

    def _add_cell(self, cell: Cell, pins: Mapping[str, int]) -> None:
        output = pins.get(cell.output, next(self._numbers))
        held = output if cell.forced is None else next(self._numbers)
        nets = {**pins, cell.output: held}
        inputs = tuple(nets.get(pin, next(self._numbers)) for pin in cell.pins.split())
        if cell.forced is not None:
            self._drive(output, self.gates, Gate(cell.forced, (held, inputs[-1])))
        if cell.clock:
            self.clocks[held] = pins.get(cell.clock, 0), cell.falling
            if cell.power_up is not None:
                self.power_up[held] = cell.power_up
            self._drive(held, self.registers, next(self._numbers))
            output = self.registers[held]
        self._drive(output, self.gates, Gate(cell.table, inputs))

    def _add_shift_register(self, stages: Sequence[Cell], pins: Mapping[str, list[int]]) -> None:
        nets = [*pins["D"], *(next(self._numbers) for _ in stages[1:]), *pins["Q"]]
        controls = {"CE": pins["CE"][0], "CLK": pins["CLK"][0]}
        for stage, (before, after) in zip(stages, pairwise(nets), strict=True):
            self._add_cell(stage, {"D": before, "Q": after, **controls})

    def _add_submodule(
        self, name: str, pins: Mapping[str, list[int]], directions: Mapping[str, str]
    ) -> None:
        module = self._modules.get(name)
        if module is None or {"blackbox", "whitebox"} & set(module["attributes"]):
            driven = (pins[pin] for pin in pins if directions.get(pin) != "input")
            self.unknown |= {net: name for nets in driven for net in nets}
            return
        for port, inner in self.instance(name).items():
            is_input = module["ports"][port]["direction"] == "input"
            for inside, outside in zip(inner, pins.get(port, ()), strict=False):
                target, source = (inside, outside) if is_input else (outside, inside)
                self._drive(target, self.gates, Gate(BUFFER, (source,)))


def _unreadable(kind: str) -> ToolError:
    # async2sync has turned any latch into a $_FF_.
    cell = "a latch" if kind.startswith(("$_FF_", "$_DLATCH")) else f"this {kind} cell"
    return ToolError(
        f"cannot prove a circuit with {cell}: the proof knows gates, LUTs and flip-flops"
        " on one edge of one clock"
    )


def _reached(circuit: Circuit) -> set[int]:
    """Every net that an output depends on."""
    found, pending = set(), [net for nets in circuit.outputs.values() for net in nets]
    while pending:
        if (net := pending.pop()) not in found:
            found.add(net)
            pending += circuit.sources(net)
    return found


def read_circuit(
    text: str,
    top: str,
    inputs: Iterable[str],
    outputs: Iterable[str],
    *,
    clock: str | None = "clk",
    either_edge: bool = False,
) -> Circuit:
    """Some ports of a module in Yosys's JSON. With `either_edge`, the clock may be inverted."""
    flat = _Flattener(json.loads(text)["modules"])
    ports = flat.instance(top)
    given = {name: ports[name] for name in inputs}
    clock_nets = ports.get(clock or "", [])
    free = [*clock_nets, *(net for nets in given.values() for net in nets)]
    if len({*free} - {*flat.gates, *flat.registers}) < len(free):
        raise MismatchError("not proved: the circuit drives or joins its inputs")
    shown = {name: ports[name] for name in outputs}
    circuit = Circuit(given, shown, flat.gates, flat.registers, flat.power_up)
    reached = _reached(circuit)
    for net in reached & flat.unknown.keys():
        raise _unreadable(flat.unknown[net])
    clocks = {flat.clocks[net] for net in reached & flat.clocks.keys()}
    edges = {falling for _, falling in clocks}
    if True in edges and (False in edges or not either_edge):
        raise _unreadable("$_DFF_N_")
    behind = Circuit({}, {"clocks": [net for net, _ in clocks]}, flat.gates, {}).tidied()
    if not set(behind.outputs["clocks"]) <= set(clock_nets):
        raise MismatchError(f"not proved: a flip-flop is clocked by something other than {clock}")
    return circuit.tidied()


def _read(text: str, design: Design) -> Circuit:
    return read_circuit(text, design.top, design.inputs, design.outputs)


def netlist_circuit(design: Design, netlist: Netlist) -> Circuit:
    """`design` in the very file that goes to place-and-route."""
    return _read((netlist.folder / "netlist.json").read_text(), design)


def verilog_circuit(design: Design) -> Circuit:
    """`design` as written: Yosys parses it and splits words into bits, and optimises no logic."""
    script = "read_verilog design.v; hierarchy; proc -norom -noopt; techmap"
    with scratch_folder() as folder:
        (folder / "design.v").write_text(design.verilog)
        run_yosys(f"{script}; write_json gates.json", folder)
        return _read((folder / "gates.json").read_text(), design)
