"""Play bursts on Amaranth's own simulator."""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from amaranth import ClockDomain, Module
from amaranth.sim import Simulator

from hashfab.rtl.core import Core

from ._bursts import TIMEOUT_CYCLES, Burst, Sample, data_port, stuck

_CLOCK_PERIOD = 10e-9


def play_amaranth(core: Core, bursts: Iterable[Burst], vcd: Path | None = None) -> Iterator[Sample]:
    top = Module()
    top.domains.sync = domain = ClockDomain()
    top.submodules.core = core
    ports = core._ports()
    inputs = {"rst": domain.rst} | {name: p.value for name, p in ports.items() if p.is_input}
    outputs = {name: port.value for name, port in ports.items() if not port.is_input}
    has_handshake = "s_axis_tready" in outputs
    data = inputs[data_port(inputs)]
    word_bytes = -(-len(data) // 8)
    samples: deque[Sample] = deque()

    async def tick(ctx: Any, burst: Burst) -> None:
        if burst.sample and (
            not has_handshake
            or (ctx.get(outputs["m_axis_tvalid"]) and ctx.get(inputs["m_axis_tready"]))
        ):
            samples.append({name: ctx.get(value) for name, value in outputs.items()})
        await ctx.tick()

    async def offer(ctx: Any, burst: Burst) -> None:
        for _ in range(TIMEOUT_CYCLES):
            taken = ctx.get(outputs["s_axis_tready"])
            await tick(ctx, burst)
            ctx.set(inputs["m_axis_tready"], burst.inputs.get("m_axis_tready", 0) or not taken)
            if taken:
                return
        raise stuck()

    async def testbench(ctx: Any) -> None:
        for burst in bursts:
            for name, value in inputs.items():
                ctx.set(value, burst.inputs.get(name, 0))
            step = offer if burst.inputs.get("s_axis_tvalid") else tick
            for at in range(0, burst.cycles * word_bytes, word_bytes):
                if burst.words:
                    ctx.set(data, int.from_bytes(burst.words[at : at + word_bytes], "big"))
                await step(ctx, burst)

    simulator = Simulator(top)
    simulator.add_clock(_CLOCK_PERIOD)
    simulator.add_testbench(testbench)
    with simulator.write_vcd(str(vcd)) if vcd else nullcontext():
        running = True
        while running:
            running = simulator.advance()
            while samples:
                yield samples.popleft()
