# amaranth: UnusedElaboratable=no
"""The FNV cores in every role, against the golden model and Noll's test suite."""

from dataclasses import replace
from itertools import product
from random import Random

import pytest
from driving import check_cycles, run_testbench, stream_values
from hdl import check_export_of_adders
from real_data import read_json, reported_cases

from hashfab.golden import checksum
from hashfab.golden.catalogue import lookup
from hashfab.golden.errors import InputError
from hashfab.golden.parameters import FnvAlgorithm
from hashfab.rtl import FnvEngine, build_core
from hashfab.rtl.fnv._cores import FnvKernel
from hashfab.sim import check_core, simulate

NAMES = ("fnv1a-32", "fnv1a-64", "fnv1-32", "fnv1-64")
SHAPES = [("small", 8), *(("fast", width) for width in (8, 16, 32, 64))]
each_arch = pytest.mark.parametrize("arch", ["small", "fast"])


def every_core(*quick):
    """Every algorithm at every shape; all but `quick` only in a sweep."""
    cores = [(name, *shape) for name, shape in product(NAMES, SHAPES)]
    marked = [pytest.param(*c, marks=() if c in quick else pytest.mark.sweep) for c in cores]
    return pytest.mark.parametrize("name, arch, data_width", marked)


@every_core(
    *(("fnv1a-32", *shape) for shape in SHAPES),
    ("fnv1a-64", "small", 8),
    ("fnv1a-64", "fast", 8),
    ("fnv1a-64", "fast", 64),
    ("fnv1-32", "small", 8),
    ("fnv1-32", "fast", 8),
    ("fnv1-64", "fast", 16),
)
def test_engine_follows_the_model(name, arch, data_width):
    check_core(FnvEngine(name, data_width=data_width, arch=arch), seed=data_width)


@pytest.mark.parametrize("arch, data_width", SHAPES[:3])
def test_power_up_and_one_clock_of_reset_are_a_lone_start(arch, data_width):
    engine = FnvEngine("fnv1a-32", data_width=data_width, arch=arch)
    word = {"valid": 1, "data": 2**data_width - 2}
    stimulus = [word] * (engine.latency + 2)
    for start, valid, gap in product((0, 1), repeat=3):
        stimulus += [word | {"rst": 1, "start": start, "valid": valid}, *[{}] * gap, word, {}]
        stimulus += [word] * engine.latency
    assert check_cycles(engine, stimulus) >= 20


@pytest.mark.parametrize("name, data_width", [("fnv1a-32", 8), ("fnv1a-64", 8), ("fnv1a-32", 16)])
def test_every_factor_in_every_lane(name, data_width):
    """Random bytes would miss some table entries. These make each lane multiply all 256 factors."""
    message = b""
    for factor in range(256):
        for _ in range(data_width // 8):
            message += bytes([checksum(name, message) % 256 ^ factor])
    engine = FnvEngine(name, data_width=data_width, arch="fast")
    assert simulate(engine, message) == checksum(name, message)


@pytest.mark.parametrize("name, lanes", [("fnv1a-32", 8), ("fnv1-32", 2)])
def test_kernel_takes_any_last_beat_after_any_dont_care(name, lanes):
    kernel, random = FnvKernel(lookup(name), lanes=lanes, arch="fast"), Random(0)
    beats, due, seen = [], {}, {}
    for full, used in product(range(3), range(lanes + 1)):
        beats.append((1, random.randbytes(lanes), random.getrandbits(lanes)))
        words = [random.randbytes(lanes) for _ in range(full + 1)]
        for number, word in enumerate(words):
            beats.append((number == 0, word, 2 ** (used if number == full else lanes) - 1))
        due[len(beats) - 1 + kernel.latency] = checksum(
            name, b"".join(words)[: full * lanes + used]
        )

    async def bench(ctx):
        ctx.set(kernel.valid, 1)
        for clock, (start, word, keep) in enumerate(beats + beats[-1:] * kernel.latency):
            ctx.set(kernel.start, start)
            ctx.set(kernel.data, int.from_bytes(word, "little"))
            ctx.set(kernel.keep, keep)
            seen[clock] = ctx.get(kernel.value)
            await ctx.tick()

    run_testbench(kernel, bench)
    assert {clock: seen[clock] for clock in due} == due


@pytest.mark.parametrize(
    "name, role, options",
    [
        ("fnv1a-32", "engine", {"arch": "fast", "data_width": 32, "byte_order": "big"}),
        ("fnv1a-32", "stream", {}),
        ("fnv1a-32", "stream", {"arch": "fast"}),
        ("fnv1a-32", "stream", {"arch": "fast", "data_width": 32, "byte_order": "big"}),
        ("fnv1a-64", "append", {}),
        ("fnv1a-32", "check", {"arch": "fast", "data_width": 16}),
    ],
)
def test_roles_and_options(name, role, options):
    check_core(build_core(name, role=role, **options))


@each_arch
@pytest.mark.parametrize("basis", [0, 2**32 - 1, 0x5A17C0DE])
def test_a_basis_of_ones_own(basis, arch):
    check_core(FnvEngine(replace(lookup("fnv1a-32"), name="seeded", basis=basis), arch=arch))


@each_arch
@pytest.mark.parametrize(
    "name, value", [("fnv1a-32", 0xBF9CF968), ("fnv1a-64", 0x85944171F73967E8)]
)
def test_published_values(name, value, arch):
    assert simulate(FnvEngine(name, arch=arch), b"foobar") == value


@pytest.mark.parametrize(
    "name, arch, data_width",
    [
        ("fnv1a-32", "small", 8),
        ("fnv1a-32", "fast", 32),
        pytest.param("fnv1a-32", "fast", 8, marks=pytest.mark.sweep),
        ("fnv1a-64", "small", 8),
        pytest.param("fnv1a-64", "fast", 64, marks=pytest.mark.sweep),
        pytest.param("fnv1-32", "fast", 64, marks=pytest.mark.sweep),
        pytest.param("fnv1-64", "small", 8, marks=pytest.mark.sweep),
    ],
)
def test_nolls_vectors(vectors, name, arch, data_width):
    entries = read_json(vectors, "fnv.json")["vectors"]
    assert len(entries) == 203
    messages = [bytes.fromhex(entry["hex"]) for entry in entries]
    expected = [int(entry[name.replace("-", "_")], 16) for entry in entries]
    assert stream_values(name, messages, data_width=data_width, arch=arch) == expected


@each_arch
def test_inputs_that_broke_other_implementations(vectors, arch):
    cases = [case for case in reported_cases(vectors) if isinstance(case.algorithm, FnvAlgorithm)]
    assert cases
    for case in cases:
        assert stream_values(case.algorithm, [case.data], arch=arch) == [case.expected]


@pytest.mark.parametrize(
    "name, options",
    [
        ("fnv1a-64", {}),
        ("fnv1a-32", {"arch": "fast"}),
        ("fnv1a-32", {"role": "stream", "arch": "fast", "data_width": 16}),
        pytest.param("fnv1-64", {"arch": "fast"}, marks=pytest.mark.sweep),
        pytest.param("fnv1a-64", {"arch": "fast", "data_width": 64}, marks=pytest.mark.sweep),
    ],
)
def test_exported_verilog(name, options):
    check_export_of_adders(build_core(name, **options))


def test_command_line(hashfab):
    options = ["--arch", "fast", "--data-width", 16]
    outcome = hashfab("sim", "fnv1a-32", "--text", "foobar", *options)
    assert (outcome.code, outcome.out.split()[0]) == (0, "bf9cf968")


@pytest.mark.parametrize("role", ["engine", "stream"])
@pytest.mark.parametrize("data_width", [24, 128])
def test_other_widths_are_refused(refused, role, data_width):
    options = ["--role", role, "--arch", "fast", "--data-width", data_width]
    message = refused("export", "fnv1a-32", *options)
    assert "1, 2, 4 or 8 bytes" in message and f"32 or 64, not {data_width}" in message


@pytest.mark.parametrize("role", ["engine", "stream"])
def test_small_is_one_byte_wide(refused, role):
    message = refused("export", "fnv1a-64", "--role", role, "--data-width", 32)
    assert "choose data width 8, or arch fast for 32" in message


@pytest.mark.parametrize("data_width", [0, -8, 12, 4096, 8.0, "8", True])
def test_bad_width_is_refused(data_width):
    with pytest.raises(InputError, match=f"16, 32 or 64, not {data_width!r}"):
        FnvEngine("fnv1a-32", data_width=data_width)


@pytest.mark.parametrize(
    "algorithm",
    ["crc-32", "md5", replace(lookup("fnv1a-32"), prime=31), replace(lookup("fnv1a-32"), width=16)],
)
def test_other_algorithms_are_refused(algorithm):
    with pytest.raises(InputError, match="width and prime of any of fnv1-32, fnv1a-32"):
        FnvEngine(algorithm)


@pytest.mark.parametrize("basis", [-1, 2**32])
def test_a_basis_must_fit(basis):
    with pytest.raises(InputError, match="must fit in 32 unsigned bits"):
        FnvEngine(replace(lookup("fnv1a-32"), basis=basis))
