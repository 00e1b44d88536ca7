"""The prover's algebra, against trying every value of a few variables."""

from random import Random

import pytest

from hashfab.sim.formal._affine import (
    NonlinearNode,
    gate,
    relations,
    shared_relations,
    solution,
    where_high,
)

VARIABLES = 5
POINTS = range(1, 2 << VARIABLES, 2)


def at(wire, point):
    if isinstance(wire, NonlinearNode):
        return wire.table >> sum(at(each, point) << n for n, each in enumerate(wire.inputs)) & 1
    return bin(wire & point).count("1") % 2


@pytest.mark.parametrize("seed", range(40))
def test_gates_and_cases_are_exact(seed):
    random = Random(seed)
    wires = [0, 1, *(random.getrandbits(VARIABLES + 1) for _ in range(4))]
    truths = [[at(wire, point) for point in POINTS] for wire in wires]
    for _ in range(6):
        chosen = random.choices(range(len(wires)), k=random.randint(1, 3))
        table = random.getrandbits(1 << len(chosen))
        wires.append(wire := gate(table, [wires[n] for n in chosen]))
        rows = zip(*(truths[n] for n in chosen), strict=True)
        truths.append([table >> sum(bit << n for n, bit in enumerate(row)) & 1 for row in rows])
        assert [at(wire, point) for point in POINTS] == truths[-1]

        cases = list(where_high(wire))
        covered = [p for case in cases for p in POINTS if not any(at(zero, p) for zero in case)]
        assert sorted(covered) == [point for point in POINTS if at(wire, point)]
        assert all(at(wire, solution(case)) for case in cases)


def test_an_xor_made_of_other_gates_is_seen_through():
    a, b = 0b0110, 0b1101
    either, not_both = gate(0b1110, [a, b]), gate(0b0111, [a, b])
    assert gate(0b1000, [either, not_both]) == a ^ b


def values(expressions):
    points = range(1, 1 << max(2, max(expressions).bit_length()), 2)
    return {
        sum(at(expression, point) << n for n, expression in enumerate(expressions))
        for point in points
    }


@pytest.mark.parametrize("seed", range(40))
def test_shared_relations_are_all_that_both_sets_obey(seed):
    random = Random(seed)
    first, second = ([random.getrandbits(2 + seed % 2) for _ in range(6)] for _ in range(2))
    assert values(relations(first)) == values(first)
    closed = values(first) | values(second)
    origin = min(closed)
    while more := {origin ^ a ^ b for a in closed for b in closed} - closed:
        closed |= more
    shared = shared_relations(relations(first), second)
    assert values(shared) == closed
    assert shared_relations(shared, first) == shared
