"""Write a core as one Verilog-2005 file."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from threading import Lock

from amaranth import Module, Signal
from amaranth.back import verilog
from amaranth.hdl._ir import PortDirection

from hashfab.rtl.common import BARRIER_MODULE
from hashfab.rtl.core import Core, require_core

from ._heading import heading, module_name, port_table

# Amaranth sizes every operand exactly as Verilog's own rules would, and Verilator's lint objects
# to the rules being relied on.
_WAIVED_LINTS = ("WIDTH", "CASEINCOMPLETE")
_CHOICE_OF_YOSYS = "AMARANTH_USE_YOSYS"
_choosing = Lock()


class _Export:
    """Stands in for a platform, to collect the Verilog files that a core asks for."""

    def __init__(self) -> None:
        self.files: dict[str, str] = {}

    def add_file(self, filename: str, content: str) -> None:
        self.files[filename] = content


@contextmanager
def _bundled_yosys() -> Iterator[None]:
    """Amaranth prefers a system's Yosys, and the text would then differ from machine to machine."""
    with _choosing:
        unset = _CHOICE_OF_YOSYS not in os.environ
        os.environ.setdefault(_CHOICE_OF_YOSYS, "builtin")
        try:
            yield
        finally:
            if unset:
                del os.environ[_CHOICE_OF_YOSYS]


def to_verilog(core: Core, *, name: str | None = None) -> str:
    """The text of one Verilog-2005 file that holds `core`, the same on every run.

    Parameters
    ----------
    core
        Any of hashfab's cores, such as the result of `build_core`.
    name
        The top module's name. The default is made from the core's options. Any other module in
        the file is named after it, so that several exported files can share a project.

    Raises
    ------
    InputError
        If `core` is not a core, or `name` is not an identifier, is reserved or is a port's name.
    """
    require_core(core)
    top = module_name(core, name, "verilog")
    m, ports, export = Module(), {}, _Export()
    m.submodules.core = core
    # Only whole signals can be ports, and a stream's payload is several ports in one signal.
    for port_name, port in core._ports().items():
        pin = Signal(len(port.value), name=port_name)
        m.d.comb += port.value.eq(pin) if port.is_input else pin.eq(port.value)
        ports[port_name] = pin, PortDirection.Input if port.is_input else PortDirection.Output
    with _bundled_yosys():
        text = verilog.convert(
            m, name=top, platform=export, ports=ports, emit_src=False, strip_internal_attrs=True
        )
    # The first line names the Yosys build, which would make equal designs differ.
    text = text.partition("\n")[2].strip()
    # Yosys lists ports in no fixed order, and users may connect them by position.
    in_order = ", ".join(port_name for port_name, *_ in port_table(core))
    text = re.sub(rf"(?m)^module {top}\([^)]*\)", f"module {top}({in_order})", text)
    modules = "\n".join([text, "", *export.files.values()])
    lines = [f"// {line}".rstrip() for line in heading(core, top, "verilog")]
    lines += ["", "/* verilator lint_save */"]
    lines += [f"/* verilator lint_off {lint} */" for lint in _WAIVED_LINTS]
    lines += [modules.replace(f"{BARRIER_MODULE}(", f"\\{top}.barrier (").rstrip()]
    lines[-1] = lines[-1].replace(f"{BARRIER_MODULE} #(", f"\\{top}.barrier  #(")
    return "\n".join([*lines, "/* verilator lint_restore */", ""])


@dataclass(frozen=True)
class Design:
    """Verilog text and the port widths of its top module: `rst` among them, but not `clk`."""

    verilog: str
    top: str
    inputs: Mapping[str, int]
    outputs: Mapping[str, int]
    clocked: bool = True


def port_widths(core: Core, direction: str) -> dict[str, int]:
    table = port_table(core)
    return {name: width for name, way, width, _ in table if way == direction and name != "clk"}


def to_design(core: Core) -> Design:
    require_core(core)
    inputs, outputs = port_widths(core, "in"), port_widths(core, "out")
    return Design(to_verilog(core), core._default_name(), inputs, outputs, core.clocked)
