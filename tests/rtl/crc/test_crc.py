# amaranth: UnusedElaboratable=no
import zlib
from dataclasses import replace
from random import Random

import pytest
from amaranth import Module, ResetInserter, Signal
from amaranth.lib.crc import Algorithm
from amaranth.lib.crc.catalog import CRC16_MODBUS
from custom_crcs import random_crc
from driving import run_testbench
from real_data import codewords, reported_cases

from hashfab.golden.catalogue import CRCS
from hashfab.golden.errors import InputError
from hashfab.golden.parameters import CrcAlgorithm
from hashfab.rtl import CrcEngine, CrcStep, build_core
from hashfab.sim import check_core, simulate

ARCHS = ("small", "fast")


@pytest.mark.parametrize("arch", ARCHS)
@pytest.mark.parametrize("crc", CRCS, ids=lambda crc: crc.name)
def test_every_catalogue_entry_gives_its_published_check_value(crc, arch):
    assert simulate(CrcEngine(crc, arch=arch), b"123456789") == crc.check


@pytest.mark.sweep
@pytest.mark.parametrize("crc", CRCS, ids=lambda crc: crc.name)
def test_every_catalogue_entry_has_a_shallow_basis_at_64_bits(crc):
    check_core(CrcEngine(crc, data_width=64, arch="fast"))


@pytest.mark.parametrize("name", ["crc-64/xz", "crc-32/autosar", "crc-8/gsm-b"])
def test_a_generator_with_repeated_factors_takes_several_companion_blocks(name):
    check_core(CrcEngine(name, data_width=64, arch="fast"))


@pytest.mark.parametrize("arch", ARCHS)
@pytest.mark.parametrize(
    ("data_width", "crc_width"),
    [(1, 1), (1, 32), (3, 2), (3, 17), (8, 128), (11, 5), (11, 33), (24, 24), (64, 7), (512, 16)],
)
def test_custom_engine_through_idle_cycles_back_to_back_messages_and_reset(
    data_width, crc_width, arch
):
    seed = 1000 * data_width + crc_width
    crc = random_crc(Random(seed), crc_width)
    check_core(CrcEngine(crc, data_width=data_width, arch=arch), seed=seed)


@pytest.mark.parametrize("arch", ARCHS)
@pytest.mark.parametrize("seed", range(12))
def test_options_in_any_mixture(seed, arch):
    random = Random(seed)
    crc = random_crc(random, random.randint(1, 40))
    options = {"match": seed & 1, "resumable": seed & 2, "data_width": random.randint(1, 40)}
    if seed >= 8:
        options |= {"byte_order": "big", "data_width": 8 * random.randint(1, 5)}
    check_core(CrcEngine(crc, arch=arch, **options), seed=seed)


@pytest.mark.parametrize("arch", ARCHS)
@pytest.mark.parametrize(
    ("role", "data_width", "options"),
    [
        ("step", 24, {}),
        ("engine", 5, {"match": True}),
        ("engine", 64, {"match": True, "resumable": True}),
        ("stream", 40, {}),
    ],
)
def test_gates_planned_for_six_input_luts(role, data_width, options, arch):
    options = options | {"role": role, "data_width": data_width, "arch": arch}
    check_core(build_core(random_crc(Random(data_width), 24), lut_size=6, **options))


def test_six_input_luts_shorten_the_pipeline():
    four, six = (CrcEngine("crc-32", data_width=256, arch="fast", lut_size=k) for k in (4, 6))
    assert six.latency < four.latency


@pytest.mark.parametrize("data_width", [1, 3, 11, 24, 64, 512])
@pytest.mark.parametrize("refin", [False, True])
def test_step_is_the_serial_lfsr_many_times_over(refin, data_width):
    crc = replace(random_crc(Random(data_width), 21), refin=refin)
    check_core(CrcStep(crc, data_width=data_width))


@pytest.mark.sweep
@pytest.mark.parametrize("arch", ARCHS)
def test_widest_word(arch):
    message = Random(0).randbytes(3 * 256)
    assert simulate(CrcEngine("crc-32", data_width=2048, arch=arch), message) == zlib.crc32(message)


def in_hardware(sample, arch):
    size = 8 * len(sample.data) if sample.bits is None else len(sample.bits)
    width = next(width for width in (32, 24, 16, 8, 7, 5, 3, 1) if size % width == 0)
    engine = CrcEngine(sample.algorithm, data_width=width, arch=arch)
    return simulate(engine, sample.data or b"", bits=sample.bits)


@pytest.mark.parametrize("arch", ARCHS)
def test_cases_that_other_cores_got_wrong(vectors, arch):
    cases = [case for case in reported_cases(vectors) if isinstance(case.algorithm, CrcAlgorithm)]
    assert len(cases) > 20
    assert {c.label: in_hardware(c, arch) for c in cases} == {c.label: c.expected for c in cases}


@pytest.mark.sweep
def test_published_codewords(vectors):
    samples = codewords(vectors)
    assert [in_hardware(s, "small") for s in samples] == [s.expected for s in samples]


@pytest.mark.parametrize("arch", ARCHS)
def test_resuming_goes_on_as_zlib_does(arch):
    engine = CrcEngine("crc-32", data_width=16, arch=arch, resumable=True)
    assert simulate(engine, b"ware", resume_from=zlib.crc32(b"hard")) == zlib.crc32(b"hardware")


def run_cycles(design, engine, cycles, output):
    """`output` once the engine has had the inputs of `cycles`, from power-up with no reset."""
    seen = []

    async def testbench(ctx):
        for inputs in [*cycles, *[[]] * (engine.latency - 1)]:
            for signal, value in inputs:
                ctx.set(signal, value)
            await ctx.tick()
            for signal, _ in inputs:
                ctx.set(signal, 0)
        seen.append(ctx.get(output))

    run_testbench(design, testbench)
    return seen[0]


def byte_cycles(engine, message):
    return [[(engine.valid, 1), (engine.data, byte)] for byte in message]


@pytest.mark.parametrize("arch", ARCHS)
@pytest.mark.parametrize(("trailer", "matches"), [("2639f4cb", 1), ("2639f4ca", 0)])
def test_match_flags_a_codeword_straight_after_power_up(arch, trailer, matches):
    engine = CrcEngine("crc-32", arch=arch, match=True)
    cycles = byte_cycles(engine, b"123456789" + bytes.fromhex(trailer))
    assert run_cycles(engine, engine, cycles, engine.match) == matches


@pytest.mark.parametrize("arch", ARCHS)
def test_a_reset_inserted_by_the_user_begins_a_message(arch):
    engine, clear, design = CrcEngine("crc-32", arch=arch), Signal(), Module()
    design.submodules.engine = ResetInserter(clear)(engine)
    cycles = [*byte_cycles(engine, b"old"), [(clear, 1)], *byte_cycles(engine, b"new")]
    assert run_cycles(design, engine, cycles, engine.value) == zlib.crc32(b"new")


def test_takes_amaranths_algorithms():
    engine = CrcEngine(CRC16_MODBUS)
    assert engine.algorithm.name == "CRC-16/MODBUS"
    custom = Algorithm(
        crc_width=9,
        polynomial=0x119,
        initial_crc=0x55,
        reflect_input=False,
        reflect_output=True,
        xor_output=3,
    )
    assert simulate(CrcEngine(custom), b"123456789") == custom(8).compute(b"123456789")


def test_small_has_a_latency_of_one_at_any_width():
    assert {CrcEngine("crc-32", data_width=width).latency for width in (1, 8, 512)} == {1}


@pytest.mark.parametrize(
    ("algorithm", "options", "message"),
    [
        ("crc-32", {"data_width": 0}, "data width must be 1 to 2048 bits, not 0"),
        ("crc-32", {"data_width": 2049}, "data width must be 1 to 2048 bits, not 2049"),
        ("crc-32", {"data_width": 8.0}, "data width must be 1 to 2048 bits, not 8.0"),
        ("crc-32", {"arch": "tiny"}, "arch must be small or fast, not 'tiny'"),
        ("crc-32", {"lut_size": 5}, "LUT size must be 4 or 6 inputs, not 5"),
        ("adler-32", {"lut_size": 6.0}, "LUT size must be 4 or 6 inputs, not 6.0"),
        ("crc-32", {"role": "sink"}, "role must be step, engine, stream, append or check"),
        ("crc-32", {"byte_order": "big", "data_width": 11}, "needs whole bytes, not 11"),
        ("crc-32", {"role": "step", "match": True}, "role step has no option match"),
        ("adler-32", {"role": "step"}, "role step is for CRCs only"),
        ("adler-32", {"resumable": True}, "option resumable is for CRCs, internet"),
        ("sha256", {}, "has a golden model but no hardware"),
    ],
)
def test_refusals(algorithm, options, message):
    with pytest.raises(InputError, match=message):
        build_core(algorithm, **options)
