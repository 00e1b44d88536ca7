"""The intermediate form: one flat module with one clock, which both printers read.

Every value is unsigned, and operands already have the width that their operator needs. So a printer
relies on none of its language's rules for sizing.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias


@dataclass(eq=False)
class Net:
    """A named vector. Bits that nothing reads are cut off, so it may start above bit 0."""

    name: str
    kind: str  # "input", "output", "wire", "register" or "table", which is a constant
    width: int
    low: int = 0
    init: int | None = None


@dataclass(eq=False)
class Label:
    name: str = ""


@dataclass(eq=False)
class Memory:
    name: str
    width: int
    depth: int
    init: Sequence[int]
    attributes: Mapping[str, Any]
    contents: Label  # for a printer's use: the block that fills it, or its type


class Const(NamedTuple):
    value: int
    width: int


class Ref(NamedTuple):
    net: Net
    start: int
    width: int

    @classmethod
    def whole(cls, net: Net) -> "Ref":
        return cls(net, net.low, net.width)


class Op(NamedTuple):
    """An operator, spelt as in Verilog but for these.

    `neg` negates. `r&`, `r|` and `r^` reduce. An `s` before a comparison or `>>` makes it signed.
    `?` takes a flag and two choices. `cat` takes its highest part first. `repeat` fills the width
    with its operand. `pick` takes a whole net and the place of the lowest bit that it wants.
    """

    operator: str
    operands: tuple["Expression", ...]
    width: int


class Load(NamedTuple):
    memory: Memory
    address: "Expression"
    width: int


Expression: TypeAlias = Const | Ref | Op | Load


class Assign(NamedTuple):
    target: Ref
    value: Expression


class Store(NamedTuple):
    """Writes `value` into a word of memory, from its bit `start` up."""

    word: Load
    start: int
    value: Expression


class If(NamedTuple):
    """The first branch that holds is taken. The last may have no condition."""

    branches: Sequence[tuple[Expression | None, Sequence["Statement"]]]


Statement: TypeAlias = Assign | Store | If


class Process(NamedTuple):
    """What happens on a rising edge. Reset puts the registers in `resets` to their `init`."""

    statements: Sequence[Statement]
    resets: Sequence[Net]


class Barrier(NamedTuple):
    """A copy that synthesis may not see through. `source` is only wiring."""

    label: Label
    source: Expression
    target: Net
    inlet: Label  # a name for `source`, where a port can take nothing else


class Instance(NamedTuple):
    label: Label
    module: str
    parameters: Mapping[str, int | float | str | Const]
    attributes: Mapping[str, Any]
    inputs: Mapping[str, Ref | Const]
    outputs: Mapping[str, Net]


Item: TypeAlias = Assign | Barrier | Instance | Process


@dataclass(eq=False)
class Section:
    """One stage of the design. `nets` and `memories` are those that its `items` drive."""

    comment: str
    nets: list[Net] = field(default_factory=list)
    memories: list[Memory] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)


class Reset(NamedTuple):
    active_low: bool = False
    asynchronous: bool = False

    @property
    def port(self) -> str:
        return "rst_n" if self.active_low else "rst"


@dataclass(frozen=True)
class Unit:
    """A module, or an entity with its architecture."""

    name: str
    ports: Mapping[str, Net]
    reset: Reset
    tables: Sequence[Net]
    sections: Sequence[Section]

    def items(self) -> Iterator[Item]:
        for section in self.sections:
            yield from section.items

    @property
    def has_barriers(self) -> bool:
        return any(isinstance(item, Barrier) for item in self.items())


def driven(item: Item) -> list[Net]:
    """The wires that `item` drives."""
    match item:
        case Assign():
            return [item.target.net]
        case Barrier():
            return [item.target]
        case Instance():
            return list(item.outputs.values())
    return []


def reads(node: Expression | Statement | Item | None) -> Iterator[Ref | Load]:
    """Everything that `node` reads, in the order written."""
    waiting: list[Any] = [node]
    while waiting:
        match node := waiting.pop():
            case Ref():
                yield node
            case Load():
                yield node
                waiting.append(node.address)
            case Op():
                waiting += node.operands[::-1]
            case Assign():
                waiting.append(node.value)
            case Store():
                waiting += [node.value, node.word]
            case If():
                for condition, statements in reversed(node.branches):
                    waiting += [*reversed(statements), condition]
            case Process():
                waiting += reversed(node.statements)
            case Barrier():
                waiting.append(node.source)
            case Instance():
                waiting += reversed(list(node.inputs.values()))
