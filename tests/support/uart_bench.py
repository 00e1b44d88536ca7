"""A cocotb bench that plays the host on a board's pins, with cocotbext-uart."""

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import Timer, with_timeout
from cocotbext.uart import UartSink, UartSource

from hashfab.sim.benches._runner import bench_settings


@cocotb.test()
async def replies_are_as_expected(dut):
    clock_mhz, exchanges = bench_settings()
    dut.rx.value = 1
    Clock(dut.clk, 2 * round(5e5 / clock_mhz), "ps").start()
    await Timer(60, "us")  # the power-on delay and the self-test
    assert dut.led.value == 1, "the LED is dark"
    lines = {}
    for baud, request, expected in exchanges:
        if baud not in lines:
            lines[baud] = UartSource(dut.rx, baud), UartSink(dut.tx, baud)
        source, sink = lines[baud]
        sink.clear()
        await source.write(request)
        await source.wait()
        heard = bytearray()
        while len(heard) < len(expected):
            heard += await with_timeout(sink.read(), 1, "ms")
        assert heard == expected, f"at {baud} baud, {heard.hex()} is not {expected.hex()}"
        await Timer(2, "us")
