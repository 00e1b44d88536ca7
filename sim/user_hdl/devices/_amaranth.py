"""Run the user's Amaranth design in Amaranth's own simulator."""

from collections.abc import Iterator, Sequence
from contextlib import nullcontext, suppress
from functools import cache
from pathlib import Path
from typing import Any

from amaranth import Cat, ClockDomain, Const, Signal, Value
from amaranth.hdl import Fragment
from amaranth.lib import data, wiring
from amaranth.sim import Simulator

from hashfab.golden.errors import InputError

from ._device import Device, Pin, PinScript, inputs_of, joined, places

_HALF_PERIOD = 1e-8


def _fields(name: str, value: Any, is_input: bool) -> Iterator[tuple[Pin, Value]]:
    if isinstance(value, data.View) and isinstance(value.shape(), data.StructLayout):
        for field, _ in value.shape():
            yield from _fields(f"{name}.{field}", value[field], is_input)
    # A stream that never waits has a constant for its `ready` or `valid`.
    elif len(plain := Value.cast(value)) and not isinstance(plain, Const):
        yield Pin(name, len(plain), is_input), plain if is_input else plain.as_unsigned()


def _hierarchy(fragment: Fragment) -> Iterator[Fragment]:
    yield fragment
    for part, *_ in fragment.subfragments:
        yield from _hierarchy(part)


def _ports(design: Any, parts: Sequence[Fragment]) -> dict[Pin, Value]:
    if isinstance(getattr(design, "signature", None), wiring.Signature):
        members = [
            (".".join(map(str, path)), value, member.flow == wiring.In)
            for path, member, value in design.signature.flatten(design)
        ]
    else:
        # With no signature, its public signals are its ports, and those that it drives are outputs.
        blocks = (block for part in parts for block in part.statements.values())
        driven = {id(signal) for block in blocks for signal in block._lhs_signals()}
        members = [
            (name, value, id(value) not in driven)
            for name, value in vars(design).items()
            if isinstance(value, Signal) and not name.startswith("_")
        ]
    return dict(field for member in members for field in _fields(*member))


def amaranth_device(design: Any) -> Device:
    top = type(design).__name__
    # Once only: a design that adds ports to a memory cannot be elaborated again.
    fragment = Fragment.get(design, None)
    parts = list(_hierarchy(fragment))
    ports = _ports(design, parts)
    used = {domain for part in parts for domain in part.statements}
    needed = used - {"comb"} - {domain for part in parts for domain in part.domains}
    if others := sorted(needed - {"sync"}):
        raise InputError(f"{top} is clocked by domain {others[0]}: rename it with DomainRenamer")
    if needed:
        fragment.add_domains(sync := ClockDomain("sync"))
        ports = {Pin("clk", 1, True): sync.clk, Pin("rst", 1, True): sync.rst} | ports
    pins = list(ports)
    where, inputs = places(inputs_of(pins)), Cat(ports[pin] for pin in inputs_of(pins))
    outputs = {pin: value for pin, value in ports.items() if not pin.is_input}
    jobs: list[tuple[PinScript, str | None]] = []

    async def testbench(context: Any) -> None:
        script, clock = jobs[-1]
        edge = next((value for pin, value in ports.items() if pin.name == clock), None)
        with suppress(StopIteration):
            driven = next(script)
            while True:
                context.set(inputs, joined(where, driven))
                await context.delay(_HALF_PERIOD)
                seen = {p.name: f"{context.get(value):0{p.width}b}" for p, value in outputs.items()}
                if edge is not None:
                    context.set(edge, 1)
                await context.delay(_HALF_PERIOD)
                driven = script.send(seen)

    @cache
    def compiled() -> Simulator:
        simulator = Simulator(fragment)
        simulator.add_testbench(testbench)
        return simulator

    def run(script: PinScript, clock: str | None, vcd: Path | None) -> None:
        jobs.append((script, clock))
        if len(jobs) > 1:
            compiled().reset()
        with compiled().write_vcd(str(vcd)) if vcd else nullcontext():
            compiled().run()

    return Device(top, "amaranth", pins, run)
