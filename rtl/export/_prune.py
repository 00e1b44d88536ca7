"""Decide which cells reach the text, how wide they are, and which of them need a name."""

from collections.abc import Iterator

from ._graph import BITWISE, CARRYING, CONST, Bit, Bits, Cell, Choice, Run, runs, unknown
from ._lower import Graph

_MOST_REPEATED_TERMS = 3  # a flag of more is worth a name, if it is used twice


def _is_wiring(wire: Cell) -> bool:
    return not any(cell.is_operator and not cell.is_named for cell, _ in wire.operands[0])


class Pruned:
    """The `live` cells of a graph, each with the `low` and `high` of its bits that matter."""

    def __init__(self, graph: Graph) -> None:
        self.live: dict[Cell, None] = {}
        self._graph = graph
        self._wiring = {wire for wire in graph.wires if _is_wiring(wire)}
        self._find_live()
        self._choose_names()

    def resolved(self, bits: Bits) -> Bits:
        """`bits`, past every signal that is only wiring."""
        return [self._source(bit) if bit[0] in self._wiring else bit for bit in bits]

    def _source(self, bit: Bit) -> Bit:
        passed = set()
        while bit[0] in self._wiring:
            if bit in passed:
                raise unknown(f"what to make of the loop through {bit[0].place.name}")
            passed.add(bit)
            bit = bit[0].operands[0][bit[1]]
        return bit

    def _needs(self, cell: Cell, choices: dict[Choice, int]) -> Iterator[Bits]:
        """What `cell` reads. `choices` counts the conditions that have been given already."""
        low, high, operands = cell.low, cell.high, cell.operands
        if cell.kind == "?":
            yield operands[0]
            operands = operands[1:]
        elif cell.kind == "<<":
            yield operands[1]
            operands = operands[:1]
        is_sliced = cell.kind in BITWISE | CARRYING or cell.kind in ("wire", "barrier")
        yield from (operand[low:high] if is_sliced else operand for operand in operands)
        for write in cell.writes:
            if value := write.value[max(0, low - write.start) : max(0, high - write.start)]:
                yield from (value, write.address)
                for choice, branch in write.guard:
                    given = choices.get(choice, 0)
                    yield from ([flag] for flag in choice.conditions[given : branch + 1])
                    choices[choice] = max(given, branch + 1)

    def _find_live(self) -> None:
        waiting: dict[Cell, None] = {}
        choices: dict[Choice, int] = {}

        def want(cell: Cell, low: int, high: int) -> None:
            if cell.kind in CARRYING:
                low = 0
            elif cell.kind not in BITWISE and not _can_be_cut(cell):
                low, high = 0, cell.width
            if cell in self.live:
                if cell.low <= low and high <= cell.high:
                    return
                low, high = min(low, cell.low), max(high, cell.high)
            cell.low, cell.high = low, high
            self.live[cell] = waiting[cell] = None
            if cell.kind == "load":
                want(cell.detail, 0, cell.width)

        def want_all(bits: Bits) -> None:
            for run in runs(self.resolved(bits)):
                if run.cell is not CONST:
                    want(run.cell, run.start, run.start + run.width)

        for instance in self._graph.instances:
            for cell in instance, *instance.detail[2].values():
                want(cell, 0, cell.width)
        for bits in self._graph.outputs.values():
            want_all(bits)
        while waiting:
            # In rounds, so that a wide cell is not walked again for each bit that is wanted.
            cells = list(waiting)
            for cell in cells:
                del waiting[cell]
                for bits in self._needs(cell, choices):
                    want_all(bits)

    def _choose_names(self) -> None:
        uses: dict[Cell, list[Run]] = {}
        choices: dict[Choice, int] = {}
        needs = [bits for cell in self.live for bits in self._needs(cell, choices)]
        for bits in *needs, *self._graph.outputs.values():
            for run in runs(self.resolved(bits)):
                uses.setdefault(run.cell, []).append(run)
        wires = [cell for cell in self.live if cell.kind == "wire"]
        whole = [runs(wire.operands[0][wire.low : wire.high]) for wire in wires]
        has_name = {held[0].cell for held in whole if len(held) == 1}
        for cell in self.live:
            if not cell.is_operator or cell.kind == "memory":
                cell.is_named = True
            elif len(uses[cell]) > 1:
                most = _MOST_REPEATED_TERMS if cell.high - cell.low == 1 else 1
                cell.is_named = cell in has_name or self._terms(cell, most) > most
            else:
                cell.is_named = uses[cell][0][1:3] != (cell.low, cell.high - cell.low)

        # A signal that holds only a named cell gives up its place to it, and its name too.
        renamed = set()
        for wire in wires:
            sources = {cell for cell, _ in wire.operands[0][wire.low : wire.high]}
            operators = [cell for cell in sources if cell.is_operator]
            if all(cell.is_named for cell in operators):
                self._wiring.add(wire)
                del self.live[wire]
                if len(operators) == 1 and operators[0] not in renamed:
                    operators[0].place = wire.place
                    renamed.add(operators[0])

    def _terms(self, cell: Cell, most: int) -> int:
        """How many signals there are in `cell` written out. It stops counting above `most`."""
        if not cell.is_operator:
            return 1
        if cell.kind not in BITWISE:
            return most + 1
        terms = 0
        for run in (run for bits in self._needs(cell, {}) for run in runs(self.resolved(bits))):
            terms += self._terms(run.cell, most - terms)
            if terms > most:
                break
        return terms


def _can_be_cut(cell: Cell) -> bool:
    # Synthesis tools look for a whole word to be read into a register.
    return cell.kind in ("wire", "barrier") or (cell.kind == "register" and cell.detail is None)
