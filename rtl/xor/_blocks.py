"""Plan a wide pipeline block by block, so that its wires stay short.

Gates shared across a whole word tie every input to every other, and the wires cross the chip. So
each block of neighbouring inputs is summed apart, down to one signal for each row, and a tree adds
up the blocks. That shares fewer gates, but a block's gates can lie together, and only wires with a
single load leave it. Those are the longest, so in a deep tree each gets a cycle to itself.
"""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

from ._plan import Gate, Layer, plan

_NARROW_INPUTS = 64
_WIDE_INPUTS = 192


def _block_count(inputs: int, lut_size: int) -> int:
    """A block is about as many inputs as three layers can sum, or two layers in a narrow word."""
    if inputs <= _NARROW_INPUTS:
        count = -(-inputs // lut_size**2)
        return count if count > 2 else 1
    if inputs <= _WIDE_INPUTS:
        return 1  # two or three blocks are larger than the whole, and no faster
    count = round(inputs / lut_size**3)
    # With many blocks the tree has the longest wires, so each block may as well share more.
    return count if count <= 2 * lut_size else -(-count // 2)


def _wires(signals: int) -> Layer:
    return [Gate((signal,)) for signal in range(signals)]


def _side_by_side(plans: Sequence[Sequence[Layer]], starts: Sequence[int]) -> list[Layer]:
    """One plan that runs all of `plans`, each on the inputs from its own start."""
    layers = []
    for depth in range(max(map(len, plans))):
        layer: Layer = []
        firsts = []
        for own, start in zip(plans, starts, strict=True):
            firsts.append(len(layer))
            gates = own[depth] if depth < len(own) else _wires(len(own[-1]))
            layer += (Gate(tuple(start + signal for signal in gate.plain)) for gate in gates)
        layers.append(layer)
        starts = firsts
    return layers


def in_blocks(rows: Sequence[int], count: int, lut_size: int, spare_inputs: int) -> list[Layer]:
    """As a pipelined `plan`, but no gate before the tree reads from two of the `count` blocks."""
    edges = [max(rows).bit_length() * block // count for block in range(count + 1)]
    plans, sums, signals = [], [0] * len(rows), 0
    for start, end in pairwise(edges):
        pieces = [row >> start & (1 << end - start) - 1 for row in rows]
        distinct = tuple(sorted(set(pieces) - {0}))
        plans.append(plan(distinct, pipelined=True, lut_size=lut_size) if distinct else [[]])
        for row, piece in enumerate(pieces):
            if piece:
                sums[row] |= 1 << signals + distinct.index(piece)
        signals += len(distinct)
    tree = plan(tuple(sums), pipelined=True, lut_size=lut_size, spare_inputs=spare_inputs)
    layers = _side_by_side(plans, edges[:-1])
    for layer in tree:
        layers += [_wires(len(layers[-1])), layer] if count > lut_size else [layer]
    return layers


def plan_in_blocks(rows: tuple[int, ...], lut_size: int, spare_inputs: int = 0) -> list[Layer]:
    """A pipelined plan in as many blocks as suit a data word of its width."""
    inputs = max(rows).bit_length()
    whole = partial(plan, rows, pipelined=True, lut_size=lut_size, spare_inputs=spare_inputs)
    if (count := _block_count(inputs, lut_size)) == 1:
        return whole()
    layers = in_blocks(rows, count, lut_size, spare_inputs)
    # A narrow word gains too little speed to be worth another layer.
    return min(layers, whole(), key=len) if inputs <= _NARROW_INPUTS else layers
