"""Sums near 0 and near the modulus, where carries are owed and random data seldom goes."""

from random import Random

import pytest
from adler import MODULUS, message_with_adler
from amaranth import Cat
from driving import run_testbench

from hashfab.golden import new
from hashfab.golden.catalogue import lookup
from hashfab.rtl import FletcherEngine
from hashfab.rtl.fletcher._cores import FletcherKernel

each_arch = pytest.mark.parametrize("arch", ["small", "fast"])


def follow(core, name, cycles):
    """From power-up, check `value` on every cycle. A clock is `start` and the bytes it brings."""
    lanes, model, inputs, expected = len(core.data) // 8, new(name), [], []
    for start, data, *illegal_keep in [*cycles, *[(False, b"")] * core.latency]:
        model = new(name) if start or illegal_keep else model
        model.update(data)
        expected.append(None if illegal_keep else model.value)
        word = int.from_bytes(data.ljust(lanes, b"\xa5"), "little")
        (keep,) = illegal_keep or [(1 << len(data)) - 1]
        valid = bool(data) or (start and isinstance(core, FletcherKernel))
        inputs.append(start | valid << 1 | word << 2 | keep << 8 * lanes + 2)
    ports = Cat(core.start, core.valid, core.data, getattr(core, "keep", Cat()))

    async def testbench(context):
        for clock, driven in enumerate(inputs):
            context.set(ports, driven)
            *_, value = await context.tick().sample(core.value)
            if clock >= core.latency:
                assert expected[clock - core.latency] in (value, None), f"clock {clock}"

    run_testbench(core, testbench)


def steered(random, algorithm, model, words):
    """Words that bring one of the sums as near as they can to a value close to the modulus."""
    size, half = algorithm.word_bytes, random.choice([0, 1, 1])
    unsteered = model.copy()
    unsteered.update(bytes(size * words))
    reached = divmod(unsteered.value, 1 << algorithm.width // 2)[1 - half]
    target = random.choice([-1, 0, 1, random.randint(-16, 16), random.randint(-80, 80)])
    lacking, data = (target - reached) % algorithm.modulus, b""
    for weight in range(words, 0, -1) if half else [1] * words:
        word = min(lacking // weight, 256**size - 1)
        lacking, data = lacking - word * weight, data + word.to_bytes(size, "little")
    return data


def steered_messages(name, lanes, count, *, partial):
    """At least `count` cycles. With `partial`, messages may end in a part of a beat."""
    algorithm, random, cycles = lookup(name), Random(lanes), []
    size = algorithm.word_bytes
    while len(cycles) < count:
        model, message, idling = new(name), b"", random.choice([0, 0, 0.4])
        length = random.choice([1, 2, 3, 5, 20, 60]) * lanes - partial * random.randint(0, lanes)
        extremes = random.choice([0.1, 0.1, 1])
        while len(message) < length:
            words = -(-min(lanes, length - len(message)) // size)
            if random.random() < extremes:
                data = random.choice([b"\0", b"\xff", b"\xff", b"\xff"]) * size * words
            else:
                data = steered(random, algorithm, model, words)
            model.update(data)
            message += data
        for at in range(0, max(length, 1), lanes):
            cycles.append((at == 0, message[at : min(at + lanes, length)]))
            while random.random() < idling:
                cycles.append((False, b""))
    return cycles


STEERED_LANES = {
    "adler-32": (1, 7, 16),
    "fletcher-16": (1, 2, 16),
    "fletcher-32": (1, 2, 3, 8),
    "fletcher-32-bytes": (16,),
    "fletcher-64": (2, 4, 13),
}


@each_arch
@pytest.mark.parametrize("partial", [False, True], ids=["engine", "kernel"])
@pytest.mark.parametrize(
    "name, lanes",
    [
        pytest.param(name, lanes, marks=[] if lanes in quick else pytest.mark.sweep)
        for name, quick in STEERED_LANES.items()
        for lanes in range(1, 17)
    ],
)
def test_steered_sums(name, lanes, partial, arch):
    if partial:
        core = FletcherKernel(lookup(name), lanes=lanes, arch=arch)
    else:
        core = FletcherEngine(name, data_width=8 * lanes, arch=arch)
    # Adler-32 has the most corners. One byte has its own loop, and 16 can be steered the furthest.
    count = 1500 if name == "adler-32" and lanes in (1, 16) else 200
    follow(core, name, steered_messages(name, lanes, count, partial=partial))


@each_arch
@pytest.mark.parametrize("name", ["adler-32", "fletcher-32"])
def test_start_forgets_illegal_keep(name, arch):
    random, cycles = Random(0), []
    for _ in range(20):
        cycles += [(False, b"\xff" * 7, random.getrandbits(7)) for _ in range(4)]
        cycles += [(True, random.randbytes(7)), (False, random.randbytes(random.randrange(7)))]
    follow(FletcherKernel(lookup(name), lanes=7, arch=arch), name, cycles)


@each_arch
@pytest.mark.parametrize("idle", [[0], [1], [0, 0, 1], [3]])
@pytest.mark.parametrize("second, turn", [(70, b"\0"), (MODULUS - 70, b"\2")])
def test_adler_bytes_walk_across_the_modulus(second, turn, idle, arch):
    """With a first sum of -1 or 1, zeros step the second sum through every value near zero."""
    message = message_with_adler(second << 16 | MODULUS - 1) + turn
    cycles = [(False, bytes([byte])) for byte in message]
    for step in range(140):
        cycles += [(False, b"\0"), *[(False, b"")] * idle[step % len(idle)]]
    follow(FletcherEngine("adler-32", arch=arch), "adler-32", cycles)


@each_arch
def test_start_drops_the_carries_owed(arch):
    """Both sums carry on the last of the 0xFFs, and a new message follows 0 to 4 cycles later."""
    cycles = []
    for wait in range(5):
        for opening in b"\xff", b"":
            cycles += [(True, opening), *[(False, b"\xff")] * (257 - len(opening))]
            cycles += [(False, b"\xff" * (wait % 2))] * wait
    follow(FletcherEngine("adler-32", arch=arch), "adler-32", [*cycles, (True, b"\1")])
