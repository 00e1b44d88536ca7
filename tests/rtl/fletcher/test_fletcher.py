# amaranth: UnusedElaboratable=no
"""The Fletcher and Adler cores in every role, against the golden model and other people's sums."""

import zlib
from dataclasses import replace
from itertools import product

import pytest
from adler import message_with_adler
from driving import check_cycles, stream_values
from hdl import check_export_of_adders
from real_data import png_zlib_streams, read_json, reported_cases

from hashfab.golden import checksum
from hashfab.golden.catalogue import lookup
from hashfab.golden.errors import InputError
from hashfab.golden.parameters import FletcherAlgorithm
from hashfab.rtl import FletcherEngine, build_core
from hashfab.sim import check_core, measure, simulate, simulate_packets
from hashfab.sim.backends._players import verilog_simulator

NAMES = ("adler-32", "fletcher-16", "fletcher-32", "fletcher-32-bytes", "fletcher-64")
each_name = pytest.mark.parametrize("name", NAMES)
each_arch = pytest.mark.parametrize("arch", ["small", "fast"])


def lane_counts(*quick):
    swept = (pytest.param(n, marks=pytest.mark.sweep) for n in range(1, 17) if n not in quick)
    return pytest.mark.parametrize("lanes", [*quick, *swept])


@each_name
@each_arch
@lane_counts(1, 2, 3, 8)
def test_engine_follows_the_model(name, arch, lanes):
    check_core(FletcherEngine(name, data_width=8 * lanes, arch=arch), seed=lanes)


@each_name
@each_arch
@pytest.mark.parametrize("lanes", [1, 2, 4])
def test_one_clock_of_reset_is_a_lone_start(name, arch, lanes):
    engine = FletcherEngine(name, data_width=8 * lanes, arch=arch)
    word, stimulus = {"valid": 1, "data": 256**lanes - 2}, []
    for start, valid in product((0, 1), repeat=2):
        stimulus += [word | {"rst": 1, "start": start, "valid": valid}, word, {}, word, word]
        stimulus += [word] * engine.latency
    assert check_cycles(engine, stimulus) >= 20


@each_arch
@pytest.mark.parametrize(
    "name, role, options",
    [
        ("adler-32", "engine", {"data_width": 32, "byte_order": "big"}),
        ("fletcher-32", "engine", {"data_width": 40, "byte_order": "big"}),
        ("fletcher-32", "stream", {"data_width": 8}),
        ("fletcher-16", "stream", {"data_width": 32, "byte_order": "big"}),
        ("adler-32", "append", {"data_width": 24}),
        ("fletcher-32", "check", {"data_width": 24, "swap_trailer": True}),
    ],
)
def test_roles_and_options(name, role, options, arch):
    check_core(build_core(name, role=role, arch=arch, **options))


@each_arch
@pytest.mark.parametrize(
    "name, message, value",
    [
        ("adler-32", b"Wikipedia", 0x11E60398),
        ("fletcher-16", b"abcde", 0xC8F0),
        ("fletcher-32", b"abcde", 0xF04FC729),
        ("fletcher-32", b"abcdef", 0x56502D2A),
        ("fletcher-64", b"abcde", 0xC8C6C527646362C6),
    ],
)
def test_published_values(name, message, value, arch):
    assert simulate(FletcherEngine(name, arch=arch), message) == value


@each_arch
@pytest.mark.parametrize("name", ["adler32", "fletcher16", "fletcher32", "fletcher64"])
def test_vectors(vectors, name, arch):
    entries = read_json(vectors, "fletcher_adler.json")[name]
    assert len(entries) >= 3
    # Half of Adler-32's go on from the middle of some earlier message.
    starts = [int(entry.get("init", "1"), 16) for entry in entries]
    messages = [
        (b"" if start == 1 else message_with_adler(start)) + bytes.fromhex(entry["hex"])
        for start, entry in zip(starts, entries, strict=True)
    ]
    expected = [int(entry["value"], 16) for entry in entries]
    assert stream_values(name, messages, data_width=128, arch=arch) == expected


@each_arch
def test_inputs_that_broke_other_implementations(vectors, arch):
    cases = [c for c in reported_cases(vectors) if isinstance(c.algorithm, FletcherAlgorithm)]
    assert cases
    for case in cases:
        assert stream_values(case.algorithm, [case.data], data_width=32, arch=arch) == [
            case.expected
        ]


@pytest.mark.parametrize("arch", ["fast", pytest.param("small", marks=pytest.mark.sweep)])
def test_png_trailers(vectors, arch):
    streams = png_zlib_streams(vectors)
    assert len(streams) == 10
    options = {"data_width": 128, "arch": arch}
    appender = build_core("adler-32", role="append", **options)
    appended = simulate_packets(appender, [stream.data for stream in streams])
    assert [result.data for result in appended] == [stream.frame for stream in streams]


@pytest.mark.parametrize(
    "name, frame", [("adler-32", b"Wikipedia\x11\xe6\x03\x98"), ("fletcher-16", b"abcde\xf0\xc8")]
)
def test_trailer_byte_order(name, frame):
    size = lookup(name).width // 8
    swapped = frame[:-size] + frame[-size:][::-1]
    results = simulate_packets(build_core(name, role="check", data_width=16), [frame, swapped])
    assert [result.bad for result in results] == [False, True]


@pytest.mark.parametrize(
    "name, data_width, arch",
    [
        ("adler-32", 128, "fast"),
        ("adler-32", 128, "small"),
        ("fletcher-32", 128, "fast"),
        ("fletcher-16", 128, "small"),
        ("fletcher-32-bytes", 128, "small"),
        pytest.param("fletcher-32", 16, "small", marks=pytest.mark.sweep),
        pytest.param("fletcher-16", 8, "fast", marks=pytest.mark.sweep),
        pytest.param("fletcher-64", 128, "fast", marks=pytest.mark.sweep),
        pytest.param("adler-32", 8, "fast", marks=pytest.mark.sweep),
        pytest.param("adler-32", 8, "small", marks=pytest.mark.sweep),
    ],
)
def test_100_kb_of_ones(name, data_width, arch):
    message = b"\xff" * 100_000
    expected = zlib.adler32(message) if name == "adler-32" else checksum(name, message)
    engine = FletcherEngine(name, data_width=data_width, arch=arch)
    assert simulate(engine, message, simulator=verilog_simulator()) == expected


@pytest.mark.parametrize(
    "name, options",
    [
        ("adler-32", {}),
        ("adler-32", {"arch": "fast", "data_width": 56}),
        ("adler-32", {"role": "check", "data_width": 32}),
        ("fletcher-32", {"role": "stream", "arch": "fast", "data_width": 24}),
    ],
)
def test_exported_verilog(name, options):
    check_export_of_adders(build_core(name, **options))


@pytest.mark.sweep
@pytest.mark.parametrize("data_width", [8, 16])
def test_two_carry_chains_on_the_same_operands_can_be_placed(data_width):
    assert measure(FletcherEngine("fletcher-32", data_width=data_width), "ice40", seeds=1).fmax_mhz


def test_command_line(hashfab):
    outcome = hashfab("sim", "adler-32", "--text", "Wikipedia", "--arch", "fast")
    assert (outcome.code, outcome.out.split()[0]) == (0, "11e60398")


@pytest.mark.parametrize("role", ["engine", "stream", "append", "check"])
def test_too_wide_is_refused(refused, role):
    message = refused("export", "adler-32", "--role", role, "--data-width", 136)
    assert "1 to 16 whole bytes" in message and "8 to 128, not 136" in message


@pytest.mark.parametrize("data_width", [0, -8, 12, 4096, 8.0, "8", True])
def test_bad_width_is_refused(data_width):
    with pytest.raises(InputError, match=f"multiple of 8 from 8 to 128, not {data_width!r}"):
        FletcherEngine("fletcher-32", data_width=data_width)


@pytest.mark.parametrize(
    "algorithm", ["crc-32", "md5", replace(lookup("adler-32"), name="mine", modulus=65519)]
)
def test_other_algorithms_are_refused(algorithm):
    with pytest.raises(InputError, match="parameters of any of adler-32, fletcher-16"):
        FletcherEngine(algorithm)


def test_an_algorithm_may_be_renamed():
    engine = FletcherEngine(replace(lookup("adler-32"), name="zlib"))
    assert simulate(engine, b"abc") == zlib.adler32(b"abc")
