# amaranth: UnusedElaboratable=no
"""Every pair of link options against the golden model, under stalls and resets and at full rate."""

from itertools import combinations
from random import Random

import pytest
from driving import run_testbench

from hashfab.rtl import build_core
from hashfab.sim import CoreSpec, check_core, packet_stimulus, run_bench
from hashfab.sim.checks import beat, expected_result
from hashfab.sim.spec import beat_count

ROLES = {
    "stream": ["skip", "mask", "sidebands", "resumable"],
    "append": ["pad", "skip", "mask", "sidebands", "resumable", "swap_trailer"],
    "check": ["pad", "skip", "mask", "sidebands", "drop", "resumable", "swap_trailer"],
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
        "swap_trailer": {"swap_trailer": True},
    }
    options = {"algorithm": algorithm, "role": role, "data_width": 8 * lanes}
    options["arch"] = "fast" if seed % 2 or (algorithm == "fnv1a-32" and lanes > 1) else "small"
    options["byte_order"] = random.choice(["little", "big"])
    return options | {key: value for name in names for key, value in choices[name].items()}


def cases():
    """Each pair, and then all at once. The sweep has the pairs that are not both link options."""
    for role, names in ROLES.items():
        for seed, chosen in enumerate([*combinations(names, 2), tuple(names)]):
            others = len({"resumable", "swap_trailer"} & set(chosen))
            marks = [pytest.mark.sweep] * bool(others and len(chosen) == 2)
            yield pytest.param(drawn(role, chosen, seed), id="-".join([role, *chosen]), marks=marks)


def cycles_to_send(core, packets):
    """The cycles that `core` needs to take `packets` while its output is ready."""
    spec, ports, cycles = CoreSpec.of(core), core._ports(), 0
    width = core.data_width // 8

    async def testbench(ctx):
        nonlocal cycles
        ctx.set(core.o.ready, 1)
        await ctx.tick().repeat(2)
        for packet, resume_from in packets:
            if spec.resumable:
                ctx.set(core.i.payload.resume_from, resume_from)
            for at in range(0, max(1, len(packet)), width):
                inputs = beat(spec, packet[at : at + width], last=at + width >= len(packet))
                for name, value in inputs.items():
                    ctx.set(ports[name].value, value)
                taken = False
                while not taken:
                    *_, taken = await ctx.tick().sample(core.i.ready)
                    cycles += 1

    run_testbench(core, testbench)
    return cycles


@pytest.mark.parametrize("options", list(cases()))
def test_options_combine(options):
    core = build_core(**options)
    check_core(core)

    spec = CoreSpec.of(core)
    # A last packet of one beat waits for the beats that the one before it adds.
    packets = packet_stimulus(spec, seed=1)
    beats = [expected_result(spec, *p).data if core.role == "append" else p[0] for p in packets]
    expected = sum(beat_count(spec, each) for each in beats) + 1
    assert cycles_to_send(core, [*packets, (b"", 0)]) == expected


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
@pytest.mark.parametrize("role", ["stream", "check"])
def test_the_exported_verilog_passes_the_bench_with_every_option(role):
    options = {"skip": 3, "mask": "4:0f", "user_width": 2, "id_width": 1, "dest_width": 3}
    options |= {"stream": {}, "check": {"pad": 4, "drop": 9}}[role]
    run_bench(build_core("crc-8/smbus", role=role, data_width=16, resumable=True, **options))
