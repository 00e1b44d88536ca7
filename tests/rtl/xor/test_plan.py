from random import Random

import pytest

from hashfab.golden.catalogue import CRCS
from hashfab.rtl.crc._algebra import shallow_recurrence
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


@pytest.mark.parametrize("pipelined", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_a_plan_sums_its_rows_in_gates_that_fit_a_lut(seed, pipelined):
    random = Random(seed)
    inputs = random.randint(1, 150)
    rows = tuple(random.getrandbits(inputs) for _ in range(random.randint(1, 40)))
    gated = random.getrandbits(inputs) if seed % 2 and not pipelined else 0
    layers = plan(rows, gated=gated, pipelined=pipelined)
    assert selected_rows(layers, inputs) == [(row, row & ~gated) for row in rows]
    assert all(len(g.plain + g.gated) + bool(g.gated) <= 4 for layer in layers for g in layer)


def test_rows_share_the_terms_that_they_have_in_common():
    rows = tuple(0b1111 | 0b111 << 4 + 3 * row for row in range(8))
    assert count_luts(plan(rows)) == 1 + len(rows)


@pytest.mark.parametrize("data_width", [8, 64])
@pytest.mark.parametrize("crc", CRCS[::9], ids=lambda crc: crc.name)
def test_the_fast_loop_reads_at_most_two_state_bits(crc, data_width):
    step, _ = shallow_recurrence(crc, data_width)
    assert max(map(int.bit_count, transpose(step.feedback, crc.width))) <= 2
