# amaranth: UnusedElaboratable=no
"""From a board to its bitstream, by the commands and constraints of its Amaranth platform."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from threading import Lock
from typing import Any, NamedTuple

from amaranth import Elaboratable, Module
from amaranth.build import ResourceError
from amaranth.lib import io
from amaranth.vendor import LatticeICE40Platform

from hashfab.boards.board_list import Board
from hashfab.golden.errors import InputError, ToolError
from hashfab.toolchain import WRITE_NETLIST, find_tool, reported_fmax, run_tool, tool_version

from ._unit import SerialHashUnit

TOP = "top"
_NETLIST = "netlist.v"
_REPORT = "report.json"
_SUFFIXES = {"ice40": ".bin", "ecp5": ".bit"}
_CELL_NAMES = {
    "ICESTORM_LC": "logic cells",
    "ICESTORM_RAM": "block RAMs",
    "TRELLIS_COMB": "LUTs",
    "TRELLIS_FF": "flip-flops",
    "DP16KD": "block RAMs",
    "MULT18X18D": "multipliers",
}
_elaborating = Lock()  # Amaranth numbers its signals from one global counter


class Pins(NamedTuple):
    """The ports of a design's top module, by their use."""

    clock: str
    rx: str
    tx: str
    led: str
    led_inverted: bool = False


def _request_ports(board: Board, platform: Any) -> tuple[Any, io.SingleEndedPort]:
    """The UART and the LED."""
    name, number, *subsignal = board.led
    try:
        uart, led = platform.request("uart", 0, dir="-"), platform.request(name, number, dir="-")
    except ResourceError as error:
        raise InputError(f"{board.name} needs a UART and an LED: {error}") from None
    led = getattr(led, subsignal[0], None) if subsignal else led
    if not isinstance(led, io.SingleEndedPort) or len(led) != 1:
        raise InputError(f"{board.name}: {board.led} is not one LED: check its subsignal")
    return uart, led


class _Top(Elaboratable):
    def __init__(self, board: Board, clock: str, uart: Any, led: io.SingleEndedPort) -> None:
        self._unit = SerialHashUnit(board)
        self._uart, self._led = uart, led
        names = (port.io.name for port in (self._uart.rx, self._uart.tx, self._led))
        self.pins = Pins(f"{clock}_0__io", *names, *self._led.invert)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.unit = unit = self._unit
        m.submodules.rx = rx = io.Buffer("i", self._uart.rx)
        m.submodules.tx = tx = io.Buffer("o", self._uart.tx)
        m.submodules.led = led = io.Buffer("o", self._led)
        m.d.comb += [unit.rx.eq(rx.i), tx.o.eq(unit.tx), led.o.eq(unit.led)]
        return m


@dataclass(frozen=True)
class Plan:
    """The tools' input files, and the commands that synthesise, route and pack."""

    board: Board
    family: str
    pins: Pins
    files: Mapping[str, str]
    commands: list[list[str]]

    @property
    def suffix(self) -> str:
        return _SUFFIXES[self.family]

    def fingerprint(self) -> str:
        """Changes with anything that could change the bitstream."""
        versions = [tool_version(command[0]) for command in self.commands[:2]]
        recipe = sorted(self.files.items()), self.commands, versions
        return sha256(repr(recipe).encode()).hexdigest()

    def _run(self, step: int, folder: Path) -> None:
        tool, *arguments = self.commands[step]
        run_tool([find_tool(tool), *arguments], folder)

    def synthesise(self, folder: Path) -> str:
        """Returns the netlist as Verilog."""
        for name, text in self.files.items():
            (folder / name).write_text(text)
        self._run(0, folder)
        return (folder / _NETLIST).read_text()

    def route(self, folder: Path) -> tuple[dict[str, tuple[int, int]], float]:
        """Returns the cells used and present, and Fmax in MHz. Missed timing is an error."""
        self._run(1, folder)
        report = json.loads((folder / _REPORT).read_text())
        fmax = reported_fmax(report)
        if fmax < self.board.clock_mhz:
            raise ToolError(
                f"{self.board.name} misses timing: Fmax is {fmax:.2f} MHz, and its clock is "
                f"{self.board.clock_mhz:g} MHz; give it fewer cores"
            )
        usage = report["utilization"]
        cells = {
            name: (usage[cell]["used"], usage[cell]["available"])
            for cell, name in _CELL_NAMES.items()
            if cell in usage and usage[cell]["used"]
        }
        return cells, round(fmax, 1)

    def pack(self, folder: Path) -> bytes:
        self._run(2, folder)
        return (folder / f"{TOP}{self.suffix}").read_bytes()


def _family(platform: Any) -> str:
    if isinstance(platform, LatticeICE40Platform):
        return "ice40"
    if getattr(platform, "family", None) == "ecp5":
        return "ecp5"
    raise InputError(f"{type(platform).__name__} is not a platform for an iCE40 or an ECP5")


def plan_build(board: Board) -> Plan:
    """Needs no tools, the board's programmer among them."""
    platform = board._new_platform()
    family = _family(platform)
    platform.default_rst = None  # the protocol never needs a reset button
    with _elaborating:
        ports = _request_ports(board, platform)
        top = _Top(board, platform.default_clk, *ports)
        files = platform.prepare(top, TOP, emit_src=False, nextpnr_opts="--seed 1").files
    # These are added afterwards, so that Amaranth's AMARANTH_* overrides cannot take them away.
    files[f"{TOP}.ys"] += f"\n{WRITE_NETLIST}\n"
    commands = json.loads(files[f"build_{TOP}.json"])["commands"]
    commands[1] += ["--report", _REPORT, "--timing-allow-fail"]
    return Plan(board, family, top.pins, files, commands)
