"""Run the user's VHDL on GHDL, which also says what its ports are."""

import re
from collections.abc import Mapping, Sequence
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from hashfab.golden.errors import InputError
from hashfab.sim.backends import TOP, VCD
from hashfab.sim.formal import ghdl_verilog
from hashfab.toolchain import find_tool

from ._device import MARK, Device, Pin, PinScript, Testbench, inputs_of, outputs_of, total_width
from ._parameters import Parameter, Vector
from ._sources import Sources

_TOLERANT = ("-fsynopsys", "-frelaxed", "--mb-comments")
_RANGE = re.compile(r"\((-?\d+) (to|downto) (-?\d+)\)")


class _Port(NamedTuple):
    """A port's elements from the highest bit, such as data(7) to data(0), and whether they are of
    type `bit`. Joined one by one, they need no conversion, whichever package the type comes from.
    """

    elements: Sequence[str]
    of_bits: bool


def _port(name: str, kind: str, report: str) -> _Port | None:
    """Follow a port's type through its subtypes, as GHDL's `report` gives them."""
    definitions = dict(re.findall(r"(?m)^ +ghdl_rtik_(?:sub)?type_[^:]*: (\w+) is (.*)", report))
    elements = [name]
    for _ in definitions:
        base = re.match(r"\w*", kind)[0]  # type: ignore[index]
        if base in ("std_logic", "std_ulogic", "bit"):
            return _Port(elements, base == "bit")
        if bounds := _RANGE.search(kind):
            step = 1 if bounds[2] == "to" else -1
            places = range(int(bounds[1]), int(bounds[3]) + step, step)
            elements = [f"{element}({at})" for element in elements for at in places]
        kind = kind.partition(" of ")[2] or definitions.get(base, "")
    return None


def _read_ports(sources: Sources, report: str) -> dict[Pin, _Port]:
    directions = dict(re.findall(r"(?m)^[+`]-(\w+) \[port (\w+)\]", report))
    ports = {}
    # The top's own ports are the least indented.
    for name, kind in re.findall(r"(?m)^  ghdl_rtik_port,[^;]*; (\w+): (.*?) := ", report):
        if (port := _port(name, kind, report)) is None:
            raise InputError(
                f"port {name} of {sources.top} is of type {kind}:"
                " wrap it in an entity whose ports are std_logic or vectors of it"
            )
        if port.elements and directions[name] != "inout":
            # GHDL reports names in lower case, which hides the words of dataValid.
            spelled = sources.spellings.get(name, name)
            ports[Pin(spelled, len(port.elements), directions[name] == "in")] = port
    return ports


def _overrides(sources: Sources) -> dict[str, Parameter]:
    """GHDL's command line cannot set a vector, so those are the sources' defaults by now."""
    values = sources.parameters.items()
    return {name: value for name, value in values if not isinstance(value, Vector)}


def _testbench(sources: Sources, ports: Mapping[Pin, _Port]) -> str:
    inputs, outputs = inputs_of(list(ports)), outputs_of(list(ports))
    # Both vectors count from the left of the text, and the first input is the rightmost.
    driven = [element for pin in inputs[::-1] for element in ports[pin].elements]
    watched = [element for pin in outputs for element in [*ports[pin].elements, ""]]
    bits = {element for port in ports.values() if port.of_bits for element in port.elements}
    connections = [
        f"{element} => {'bit_' * (element in bits)}{vector}({at})"
        for vector, elements in [("inputs", driven), ("outputs", watched)]
        for at, element in enumerate(elements, 1)
        if element
    ]
    kinds = "".join("b" if element in bits else "l" if element else " " for element in watched)
    overrides = ", ".join(
        f"{name} => " + (f'"{value}"' if isinstance(value, str) else str(value))
        for name, value in _overrides(sources).items()
    )
    return f"""
library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;

entity {TOP} is
end;

architecture bench of {TOP} is
  signal inputs : std_logic_vector(1 to {len(driven)}) := (others => '0');
  signal bit_inputs : bit_vector(inputs'range);
  signal outputs : std_logic_vector(1 to {len(watched)});
  signal bit_outputs : bit_vector(outputs'range);
  constant kinds : string(outputs'range) := "{kinds}";
begin
  core : entity work.{sources.top} {f"generic map ({overrides})" if overrides else ""}
    port map ({", ".join(connections)});

  process
    variable text_in, text_out : line;
    variable phase : natural := 0;
  begin
    while not endfile(input) loop
      readline(input, text_in);
      for i in inputs'range loop
        if text_in(i) = '1' then inputs(i) <= '1'; else inputs(i) <= '0'; end if;
        if text_in(i) = '1' then bit_inputs(i) <= '1'; else bit_inputs(i) <= '0'; end if;
      end loop;
      wait for 10 ns;
      phase := (phase + 1) mod 3;
      if phase = 1 then
        write(text_out, string'("{MARK}"));
        for i in outputs'range loop
          if kinds(i) = ' ' then write(text_out, ' ');
          elsif kinds(i) = 'b' then write(text_out, bit_outputs(i));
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
    generics = [f"-g{name}={value}" for name, value in _overrides(sources).items()]

    def options(standard: str) -> list[str]:
        return [
            f"--std={standard}",
            *_TOLERANT,
            f"--workdir={sources.folder}",
            f"-P{sources.folder}",
        ]

    def command(action: str, standard: str, *arguments: str) -> list[str]:
        return [ghdl, action, *options(standard), *arguments]

    def make(standard: str, top: str, libraries: Mapping[str, str]) -> None:
        # Imported files are compiled in the order that they need.
        for library in dict.fromkeys(libraries.values()):
            paths = [str(sources.folder / file) for file in libraries if libraries[file] == library]
            sources.compile(command("-i", standard, f"--work={library}", *paths))
        sources.compile(command("-m", standard, top))

    def discover(standard: str) -> dict[Pin, _Port]:
        make(standard, sources.top, sources.files)
        asking = ["--disp-tree=port", "--dump-rti", "--stop-time=0ns"]
        report = sources.compile(command("-r", standard, sources.top, *generics, *asking))
        return _read_ports(sources, report)

    standard, ports = sources.in_any_dialect(["08", "93c"], discover)
    pins = list(ports)
    encode = partial(_encode, total_width(inputs_of(pins)))
    testbench = Testbench(pins, encode, sources.limits, sources.restore_names)

    @cache
    def program() -> list[str]:
        (sources.folder / "bench.vhd").write_text(_testbench(sources, ports))
        make(standard, TOP, {"bench.vhd": "work"})
        # GHDL's LLVM and GCC back ends build a program; mcode compiles at each run.
        built = sources.folder / TOP
        runner = [str(built)] if built.exists() else command("-r", standard, TOP)
        return [*runner, "--unbuffered", "--ieee-asserts=disable"]

    def run(script: PinScript, clock: str | None, vcd: Path | None) -> None:
        waves = sources.folder / VCD
        testbench.play([*program(), *[f"--vcd={waves}"] * bool(vcd)], script, clock)
        if vcd:
            vcd.write_bytes(waves.read_bytes())

    def for_yosys(folder: Path) -> list[str]:
        arguments = [*options(standard), *generics, "--no-formal", sources.top]
        with sources.limits.applied(f"synthesising {sources.top}"):
            text = ghdl_verilog(arguments, sources.folder)
        # The module is spelled as its entity was, and Verilog minds the case.
        text = re.sub(rf"(?im)^module {sources.top}\b", f"module {sources.top}", text)
        (folder / "design.v").write_text(text)
        return ["read_verilog design.v; "]

    return Device(sources.top, "ghdl", pins, run, for_yosys, sources.read, sources.notes)


def _encode(width: int, inputs: int) -> bytes:
    return f"{inputs:0{width}b}\n".encode()
