# amaranth: UnusedElaboratable=no
"""Every pair of link options against the golden model, under stalls and resets and at full rate."""

from itertools import combinations
from random import Random

import pytest
from crccheck.crc import Crc8Smbus
from link_driver import drive

from hashfab.rtl import build_core
from hashfab.sim import CoreSpec, check_core, packet_stimulus, run_bench
from hashfab.sim.checks import expected_result
from hashfab.sim.spec import beat_count

ROLES = {
    "stream": ["skip", "mask", "sidebands", "resumable"],
    "append": ["pad", "skip", "mask", "sidebands", "resumable"],
    "check": ["pad", "skip", "mask", "sidebands", "drop", "resumable"],
}
CRCS = ["crc-32", "crc-16/xmodem", "crc-8/smbus", "crc-24/openpgp"]
OTHERS = ["fnv1a-32", "adler-32", "fletcher-16"]


def drawn(role, names, seed):
    """The options `names`, with sizes and a core round them that `seed` picks."""
    random = Random(f"{role} {names} {seed}")
    algorithm = random.choice(CRCS + OTHERS * ("resumable" not in names))
    lanes = random.choice([1, 2, 3, 4, 8] if algorithm in CRCS else [1, 2, 4])
    skip = random.choice([lanes, 2 * lanes, random.randint(1, 3 * lanes)]) * ("skip" in names)
    pad = random.randint(1, 5 * lanes)
    offsets = random.sample(range(skip, skip + 3 * lanes + 2), 2)
    choices = {
        "pad": {"pad": pad},
        "skip": {"skip": skip},
        "mask": {"mask": {at: random.randbytes(random.randint(1, 3)) for at in offsets}},
        "sidebands": {"user_width": random.randint(1, 3), "id_width": 2, "dest_width": 3},
        "drop": {"drop": pad + random.randint(lanes, 6 * lanes)},
        "resumable": {"resumable": True},
    }
    options = {"algorithm": algorithm, "role": role, "data_width": 8 * lanes}
    options["arch"] = "fast" if seed % 2 or (algorithm == "fnv1a-32" and lanes > 1) else "small"
    options["byte_order"] = random.choice(["little", "big"])
    options["swap_trailer"] = role != "stream" and random.random() < 0.25
    return options | {key: value for name in names for key, value in choices[name].items()}


def cases():
    """Each pair in each role, and then all at once. `make test` takes `check`'s pairs."""
    for role, names in ROLES.items():
        for seed, chosen in enumerate([*combinations(names, 2), tuple(names)]):
            quick = role == "check" and "resumable" not in chosen
            marks = [] if quick or chosen == ("pad", "skip") else [pytest.mark.sweep]
            yield pytest.param(drawn(role, chosen, seed), id="-".join([role, *chosen]), marks=marks)


@pytest.mark.parametrize("options", list(cases()))
def test_options_combine(options):
    core = build_core(**options)
    spec, random = CoreSpec.of(core), Random(0)
    packets = packet_stimulus(spec, seed=1)

    async def script(link):
        # A last packet of one beat waits for the beats that the one before it adds.
        cycles = await link.exchange([*packets, (b"", 0)])
        sent = [expected_result(spec, *p).data if core.role == "append" else p[0] for p in packets]
        assert cycles == sum(beat_count(spec, each) for each in sent) + 1
        for readiness in 0.5, 0.2, 0.8:
            await link.interrupt(random.sample(packets, 8), random.randrange(1, 30))
            chosen = random.sample(packets, len(packets) // 4)
            await link.exchange(chosen, idling=0.3, readiness=readiness)

    drive(core, script)


def frame(message):
    return message + bytes([Crc8Smbus.calc(message)]), 0


def test_a_full_ring_stalls_the_input_and_drops_only_what_could_never_fit():
    core, random = build_core("crc-8/smbus", role="check", drop=32), Random(0)
    packets = [frame(random.randbytes(size)) for size in (32, 32, 33, 1, 31, 70, 9, 9, 9, 32, 0)]

    async def script(link):
        cycles = await link.exchange(packets, readiness=0.3)
        assert cycles > sum(len(packet) for packet, _ in packets)
        assert link.drops == 2

    drive(core, script)


def test_a_flood_of_runts_does_not_hold_a_good_packet_in_a_deep_ring():
    core = build_core("crc-8/smbus", role="check", drop=2048)

    async def script(link):
        await link.exchange([frame(b"hello"), *[(b"\x01", 0)] * 30], drain=False)
        assert link.scoreboard.checked == 1

    drive(core, script)


@pytest.mark.sweep
@pytest.mark.parametrize("algorithm", ["fnv1a-32", "adler-32", "fletcher-32"])
def test_a_header_is_really_removed_where_zeros_would_count(algorithm):
    arch = "fast" if algorithm == "fnv1a-32" else "small"
    check_core(build_core(algorithm, role="stream", data_width=16, arch=arch, skip=3))


@pytest.mark.sweep
@pytest.mark.parametrize(
    ("role", "data_width", "arch", "options"),
    [
        ("append", 64, "fast", {"pad": 68, "skip": 8}),
        ("append", 8, "small", {"pad": 8, "skip": 8}),
        ("append", 32, "small", {"pad": 81, "skip": 59, "mask": ["59:80", "120:0f0f"]}),
        ("check", 32, "small", {"pad": 68, "skip": 8, "mask": "67:81"}),
        ("check", 8, "small", {"pad": 8, "skip": 8}),
    ],
)
def test_long_headers_and_the_crc_short_cuts(role, options, data_width, arch):
    check_core(build_core("crc-32", role=role, data_width=data_width, arch=arch, **options))


@pytest.mark.sweep
def test_the_exported_verilog_passes_the_bench_with_every_option():
    options = {"pad": 4, "skip": 3, "mask": "4:0f", "drop": 9, "resumable": True}
    options |= {"user_width": 2, "id_width": 1, "dest_width": 3}
    run_bench(build_core("crc-8/smbus", role="check", data_width=16, **options))
