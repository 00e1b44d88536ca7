# amaranth: UnusedElaboratable=no
"""From a board to its bitstream, by the commands and constraints of its Amaranth platform."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from threading import Lock
from typing import Any, NamedTuple

from amaranth import Elaboratable, Module
from amaranth.lib import io
from amaranth.vendor import LatticeECP5Platform, LatticeICE40Platform

from hashfab.boards.board_list import Board
from hashfab.golden.errors import ToolError
from hashfab.toolchain import WRITE_NETLIST, find_tool, reported_fmax, run_tool, tool_version

from ._ports import Ports, chip_family, request_ports
from ._unit import SerialHashUnit

TOP = "top"
_NETLIST = "netlist.v"
_REPORT = "report.json"
_PRODUCTS = {"ice40": [".bin"], "ecp5": [".bit", ".svf"]}
_VENDORS_PLATFORMS = {"ice40": LatticeICE40Platform, "ecp5": LatticeECP5Platform}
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


class _Top(Elaboratable):
    def __init__(self, board: Board, ports: Ports) -> None:
        self._unit, self._ports = SerialHashUnit(board), ports
        names = (port.io.name for port in (ports.rx, ports.tx, ports.led))
        self.pins = Pins(ports.clock, *names, *ports.led.invert)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        m.submodules.unit = unit = self._unit
        m.submodules.rx = rx = io.Buffer("i", self._ports.rx)
        m.submodules.tx = tx = io.Buffer("o", self._ports.tx)
        m.submodules.led = led = io.Buffer("o", self._ports.led)
        m.submodules += [io.Buffer("i", port) for port in self._ports.pulled_up]
        m.d.comb += [unit.rx.eq(rx.i), tx.o.eq(unit.tx), led.o.eq(unit.led)]
        return m


@dataclass(frozen=True)
class Plan:
    """The tools' input files, and the commands that synthesise, route and pack.

    `products` names the files that a programmer may read, by what follows `TOP` in their names.
    """

    board: Board
    family: str
    pins: Pins
    files: Mapping[str, str]
    commands: list[list[str]]
    products: list[str]

    @property
    def suffix(self) -> str:
        return _PRODUCTS[self.family][0]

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
            (folder / name).write_text(text, encoding="utf-8")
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

    def pack(self, folder: Path) -> dict[str, bytes]:
        """Returns the content of each of `products`."""
        for step in range(2, len(self.commands)):  # some platforms add a step, such as dfu-suffix
            self._run(step, folder)
        return {ending: (folder / f"{TOP}{ending}").read_bytes() for ending in self.products}


def _products(platform: Any, family: str) -> list[str]:
    """The bitstream, and the files that the board adds to Amaranth's, such as OpenOCD's script."""
    usual = _VENDORS_PLATFORMS[family].file_templates.fget(platform)
    added = [name for name in platform.file_templates if name not in usual]
    named = [name.removeprefix("{{name}}") for name in added if name.startswith("{{name}}")]
    return _PRODUCTS[family] + named


def plan_build(board: Board) -> Plan:
    """Needs no tools, the board's programmer among them."""
    platform = board._new_platform()
    family = chip_family(platform)
    platform.default_rst = None  # the protocol never needs a reset button
    with _elaborating:
        top = _Top(board, request_ports(board, platform))
        files = platform.prepare(top, TOP).files
    # These changes come afterwards: some platforms take no options, and Amaranth's AMARANTH_*
    # variables would override them. Without source lines, a design is the same on every machine.
    files[f"{TOP}.il"] = re.sub(r"(?m)^ *attribute \\src .*\n", "", files[f"{TOP}.il"])
    files[f"{TOP}.ys"] += f"\n{WRITE_NETLIST}\n"
    commands = json.loads(files[f"build_{TOP}.json"])["commands"]
    commands[1] += ["--report", _REPORT, "--timing-allow-fail"]
    commands[1] += ["--seed", "1"] * ("--seed" not in commands[1])
    return Plan(board, family, top.pins, files, commands, _products(platform, family))
