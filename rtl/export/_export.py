"""From a core to the text of a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from amaranth.hdl import Fragment
from amaranth.lib import wiring

from hashfab.golden.arguments import require_choice
from hashfab.golden.errors import InputError
from hashfab.rtl.core import Core, Port, require_core

from ._build import build_unit
from ._form import Reset, Unit
from ._heading import default_name, heading, module_name, port_meanings
from ._verilog import print_verilog
from ._vhdl import print_vhdl

EXPORT_DEVICES = ("ice40", "ecp5")
RESET_LEVELS = ("high", "low")
_PRINTERS = {"verilog": print_verilog, "vhdl": print_vhdl}
LANGUAGES = tuple(_PRINTERS)


class ExportedPort(NamedTuple):
    name: str
    direction: str  # "input" or "output"
    width: int
    meaning: str


class Exported(NamedTuple):
    """The text of a file, and what it takes to instantiate its top module."""

    name: str
    language: str
    ports: Sequence[ExportedPort]
    reset: Reset
    text: str


@dataclass(frozen=True)
class ExportPlatform:
    """What a core is elaborated for. `family` is None if the HDL must suit any FPGA."""

    family: str | None = None

    def add_file(self, filename: str, content: str) -> None:
        """A core asks only for the barrier's file, and each printer writes its own."""


def _reset(core: Core, reset_active: str, reset_async: bool) -> Reset:
    require_choice("active level of reset", reset_active, RESET_LEVELS)
    reset = Reset(reset_active == "low", bool(reset_async))
    if reset != Reset() and not core.clocked:
        raise InputError(f"role {core.role} has no clock, and so no reset to choose")
    return reset


def written(
    unit: Unit, language: str, opening: Sequence[str], meanings: Mapping[str, str]
) -> Exported:
    ports = [ExportedPort(n, net.kind, net.width, meanings[n]) for n, net in unit.ports.items()]
    text = _PRINTERS[language](unit, opening, meanings)
    return Exported(unit.name, language, ports, unit.reset, text)


def export(
    core: Core,
    language: str,
    name: str | None = None,
    device: str | None = None,
    reset_active: str = "high",
    reset_async: bool = False,
) -> Exported:
    """`core` in `language`. `to_verilog` describes the other parameters."""
    require_core(core)
    require_choice("language", language, LANGUAGES)
    if device is not None:
        require_choice("device", device, EXPORT_DEVICES)
    reset = _reset(core, reset_active, reset_async)
    meanings = port_meanings(core, reset)
    top = module_name(core, name, language, list(meanings))
    options = ["--device", device] if device else []
    options += ["--reset-active", "low"] * reset.active_low + ["--reset-async"] * reset.asynchronous
    fragment = Fragment.get(core, ExportPlatform(device))
    unit = build_unit(fragment, top, core._ports(), reset if core.clocked else None)
    options += ["--lang", language]
    return written(unit, language, heading(core, top, options), meanings)


def to_verilog(
    core: Core,
    *,
    name: str | None = None,
    device: str | None = None,
    reset_active: str = "high",
    reset_async: bool = False,
) -> str:
    """The text of one Verilog-2005 file that holds `core`, the same on every run.

    Parameters
    ----------
    core
        Any of hashfab's cores, such as the result of `build_core`.
    name
        The top module's name. The default is made from the core's options. Any other module in
        the file is named after it, so that several exported files can share a project.
    device : "ice40", "ecp5" or None
        Lets the core use that family's own cells where they are faster. By default the file suits
        any FPGA.
    reset_active : "high" or "low"
        The level that resets the core. The port is `rst`, or `rst_n` if it is active low.
    reset_async : bool
        Reset acts at once, and does not wait for the clock.

    Raises
    ------
    InputError
        If `core` is not a core, an option does not fit it, or `name` is not an identifier, is
        reserved or is a port's name.
    """
    return export(core, "verilog", name, device, reset_active, reset_async).text


def to_vhdl(
    core: Core,
    *,
    name: str | None = None,
    device: str | None = None,
    reset_active: str = "high",
    reset_async: bool = False,
) -> str:
    """The text of one VHDL-93 file that holds `core`, with the same logic as its Verilog.

    Parameters
    ----------
    core
        Any of hashfab's cores, such as the result of `build_core`.
    name
        The entity's name. The default is made from the core's options.
    device, reset_active, reset_async
        As for `to_verilog`.

    Raises
    ------
    InputError
        If `core` is not a core, an option does not fit it, or `name` is not an identifier, is
        reserved or is a port's name.
    """
    return export(core, "vhdl", name, device, reset_active, reset_async).text


def component_verilog(component: wiring.Component, name: str) -> str:
    """Verilog for a clocked design that is no core, such as a board's. Its ports must be flat."""
    members = component.signature.members.items()
    ports = {n: Port(getattr(component, n), member.flow == wiring.In, n) for n, member in members}
    unit = build_unit(Fragment.get(component, ExportPlatform()), name, ports, Reset())
    return print_verilog(unit, [], dict.fromkeys(unit.ports, ""))


@dataclass(frozen=True)
class Design:
    """Verilog text and the port widths of its top module: `rst` among them, but not `clk`."""

    verilog: str
    top: str
    inputs: Mapping[str, int]
    outputs: Mapping[str, int]
    clocked: bool = True


def to_design(core: Core, *, device: str | None = None) -> Design:
    verilog, ports = to_verilog(core, device=device), core._ports().items()
    inputs = {"rst": 1} if core.clocked else {}
    inputs |= {name: len(port.value) for name, port in ports if port.is_input}
    outputs = {name: len(port.value) for name, port in ports if not port.is_input}
    return Design(verilog, default_name(core), inputs, outputs, core.clocked)
