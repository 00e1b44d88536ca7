# amaranth: UnusedElaboratable=no
"""The Internet checksum, the byte sums, XOR and UBX in every role."""

from itertools import product

import pytest
from driving import check_cycles, stream_values
from hdl import check_export_of_adders
from internet_packets import EDGES, captured_checksums, reported_values, scapy_checksums

from hashfab.golden import checksum, format_value, lookup
from hashfab.golden.errors import InputError
from hashfab.rtl import SumEngine, build_core
from hashfab.sim import check_core, simulate, simulate_packets

SUMS = ("internet", "sum-8", "lrc-8", "xor-8")
NAMES = (*SUMS, "ubx")
ROLES = ("engine", "stream", "append", "check")
each_arch = pytest.mark.parametrize("arch", ["small", "fast"])


def swept(*values):
    return pytest.param(*values, marks=pytest.mark.sweep)


@each_arch
@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("lanes", [1, 2, 7, *map(swept, (3, 4, 8, 17, 64))])
def test_engine_follows_the_model(name, arch, lanes):
    check_core(build_core(name, data_width=8 * lanes, arch=arch), seed=lanes)


@each_arch
@pytest.mark.parametrize(
    "name, role, options",
    [
        ("internet", "engine", {"data_width": 16, "resumable": True}),
        ("internet", "engine", {"data_width": 40, "resumable": True, "byte_order": "big"}),
        ("lrc-8", "engine", {"data_width": 32, "resumable": True}),
        ("xor-8", "engine", {"resumable": True}),
        ("internet", "stream", {"data_width": 64, "resumable": True}),
        ("internet", "append", {"data_width": 24}),
        ("internet", "check", {"data_width": 8, "swap_trailer": True}),
        ("sum-8", "append", {"data_width": 16, "resumable": True}),
        ("xor-8", "check", {"data_width": 40, "byte_order": "big"}),
        ("ubx", "stream", {"data_width": 48}),
        ("sum-8 xorout=0x55", "check", {"skip": 1}),
        ("lrc-8 addout=0x35 xorout=0x80", "engine", {"data_width": 16, "resumable": True}),
        ("internet xorout=0x12ff", "engine", {"data_width": 16, "resumable": True}),
        *(swept(name, role, {"data_width": 24}) for name, role in product(NAMES, ROLES[1:])),
        swept("internet", "check", {"data_width": 512}),
        swept("ubx", "append", {"data_width": 512}),
    ],
)
def test_roles_and_options(name, role, options, arch):
    check_core(build_core(name, role=role, arch=arch, **options))


@pytest.mark.sweep
@pytest.mark.parametrize("name", NAMES)
def test_the_widest_bus(name):
    messages = [b"\xff" * 768, bytes(range(256)) + b"\xfe" * 255, b"\x01"]
    values = stream_values(name, messages, data_width=2048, arch="fast")
    assert values == [checksum(name, message) for message in messages]


@each_arch
@pytest.mark.parametrize("name, resumable", [("internet", True), ("lrc-8", True), ("ubx", False)])
@pytest.mark.parametrize("lanes", [1, 2, 16])
def test_one_clock_of_reset_is_a_lone_start(name, resumable, arch, lanes):
    engine = build_core(name, data_width=8 * lanes, arch=arch, resumable=resumable)
    word, stimulus = {"valid": 1, "data": 256**lanes - 2}, []
    word |= {"resume_from": 0x5A} if resumable else {}
    for start, valid in product((0, 1), repeat=2):
        stimulus += [word | {"rst": 1, "start": start, "valid": valid}, word, {}, word, word]
        stimulus += [word] * engine.latency
    assert check_cycles(engine, stimulus) >= 20


@each_arch
@pytest.mark.parametrize("data_width", [8, 16, 24, 64])
def test_edges_of_ones_complement(data_width, arch):
    values = stream_values("internet", list(EDGES), data_width=data_width, arch=arch)
    assert values == list(EDGES.values())


@each_arch
@pytest.mark.parametrize("data_width", [512, swept(16), swept(64)])
def test_64_kb_of_ones_at_full_rate(data_width, arch):
    engine = SumEngine("internet", data_width=data_width, arch=arch)
    words = [{"valid": 1, "data": (1 << data_width) - 1}] * (8 * 65536 // data_width)
    assert check_cycles(engine, words + [{}] * engine.latency) == len(words)


@each_arch
def test_64_kb_of_ones_in_packets(arch):
    messages = [b"\xff" * 65536, b"\xff" * 65535]
    assert stream_values("internet", messages, data_width=512, arch=arch) == [0x0000, 0x00FF]


@each_arch
@pytest.mark.filterwarnings("ignore:.*augmented form")
def test_reported_values(vectors, arch):
    for algorithm, message, value in reported_values(vectors):
        assert simulate(build_core(algorithm, arch=arch), message) == value


def check_internet(fields, **options):
    """Each checksum comes out with its field zero, and zero comes out with the field filled."""
    core = build_core("internet", role="stream", resumable=True, **options)
    for field in fields:
        seed = checksum("internet", field.pseudo_header)
        results = simulate_packets(core, [field.zeroed, field.sent], resume_from=seed)
        assert [result.value for result in results] == [field.value, 0], field.protocol


@each_arch
def test_captured_packets(vectors, arch):
    check_internet(captured_checksums(vectors), data_width=32, arch=arch)


@each_arch
def test_scapy_agrees(arch):
    check_internet(scapy_checksums(8), data_width=64, arch=arch)


@pytest.mark.parametrize(
    "name, frame",
    [
        ("internet", "0001f203f4f5f6f7 220d"),  # RFC 1071, section 3
        ("ubx", "0a040000 0e34"),  # the poll for MON-VER, after its sync bytes
    ],
)
def test_trailer_byte_order(name, frame):
    frame = bytes.fromhex(frame)
    (appended,) = simulate_packets(build_core(name, role="append", data_width=16), [frame[:-2]])
    assert appended.data == frame
    frames = [frame, frame[:-2] + frame[-2:][::-1]]
    results = simulate_packets(build_core(name, role="check", data_width=16), frames)
    assert [result.bad for result in results] == [False, True]


@pytest.mark.parametrize(
    "name, options",
    [
        ("internet", {"data_width": 16}),
        ("internet", {"role": "stream", "arch": "fast", "data_width": 40, "resumable": True}),
        swept("ubx", {"role": "append", "data_width": 32}),
        swept("lrc-8", {"role": "check", "data_width": 16}),
        swept("xor-8", {"arch": "fast", "data_width": 64}),
    ],
)
def test_exported_verilog(name, options):
    check_export_of_adders(build_core(name, **options))


@pytest.mark.parametrize("name", ["internet", *map(swept, NAMES[1:])])
def test_the_commands_know_it(hashfab, tmp_path, name):
    check = format_value(name, lookup(name).check)
    assert check in hashfab("list", name).out
    for command in "sum", "sim":
        assert hashfab(command, name, "--text", "123456789").out == f"{check}  (text)\n"
    assert hashfab("export", name, "--data-width", 16, "-o", tmp_path / "core.v").code == 0
    assert hashfab("verify", name, tmp_path / "core.v").out.startswith("PASS")


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["internet", "--data-width", 12], "must be a multiple of 8, not 12"),
        (["ubx", "--data-width", 12], "multiple of 8 from 8 to 2048, not 12"),
        (["xor-8", "--match"], "option match is for CRCs only"),
        (["ubx", "--resumable"], "option resumable is for CRCs, internet"),
        (["fnv1a-128"], "golden model but no hardware"),
    ],
)
def test_what_cannot_be_built_is_refused(refused, arguments, message):
    assert message in refused("export", *arguments)


def test_other_algorithms_are_refused():
    with pytest.raises(InputError, match="adler-32 is not one of internet"):
        SumEngine("adler-32")
