"""Run the user's Verilog on Icarus or Verilator. The compiler says what its ports are."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from hashfab.golden.errors import InputError
from hashfab.sim.backends import CLOCK_MODULE, TOP, VCD, verilate, verilog_simulator
from hashfab.toolchain import find_tool, has_tool

from ._device import (
    MARK,
    Device,
    Pin,
    PinScript,
    Testbench,
    UntestableError,
    inputs_of,
    outputs_of,
    places,
    total_width,
)
from ._parameters import Parameter, Vector
from ._sources import CompileError, Sources

_OLD, _NEW = "1364-2005", "1800-2012"
_TIMESCALE = "`timescale 1ns/1ps\n"
# Verilator has no X. Random power-up values show a missing reset all the same.
_RANDOM_POWER_UP = ("+verilator+rand+reset+2", "+verilator+seed+1")


def _literal(value: Parameter) -> str:
    match value:
        case Vector(width, number):
            return f"{width}'h{number:x}"
        case str():
            return f'"{value}"'
    return f"{value:d}" if value < 1 << 31 else f"{max(32, value.bit_length())}'h{value:x}"


def _input_bytes(pins: Sequence[Pin]) -> int:
    return total_width(inputs_of(pins)) // 8 + 1


def _testbench(sources: Sources, pins: Sequence[Pin]) -> str:
    where, outputs = places(inputs_of(pins)), outputs_of(pins)
    nets = {pin.name: f"inputs[{where[pin.name]} +: {pin.width}]" for pin in inputs_of(pins)}
    nets |= {pin.name: f"output{number}" for number, pin in enumerate(outputs)}
    overrides = ", ".join(f".{name}({_literal(v)})" for name, v in sources.parameters.items())
    connections = ", ".join(f".\\{name} ({net})" for name, net in nets.items())
    return f"""
module {TOP}(input clk);
  reg [{8 * _input_bytes(pins) - 1}:0] inputs, next_inputs;
  {" ".join(f"wire [{pin.width - 1}:0] {nets[pin.name]};" for pin in outputs)}
  {sources.top} {f"#({overrides})" if overrides else ""} core({connections});

  reg [1:0] phase = 0;
  reg [8191:0] waveform;
  integer got;

  initial if ($value$plusargs("vcd=%s", waveform)) begin
    $dumpfile(waveform);
    $dumpvars(0, core);
  end

  always @(posedge clk) begin
    if (phase == 1) begin
      $display("{MARK}{" %b" * len(outputs)}", {", ".join(nets[pin.name] for pin in outputs)});
      $fflush;
    end
    got = $fread(next_inputs, 32'h8000_0000);
    if (got == 0) $finish;
    else inputs <= next_inputs;
    phase <= phase == 2 ? 0 : phase + 1;
  end
endmodule
"""


class _Icarus:
    def __init__(self, sources: Sources) -> None:
        self._sources = sources

    def _compile(self, dialect: str, top: str, *more: str) -> str:
        sources = self._sources
        includes = [f"-I{folder}" for folder in sources.includes]
        flags = [f"-g{dialect[-4:]}", "-s", top, "-o", "design.vvp", *includes]
        return sources.compile([find_tool("iverilog"), *flags, *more, *sources.files])

    def for_synthesis(self, dialect: str) -> str:
        self._compile(dialect, self._sources.top, "-E", "-DSYNTHESIS", "-o", "expanded.v")
        return (self._sources.folder / "expanded.v").read_text("latin-1")

    def pins(self, dialect: str) -> list[Pin]:
        top, parameters = self._sources.top, self._sources.parameters
        overrides = [f"-P{top}.{name}={_literal(value)}" for name, value in parameters.items()]
        printed = self._compile(dialect, top, *overrides)
        if unknown := re.search(r"parameter `?(\w+)`? not found", printed):
            raise InputError(f"{top} has no parameter {unknown[1]}")
        program = (self._sources.folder / "design.vvp").read_text(errors="replace")
        # Of the scopes with its name, only the root has no parent after its place in the source.
        root = re.search(rf'\.scope module, "{top}" "{top}" \d+ \d+;\n((?: .*\n)*)', program)
        ports = re.findall(r'\.port_info \d+ /(IN|OUT)PUT (\d+) "(\S+)"', root[1] if root else "")
        return [Pin(name, int(width), way == "IN") for way, width, name in ports]

    def build(self, dialect: str, testbench: str) -> list[str | Path]:
        # It comes first, so that files without a timescale take its own.
        (self._sources.folder / "bench.v").write_text(_TIMESCALE + testbench + CLOCK_MODULE)
        self._compile(dialect, "hashfab_clock", "bench.v")
        return [find_tool("vvp"), "-n", self._sources.folder / "design.vvp"]


class _Verilator:
    def __init__(self, sources: Sources) -> None:
        self._sources = sources

    def _run(self, *arguments: str) -> str:
        quiet = ["-Wno-fatal", "-Wno-lint", "-Wno-style", "--quiet"]
        return self._sources.compile([find_tool("verilator"), *quiet, *arguments])

    def _expanded(self, *flags: str) -> str:
        includes = [f"-I{folder}" for folder in self._sources.includes]
        return self._run("-E", "-Wno-REDEFMACRO", *flags, *includes, *self._sources.files)

    def _text(self, dialect: str) -> str:
        """All the sources as one, which is also the key to the cache of compiled programs."""
        return f'{_TIMESCALE}`begin_keywords "{dialect}"\n{self._expanded()}\n`end_keywords\n'

    def for_synthesis(self, dialect: str) -> str:
        return self._expanded("-P", "--pp-comments", "-DSYNTHESIS")

    def pins(self, dialect: str) -> list[Pin]:
        sources = self._sources
        (sources.folder / "design.v").write_text(self._text(dialect))
        overrides = [f"-G{name}={_literal(value)}" for name, value in sources.parameters.items()]
        naming = ["--top-module", sources.top, "--prefix", "Vtop", "--Mdir", "."]
        self._run("--cc", "--no-timing", "design.v", *naming, *overrides)
        header = (sources.folder / "Vtop.h").read_text()
        ports = re.findall(r"VL_(IN|OUT)(?:\d*|W)\(&(?:__SYM__)?(\w+),(\d+),(\d+)", header)
        unescape = partial(re.sub, "__0([0-9a-fA-F]{2})", lambda code: chr(int(code[1], 16)))
        return [
            Pin(unescape(name), int(high) - int(low) + 1, way == "IN")
            for way, name, high, low in ports
        ]

    def build(self, dialect: str, testbench: str) -> list[str | Path]:
        with self._sources.limits.applied(f"compiling {self._sources.top}"):
            program = verilate(self._text(dialect) + testbench, TOP, trace=True)
        return [program, *_RANDOM_POWER_UP]


def _for_yosys(sources: Sources, text: str, dialect: str, folder: Path) -> list[str]:
    """Yosys may see no folder but this one, so it gets one text, and a copy of each table."""

    def copied(name: re.Match[str]) -> str:
        if not os.path.isfile(name[1]):
            return name[0]
        copy = folder / f"table{len(list(folder.iterdir()))}"
        copy.write_bytes(Path(name[1]).read_bytes())
        return f'"{copy.name}"'

    (folder / "design.v").write_text(re.sub('"([^"\n]+)"', copied, text), "latin-1", "replace")
    values = {
        name: re.sub('"(.+)"', copied, _literal(value))
        for name, value in sources.parameters.items()
    }
    # chparam takes no sign.
    plain = "".join(
        f"chparam -set {name} {re.sub(r'^-.*', _twos_complement, value)} {sources.top}; "
        for name, value in values.items()
    )
    given = "".join(f" -G {name}={value}" for name, value in values.items())
    return [
        f"read_verilog -defer {'-sv ' * (dialect == _NEW)}design.v; {plain}",
        f"read_slang --ignore-assertions --ignore-timing --top {sources.top}{given} design.v; ",
    ]


def _twos_complement(number: re.Match[str]) -> str:
    return f"32'sh{int(number[0]) % (1 << 32):x}"


def _device(sources: Sources, simulator: str) -> Device:
    tool = _Icarus(sources) if simulator == "icarus" else _Verilator(sources)
    # Many a .v file holds SystemVerilog, and many another names a signal `bit` or `byte`.
    modern = any(file.endswith((".sv", ".svh")) for file in sources.files)
    dialect, pins = sources.in_any_dialect([_NEW] if modern else [_OLD, _NEW], tool.pins)
    size = _input_bytes(pins)
    testbench = Testbench(
        pins, lambda inputs: inputs.to_bytes(size, "big"), sources.limits, sources.restore_names
    )

    @cache
    def program() -> list[str | Path]:
        return tool.build(dialect, _testbench(sources, pins))

    def run(script: PinScript, clock: str | None, vcd: Path | None) -> None:
        waves = sources.folder / VCD
        testbench.play([*program(), *[f"+vcd={waves}"] * bool(vcd)], script, clock)
        if vcd:
            vcd.write_bytes(waves.read_bytes())

    def for_yosys(folder: Path) -> list[str]:
        return _for_yosys(sources, tool.for_synthesis(dialect), dialect, folder)

    return Device(sources.top, simulator, pins, run, for_yosys, sources.read, sources.notes)


def verilog_device(sources: Sources, simulator: str | None) -> Device:
    """With no `simulator` chosen, Verilator takes what Icarus cannot compile."""
    chosen = simulator or verilog_simulator()
    try:
        return _device(sources, chosen)
    except CompileError as error:
        if simulator:
            other = "verilator" if simulator == "icarus" else "icarus"
            raise UntestableError(str(error), [{"simulator": other}]) from None
        if chosen != "icarus" or not has_tool("verilator"):
            raise
        refusal = error
    try:
        device = _device(sources, "verilator")
    except CompileError as error:
        raise InputError(f"{refusal}\nNor does it on Verilator:\n{error.complaints}") from None
    first = refusal.complaints.partition("\n")[0]
    note = f"Icarus cannot compile this, so Verilator ran it ({first})"
    return replace(device, notes=[*device.notes, note])
