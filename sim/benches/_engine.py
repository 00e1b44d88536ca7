"""The cocotb bench for role `engine`."""

from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import RisingEdge

from hashfab.sim.checks import EngineScoreboard, engine_stimulus

from ._pins import drive, read
from ._runner import bench_settings


@cocotb.test()
async def follows_the_golden_model(dut: Any) -> None:
    spec, seed = bench_settings()
    scoreboard = EngineScoreboard(spec)
    outputs = ["value"] + ["match"] * spec.match
    Clock(dut.clk, 10, "ns").start(start_high=False)
    for inputs in engine_stimulus(spec, seed=seed):
        drive(dut, inputs)
        await RisingEdge(dut.clk)
        scoreboard.observe(inputs, {name: read(getattr(dut, name)) for name in outputs})
    assert scoreboard.checked
