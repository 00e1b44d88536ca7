"""How long a user waits: for an export, and for a simulation."""

import time
import zlib
from random import Random
from typing import Any

from amaranth.lib.crc.catalog import CRC32_ISO_HDLC
from amaranth.sim import Simulator

from hashfab.golden.errors import MismatchError
from hashfab.rtl import CrcEngine

from ._child import cost_of_crc, cost_of_python
from ._markdown import table

_PEER = "amaranth.lib.crc"
_PEER_EXPORT = """
from amaranth.back import verilog
from amaranth.lib.crc.catalog import CRC32_ISO_HDLC
core = CRC32_ISO_HDLC({width}).create()
verilog.convert(core, ports=[core.start, core.valid, core.data, core.crc], emit_src=False)
"""
_OUR_EXPORT = """
from hashfab.rtl import CrcEngine, to_verilog
to_verilog(CrcEngine("crc-32", data_width={width}, arch="{arch}"))
"""


def _export(design: str, width: int) -> dict[str, Any]:
    program = (_PEER_EXPORT if design == _PEER else _OUR_EXPORT).format(width=width, arch=design)
    costs = [cost_of_python("-c", program) for _ in range(3 if width <= 512 else 1)]
    _, seconds, peak = min(costs, key=lambda cost: cost.cpu_seconds)
    return {"design": design, "data_width": width, "seconds": seconds, "peak_bytes": peak}


def _cycles_per_second(design: str, width: int, cycles: int = 2000) -> float:
    """One testbench drives both cores, and only the running of it is timed."""
    is_peer = design == _PEER
    core = CRC32_ISO_HDLC(width).create() if is_peer else CrcEngine("crc-32", data_width=width)
    message, lanes = Random(0).randbytes(cycles * width // 8), width // 8

    async def testbench(ctx: Any) -> None:
        ctx.set(core.valid, 1)
        for at in range(0, len(message), lanes):
            ctx.set(core.data, int.from_bytes(message[at : at + lanes], "little"))
            await ctx.tick()
        if ctx.get(core.crc if is_peer else core.value) != zlib.crc32(message):
            raise MismatchError(f"{design} disagrees with zlib")

    simulator = Simulator(core)
    simulator.add_clock(1e-8)
    simulator.add_testbench(testbench)
    began = time.process_time()
    simulator.run()
    return cycles / (time.process_time() - began)


def _command(simulator: str, size: int) -> dict[str, Any]:
    _, seconds, peak = cost_of_crc("sim", size, "--simulator", simulator)
    return {"simulator": simulator, "clocks": size, "seconds": seconds, "peak_bytes": peak}


def measure() -> dict[str, Any]:
    """Every figure, ready for JSON. Times are CPU time."""
    _command("verilator", 1)  # fills the cache of builds
    commands = [("amaranth", 10**5), ("icarus", 10**5), ("verilator", 10**6)]
    return {
        "export": [
            _export(design, width)
            for design in ("small", "fast", _PEER)
            for width in (64, 512, 1024, 2048)[: 2 if design == _PEER else None]
        ],
        "simulator": [
            {
                "design": design,
                "data_width": width,
                "clocks_a_second": max(_cycles_per_second(design, width) for _ in range(3)),
            }
            for width in (8, 64)
            for design in ("small", _PEER)
        ],
        "command": [_command(*command) for command in [*commands, ("verilator", 20 * 10**6)]],
    }


def report(results: dict[str, Any]) -> str:
    """The results of `measure` as Markdown tables."""
    exports = table(
        ["Exporting a CRC-32 engine", "Bits per cycle", "CPU seconds", "Peak memory (MB)"],
        (
            [row["design"], row["data_width"], f"{row['seconds']:.1f}", row["peak_bytes"] // 10**6]
            for row in results["export"]
        ),
    )
    engines = table(
        ["CRC-32 engine in Amaranth's simulator", "Bits per cycle", "Cycles a second"],
        (
            [row["design"], row["data_width"], f"{round(row['clocks_a_second'], -1):,.0f}"]
            for row in results["simulator"]
        ),
    )
    commands = table(
        ["`hashfab sim crc-32` on", "Bytes", "Cycles a second", "Peak memory (MB)"],
        (
            [
                row["simulator"],
                f"{row['clocks']:,}",
                f"{round(row['clocks'] / row['seconds'], -2):,.0f}",
                row["peak_bytes"] // 10**6,
            ]
            for row in results["command"]
        ),
    )
    return "\n\n".join([exports, engines, commands])
