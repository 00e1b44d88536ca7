"""Run the user's Amaranth design in Amaranth's own simulator."""

import time
from collections.abc import Iterator, Sequence
from contextlib import nullcontext, suppress
from functools import cache
from pathlib import Path
from typing import Any

from amaranth import Cat, ClockDomain, Const, Module, Signal, Value
from amaranth.back import rtlil
from amaranth.hdl import Fragment
from amaranth.hdl._ir import PortDirection
from amaranth.hdl._nir import CombinationalCycle
from amaranth.hdl._xfrm import DomainCollector, FragmentTransformer, TransformedElaboratable
from amaranth.lib import data, wiring
from amaranth.sim import Simulator

from hashfab.golden.errors import InputError

from ._device import Device, Pin, PinScript, inputs_of, phases, places
from ._limits import Limits

_PHASE_SECONDS = 1e-8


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


def _copy(fragment: Fragment) -> Fragment:
    """Preparing a fragment changes it, and can be done only once."""
    return FragmentTransformer().on_fragment(fragment)


def _driven(parts: Sequence[Fragment]) -> set[int]:
    """The `id` of each signal that the design drives."""
    targets = [block for part in parts for block in part.statements.values()]
    targets += [port._data for part in parts for port in getattr(part, "_read_ports", ())]
    return {id(signal) for target in targets for signal in target._lhs_signals()}


def _ports(design: Any, driven: set[int]) -> dict[Pin, Value]:
    if isinstance(getattr(design, "signature", None), wiring.Signature):
        members = [
            (".".join(map(str, path)), value, member.flow == wiring.In)
            for path, member, value in design.signature.flatten(design)
        ]
    else:
        # With no signature, its public signals are its ports, and those that it drives are outputs.
        members = [
            (name, value, id(value) not in driven)
            for name, value in vars(design).items()
            if isinstance(value, Signal) and not name.startswith("_")
        ]
    return dict(field for member in members for field in _fields(*member))


def _with_domain(top: str, design: Any, fragment: Fragment) -> dict[Pin, Value]:
    """The ports, with `clk` and `rst` for the one domain, of any name, that is left undriven."""
    collector = DomainCollector()
    collector(fragment)
    missing = collector.used_domains - collector.defined_domains - {"comb"}
    fragment.add_domains(*map(ClockDomain, sorted(missing)))
    # Only once prepared does a statement on ClockSignal() show which signal it drives.
    parts = list(_hierarchy(_copy(fragment).prepare().fragment))
    ports = _ports(design, driven := _driven(parts))
    taken = driven | {id(value) for value in ports.values()}
    domains = {id(domain): domain for part in parts for domain in part.domains.values()}
    free = [domain for domain in domains.values() if id(domain.clk) not in taken]
    if len(free) > 1:
        names = " and ".join(domain.name for domain in free)
        raise InputError(f"{top} is clocked by domains {names}: make them one with DomainRenamer")
    for domain in free:
        for name, signal in ("rst", domain.rst), ("clk", domain.clk):
            name = f"{domain.name}_{name}" if name in [pin.name for pin in ports] else name
            if signal is not None and id(signal) not in taken:
                ports = {Pin(name, 1, True): signal} | ports
    return ports


def _rtlil(top: str, fragment: Fragment, ports: dict[Pin, Value]) -> str:
    m, pins = Module(), {}
    m.submodules.core = _copy(fragment)
    # Only whole signals can be ports.
    for pin, value in ports.items():
        signal = Signal(pin.width, name=pin.name)
        m.d.comb += value.eq(signal) if pin.is_input else signal.eq(value)
        pins[pin.name] = signal, PortDirection.Input if pin.is_input else PortDirection.Output
    try:
        return rtlil.convert(m, name=top, ports=pins, emit_src=False)
    except CombinationalCycle as error:
        raise InputError(f"{top} has a loop with no register in it. {error}") from None


def amaranth_device(design: Any, limits: Limits) -> Device:
    # Once only: a design that adds ports to a memory cannot be elaborated again.
    fragment = Fragment.get(design, None)
    while isinstance(design, TransformedElaboratable):
        design = design._elaboratable_
    top = type(design).__name__
    ports = _with_domain(top, design, fragment)
    # The simulator runs in this process, where nothing could stop a loop that never settles.
    netlist = _rtlil(top, fragment, ports)
    pins = list(ports)
    where, inputs = places(inputs_of(pins)), Cat(ports[pin] for pin in inputs_of(pins))
    outputs = {pin: value for pin, value in ports.items() if not pin.is_input}
    jobs: list[tuple[PinScript, str | None]] = []

    async def testbench(context: Any) -> None:
        (script, clock), end = jobs[-1], time.monotonic() + limits.task_seconds
        edge = next((value for pin, value in ports.items() if pin.name == clock), None)
        with suppress(StopIteration):
            driven = next(script)
            while time.monotonic() < end:
                before, during, _ = phases(where, driven, clock)
                context.set(inputs, before)
                await context.delay(_PHASE_SECONDS)
                seen = {p.name: f"{context.get(value):0{p.width}b}" for p, value in outputs.items()}
                for level in (1, 0) if during != before else ():
                    context.set(edge, level)
                    await context.delay(_PHASE_SECONDS)
                driven = script.send(seen)
            raise limits.out_of_time("the simulation")

    @cache
    def compiled() -> Simulator:
        simulator = Simulator(_copy(fragment))
        simulator.add_testbench(testbench)
        return simulator

    def run(script: PinScript, clock: str | None, vcd: Path | None) -> None:
        jobs.append((script, clock))
        if len(jobs) > 1:
            compiled().reset()
        with compiled().write_vcd(str(vcd)) if vcd else nullcontext():
            compiled().run()

    def for_yosys(folder: Path) -> list[str]:
        (folder / "design.il").write_text(netlist)
        return ["read_rtlil design.il; "]

    return Device(top, "amaranth", pins, run, for_yosys)
