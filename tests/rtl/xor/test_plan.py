from random import Random

import pytest

from hashfab.golden.catalogue import CRCS, lookup_crc
from hashfab.rtl.crc._algebra import shallow_recurrence
from hashfab.rtl.xor._blocks import in_blocks, plan_in_blocks
from hashfab.rtl.xor._gf2 import transpose
from hashfab.rtl.xor._plan import count_luts, plan


def selected_rows(layers, inputs):
    """What each output sums while the gates are open, and while they are shut."""
    signals = [(1 << bit, 1 << bit) for bit in range(inputs)]
    for layer in layers:
        sums = []
        for gate in layer:
            opened = shut = 0
            for signal in gate.plain + gate.gated:
                opened ^= signals[signal][0]
                shut ^= signals[signal][1] * (signal in gate.plain)
            sums.append((opened, shut))
        signals = sums
    return signals


def widest_gate(layer):
    return max(len(gate.plain + gate.gated) + bool(gate.gated) for gate in layer)


@pytest.mark.parametrize("lut_size", [4, 6])
@pytest.mark.parametrize("pipelined", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_a_plan_sums_its_rows_in_gates_that_fit_a_lut(seed, pipelined, lut_size):
    random = Random(seed)
    inputs = random.randint(1, 150)
    rows = tuple(random.getrandbits(inputs) for _ in range(random.randint(1, 40)))
    gated = random.getrandbits(inputs) if seed % 2 and not pipelined else 0
    layers = plan(rows, gated=gated, pipelined=pipelined, lut_size=lut_size)
    assert selected_rows(layers, inputs) == [(row, row & ~gated) for row in rows]
    assert max(map(widest_gate, layers)) <= lut_size


@pytest.mark.parametrize("lut_size", [4, 6])
@pytest.mark.parametrize("spare_inputs", [0, 1, 2])
@pytest.mark.parametrize("inputs", [1, 3, 9, 33, 64, 193, 600, 2048])
def test_blocks_sum_their_rows_and_leave_the_spare_inputs(inputs, spare_inputs, lut_size):
    random = Random(inputs)
    # No row reads the middle third, so some blocks are empty. So is one row, and two are alike.
    used = ~((1 << inputs // 3) - 1 << inputs // 3)
    rows = [random.getrandbits(inputs) & used for _ in range(6)]
    rows = (*rows, 0, rows[0], 1 << inputs - 1)
    layers = plan_in_blocks(rows, lut_size, spare_inputs)
    assert selected_rows(layers, inputs) == [(row, row) for row in rows]
    assert max(map(widest_gate, layers)) <= lut_size
    assert widest_gate(layers[-1]) <= lut_size - spare_inputs


@pytest.mark.parametrize(
    ("inputs", "lut_size", "block", "depth"),
    [(64, 4, 16, 2), (512, 4, 64, 3), (1024, 4, 128, 4), (864, 6, 216, 3)],
)
def test_only_one_sum_for_each_row_leaves_a_block(inputs, lut_size, block, depth):
    rows = tuple(transpose(shallow_recurrence(lookup_crc("crc-32"), inputs)[0].feed, 32))
    leaving = selected_rows(plan_in_blocks(rows, lut_size)[:depth], inputs)
    blocks = [(1 << block) - 1 << at for at in range(0, inputs, block)]
    assert {terms for terms, _ in leaving} == {row & mask for row in rows for mask in blocks}


@pytest.mark.parametrize(("count", "idle"), [(4, []), (8, [1, 3]), (16, [1, 3])])
def test_the_wires_into_each_level_of_a_deep_tree_get_a_cycle_to_themselves(count, idle):
    row = (1 << 4 * count) - 1
    layers = in_blocks([row], count, 4, 0)
    assert selected_rows(layers, 4 * count) == [(row, row)]
    assert [depth for depth, layer in enumerate(layers) if not count_luts([layer])] == idle


def test_rows_share_the_terms_that_they_have_in_common():
    rows = tuple(0b1111 | 0b111 << 4 + 3 * row for row in range(8))
    assert count_luts(plan(rows)) == 1 + len(rows)


@pytest.mark.parametrize("data_width", [8, 64])
@pytest.mark.parametrize("crc", CRCS[::9], ids=lambda crc: crc.name)
def test_the_fast_loop_reads_at_most_two_state_bits(crc, data_width):
    step, _ = shallow_recurrence(crc, data_width)
    assert max(map(int.bit_count, transpose(step.feedback, crc.width))) <= 2
