"""The cocotb bench for role `step`."""

from typing import Any

import cocotb
from cocotb.triggers import Timer

from hashfab.sim.checks import check_step, step_stimulus

from ._pins import drive, read
from ._runner import bench_settings


@cocotb.test()
async def follows_the_serial_lfsr(dut: Any) -> None:
    spec, seed = bench_settings()
    for inputs in step_stimulus(spec, seed=seed):
        drive(dut, inputs)
        await Timer(1, "ns")
        check_step(spec, inputs, read(dut.crcOut))
