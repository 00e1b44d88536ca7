"""Run the user's VHDL on GHDL, which also says what its ports are."""

import re
from collections.abc import Mapping, Sequence
from functools import cache, partial
from pathlib import Path

from hashfab.golden.errors import InputError
from hashfab.sim.backends import TOP, VCD
from hashfab.toolchain import find_tool

from ._device import MARK, Device, Pin, PinScript, Testbench, inputs_of, outputs_of, total_width
from ._sources import Parameter, Sources, Vector

_TOLERANT = ("-fsynopsys", "-frelaxed", "--mb-comments")
_RANGE = re.compile(r"\((-?\d+) (to|downto) (-?\d+)\)")

# Each port's elements from the highest bit, such as data(7) to data(0). Joined one by one, they
# need no conversion, whichever package the port's type comes from.
Elements = Mapping[Pin, Sequence[str]]


def _literal(value: Parameter) -> str:
    match value:
        case Vector(1, bit):
            return f"'{bit}'"
        case Vector(width, number):
            return f'"{number:0{width}b}"'
        case str():
            return f'"{value}"'
    return str(value).lower()


def _elements(name: str, kind: str, report: str) -> list[str] | None:
    if kind in ("std_logic", "std_ulogic"):
        return [name]
    if subtype := re.search(rf"rtik_subtype_array: {re.escape(kind)} is (.*)", report):
        kind = subtype[1]
    bounds = _RANGE.search(kind)
    if bounds is None or kind.startswith("bit_vector"):
        return None
    step = 1 if bounds[2] == "to" else -1
    return [f"{name}({at})" for at in range(int(bounds[1]), int(bounds[3]) + step, step)]


def _read_ports(top: str, report: str) -> Elements:
    directions = dict(re.findall(r"(?m)^[+`]-(\w+) \[port (\w+)\]", report))
    ports: dict[Pin, Sequence[str]] = {}
    # The top's own ports are the least indented.
    for name, kind in re.findall(r"(?m)^  ghdl_rtik_port,[^;]*; (\w+): (.*?) := ", report):
        elements = _elements(name, kind, report)
        if elements is None:
            raise InputError(
                f"port {name} of {top} is of type {kind}:"
                " wrap it in an entity whose ports are std_logic or vectors of it"
            )
        if elements and directions[name] != "inout":
            ports[Pin(name, len(elements), directions[name] == "in")] = elements
    return ports


def _testbench(sources: Sources, ports: Elements) -> str:
    inputs, outputs = inputs_of(list(ports)), outputs_of(list(ports))
    # Both vectors count from the left of the text, and the first input is the rightmost.
    driven = [element for pin in inputs[::-1] for element in ports[pin]]
    watched = [element for pin in outputs for element in [*ports[pin], ""]]
    connections = [f"{element} => inputs({at})" for at, element in enumerate(driven, 1)]
    connections += [f"{element} => outputs({at})" for at, element in enumerate(watched) if element]
    overrides = ", ".join(f"{name} => {_literal(v)}" for name, v in sources.parameters.items())
    return f"""
library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;

entity {TOP} is
end;

architecture bench of {TOP} is
  signal inputs : std_logic_vector(1 to {len(driven)}) := (others => '0');
  signal outputs : std_logic_vector(0 to {len(watched) - 1});
  constant gaps : bit_vector(outputs'range) := "{"".join("0" if e else "1" for e in watched)}";
begin
  core : entity work.{sources.top} {f"generic map ({overrides})" if overrides else ""}
    port map ({", ".join(connections)});

  process
    variable text_in, text_out : line;
    variable settled : boolean := false;
  begin
    while not endfile(input) loop
      readline(input, text_in);
      for i in inputs'range loop
        if text_in(i) = '1' then inputs(i) <= '1'; else inputs(i) <= '0'; end if;
      end loop;
      wait for 10 ns;
      settled := not settled;
      if settled then
        write(text_out, string'("{MARK}"));
        for i in outputs'range loop
          if gaps(i) = '1' then write(text_out, ' ');
          else write(text_out, std_ulogic'image(to_x01(outputs(i)))(2));
          end if;
        end loop;
        writeline(output, text_out);
      end if;
    end loop;
    report "finished" severity failure;
  end process;
end;
"""


def vhdl_device(sources: Sources) -> Device:
    ghdl = find_tool("ghdl")

    def command(action: str, standard: str, *arguments: str) -> list[str]:
        options = [f"--std={standard}", *_TOLERANT, f"--workdir={sources.folder}"]
        return [ghdl, action, *options, *arguments]

    def make(standard: str, top: str, files: Sequence[str]) -> None:
        # Imported files are compiled in the order that they need.
        paths = [str(sources.folder / file) for file in files]
        sources.compile(command("-i", standard, *paths))
        sources.compile(command("-m", standard, top))

    def discover(standard: str) -> Elements:
        make(standard, sources.top, sources.files)
        # GHDL's command line cannot set a vector. The testbench does, and none sizes a port.
        overrides = [
            f"-g{name}={value if isinstance(value, str) else _literal(value)}"
            for name, value in sources.parameters.items()
            if not isinstance(value, Vector)
        ]
        asking = ["--disp-tree=port", "--dump-rti", "--stop-time=0ns"]
        report = sources.compile(command("-r", standard, sources.top, *overrides, *asking))
        return _read_ports(sources.top, report)

    standard, ports = sources.in_any_dialect(["08", "93c"], discover)
    pins = list(ports)
    encode = partial(_encode, total_width(inputs_of(pins)))
    testbench = Testbench(pins, encode, sources.timeout, sources.restore_names)

    @cache
    def program() -> list[str]:
        (sources.folder / "bench.vhd").write_text(_testbench(sources, ports))
        make(standard, TOP, ["bench.vhd"])
        # GHDL's LLVM and GCC back ends build a program; mcode compiles at each run.
        built = sources.folder / TOP
        runner = [str(built)] if built.exists() else command("-r", standard, TOP)
        return [*runner, "--unbuffered", "--ieee-asserts=disable"]

    def run(script: PinScript, clock: str | None, vcd: Path | None) -> None:
        waves = sources.folder / VCD
        testbench.play([*program(), *[f"--vcd={waves}"] * bool(vcd)], script, clock)
        if vcd:
            vcd.write_bytes(waves.read_bytes())

    return Device(sources.top, "ghdl", pins, run)


def _encode(width: int, inputs: int) -> bytes:
    return f"{inputs:0{width}b}\n".encode()
