"""A user's design as gates and flip-flops, with hashfab's ports, for the prover."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import count
from pathlib import Path

from hashfab.golden.errors import MismatchError, ToolError
from hashfab.sim.backends import cell_models
from hashfab.sim.formal import Circuit, Gate, UndecidedError, read_circuit
from hashfab.toolchain import DEVICES, WRITE_NETLIST, ToolFailed, run_yosys

from .devices import Device, Limits, gather, verilog_device
from .driving import Bench

# What only a simulator would run is no part of the circuit.
_ELABORATE = "hierarchy -check -top {top}; rename -top {top}; proc {proc}; delete t:$print t:$check"
# No pass here optimises logic, or takes an X for a free choice.
_TO_GATES = (
    "setattr -unset keep_hierarchy; setattr -mod -unset keep_hierarchy; flatten; opt_clean;"
    " memory_collect; memory_map; async2sync; dffunmap; techmap; write_json netlist.json"
)
_BUFFER, _NOT = 0b10, 0b01


def _run_yosys(device: Device, family: str | None, folder: Path) -> None:
    script = _ELABORATE.format(top=device.top, proc="" if family else "-noopt")
    if family:
        script += f"; {DEVICES[family].synthesis} -top {device.top} -json netlist.json"
        script += f"; {WRITE_NETLIST}"
    else:
        script += f"; {_TO_GATES}"
    errors = []
    for reading in device.for_yosys(folder):
        try:
            run_yosys(reading + script, folder)
        except ToolFailed as error:
            errors.append(error)
        else:
            return
    raise errors[0]


def _rewired(circuit: Circuit, bench: Bench) -> Circuit:
    """`circuit` behind the inverters, ties and crossed wires that the bench puts round it."""
    wiring, reading, gates = bench.wiring, bench.reading, dict(circuit.gates)
    nets_of = {**circuit.inputs, **circuit.outputs}
    fresh = count(
        1 + max(0, *circuit.order, *circuit.registers, *map(max, circuit.inputs.values()))
    )
    for name, level in wiring.tied.items():
        gates |= {net: Gate(level >> at & 1) for at, net in enumerate(nets_of[name])}
    inputs, outputs = dict[str, list[int]](), dict[str, list[int]]()
    for port, pin in wiring.pins.items():
        if port == "clk":
            continue
        nets = nets_of[pin.name]
        if port in ("crcIn", "crcOut", "value"):
            nets = [nets[place] for place in reading.places]
        own = [next(fresh) for _ in nets]
        flips = reading.flips if port == "value" else port in wiring.active_low
        for at, (inner, outer) in enumerate(zip(nets, own, strict=True)):
            target, source = (inner, outer) if pin.is_input else (outer, inner)
            gates[target] = Gate(_NOT if flips >> at & 1 else _BUFFER, (source,))
        (inputs if pin.is_input else outputs)[port] = own
    # Sidebands, which the bench holds low.
    named = {pin.name for pin in wiring.pins.values()} | {*wiring.tied}
    for name in circuit.inputs.keys() - named:
        gates |= dict.fromkeys(nets_of[name], Gate(0))
    return replace(circuit, inputs=inputs, outputs=outputs, gates=gates).tidied()


def gates(
    bench: Bench, family: str | None, new_folder: Callable[[], Path], limits: Limits
) -> tuple[Circuit, Callable[[], Device]]:
    """The source, or its netlist for a `family`; and the same for a simulator, made on demand."""
    device, pins, folder = bench.device, bench.wiring.pins, new_folder()
    clock = pins["clk"].name if "clk" in pins else None
    inputs = [pin.name for pin in device.pins if pin.is_input and pin.name != clock]
    outputs = [pin.name for pin in pins.values() if not pin.is_input]
    try:
        with limits.applied(f"synthesising {device.top}"):
            _run_yosys(device, family, folder)
    except ToolFailed as error:
        raise UndecidedError(f"it cannot be turned into gates: {error}") from None
    text = (folder / "netlist.json").read_text()
    try:
        circuit = read_circuit(text, device.top, inputs, outputs, clock=clock, either_edge=True)
    except (MismatchError, ToolError) as error:
        raise UndecidedError(str(error).removeprefix("not proved: ")) from None

    @cache
    def simulated() -> Device:
        if family is None:
            return device
        netlist = folder / "netlist.v"
        netlist.write_text(cell_models(family) + netlist.read_text())
        sources = gather(
            [netlist],
            new_folder(),
            algorithm=bench.spec.algorithm,
            top=device.top,
            parameters={},
            libraries={},
            limits=limits,
        )
        return verilog_device(sources, None)

    return _rewired(circuit, bench), simulated
