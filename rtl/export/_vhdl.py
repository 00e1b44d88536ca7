"""Print the intermediate form as VHDL-93 that means the same as VHDL-2008."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from . import _form as form
from ._form import Assign, Const, Expression, Memory, Net, Op, Ref, Statement, Unit
from ._graph import unknown
from ._text import comment, folded, indented, is_row_of_gates, numbered, packed
from ._vhdl_values import FUNCTIONS, Values, bit_range, is_vector, literal, vector_type

_BARRIER = """\
-- A wire that synthesis may not see through, so that it leaves the planned gates as they are.
-- keep_hierarchy is for Vivado, and syn_keep for Quartus and Synplify.
library ieee;
use ieee.std_logic_1164.all;

entity {name} is
  generic (WIDTH : positive);
  port (i : in std_logic_vector(WIDTH - 1 downto 0); o : out std_logic_vector(WIDTH - 1 downto 0));
end entity;

architecture rtl of {name} is
  signal kept : std_logic_vector(WIDTH - 1 downto 0);
  attribute keep_hierarchy : string;
  attribute keep_hierarchy of rtl : architecture is "yes";
  attribute syn_keep : boolean;
  attribute syn_keep of kept : signal is true;
begin
  kept <= i;
  o <= kept;
end architecture;
"""


def _type(width: int, low: int = 0) -> str:
    return vector_type(width, low) if width > 1 else "std_logic"


def _net_type(net: Net) -> str:
    return vector_type(net.width, net.low) if is_vector(net) else "std_logic"


def _generic(value: Any) -> tuple[str, str]:
    """The type and the text of a generic or an attribute."""
    if isinstance(value, Const):
        text = literal(*value) if value.width > 1 else f'"{value.value}"'
        return "std_logic_vector", text
    if isinstance(value, str):
        return "string", '"' + value.replace('"', '""') + '"'
    return ("real", f"{value:.16e}") if isinstance(value, float) else ("integer", str(value))


def _listed(entries: Sequence[str], separator: str) -> list[str]:
    return indented(packed([*(entry + separator for entry in entries[:-1]), *entries[-1:]]))


def _component(instances: Sequence[form.Instance]) -> Iterator[str]:
    """One declaration for all instances of a cell."""
    generics: dict[str, str] = {}
    pins: dict[str, str] = {}
    for instance in instances:
        generics |= {name: _generic(value)[0] for name, value in instance.parameters.items()}
        pins |= {pin: f"in {_type(value.width)}" for pin, value in instance.inputs.items()}
        pins |= {pin: f"out {_type(net.width)}" for pin, net in instance.outputs.items()}
    if len({(frozenset(each.parameters), frozenset(each.inputs)) for each in instances}) > 1:
        raise unknown(f"how to declare {instances[0].module} when its instances differ in form")
    yield f"component {instances[0].module} is"
    for clause, entries in ("generic", generics), ("port", pins):
        if entries:
            listed = _listed([f"{name} : {kind}" for name, kind in entries.items()], ";")
            yield from indented([f"{clause} (", *listed, ");"])
    yield "end component;"


class _Printer:
    def __init__(self, unit: Unit) -> None:
        self._unit, self.values = unit, Values()
        self._attributes: set[str] = set()

    def declarations(self, section: form.Section) -> Iterator[str]:
        for memory in section.memories:
            yield from self._memory(memory)
        for net in section.nets:
            init = (
                "" if net.init is None else f" := {self.values.whole(Const(net.init, net.width))}"
            )
            yield f"signal {net.name} : {_net_type(net)}{init};"
        for item in section.items:
            if isinstance(item, form.Barrier) and isinstance(item.source, Op):
                yield f"signal {item.inlet.name} : {_type(item.source.width)};"
            elif isinstance(item, form.Instance):
                yield from self._attributed(item.label.name, "label", item.attributes)

    def _attributed(self, name: str, kind: str, attributes: Mapping[str, Any]) -> Iterator[str]:
        for attribute, value in attributes.items():
            its_type, text = _generic(value)
            if attribute not in self._attributes:
                self._attributes.add(attribute)
                yield f"attribute {attribute} : {its_type};"
            yield f"attribute {attribute} of {name} : {kind} is {text};"

    def _memory(self, memory: Memory) -> Iterator[str]:
        words, width, mask = memory.contents.name, memory.width, (1 << memory.width) - 1
        yield f"type {words} is array (0 to {memory.depth - 1}) of {_type(width)};"
        opening, rest = f"signal {memory.name} : {words} := (", self.values.whole(Const(0, width))
        if any(memory.init):
            given = (
                f"{at} => {literal(w & mask, width)}," for at, w in enumerate(memory.init) if w
            )
            yield from (opening, *indented([*packed(given), f"others => {rest}"]), ");")
        else:
            yield f"{opening}others => {rest});"
        yield from self._attributed(memory.name, "signal", memory.attributes)

    def _assignment(self, target: str, value: Expression, low: int) -> list[str]:
        line = f"{target} <= {self.values.whole(value)};"
        if not is_row_of_gates(value, line):
            return [line]
        assert isinstance(value, Op)
        texts = [f"{self.values.operand(part, 'cat')} &" for part in value.operands]
        texts[-1] = texts[-1].removesuffix(" &") + ";"
        return [f"{target} <=", *numbered(value.operands, texts, low, "--")]

    def _statements(self, statements: Sequence[Statement]) -> Iterator[str]:
        values = self.values
        for statement in statements:
            match statement:
                case Assign(target, value):
                    yield from self._assignment(values.plain(target), value, target.start)
                case form.Store(word, start, value):
                    part = bit_range(start, value.width) if value.width < word.width else ""
                    yield from self._assignment(values.plain(word) + part, value, start)
                case form.If(branches):
                    yield from self._if([(c and values.condition(c), s) for c, s in branches])

    def _if(self, branches: Sequence[tuple[str | None, Sequence[Statement]]]) -> Iterator[str]:
        match branches:
            case [*first, (None, [form.If(more)])]:
                branches = [*first, *((c and self.values.condition(c), s) for c, s in more)]
        for at, (condition, body) in enumerate(branches):
            yield f"{'elsif' if at else 'if'} {condition} then" if condition else "else"
            yield from indented(self._statements(body))
        yield "end if;"

    def _process(self, process: form.Process) -> list[str]:
        reset, senses, edge = self._unit.reset, "clk", "rising_edge(clk)"
        resets = [Assign(Ref.whole(n), Const(n.init or 0, n.width)) for n in process.resets]
        cleared = f"{reset.port} = '{int(not reset.active_low)}'", resets
        if not resets:
            body = list(self._if([(edge, process.statements)]))
        elif reset.asynchronous:
            senses += f", {reset.port}"
            body = list(self._if([cleared, (edge, process.statements)]))
        else:
            inner = self._if([cleared, (None, process.statements)])
            body = [f"if {edge} then", *indented(inner), "end if;"]
        return [f"process ({senses}) begin", *indented(body), "end process;"]

    def item(self, item: form.Item) -> Iterator[str]:
        values = self.values
        match item:
            case Assign(target, Op("?", (flag, if_high, if_low))):
                choice = f"{values.plain(if_high)} when {values.condition(flag)}"
                yield f"{values.plain(target)} <= {choice} else {values.whole(if_low)};"
            case Assign(target, value):
                yield from self._assignment(values.plain(target), value, target.start)
            case form.Barrier(label, source, net, inlet):
                given, bit = values.plain(source), "(0)" * (net.width == 1)
                if isinstance(source, Op):
                    yield f"{inlet.name} <= {given};"
                    given = inlet.name
                entity = f"entity work.{self._unit.name}_barrier generic map ({net.width})"
                yield f"{label.name} : {entity} port map (i{bit} => {given}, o{bit} => {net.name});"
            case form.Instance():
                generics = [f"{name} => {_generic(v)[1]}" for name, v in item.parameters.items()]
                pins = [f"{pin} => {values.plain(value)}" for pin, value in item.inputs.items()]
                pins += [f"{pin} => {net.name}" for pin, net in item.outputs.items()]
                yield f"{item.label.name} : {item.module}"
                if generics:
                    yield from indented(["generic map (", *_listed(generics, ","), ")"])
                yield from indented(["port map (", *_listed(pins, ","), ");"])
            case form.Process():
                yield from self._process(item)


def _entity(unit: Unit, meanings: Mapping[str, str]) -> list[str]:
    name_width = max(map(len, unit.ports))
    ports = [
        f"{name:<{name_width}} : {'in' if net.kind == 'input' else 'out':<3} {_net_type(net)};"
        for name, net in unit.ports.items()
    ]
    ports[-1] = ports[-1][:-1]
    column = max(map(len, ports))
    ports = [
        f"{port:<{column}}  -- {meanings[n]}" for n, port in zip(unit.ports, ports, strict=True)
    ]
    return [f"entity {unit.name} is", "  port (", *indented(ports, 2), "  );", "end entity;"]


def print_vhdl(unit: Unit, heading: Sequence[str], meanings: Mapping[str, str]) -> str:
    printer, body, blocks = _Printer(unit), [], []
    for section in unit.sections:
        remark = comment(section.comment, "--")
        body += ["", *remark, *(line for item in section.items for line in printer.item(item))]
        if declared := list(printer.declarations(section)):
            blocks.append([*remark, *declared])

    cells: dict[str, list[form.Instance]] = {}
    for item in unit.items():
        if isinstance(item, form.Instance):
            cells.setdefault(item.module, []).append(item)
    tables = [
        f"constant {table.name} : {_net_type(table)} := {literal(table.init or 0, table.width)};"
        for table in unit.tables
    ]
    blocks = [
        *(text.splitlines() for name, text in FUNCTIONS.items() if name in printer.values.called),
        *(list(_component(instances)) for instances in cells.values()),
        *([["-- Look-up tables.", *tables]] if tables else []),
        *blocks,
    ]
    lines = [*(f"-- {line}".rstrip() for line in heading), ""]
    if unit.has_barriers:
        lines += _BARRIER.format(name=f"{unit.name}_barrier").split("\n")
    lines += ["library ieee;", "use ieee.std_logic_1164.all;", "use ieee.numeric_std.all;", ""]
    lines += [*_entity(unit, meanings), "", f"architecture rtl of {unit.name} is"]
    lines += indented(line for block in blocks for line in ("", *block))
    lines += ["", "begin", *indented(body), "", "end architecture;"]
    return "\n".join([*folded(lines, "--"), ""])
