# amaranth: UnusedElaboratable=no
import zlib
from random import Random

import pytest
from amaranth import Cat, ResetInserter, Signal
from driving import run_testbench
from real_data import ethernet_frames, modbus_frames, png_chunks

from hashfab.golden.errors import InputError
from hashfab.rtl import ChecksumAppend, ChecksumCheck, ChecksumStream, build_core
from hashfab.sim import PacketResult, check_core, run_bench, simulate, simulate_packets
from hashfab.sim.backends._players import verilog_simulator

ARCHS = ("small", "fast")
ROLES = ("stream", "append", "check")
# Reflected and unreflected, each on a bus that is narrower, as wide or wider.
CRCS_AND_WIDTHS = [
    ("crc-8/maxim-dow", 8),
    ("crc-8/autosar", 24),
    ("crc-16/modbus", 8),
    ("crc-16/genibus", 40),
    ("crc-24/ble", 16),
    ("crc-24/openpgp", 24),
    ("crc-32/iso-hdlc", 64),
    ("crc-32/bzip2", 24),
    ("crc-64/xz", 24),
    ("crc-64/we", 32),
]


def axi_cases():
    """Every mixture. One in five is an ordinary test, so that each CRC, role and arch has one."""
    mixtures = [(*crc, role, arch) for crc in CRCS_AND_WIDTHS for role in ROLES for arch in ARCHS]
    return [
        pytest.param(*mixture, marks=[pytest.mark.sweep] * bool(number % 5))
        for number, mixture in enumerate(mixtures)
    ]


@pytest.mark.parametrize(("crc", "data_width", "role", "arch"), axi_cases())
def test_exported_verilog_under_cocotbext_axi(crc, data_width, role, arch):
    run_bench(build_core(crc, role=role, data_width=data_width, arch=arch))


@pytest.mark.parametrize("arch", ARCHS)
@pytest.mark.parametrize(
    ("crc", "role", "options"),
    [
        ("crc-5/usb", "stream", {"data_width": 56}),
        ("crc-12/umts", "stream", {"data_width": 16, "resumable": True, "byte_order": "big"}),
        ("crc-16/xmodem", "append", {"data_width": 24, "resumable": True, "swap_trailer": True}),
        ("crc-24/ble", "append", {"data_width": 32, "byte_order": "big"}),
        ("crc-16/kermit", "check", {"data_width": 24, "resumable": True, "byte_order": "big"}),
        ("crc-8/smbus", "append", {"data_width": 88}),  # two columns of the queue
        ("crc-40/gsm", "check", {"data_width": 8, "swap_trailer": True}),
    ],
)
def test_options(crc, role, options, arch):
    check_core(build_core(crc, role=role, arch=arch, **options), simulator=verilog_simulator())


@pytest.mark.sweep
@pytest.mark.parametrize("role", ROLES)
def test_a_wide_bus(role):
    check_core(
        build_core("crc-32", role=role, arch="fast", data_width=512), simulator=verilog_simulator()
    )


@pytest.mark.parametrize(("arch", "data_width"), [("small", 24), ("fast", 64)])
@pytest.mark.parametrize("capture", [ethernet_frames, modbus_frames])
def test_captured_frames_are_accepted_and_rebuilt(vectors, capture, arch, data_width):
    samples = capture(vectors)
    options = {"algorithm": samples[0].algorithm, "data_width": data_width, "arch": arch}
    messages, frames = [s.data for s in samples], [s.frame for s in samples]
    checked = simulate_packets(ChecksumCheck(**options), frames)
    assert checked == [PacketResult(data=message) for message in messages]
    appended = simulate_packets(ChecksumAppend(**options), messages)
    assert appended == [PacketResult(data=frame) for frame in frames]


@pytest.mark.parametrize("arch", ARCHS)
def test_exactly_the_two_corrupted_png_chunks_are_flagged(vectors, arch):
    chunks = png_chunks(vectors)
    core = ChecksumCheck("crc-32", data_width=32, arch=arch, swap_trailer=True)
    results = simulate_packets(core, [chunk.frame for chunk in chunks])
    flagged = [chunk.label for chunk, result in zip(chunks, results, strict=True) if result.bad]
    assert (len(chunks), flagged) == (49, ["xcsn0g01.png:IDAT", "xhdn0g08.png:IHDR"])


@pytest.mark.parametrize("arch", ARCHS)
def test_a_packet_no_longer_than_its_checksum(arch):
    good = b"123456789" + bytes.fromhex("2639f4cb")
    packets = [b"", b"\0", b"\0\0\0", b"\0\0\0\1", b"\0\0\0\0", good]
    results = simulate_packets(ChecksumCheck("crc-32", data_width=16, arch=arch), packets)
    short = [PacketResult(bad=True)] * 4
    assert results == [*short, PacketResult(), PacketResult(data=b"123456789")]


def test_resuming_goes_on_as_zlib_does():
    core = ChecksumStream("crc-32", data_width=32, resumable=True)
    assert simulate(core, b"war", resume_from=zlib.crc32(b"hard")) == zlib.crc32(b"hardwar")


def beats_of(packet, lanes):
    parts = [packet[at : at + lanes] for at in range(0, max(1, len(packet)), lanes)]
    return [
        {
            "data": int.from_bytes(part, "little"),
            "keep": 2 ** len(part) - 1,
            "last": n == len(parts),
        }
        for n, part in enumerate(parts, 1)
    ]


def at_full_rate(core, beats):
    """The cycle on which each beat is taken, and each output with its clock."""
    taken, outputs = [], []

    async def testbench(ctx):
        ctx.set(core.o.ready, 1)
        for clock in range(4 * len(beats) + 2 * core.latency):
            offering = len(taken) < len(beats)
            ctx.set(core.i.valid, offering)
            if offering:
                ctx.set(core.i.payload, beats[len(taken)])
                taken.extend([clock] * ctx.get(core.i.ready))
            if ctx.get(core.o.valid):
                outputs.append((clock, ctx.get(core.o.payload)))
            await ctx.tick()

    run_testbench(core, testbench)
    return taken, outputs


@pytest.mark.parametrize("arch", ARCHS)
@pytest.mark.parametrize("role", ROLES)
def test_one_beat_a_clock_and_the_stated_latency(role, arch):
    core, random = build_core("crc-24/ble", role=role, data_width=32, arch=arch), Random(0)
    lengths = [0, 1] * 20 + [random.randrange(14) for _ in range(30)]
    beats = [beat for length in lengths for beat in beats_of(random.randbytes(length), 4)]
    taken, outputs = at_full_rate(core, beats)
    ends = [clock for clock, beat in zip(taken, beats, strict=True) if beat["last"]]
    if role == "append":
        # Its output is the longer side, and that never pauses.
        count = sum(-(-(length + 3) // 4) for length in lengths)
        assert [clock - core.latency for clock, _ in outputs] == list(range(count))
    else:
        assert taken == list(range(len(beats)))
        finals = [clock for clock, payload in outputs if role == "stream" or payload.last]
        assert finals == [clock + core.latency for clock in ends]


@pytest.mark.parametrize("role", ROLES)
def test_fast_has_no_path_from_the_outputs_ready_to_the_inputs(role):
    core, random = build_core("crc-8/smbus", role=role, data_width=16, arch="fast"), Random(0)
    seen = set()

    async def testbench(ctx):
        ctx.set(core.i.payload, {"keep": 3, "last": 1})
        ctx.set(core.i.valid, 1)
        for _ in range(200):
            answers = []
            for ready in 0, 1, random.random() < 0.4:
                ctx.set(core.o.ready, ready)
                answers.append(ctx.get(core.i.ready))
            seen.add(tuple(answers))
            await ctx.tick()

    run_testbench(core, testbench)
    assert seen == {(0, 0, 0), (1, 1, 1)}


@pytest.mark.parametrize("arch", ARCHS)
@pytest.mark.parametrize("role", ROLES)
def test_an_illegal_keep_corrupts_no_later_packet(role, arch):
    message, trailer = b"123456789", bytes.fromhex("2639f4cb")
    good = beats_of(message + trailer * (role == "check"), 4)
    beats = []
    for keep in range(16):
        odd = {"data": 0xDEADBEEF, "keep": keep}
        beats += [odd | {"last": 1}, *good, odd | {"last": 0}, odd | {"last": 1}, *good]
    _, outputs = at_full_rate(build_core("crc-32", role=role, data_width=32, arch=arch), beats)

    results, data = [], b""
    for _, payload in outputs:
        if role == "stream":
            results.append(payload)
            continue
        data += payload.data.to_bytes(4, "little")[: payload.keep.bit_count()]
        if payload.last:
            results.append((data, role == "check" and payload.bad))
            data = b""
    expected = {"stream": 0xCBF43926, "append": (message + trailer, 0), "check": (message, 0)}
    assert len(results) == 64
    assert results[1::2] == [expected[role]] * 32


@pytest.mark.parametrize(
    ("algorithm", "options", "message"),
    [
        ("crc-5/usb", {"role": "append"}, "role append needs a checksum of whole bytes"),
        ("crc-5/usb", {"role": "check"}, "role check needs a checksum of whole bytes"),
        ("crc-32", {"role": "stream", "data_width": 11}, "role stream takes whole bytes, not 11"),
        ("crc-32", {"role": "stream", "swap_trailer": True}, "role stream has no option swap-"),
        ("crc-32", {"role": "append", "match": True}, "role append has no option match"),
    ],
)
def test_refusals(algorithm, options, message):
    with pytest.raises(InputError, match=message):
        build_core(algorithm, **options)


@pytest.mark.parametrize("arch", ARCHS)
@pytest.mark.parametrize("role", ROLES)
def test_in_reset_a_core_is_ready_and_keeps_nothing(role, arch):
    core, reset = build_core("crc-8/smbus", role=role, data_width=16, arch=arch), Signal()

    async def testbench(ctx):
        def handshake():
            return ctx.get(core.i.ready), ctx.get(core.o.valid)

        ctx.set(core.i.payload, {"keep": 3, "last": 1})
        ctx.set(core.i.valid, 1)
        await ctx.tick().repeat(60)
        ctx.set(reset, 1)
        assert handshake() == (0, 1)
        for _ in range(3):
            await ctx.tick()
            assert handshake() == (1, 0)
        ctx.set(Cat(reset, core.i.valid), 0)
        for _ in range(2 * core.latency):
            await ctx.tick()
            assert handshake() == (1, 0)

    run_testbench(ResetInserter(reset)(core), testbench)
