"""A cocotb bench: an exported transmitter and receiver, against cocotbext-eth's Ethernet.

At 8 bits a packet has its preamble, and the transmitter's output is GMII itself.
"""

from random import Random

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge, with_timeout
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource
from cocotbext.eth import GmiiFrame, GmiiSink
from cocotbext.eth.constants import ETH_PREAMBLE

LENGTHS = 14, 42, 59, 60, 61, 64, 67, 1514


async def start(dut):
    """Gives the source, and what goes before a frame's first byte."""
    Clock(dut.clk, 8, "ns").start(start_high=False)
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk, dut.rst)
    dut.m_axis_tready.value = dut.rst.value = 1
    await ClockCycles(dut.clk, 2)
    dut.rst.value = 0
    await ClockCycles(dut.clk, 1)
    return source, bytes(ETH_PREAMBLE) * (len(dut.s_axis_tdata) == 8)


def axi_sink(dut):
    return AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk, dut.rst)


async def transmits(dut):
    source, preamble = await start(dut)
    sink = (
        GmiiSink(dut.m_axis_tdata, None, dut.m_axis_tvalid, dut.clk) if preamble else axi_sink(dut)
    )
    for payload in map(Random(0).randbytes, LENGTHS):
        await source.send(preamble + payload)
        heard = await with_timeout(sink.recv(), 100, "us")
        frame = heard if preamble else GmiiFrame.from_raw_payload(heard.tdata)
        assert frame.check_fcs()
        assert frame.get_payload() == GmiiFrame.from_payload(payload).get_payload()
        await ClockCycles(dut.clk, 12)


def arrivals():
    """Frames, each with whether a receiver should keep it."""
    random = Random(0)
    for payload in map(random.randbytes, LENGTHS):
        yield GmiiFrame.from_payload(payload), True
        damaged = GmiiFrame.from_payload(payload[:100])
        damaged.data[random.randrange(8, len(damaged))] ^= 1 << random.randrange(8)
        yield damaged, False
    for length in 0, 42, 59:
        yield GmiiFrame.from_payload(bytes(length), min_len=0), False
    yield GmiiFrame(GmiiFrame.from_payload(b"cut short").data[:11]), False
    yield GmiiFrame(GmiiFrame.from_payload(b"RX_ER").data, error=[1]), False
    yield GmiiFrame.from_payload(bytes(1600)), False
    yield GmiiFrame.from_payload(b"the last"), True


async def receives(dut):
    (source, preamble), sink, drops = await start(dut), axi_sink(dut), []

    async def count_drops():
        while True:
            await RisingEdge(dut.clk)
            drops.append(int(dut.dropped.value))

    cocotb.start_soon(count_drops())
    frames = list(arrivals())
    for frame, _ in frames:
        data = preamble + frame.get_payload(strip_fcs=False)
        source.send_nowait(AxiStreamFrame(data, tuser=int(bool(frame.error))))
    kept = [preamble + frame.get_payload() for frame, good in frames if good]
    assert [(await with_timeout(sink.recv(), 100, "us")).tdata for _ in kept] == kept
    assert sum(drops) == len(frames) - len(kept)


@cocotb.test()
async def exchanges_frames(dut):
    await (receives if hasattr(dut, "dropped") else transmits)(dut)
