"""Plan a matrix product as layers of XOR gates, one LUT each.

Alone, a row that sums n terms takes (n - 1) / (k - 1) LUTs of k inputs, but rows have terms in
common. Layer by layer, take the group of up to k signals that saves the most across all rows and
make it one gate. A row uses a gate only if it can still finish in the layers that are left.

Some inputs may be *gated*: they count as zero while a control signal is high. A gate that reads any
of them spends one of its inputs on that signal.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from ._gf2 import ones, transpose

LUT_INPUTS = 4


class Gate(NamedTuple):
    """The XOR of some signals of the layer before. With one plain input it is a wire."""

    plain: tuple[int, ...]
    gated: tuple[int, ...] = ()

    @property
    def is_lut(self) -> bool:
        return len(self.plain) > 1 or bool(self.gated)


Layer = list[Gate]


def count_luts(layers: Sequence[Layer]) -> int:
    return sum(gate.is_lut for layer in layers for gate in layer)


def _inputs_used(terms: int, gated: int, lut_size: int) -> int:
    """The LUT inputs that a row takes in one layer: its terms, and the control of those gated."""
    return terms + -(-gated // (lut_size - 1))


def _room(layers: int, lut_size: int, spare_inputs: int) -> int:
    """How many inputs a row has in its last `layers` layers."""
    return (lut_size - spare_inputs) * lut_size ** (layers - 1) if layers > 0 else 1


def fewest_layers(row: int, gated: int, lut_size: int = LUT_INPUTS, spare_inputs: int = 0) -> int:
    inputs, layers = _inputs_used(row.bit_count(), (row & gated).bit_count(), lut_size), 1
    while inputs > _room(layers, lut_size, spare_inputs):
        layers += 1
    return layers


def usual_layers(rows: Sequence[int], gated: int, lut_size: int = LUT_INPUTS) -> int:
    """The layers that do for all rows but a rare deep one."""
    return sorted(fewest_layers(row, gated, lut_size) for row in rows)[len(rows) * 15 // 16]


class _LayerPlanner:
    """Chooses one layer's gates. Sets of signals and sets of rows are both bit masks."""

    def __init__(self, rows: Sequence[int], gated: int, room: Sequence[int], lut_size: int) -> None:
        self.terms = list(rows)  # for each row, the signals that no gate has taken yet
        self.users = transpose(rows, max(rows).bit_length())  # the same, for each signal
        self.gated = gated
        self.lut_size = lut_size
        self.room = room  # for each row, the most signals that it may pass to the next layer
        self.gates: list[list[int]] = [[] for _ in rows]

    def _take(self, group: int, rows: int) -> None:
        for row in ones(rows):
            self.terms[row] ^= group
            self.gates[row].append(group)
        for signal in ones(group):
            self.users[signal] ^= rows

    def _able(self, group: int, rows: int) -> int:
        """Those of `rows` that can use `group` and still finish in time."""
        for row in ones(rows):
            rest = self.terms[row] ^ group
            inputs = _inputs_used(rest.bit_count(), (rest & self.gated).bit_count(), self.lut_size)
            if len(self.gates[row]) + 1 + -(-inputs // self.lut_size) > self.room[row]:
                rows ^= 1 << row
        return rows

    def _most_shared(self, candidates: int, rows: int) -> int:
        """The candidates that stand in the most of `rows`, all counted at once."""
        digits: list[int] = []
        for row in ones(rows):
            carry = self.terms[row] & candidates
            for place, digit in enumerate(digits):
                digits[place], carry = digit ^ carry, digit & carry
            if carry:
                digits.append(carry)
        best = candidates if digits else 0
        for digit in reversed(digits):
            best = best & digit or best
        return best

    def _partners(self, group: int) -> int:
        """The signals that would still fit in one LUT with `group`."""
        free = self.lut_size - group.bit_count() - bool(group & self.gated)
        if free == 1 and not group & self.gated:
            return ~group & ~self.gated
        return ~group if free else 0

    def _best_group(self, seed: int, worth: int) -> tuple[int, int, int]:
        """Grow a group from one signal. Returns the XORs saved, the group and its rows."""
        group, rows, best = 1 << seed, self.users[seed], (0, 0, 0)
        while rows & rows - 1 and (partners := self._most_shared(self._partners(group), rows)):
            partner = partners.bit_length() - 1
            group, rows = group | 1 << partner, rows & self.users[partner]
            able = self._able(group, rows)
            saved = (group.bit_count() - 1) * able.bit_count() - (self.lut_size - 1)
            if saved >= max(worth, best[0]):
                best = saved, group, able
        return best

    def merge_twins(self) -> None:
        """Pair signals that stand in the same rows, as a state bit and the data bit it meets do."""
        twins = defaultdict(list)
        for signal, rows in enumerate(self.users):
            twins[rows].append(signal)
        for rows, signals in twins.items():
            if len(signals) == 2 and rows.bit_count() > 1:
                group = 1 << signals[0] | 1 << signals[1]
                self._take(group, self._able(group, rows))

    def share(self, worth: int) -> None:
        """Take every group that saves at least `worth` XORs, the best first."""
        # Savings only fall as gates are taken, so a stale entry is worked out again when it is top.
        queue = [(-self._best_group(seed, worth)[0], seed) for seed in range(len(self.users))]
        heapify(queue)
        while queue:
            promised, seed = heappop(queue)
            saved, group, rows = self._best_group(seed, worth)
            if saved:
                if saved >= -promised:
                    self._take(group, rows)
                heappush(queue, (-saved, seed))

    def _must_shrink(self, row: int) -> bool:
        rest = self.terms[row]
        count, gated = len(self.gates[row]) + rest.bit_count(), (rest & self.gated).bit_count()
        if self.room[row] == 1:
            return count > 1 or gated > 0
        return _inputs_used(count, gated, self.lut_size) > self.room[row]

    def finish(self, eager: bool) -> None:
        """Give each row gates of its own: those it needs and, if `eager`, any that are full."""
        for row in range(len(self.terms)):
            while (rest := self.terms[row]) and (
                self._must_shrink(row) or (eager and rest.bit_count() >= self.lut_size)
            ):
                group = 0
                for signal in [*ones(rest & self.gated), *ones(rest & ~self.gated)]:
                    group |= 1 << signal & self._partners(group)
                self._take(group, 1 << row)


def _gate(group: int, gated: int) -> Gate:
    return Gate(tuple(ones(group & ~gated)), tuple(ones(group & gated)))


def _plan(
    rows: Sequence[int],
    gated: int,
    pipelined: bool,
    twins_first: bool,
    lut_size: int,
    spare_inputs: int,
) -> list[Layer]:
    fewest = [fewest_layers(row, gated, lut_size, spare_inputs) for row in rows]
    # The placer can shorten one or two deep paths, so a rare deep row does not relax all the rest.
    usual = max(fewest) if pipelined else usual_layers(rows, gated, lut_size)
    deadlines = [max(usual, layers) for layers in fewest]
    layers: list[Layer] = []
    for done in range(max(deadlines) - 1):
        room = [_room(deadline - done - 1, lut_size, spare_inputs) for deadline in deadlines]
        planner = _LayerPlanner(rows, gated, room, lut_size)
        if twins_first and not done:
            planner.merge_twins()
        # A late gate of one row's own sits beside it. In one cycle, that is worth a LUT.
        planner.share(worth=lut_size if done and not pipelined else 1)
        # A signal that waits for a better partner costs a flip-flop in each stage of a pipeline.
        planner.finish(eager=pipelined)
        # Each gate and each signal passed on untouched is one signal of the new layer.
        gates: dict[Gate, int] = {}
        next_rows, next_gated = [], 0
        for groups, rest in zip(planner.gates, planner.terms, strict=True):
            row = 0
            for group in groups:
                row |= 1 << gates.setdefault(_gate(group, gated), len(gates))
            for signal in ones(rest):
                position = gates.setdefault(Gate((signal,)), len(gates))
                row |= 1 << position
                next_gated |= (gated >> signal & 1) << position
            next_rows.append(row)
        layers.append(list(gates))
        rows, gated = next_rows, next_gated
    return [*layers, [_gate(row, gated) for row in rows]]


@lru_cache(maxsize=256)
def plan(
    rows: tuple[int, ...],
    *,
    gated: int = 0,
    pipelined: bool = False,
    lut_size: int = LUT_INPUTS,
    spare_inputs: int = 0,
) -> list[Layer]:
    """The fewest layers of gates whose last outputs are the sums that `rows` select.

    Each gate of the last layer leaves `spare_inputs` of its LUT unused.
    """
    attempts = (False, True) if gated or not pipelined else (False,)
    return min(
        (_plan(rows, gated, pipelined, twins, lut_size, spare_inputs) for twins in attempts),
        key=count_luts,
    )
