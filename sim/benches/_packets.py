"""The cocotb bench for the packet roles, through cocotbext-axi's source and sink."""

import logging
from collections.abc import Iterator, Sequence
from itertools import cycle
from random import Random
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge, with_timeout
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

from hashfab.sim.backends import Sample
from hashfab.sim.checks import (
    PacketScoreboard,
    Sideband,
    packet_stimulus,
    results,
    sideband_inputs,
    sideband_stimulus,
)
from hashfab.sim.spec import beat_count, lanes

from ._runner import bench_settings

PAUSES = ("never", "alternate", "random", "long")
_PERIOD_NS = 10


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
        self.drops = 0
        logging.getLogger(f"cocotb.{dut._name}").setLevel(logging.ERROR)
        Clock(dut.clk, _PERIOD_NS, "ns").start(start_high=False)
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

    def frame(
        self, packet: bytes, resume_from: int = 0, sides: Sequence[Sideband] = ()
    ) -> AxiStreamFrame:
        """The packet, with random data in its unused lanes."""
        width, way = lanes(self.spec), 1 if self.spec.byte_order == "little" else -1
        unused = -len(packet) % width if packet else width
        data, keep = packet + self.random.randbytes(unused), [1] * len(packet) + [0] * unused
        order = [at + lane for at in range(0, len(data), width) for lane in range(width)[::way]]
        beats = [sideband_inputs(self.spec, side, resume_from) for side in sides or [Sideband()]]
        # The source takes a value for each byte, and repeats the last.
        sidebands = {
            name: [beat[f"s_axis_{name}"] for beat in beats for _ in range(width)]
            for name in ("tuser", "tid", "tdest")
        }
        return AxiStreamFrame(
            bytes(data[at] for at in order), [keep[at] for at in order], **sidebands
        )

    def samples(self, frame: AxiStreamFrame) -> Iterator[Sample]:
        """The output ports on each beat of `frame`."""
        width = 1 if self.spec.role == "stream" else lanes(self.spec)
        for at in range(0, len(frame.tdata), width):
            data, keep = frame.tdata[at : at + width], frame.tkeep[at : at + width]
            sidebands = {name: getattr(frame, name) for name in ("tuser", "tid", "tdest")}
            yield {
                "m_axis_tvalid": 1,
                "m_axis_tdata": sum(byte << 8 * lane for lane, byte in enumerate(data)),
                "m_axis_tkeep": sum(bit << lane for lane, bit in enumerate(keep)),
                "m_axis_tlast": at + width == len(frame.tdata),
                **{f"m_axis_{name}": values[at] for name, values in sidebands.items() if values},
            }

    async def count_drops(self) -> None:
        while True:
            await RisingEdge(self.dut.clk)
            self.drops += int(self.dut.dropped.value)

    async def exchange(self) -> None:
        spec, scoreboard = self.spec, PacketScoreboard(self.spec)
        packets = packet_stimulus(spec, seed=self.seed)
        for packet, resume_from in packets:
            sides = sideband_stimulus(spec, packet, self.random)
            scoreboard.sent(packet, resume_from, sides)
            self.source.send_nowait(self.frame(packet, resume_from, sides))
        if spec.drop:
            cocotb.start_soon(self.count_drops())
        beats = sum(beat_count(spec, packet.ljust(spec.pad)) for packet, _ in packets)
        timeout = _PERIOD_NS * (10_000 + 8 * beats)
        for _ in range(len(packets) - scoreboard.dropped):
            frame = await with_timeout(self.sink.recv(compact=False), timeout, "ns")
            (result,) = results(spec, self.samples(frame))
            scoreboard.received(result)
        self.sink.clear_pause_generator()
        self.sink.pause = False
        await with_timeout(self.source.wait(), timeout, "ns")
        await ClockCycles(self.dut.clk, spec.latency + 4)
        assert self.sink.empty(), "more came out than went in"
        assert self.sink.idle(), "a packet began that never went in"
        assert self.drops == scoreboard.dropped, (
            f"dropped pulsed {self.drops} times for {scoreboard.dropped} packets"
        )


@cocotb.test()
@cocotb.parametrize(idle=PAUSES, backpressure=PAUSES)
async def loses_and_repeats_nothing(dut: Any, idle: str, backpressure: str) -> None:
    bench = _Bench(dut)
    await bench.reset()
    bench.source.set_pause_generator(pauses(idle, bench.random, bench.spec.latency + 1))
    bench.sink.set_pause_generator(pauses(backpressure, bench.random, bench.spec.latency))
    await bench.exchange()


@cocotb.test()
async def offers_before_the_sink_is_ready(dut: Any) -> None:
    bench = _Bench(dut)
    await bench.reset()
    bench.sink.set_pause_generator(iter(lambda: dut.m_axis_tvalid.value != 1, None))
    await bench.exchange()


@cocotb.test()
@cocotb.parametrize(blocked=[False, True])
async def forgets_a_packet_cut_by_reset(dut: Any, blocked: bool) -> None:
    bench = _Bench(dut)
    await bench.reset()
    bench.sink.pause = blocked
    for beats in 1, 2, 4 * bench.spec.latency + 40:
        bench.source.send_nowait(bench.frame(bench.random.randbytes(beats * lanes(bench.spec))))
    await ClockCycles(dut.clk, bench.spec.latency + 8)
    await bench.reset()
    bench.sink.pause = False
    await bench.exchange()
