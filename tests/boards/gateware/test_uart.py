from itertools import pairwise

import pytest
from amaranth.sim import Simulator

from hashfab.boards import BOARDS
from hashfab.boards.gateware._uart import UartReceiver, UartTransmitter, cycles_per_bit
from hashfab.golden.errors import InputError

MESSAGE = bytes([0x00, 0xFF, 0x55, 0xAA, 0x80, 0x01, 0x7E, 0x7F])
CLOCKS_MHZ = sorted({8, *(round(board.clock_mhz) for board in BOARDS)})


def line_levels(message, stop=1):
    return [level for byte in message for level in (0, *(byte >> n & 1 for n in range(8)), stop)]


def run(part, mhz, *testbenches, background=None):
    simulator = Simulator(part)
    simulator.add_clock(1e-6 / mhz)
    for testbench in testbenches:
        simulator.add_testbench(testbench)
    simulator.add_testbench(background, background=True)
    simulator.run()


def received(mhz, pulses):
    """What the receiver makes of (level, microseconds) pairs."""
    receiver, heard = UartReceiver(cycles_per_bit(mhz)), bytearray()

    async def drive(ctx):
        for level, microseconds in [(1, 1.01), *pulses, (1, 12)]:
            ctx.set(receiver.pin, level)
            await ctx.delay(microseconds * 1e-6)

    async def listen(ctx):
        async for valid, byte in ctx.posedge(receiver.o.valid).sample(receiver.o.payload):
            heard.extend([byte] * valid)

    run(receiver, mhz, drive, background=listen)
    return heard


@pytest.mark.parametrize("mhz", CLOCKS_MHZ)
@pytest.mark.parametrize("speed", [0.98, 1.02])
def test_bytes_back_to_back_are_received_with_the_baud_rate_off(mhz, speed):
    assert received(mhz, [(level, 1 / speed) for level in line_levels(MESSAGE)]) == MESSAGE


@pytest.mark.parametrize("speed", [0.9, 1.1])
def test_a_baud_rate_far_off_is_not_received(speed):
    assert received(12, [(level, 1 / speed) for level in line_levels(MESSAGE)]) != MESSAGE


@pytest.mark.parametrize(
    "noise",
    [[(0, 0.25)], [(level, 1) for level in line_levels(b"x", stop=0)[:-1]] + [(0, 0.7)]],
    ids=["glitch", "no stop bit"],
)
def test_noise_gives_no_byte(noise):
    assert received(12, [*noise, (1, 2), *((level, 1) for level in line_levels(b"y"))]) == b"y"


@pytest.mark.parametrize("mhz", CLOCKS_MHZ)
@pytest.mark.parametrize("speed", [0.98, 1.02])
def test_bytes_back_to_back_are_sent_to_a_host_with_the_baud_rate_off(mhz, speed):
    transmitter, levels = UartTransmitter(cycles_per_bit(mhz)), []

    async def offer(ctx):
        ctx.set(transmitter.i.valid, 1)
        for byte in MESSAGE:
            ctx.set(transmitter.i.payload, byte)
            await ctx.tick().until(transmitter.i.ready)
        ctx.set(transmitter.i.valid, 0)
        await ctx.delay(25e-6)

    async def sample(ctx):
        while True:
            await ctx.negedge(transmitter.pin)
            for earlier, later in pairwise([0, *(bit + 0.5 for bit in range(10))]):
                await ctx.delay((later - earlier) * 1e-6 / speed)
                levels.append(ctx.get(transmitter.pin))

    run(transmitter, mhz, offer, background=sample)
    assert levels == line_levels(MESSAGE)


@pytest.mark.parametrize("mhz", [4, 12.288])
def test_a_clock_that_cannot_make_the_baud_rate_is_refused(mhz):
    with pytest.raises(InputError, match=f"{mhz} MHz cannot make 1000000 baud"):
        cycles_per_bit(mhz)
