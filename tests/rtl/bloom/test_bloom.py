# amaranth: UnusedElaboratable=no
"""The Bloom filter unit: its answers, its timing, and its exported Verilog."""

from itertools import pairwise
from random import Random

import pytest
from bloom_keys import KEY_KINDS, formula, members_and_strangers
from driving import run_testbench
from hdl import lint
from installed import require

from hashfab.golden.bloom_model import BloomModel
from hashfab.golden.bloom_parameters import BloomParameters
from hashfab.golden.errors import InputError, MismatchError
from hashfab.rtl import BloomOperation, BloomUnit, to_verilog
from hashfab.rtl.export import to_design
from hashfab.sim import check_core, run_bench, simulate_bloom
from hashfab.sim.backends import design_player, netlist_design
from hashfab.sim.backends._bursts import Burst
from hashfab.sim.backends._players import core_player, verilog_simulator
from hashfab.sim.checks._core import check_playing
from hashfab.toolchain import DEVICES, synthesise

QUERY, ADD, CLEAR = BloomOperation
SMALL = BloomParameters(size=96, hashes=3)


def preloaded(parameters, keys):
    model = BloomModel(parameters)
    for key in keys:
        model.add(key)
    return BloomUnit(parameters, contents=model.contents)


def swept(*values):
    return pytest.param(*values, marks=pytest.mark.sweep)


@pytest.mark.parametrize(
    "size, hashes, key_width",
    [
        (8, 1, 1),
        (16, 2, 8),
        (512, 4, 32),
        (96, 3, 33),
        (64, 2, 64),
        (64, 2, 96),
        (64, 2, 128),
        (256, 32, 32),
        swept(16384, 4, 32),
        swept(1 << 17, 1, 20),
    ],
)
def test_follows_the_model(size, hashes, key_width):
    check_core(BloomUnit(BloomParameters(size=size, hashes=hashes, key_width=key_width)))


def test_the_check_notices_other_hashes():
    other = BloomUnit(BloomParameters(size=96, hashes=3, key_width=33))
    with pytest.raises(MismatchError, match="the golden model does not"):
        check_playing(BloomUnit(SMALL), core_player(other))


def test_a_request_sees_the_one_on_the_clock_before():
    requests = [(QUERY, 5), (ADD, 5), (QUERY, 5), (ADD, 6), (ADD, 6), (CLEAR, 6), (QUERY, 6)]
    assert simulate_bloom(BloomUnit(SMALL), requests) == [0, 0, 1, 0, 1, 1, 0]


@pytest.mark.parametrize(
    "parameters", [SMALL, BloomParameters(size=8, hashes=1, key_width=128)], ids=str
)
def test_one_key_a_clock_and_the_stated_timing(parameters):
    unit, taken, answered = BloomUnit(parameters), [], []
    operations = [ADD, QUERY] * 20 + [CLEAR, CLEAR, QUERY]

    async def testbench(context):
        context.set(unit.o.ready, 1)
        for clock in range(50 + 2 * unit.clear_clocks + unit.latency):
            context.set(unit.i.valid, len(taken) < len(operations))
            context.set(unit.i.payload.operation, [*operations, QUERY][len(taken)])
            *_, into, out = await context.tick().sample(unit.i.valid & unit.i.ready, unit.o.valid)
            taken.extend([clock] * into)
            answered.extend([clock] * out)

    run_testbench(unit, testbench)
    pauses = [later - clock - 1 for clock, later in pairwise(taken)]
    assert pauses == [0] * 40 + [unit.clear_clocks] * 2
    assert answered == [clock + unit.latency for clock in taken]


def test_a_clear_reaches_every_bit_of_every_bank():
    """A bit left set shows only to a key whose other bits are set, so set those first."""
    parameters = BloomParameters(size=16, hashes=2)
    model = BloomModel(parameters)
    key_at = {tuple(model.indices(key)): key for key in range(1000)}
    unit = preloaded(parameters, key_at.values())
    assert unit.contents.bits == b"\xff\xff"
    requests = []
    for bank in range(2):
        row = [key_at[(0, at) if bank else (at, 0)] for at in range(8)]
        # The first key of a row finds no bit set, so go along it both ways.
        for keys in row, row[::-1]:
            requests += [(CLEAR, 0), *((ADD, key) for key in keys)]
    answers = zip(requests, simulate_bloom(unit, requests), strict=True)
    assert [found for (operation, _), found in answers if operation == ADD] == [False] * 32


@pytest.mark.parametrize("stalled", [False, True], ids=["flowing", "stalled"])
def test_reset_on_any_clock_empties_it(stalled):
    """Adds are in the pipeline, or a wipe is part done, when one cycle of reset comes."""
    unit = BloomUnit(BloomParameters(size=8, hashes=1))
    keys, ready, bursts = range(24), {"m_axis_tready": 1}, []

    def offered(operation, key, **others):
        return {"s_axis_tvalid": 1, "s_axis_tuser": operation, "s_axis_tdata": key} | others

    waits = range(unit.clear_clocks + 3)
    for wait in waits:
        bursts += [Burst(offered(ADD, key, **ready), sample=False) for key in keys]
        bursts.append(Burst(offered(CLEAR if wait % 2 else ADD, 99, **ready), sample=False))
        bursts += [Burst({"m_axis_tready": not stalled}, sample=False)] * wait
        bursts.append(Burst({"rst": 1}, sample=False))
        bursts += [Burst(offered(QUERY, key, **ready)) for key in keys]
        bursts.append(Burst(ready, unit.latency + 2))
    answers = [sample["m_axis_tdata"] for sample in core_player(unit)(bursts)]
    assert answers == [0] * len(keys) * len(waits)


def test_it_starts_with_what_software_put_in():
    keys = Random(0).sample(range(1 << 32), 15)
    unit = preloaded(SMALL, keys)
    queries = [(QUERY, key) for key in keys]
    assert simulate_bloom(unit, [*queries, (CLEAR, keys[0]), *queries]) == [1] * 16 + [0] * 15
    check_core(unit)


@pytest.mark.parametrize("kind", KEY_KINDS)
def test_no_false_negative_and_false_positives_by_the_formula(kind):
    members, strangers = members_and_strangers(kind, 2800, 3000)
    requests = [(ADD, key) for key in members] + [(QUERY, key) for key in members + strangers]
    answers = simulate_bloom(BloomUnit(BloomParameters()), requests, simulator=verilog_simulator())
    assert all(answers[2800:5600])
    assert 1 / 1.5 < sum(answers[5600:]) / 3000 / formula(16384, 4, 2800) < 1.5


@pytest.mark.parametrize(
    "unit",
    [BloomUnit(BloomParameters(size=1024)), preloaded(SMALL, range(9))],
    ids=["empty", "full"],
)
def test_exported_verilog(unit):
    lint(to_verilog(unit))
    run_bench(unit)


@pytest.mark.sweep
@pytest.mark.parametrize(
    "device, size, hashes, block_rams",
    [
        ("ice40", 16384, 4, 8),
        ("ice40", 256, 1, 1),
        ("ice40", 512, 1, 2),
        ("ice40", 16384, 1, 8),
        ("ecp5", 16384, 4, 4),
        ("ecp5", 32768, 1, 2),
    ],
)
def test_a_preloaded_netlist_is_right_and_in_block_ram(device, size, hashes, block_rams, tmp_path):
    """The check's random keys meet a row that is being written dozens of times."""
    require("iverilog")  # Verilator has no X
    unit = preloaded(BloomParameters(size=size, hashes=hashes), range(size // 16))
    design = to_design(unit, device=device)
    netlist = synthesise(design, DEVICES[device], tmp_path)
    assert netlist.block_rams == block_rams
    check_playing(unit, design_player(netlist_design(design, netlist), "icarus"))


@pytest.mark.parametrize("index_width", [3, 8, 9, 12, 13])
def test_each_copy_of_a_bank_starts_with_every_bit(index_width):
    parameters = BloomParameters(size=1 << index_width, hashes=1)
    unit = preloaded(parameters, range(parameters.size // 4))
    model, keys = BloomModel.from_contents(unit.contents), range(0, parameters.size, 8)[:200]
    assert simulate_bloom(unit, [(QUERY, key) for key in keys]) == [key in model for key in keys]


@pytest.mark.parametrize(
    "request_, message", [((ADD, 1 << 32), "key width is 32"), ((3, 0), "BloomOperation, not 3")]
)
def test_bad_requests_are_refused(request_, message):
    with pytest.raises(InputError, match=message):
        simulate_bloom(BloomUnit(SMALL), [request_])


def test_contents_of_another_shape_are_refused():
    with pytest.raises(InputError, match=r"are for 96 bits, 3 hashes.* has 16384 bits"):
        BloomUnit(BloomParameters(), contents=BloomModel(SMALL).contents)
