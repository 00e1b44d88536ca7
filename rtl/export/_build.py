"""Turn a pruned graph into the intermediate form."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from amaranth.hdl import Const as AmaranthConst
from amaranth.hdl import Fragment

from hashfab.golden.errors import InputError
from hashfab.rtl.core import Port

from . import _form as form
from ._chains import join_chains
from ._form import Assign, Barrier, Const, Expression, Load, Net, Op, Ref, Section, Statement
from ._graph import (
    BITWISE,
    CARRYING,
    CONST,
    ONE,
    ZERO,
    Bits,
    Cell,
    Place,
    Run,
    Write,
    nested,
    runs,
    unknown,
)
from ._lower import Graph
from ._names import Names
from ._prune import Pruned

_LONGEST_PATTERN = 4


def _joined(parts: Sequence[Expression]) -> Expression:
    """`parts`, highest first, with each short pattern that repeats written once."""
    folded: list[Expression] = []
    at = 0
    while at < len(parts):
        part, size, copies = parts[at], 1, 1
        for length in range(2, _LONGEST_PATTERN + 1):
            pattern, count = parts[at : at + length], 1
            while parts[at + count * length : at + (count + 1) * length] == pattern:
                count += 1
            if count > 1 and count * length > copies * size:
                size, copies = length, count
        if copies > 1:
            once = _joined(parts[at : at + size])
            part = Op("repeat", (once,), once.width * copies)
        folded.append(part)
        at += size * copies
    if len(folded) == 1:
        return folded[0]
    return Op("cat", tuple(folded), sum(part.width for part in folded))


def _parameter(name: str, value: Any) -> int | float | str | Const:
    if isinstance(value, AmaranthConst) and len(value) and not value.shape().signed:
        return Const(value.value, len(value))
    if isinstance(value, int) and abs(value) < 1 << 31:
        return int(value)
    if isinstance(value, int) and value > 0:
        return Const(value, value.bit_length())
    if isinstance(value, float):
        return value
    if isinstance(value, str) and value.isascii() and value.isprintable():
        return value
    raise unknown(f"how to write {name}={value!r}")


def _parameters(given: Mapping[str, Any]) -> dict[str, int | float | str | Const]:
    return {name: _parameter(name, value) for name, value in given.items()}


class _Builder:
    def __init__(self, graph: Graph, names: Names) -> None:
        self._pruned, self._names = Pruned(graph), names
        self._nets: dict[Cell, Net] = {}
        self._memories: dict[Cell, form.Memory] = {}
        self.tables: dict[Const, Net] = {}
        self.ports = {name: Net(name, "input", cell.width) for name, cell in graph.inputs.items()}
        self._nets |= {cell: self.ports[name] for name, cell in graph.inputs.items()}

        cells = [cell for cell in self._pruned.live if cell.is_named and cell.kind != "input"]
        cells.sort(key=lambda cell: cell.place.rank)
        for cell in cells:
            self._declare(cell)
        clocked: dict[tuple[Section, object], list[Cell]] = {}
        for cell in cells:
            if cell.kind in ("register", "memory"):
                # Each memory has a process to itself, which is the form that tools look for.
                memory = cell if cell.kind == "memory" else cell.detail
                clocked.setdefault((cell.place.section, memory or cell.has_reset), []).append(cell)
            elif cell.kind != "pin":
                cell.place.section.items.append(self._continuous(cell))
        for (section, _), group in clocked.items():
            writes = sorted((write for cell in group for write in cell.writes), key=lambda w: w[0])
            resets = [self._nets[cell] for cell in group if cell.has_reset]
            if (statements := list(self._statements(writes, 0))) or resets:
                section.items.append(form.Process(statements, resets))

        self.outputs = Section("Outputs.")
        for name, bits in graph.outputs.items():
            self.ports[name] = port = Net(name, "output", len(bits))
            value = self._expression(bits)
            self.outputs.items.append(Assign(Ref.whole(port), value))

    def _declare(self, cell: Cell) -> None:
        section, width = cell.place.section, cell.high - cell.low
        if cell.kind == "memory":
            data, attributes = cell.detail._data, _parameters(cell.detail._attrs)
            if "no_rw_check" in attributes:
                attributes.setdefault("ramstyle", "no_rw_check")  # the same, to Quartus
            label = self._label(cell.place, "words")
            memory = form.Memory("", width, data.depth, data.init._raw, attributes, label)
            self._memories[cell] = self._names.ask(memory, cell.place)
            section.memories.append(memory)
        elif cell.kind != "instance":
            net = Net("", "register" if cell.kind == "register" else "wire", width, cell.low)
            if cell.init is not None:
                net.init = cell.init >> cell.low & (1 << width) - 1
            self._nets[cell] = self._names.ask(net, cell.place)
            section.nets.append(net)

    def _continuous(self, cell: Cell) -> form.Item:
        place = cell.place
        if cell.kind == "instance":
            fragment, inputs, outputs = cell.detail
            return form.Instance(
                self._names.ask(form.Label(), place),
                fragment.type,
                _parameters(fragment.parameters),
                _parameters(fragment.attrs),
                {pin: self._simple(bits, place, pin.lower()) for pin, bits in inputs.items()},
                {pin: self._nets[output] for pin, output in outputs.items()},
            )
        net = self._nets[cell]
        if cell.is_operator:
            return Assign(Ref.whole(net), self._operation(cell, cell.low, net.width))
        source = cell.operands[0][cell.low : cell.high]
        if cell.kind == "wire":
            return Assign(Ref.whole(net), self._expression(source))
        label, inlet = (self._label(place, suffix) for suffix in ("barrier", "in"))
        value = self._expression(source)
        if not all(cell.is_named or cell is CONST for cell, _ in self._pruned.resolved(source)):
            value = self._spilled(value, place, "gates")
        return Barrier(label, value, net, inlet)

    def _label(self, place: Place, suffix: str) -> form.Label:
        return self._names.ask(form.Label(), place.called(f"{place.name}_{suffix}"))

    def _simple(self, bits: Bits, place: Place, suffix: str) -> Ref | Const:
        """`bits` as a name or a constant, which is all that VHDL-93 can connect to a port."""
        value = self._expression(bits)
        return value if isinstance(value, Ref | Const) else self._spilled(value, place, suffix)

    def _spilled(self, value: Expression, place: Place, suffix: str) -> Ref:
        net = self._names.ask(Net("", "wire", value.width), place.called(f"{place.name}_{suffix}"))
        place.section.nets.append(net)
        place.section.items.append(Assign(Ref.whole(net), value))
        return Ref.whole(net)

    def _expression(self, bits: Bits) -> Expression:
        return _joined([self._run(run) for run in reversed(runs(self._pruned.resolved(bits)))])

    def _run(self, run: Run) -> Expression:
        cell, start, width, copies = run
        if cell is CONST:
            return Const(start, width)
        value: Expression
        if cell.is_named:
            value = Ref(self._nets[cell], start, width)
        else:
            value = self._operation(cell, start, width)
        return value if copies == 1 else Op("repeat", (value,), width * copies)

    def _operation(self, cell: Cell, start: int, width: int) -> Expression:
        kind, operands = cell.kind, cell.operands
        if kind in BITWISE | CARRYING:
            whole = {"?": 0, "<<": 1}.get(kind)
            operands = [
                bits if at == whole else bits[start : start + width]
                for at, bits in enumerate(operands)
            ]
        values = [self._expression(bits) for bits in operands]
        if kind == "load":
            return Load(self._memories[cell.detail], values[0], width)
        if kind == "pick":
            if isinstance(values[0], Const) and not values[0].value:
                return Const(0, width)
            values[0] = self._indexable(values[0], cell.place)
        return _simplified(Op(kind, tuple(values), width))

    def _indexable(self, value: Expression, place: Place) -> Ref:
        if isinstance(value, Const):
            if value not in self.tables:
                # A short table is best known by its contents.
                digits = f"{value.value:0{-(-value.width // 4)}X}"
                name = f"LUT{value.width.bit_length() - 1}_{digits}"
                name = name if value.width <= 16 else f"TABLE_{len(self.tables)}"
                table = Net("", "table", value.width, init=value.value)
                self.tables[value] = self._names.ask(table, Place(place.section, (), name))
            return Ref.whole(self.tables[value])
        if isinstance(value, Ref) and (value.net.low, value.net.width) == (0, value.width):
            return value
        return self._spilled(value, place, "choices")

    def _statements(self, writes: Sequence[Write], depth: int) -> Iterator[Statement]:
        for step in nested(writes, depth):
            if isinstance(step, Write):
                yield from self._write(step)
                continue
            branches: list[tuple[Expression | None, Sequence[Statement]]] = []
            bodies = [list(self._statements(body, depth + 1)) for _, body in step]
            while bodies and not bodies[-1]:
                bodies.pop()
            for (condition, _), body in zip(step, bodies, strict=False):
                flag = self._pruned.resolved([condition])
                if flag == [ONE]:
                    branches.append((None, body))
                    break
                if flag != [ZERO]:
                    branches.append((self._expression(flag), body))
            if branches and branches[0][0] is None:
                yield from branches[0][1]
            elif branches:
                yield form.If(branches)

    def _write(self, write: Write) -> Iterator[Statement]:
        cell = write.target
        low, high = max(write.start, cell.low), min(write.start + len(write.value), cell.high)
        if low >= high:
            return
        value = self._expression(write.value[low - write.start : high - write.start])
        if cell.kind == "memory":
            address = self._expression(write.address)
            yield form.Store(Load(self._memories[cell], address, cell.width), low, value)
        else:
            yield Assign(Ref(self._nets[cell], low, high - low), value)


def _simplified(operation: Op) -> Expression:
    """Without an operand that has no effect, and with no arithmetic on single bits."""
    operator, operands, width = operation
    if width == 1 and operator in ("neg", "s>>"):
        return operands[0]
    if width == 1 and operator in ("<<", ">>"):
        is_unmoved = Op("==", (operands[1], Const(0, operands[1].width)), 1)
        return Op("&", (operands[0], is_unmoved), 1)
    if width == 1 and operator in ("+", "-", "*"):
        return Op("&" if operator == "*" else "^", operands, 1)
    if operator == "?" and operands[1:] == (Const(0, 1), Const(1, 1)):
        return Op("~", operands[:1], 1)
    match operation:
        case Op("r&" | "r|" | "r^", (Op("cat", pair, 2),)):
            return Op(operator[1], pair, 1)
    if operator in ("&", "|", "^"):
        neutral = Const((1 << width) - 1 if operator == "&" else 0, width)
        if neutral in operands:
            return operands[operands[0] == neutral]
    return operation


def _in_order(items: Sequence[form.Item]) -> list[form.Item]:
    """Each wire before its first use, and the processes last."""
    drivers = {net: item for item in items for net in form.driven(item)}
    ordered: dict[int, form.Item] = {}
    seen = set()

    def add(item: form.Item) -> None:
        if id(item) not in seen:
            seen.add(id(item))
            for read in form.reads(item):
                if isinstance(read, Ref) and read.net in drivers:
                    add(drivers[read.net])
            ordered[id(item)] = item

    for item in sorted(items, key=lambda item: isinstance(item, form.Process)):
        add(item)
    return list(ordered.values())


def build_unit(
    fragment: Fragment, name: str, ports: Mapping[str, Port], reset: form.Reset | None
) -> form.Unit:
    """`fragment` as a module. With a `reset` it has that port and `clk`, before `ports`."""
    graph = Graph(fragment, ports, reset)
    join_chains(graph.wires)
    order = [*(["clk", reset.port] if reset else []), *ports]
    cells = [instance.detail[0].type for instance in graph.instances]
    if name.lower() in map(str.lower, cells):
        raise InputError(f"module name {name!r} is that of a cell inside it: choose another")
    names = Names([name, f"{name}_barrier", *order, *cells])
    built = _Builder(graph, names)
    names.settle()
    sections = [s for s in (*graph.sections, built.outputs) if s.items or s.nets or s.memories]
    for section in sections:
        section.items = _in_order(section.items)
    in_order = {port: built.ports[port] for port in order}
    tables = sorted(built.tables.values(), key=lambda table: (table.width, table.name))
    return form.Unit(name, in_order, reset or form.Reset(), tables, sections)
