"""The cocotb bench for the packet roles, through cocotbext-axi's source and sink."""

import logging
from collections.abc import Iterator
from itertools import cycle
from random import Random
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, with_timeout
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

from hashfab.sim.checks import PacketResult, PacketScoreboard, beat_bytes, packet_stimulus
from hashfab.sim.spec import lanes

from ._runner import bench_settings

PAUSES = ("never", "alternate", "random", "long")


def pauses(pattern: str, random: Random, latency: int) -> Iterator[bool]:
    if pattern == "random":
        return iter(lambda: random.random() < 0.4, None)
    # A long pause outlasts the pipeline, and so fills or drains everything in the core.
    long = [True] * (2 * latency + 8) + [False] * (3 * latency + 12)
    return cycle({"never": [False], "alternate": [True, False], "long": long}[pattern])


class _Bench:
    def __init__(self, dut: Any) -> None:
        self.dut = dut
        self.spec, self.seed = bench_settings()
        self.random = Random(self.seed)
        logging.getLogger(f"cocotb.{dut._name}").setLevel(logging.ERROR)
        Clock(dut.clk, 10, "ns").start(start_high=False)
        self.source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk, dut.rst)
        whole = {"byte_lanes": 1} if self.spec.role == "stream" else {}
        self.sink = AxiStreamSink(
            AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk, dut.rst, **whole
        )

    async def reset(self) -> None:
        self.dut.rst.value = 1
        await ClockCycles(self.dut.clk, 1)
        self.dut.rst.value = 0
        self.source.clear()
        self.sink.clear()
        await ClockCycles(self.dut.clk, 1)

    def frame(self, packet: bytes, resume_from: int) -> AxiStreamFrame:
        """The packet, with random data in its unused lanes."""
        width, way = lanes(self.spec), 1 if self.spec.byte_order == "little" else -1
        unused = -len(packet) % width if packet else width
        data, keep = packet + self.random.randbytes(unused), [1] * len(packet) + [0] * unused
        order = [at + lane for at in range(0, len(data), width) for lane in range(width)[::way]]
        return AxiStreamFrame(
            bytes(data[at] for at in order), [keep[at] for at in order], tuser=resume_from
        )

    def result(self, frame: AxiStreamFrame) -> PacketResult:
        if self.spec.role == "stream":
            return PacketResult(value=frame.tdata[0])
        width, data = lanes(self.spec), b""
        for at in range(0, len(frame.tdata), width):
            word = int.from_bytes(frame.tdata[at : at + width], "little")
            keep = sum(bit << lane for lane, bit in enumerate(frame.tkeep[at : at + width]))
            data += beat_bytes(self.spec, word, keep, last=at + width == len(frame.tdata))
        return PacketResult(data=data, bad=self.spec.role == "check" and bool(frame.tuser[-1]))

    async def exchange(self) -> None:
        packets, scoreboard = (
            packet_stimulus(self.spec, seed=self.seed),
            PacketScoreboard(self.spec),
        )
        for packet in packets:
            scoreboard.sent(*packet)
            self.source.send_nowait(self.frame(*packet))
        for _ in packets:
            frame = await with_timeout(self.sink.recv(compact=False), 100, "us")
            scoreboard.received(self.result(frame))
        self.sink.clear_pause_generator()
        self.sink.pause = False
        await ClockCycles(self.dut.clk, self.spec.latency + 4)
        assert self.sink.empty(), "more came out than went in"
        assert self.sink.idle(), "a packet began that never went in"


@cocotb.test()
@cocotb.parametrize(idle=PAUSES, backpressure=PAUSES)
async def loses_and_repeats_nothing(dut: Any, idle: str, backpressure: str) -> None:
    bench = _Bench(dut)
    await bench.reset()
    bench.source.set_pause_generator(pauses(idle, bench.random, bench.spec.latency + 1))
    bench.sink.set_pause_generator(pauses(backpressure, bench.random, bench.spec.latency))
    await bench.exchange()


@cocotb.test()
@cocotb.parametrize(blocked=[False, True])
async def forgets_a_packet_cut_by_reset(dut: Any, blocked: bool) -> None:
    bench = _Bench(dut)
    await bench.reset()
    bench.sink.pause = blocked
    for beats in 1, 2, 4 * bench.spec.latency + 40:
        bench.source.send_nowait(bench.frame(bench.random.randbytes(beats * lanes(bench.spec)), 0))
    await ClockCycles(dut.clk, bench.spec.latency + 8)
    await bench.reset()
    bench.sink.pause = False
    await bench.exchange()
