"""The cocotb bench for the Bloom filter unit, through cocotbext-axi's source and sink."""

import logging
from itertools import product
from random import Random
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, with_timeout
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

from hashfab.rtl import BloomOperation, BloomUnit
from hashfab.sim.checks import mixed_requests, model_answers, power_up_model, require_answers

from ._packets import PAUSES, pauses
from ._runner import bench_settings

_REQUESTS_A_PATTERN = 100


@cocotb.test()
async def answers_as_the_model_does(dut: Any) -> None:
    """One test, because what a unit holds may outlast a reset."""
    (parameters, contents), seed = bench_settings()
    unit = BloomUnit(parameters, contents=contents)
    random, keys, model = Random(seed), list[int](), power_up_model(unit)
    logging.getLogger(f"cocotb.{dut._name}").setLevel(logging.ERROR)
    Clock(dut.clk, 10, "ns").start(start_high=False)
    source, sink = (
        end(AxiStreamBus.from_prefix(dut, prefix), dut.clk, dut.rst, byte_lanes=1)
        for end, prefix in ((AxiStreamSource, "s_axis"), (AxiStreamSink, "m_axis"))
    )
    timeout = 10 * (unit.clear_clocks + 20 * unit.latency)

    for number, (idle, backpressure) in enumerate(product(PAUSES, repeat=2)):
        if number % 8 == 0:
            dut.rst.value = 1
            await ClockCycles(dut.clk, 1)
            dut.rst.value = 0
            if contents is None:
                model.clear()
        source.set_pause_generator(pauses(idle, random, unit.latency + 1))
        sink.set_pause_generator(pauses(backpressure, random, unit.latency))
        requests = mixed_requests(unit, random, keys, _REQUESTS_A_PATTERN)
        if number % 8 == 3:
            requests.insert(random.randrange(len(requests)), (BloomOperation.CLEAR, keys[0]))
        for operation, key in requests:
            source.send_nowait(AxiStreamFrame([key], tuser=int(operation)))
        frames = [await with_timeout(sink.recv(), timeout, "ns") for _ in requests]
        answers = [bool(frame.tdata[0]) for frame in frames]
        require_answers(requests, answers, model_answers(model, requests))

    await ClockCycles(dut.clk, 6 * unit.latency + 20)
    assert sink.empty(), "more came out than went in"
