"""The `stream` role's queue, at the depths that only a wide word's long pipeline needs."""

from collections import deque
from random import Random

import pytest
from driving import run_testbench

from hashfab.rtl.packet._queue import Buffer


@pytest.mark.parametrize("delay", [26, 27, 37, 59])
def test_a_long_pipeline_never_overfills_the_queue_and_never_waits_on_a_ready_output(delay):
    buffer, random = Buffer(16, delay=delay), Random(delay)
    sent, received, refusals = [], [], []

    async def bench(ctx):
        pipeline = deque([None] * delay)
        for offers, readiness in (1, 1), (1, 0), (1, 0.5), (0.5, 0.2), (0.3, 0.8), (0, 1):
            refusals.append(0)
            for _ in range(3 * delay):
                spend = random.random() < offers and ctx.get(buffer.has_credit)
                refusals[-1] += not ctx.get(buffer.has_credit)
                pipeline.append(random.getrandbits(16) if spend else None)
                sent.extend([pipeline[-1]] * spend)
                word, ready = pipeline.popleft(), random.random() < readiness
                ctx.set(buffer.spend, spend)
                ctx.set(buffer.write, word is not None)
                ctx.set(buffer.data, random.getrandbits(16) if word is None else word)
                ctx.set(buffer.o.ready, ready)
                if ready and ctx.get(buffer.o.valid):
                    received.append(ctx.get(buffer.o.payload))
                await ctx.tick()

    run_testbench(buffer, bench)
    assert received == sent
    assert refusals[0] == 0
    assert refusals[1] > delay
