"""Flatten an elaborated Amaranth design into one graph of cells."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, product
from typing import Any

from amaranth.hdl import Fragment, Instance
from amaranth.hdl import _ast as ast
from amaranth.hdl._mem import MemoryInstance
from amaranth.lib.wiring import Component

from hashfab.rtl.common import BARRIER_MODULE, stages_of
from hashfab.rtl.core import Port

from ._form import Reset, Section
from ._graph import (
    ZERO,
    Bit,
    Bits,
    Cell,
    Choice,
    Guard,
    Place,
    Write,
    constant,
    nested,
    unknown,
)
from ._values import Values


def _assignments(statements: Sequence[Any]) -> Iterator[Any]:
    for statement in statements:
        if isinstance(statement, ast.Switch):
            for _, body, _ in statement.cases:
                yield from _assignments(body)
        else:
            yield statement


def _owned_signals(
    fragment: Fragment, path: tuple[str, ...]
) -> Iterator[tuple[Any, tuple[str, ...], str]]:
    """The ports of submodules, each with a path and a name that say whose it is."""
    for child, name, _ in fragment.subfragments:
        if name is None:
            continue
        if isinstance(child, MemoryInstance):
            for way, ports in ("write", child._write_ports), ("read", child._read_ports):
                for port, part in product(ports, ("addr", "data", "en")):
                    yield getattr(port, f"_{part}"), path, f"{name}_{way}_{part}"
        for origin in child.origins or ():
            if isinstance(origin, Component):
                for member, _, value in origin.signature.flatten(origin):
                    yield ast.Value.cast(value), path, "_".join(map(str, (name, *member)))
        yield from _owned_signals(child, (*path, name))


class Graph:
    """The cells of `fragment`, reached from `outputs` and `instances`."""

    def __init__(self, fragment: Fragment, ports: Mapping[str, Port], reset: Reset | None) -> None:
        """A design with no `reset` has no clock either."""
        self.sections = [Section("")]
        self.inputs: dict[str, Cell] = {}
        self.instances: list[Cell] = []
        self._reset, self._order = reset, count()
        self._wires: dict[int, tuple[Any, Cell]] = {}
        self._driven: set[Bit] = set()
        self._titled: list[Section] = []  # those that have only a submodule's name
        self._section_of: dict[int, Section] = {}
        self._top = top = Place(self.sections[0], (), "")
        self._values = Values(self._leaf, top)
        self._owners = {id(owned[0]): owned[1:] for owned in _owned_signals(fragment, ())}

        for name in ("clk", reset.port) if reset else ():
            self.inputs[name] = Cell("input", 1, top.called(name))
        for name, port in ports.items():
            if port.is_input:
                self.inputs[name] = cell = Cell("input", len(port.value), top.called(name))
                self._drive(self._values.bits(port.value), cell.bits)
        self._fragment(fragment, top)
        self.outputs = {
            name: self._values.bits(port.value) for name, port in ports.items() if not port.is_input
        }

    @property
    def wires(self) -> list[Cell]:
        return [wire for _, wire in self._wires.values()]

    def _wire(self, signal: Any) -> Cell:
        """Each signal is a wire. It holds its `init` wherever nothing drives it."""
        if id(signal) not in self._wires:
            width, place = len(signal), self._top.called(signal.name)
            wire = Cell("wire", width, place, [constant(signal.init, width)], detail=signal)
            self._wires[id(signal)] = signal, wire
        return self._wires[id(signal)][1]

    def _place(self, signal: Any, driver: Place) -> Place:
        path, name = self._owners.get(id(signal), (driver.path, signal.name))
        return Place(driver.section, path, name, signal.duid)

    def _require_clock(self, domain: str) -> Reset:
        if domain != "sync":
            raise unknown(f"the clock domain {domain}")
        if self._reset is None:
            raise unknown("a register in a core that has no clock")
        return self._reset

    def _leaf(self, value: Any) -> Bits:
        if isinstance(value, ast.Signal):
            return self._wire(value).bits
        reset = self._require_clock(value.domain)
        if isinstance(value, ast.ClockSignal):
            return self.inputs["clk"].bits
        pin = self.inputs[reset.port].bits
        return self._values.inverted(pin) if reset.active_low else pin

    def _drive(self, targets: Bits, sources: Bits) -> None:
        for target, source in zip(targets, sources, strict=True):
            wire, index = target
            if wire.kind != "wire" or target in self._driven:
                raise unknown(f"what to make of two drivers of {wire.place.name}")
            self._driven.add(target)
            wire.operands[0][index] = source

    def _drive_from(self, target: Any, cell: Cell) -> None:
        """Let `cell` drive `target`, and take its name if that is a whole signal."""
        if isinstance(target, ast.Signal) and target.name:
            cell.place = self._place(target, cell.place)
        self._drive(self._values.bits(target), cell.bits)

    def _fragment(self, fragment: Fragment, place: Place) -> None:
        if type(fragment) is not Fragment:
            raise unknown(type(fragment).__name__)
        if fragment.domains:
            raise unknown(f"the clock domain {next(iter(fragment.domains))}")
        module = next((origin for origin in fragment.origins or () if stages_of(origin)), None)
        stages = stages_of(module)
        sections = [place.section, *(Section(stage.comment) for stage in stages)]
        for domain, statements in module._statements.items() if module else ():
            starts = [stage.statements.get(domain, 0) for stage in stages]
            for at, statement in enumerate(statements):
                for assignment in _assignments([statement]):
                    self._section_of[id(assignment)] = sections[bisect_right(starts, at)]
        for domain, statements in fragment.statements.items():
            self._domain(domain, statements, place)

        starts = [stage.submodules for stage in stages]
        for number, section in enumerate(sections):
            self.sections += [section] * bool(number)
            for at, (child, name, _) in enumerate(fragment.subfragments):
                if bisect_right(starts, at) == number:
                    self._child(child, Place(section, place.path, name or "unit"))

    def _child(self, child: Fragment, place: Place) -> None:
        self._values.place = place
        if isinstance(child, MemoryInstance):
            self._memory(child, place)
        elif isinstance(child, Instance):
            self._instance(child, place)
        elif not child.subfragments and [*map(len, child.statements.values())] == [1]:
            self._fragment(child, place)  # one assignment does not make a level of hierarchy
        else:
            path, section = (*place.path, place.name), place.section
            if not section.comment or section in self._titled:
                section = Section(" / ".join(path).replace("_", " ").capitalize())
                self.sections.append(section)
                self._titled.append(section)
            self._fragment(child, Place(section, path, ""))

    def _domain(self, domain: str, statements: Sequence[Any], place: Place) -> None:
        if domain != "comb":
            self._require_clock(domain)
        by_wire: dict[Cell, list[Write]] = {}
        for write in self._writes(statements, (), place):
            if write.target not in by_wire:
                write.target.place = self._place(write.target.detail, self._values.place)
            by_wire.setdefault(write.target, []).append(write)
        for wire, writes in by_wire.items():
            signal, self._values.place = wire.detail, wire.place
            if signal.attrs:
                raise unknown(f"the attributes of {signal.name}")
            if domain == "comb":
                source = self._settled(writes, 0, constant(signal.init, wire.width))
            else:
                held = Cell("register", wire.width, wire.place, has_reset=not signal.reset_less)
                held.init = signal.init % (1 << wire.width)
                held.writes = [write._replace(target=held) for write in writes]
                source = held.bits
            driven = {w.start + offset for w in writes for offset in range(len(w.value))}
            self._drive([(wire, at) for at in driven], [source[at] for at in driven])

    def _writes(self, statements: Sequence[Any], guard: Guard, place: Place) -> Iterator[Write]:
        values = self._values
        for statement in statements:
            first = next(_assignments([statement]), None)
            if first is None:
                continue
            if not isinstance(first, ast.Assign):
                raise unknown(type(first).__name__)
            values.place = place._replace(section=self._section_of.get(id(first), place.section))
            for signal in list(first.lhs._lhs_signals())[:1]:
                values.place = self._place(signal, values.place)
            if statement is first:
                value = values.bits(statement.rhs, len(statement.lhs))
                yield from self._assign(statement.lhs, 0, value, guard)
                continue
            test = values.bits(statement.test)
            choice = Choice([values.matches(test, patterns) for patterns, *_ in statement.cases])
            for branch, (_, body, _) in enumerate(statement.cases):
                yield from self._writes(body, (*guard, (choice, branch)), place)

    def _assign(self, target: Any, start: int, value: Bits, guard: Guard) -> Iterator[Write]:
        """Write `value` to the bits of `target` from `start` up, as far as it has any."""
        values, value = self._values, value[: max(0, len(target) - start)]
        if not value:
            return
        match target:
            case ast.Signal():
                yield Write(next(self._order), guard, self._wire(target), start, value)
            case ast.Slice():
                yield from self._assign(target.value, target.start + start, value, guard)
            case ast.Operator(operator="s" | "u"):
                yield from self._assign(target.operands[0], start, value, guard)
            case ast.Concat():
                for part in target.parts:
                    yield from self._assign(part, max(0, start), value[max(0, -start) :], guard)
                    start -= len(part)
            case ast.Part():
                offset = values.bits(target.offset)
                places = range(0, len(target.value), target.stride)[: 1 << len(offset)]
                patterns = [f"{at | 1 << len(offset):b}"[1:] for at in range(len(places))]
                choice = Choice([values.matches(offset, [pattern]) for pattern in patterns])
                for branch, low in enumerate(places):
                    inner = (*guard, (choice, branch))
                    yield from self._assign(target.value, low + start, value, inner)
            case ast.SwitchValue():
                test = values.bits(target.test)
                choice = Choice([values.matches(test, patterns) for patterns, _ in target.cases])
                for branch, (_, chosen) in enumerate(target.cases):
                    yield from self._assign(chosen, start, value, (*guard, (choice, branch)))
            case _:
                raise unknown(f"an assignment to {type(target).__name__}")

    def _settled(self, writes: Sequence[Write], depth: int, bits: Bits) -> Bits:
        """What combinational `writes` make of `bits`. Multiplexers leave no room for a latch."""
        for step in nested(writes, depth):
            if isinstance(step, Write):
                bits = bits[: step.start] + step.value + bits[step.start + len(step.value) :]
                continue
            before = bits
            for condition, body in reversed(step):
                taken = self._settled(body, depth + 1, before)
                if differ := [at for at, bit in enumerate(bits) if bit != taken[at]]:
                    low, high = differ[0], differ[-1] + 1
                    chosen = self._values.mux(condition, taken[low:high], bits[low:high])
                    bits = bits[:low] + chosen + bits[high:]
        return bits

    def _memory(self, fragment: MemoryInstance, place: Place) -> None:
        values, width = self._values, ast.Shape.cast(fragment._data.shape).width
        if not fragment._data.depth:
            raise unknown("a memory with no words")
        memory = Cell("memory", width, place, detail=fragment)

        def when(flag: Bit) -> Guard:
            return ((Choice([flag]), 0),)

        ports = []
        for port in fragment._write_ports:
            self._require_clock(port._domain)
            address, data = values.bits(port._addr) or [ZERO], values.bits(port._data)
            size, writes = port._granularity, []
            for lane, flag in enumerate(values.bits(port._en)):
                part = data[lane * size : (lane + 1) * size]
                write = Write(next(self._order), when(flag), memory, lane * size, part, address)
                writes.append(write)
            memory.writes += writes
            ports.append(writes)
        for port in fragment._read_ports:
            address = values.bits(port._addr) or [ZERO]
            word = Cell("load", width, place.called(f"{place.name}_word"), [address], detail=memory)
            if port._domain != "comb":
                self._require_clock(port._domain)
                # It has no value at power-up, since block RAM has none to give.
                held = Cell("register", width, word.place, detail=memory)
                enabled = when(values.bits(port._en)[0])
                held.writes.append(Write(next(self._order), enabled, held, 0, word.bits))
                for write in (write for at in port._transparent_for for write in ports[at]):
                    same = when(values.cell("==", 1, write.address, address)[0])
                    guard = enabled + write.guard + same
                    held.writes.append(
                        Write(next(self._order), guard, held, write.start, write.value)
                    )
                word = held
            self._drive_from(port._data, word)

    def _instance(self, fragment: Instance, place: Place) -> None:
        if any(not isinstance(value, ast.Value) for value, _ in fragment.ports.values()):
            raise unknown(f"the I/O ports of {fragment.type}")
        if fragment.type == BARRIER_MODULE:
            source = self._values.bits(fragment.ports["i"][0])
            self._drive_from(fragment.ports["o"][0], Cell("barrier", len(source), place, [source]))
            return
        inputs: dict[str, Bits] = {}
        outputs: dict[str, Cell] = {}
        instance = Cell("instance", 1, place, detail=(fragment, inputs, outputs))
        for name, (value, direction) in fragment.ports.items():
            if len(value) and direction == "i":
                inputs[name] = self._values.bits(value)
                instance.operands.append(inputs[name])
            elif len(value):
                pin = place.called(f"{place.name}_{name.lower()}")
                outputs[name] = Cell("pin", len(value), pin, detail=instance)
                self._drive_from(value, outputs[name])
        self.instances.append(instance)
