"""Join the flip-flops of a one-bit delay line into the shift register that a person would write."""

import re

from ._graph import Bit, Cell, Write

_SHORTEST_CHAIN = 3
_NUMBERED = re.compile(r"(.+_(?:at)?)(\d{1,3})")


def _source(bit: Bit) -> Cell:
    """What drives `bit`, if it is a signal."""
    cell, index = bit
    return cell.operands[0][index][0] if cell.kind == "wire" else cell


def _clocking(register: Cell) -> object:
    """Equal for registers that load in the same cycles, and are printed together."""
    conditions = [choice.conditions[: branch + 1] for choice, branch in register.writes[0].guard]
    return register.place.section, register.place.path, register.has_reset, conditions


def join_chains(wires: list[Cell]) -> None:
    """`valid_0`, `valid_1` and so on become `valid_delay[0]` and up; `x_at2` becomes `x_at[2]`."""
    chains: dict[Cell, list[Cell]] = {}  # the signals of each, by its last register
    flops = {
        register: (wire, name[1], int(name[2]))
        for wire in wires
        if wire.width == 1 and (register := wire.operands[0][0][0]).kind == "register"
        if register.place is wire.place and len(register.writes) == 1 and register.detail is None
        if (name := _NUMBERED.fullmatch(register.place.name))
    }
    for register, (_, stem, number) in sorted(flops.items(), key=lambda flop: flop[1][2]):
        before = _source(register.writes[0].value[0])
        follows = before in chains and flops[before][1:] == (stem, number - 1)
        follows = follows and _clocking(before) == _clocking(register)
        chains[register] = [*(chains.pop(before) if follows else []), register]

    for chain in chains.values():
        if len(chain) < _SHORTEST_CHAIN:
            continue
        first = chain[0]
        _, stem, low = flops[first]
        place = first.place.called(f"{stem}delay" if stem.endswith("_") else stem)
        joined = Cell("register", low + len(chain), place, has_reset=first.has_reset)
        joined.init = sum((flop.init or 0) << at for at, flop in enumerate(chain, low))
        order, guard, *_ = first.writes[0]
        joined.writes = [Write(order, guard, joined, low, [f.writes[0].value[0] for f in chain])]
        for at, flop in enumerate(chain, low):
            flops[flop][0].operands[0][0] = joined, at
