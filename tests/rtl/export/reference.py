"""Amaranth's own Verilog of a design: the writer is checked against what it did not write."""

from unittest.mock import patch

from amaranth import ClockDomain, Module, Signal
from amaranth.back import verilog
from amaranth.hdl._ir import PortDirection

from hashfab.rtl.export._form import Reset


class _Platform:
    family = None

    def __init__(self):
        self.files = {}

    def add_file(self, name, text):
        self.files[name] = text


def amaranths_verilog(core, name, reset=None):
    reset = reset or Reset()
    m, pins, platform = Module(), {}, _Platform()
    m.submodules.core = core
    if core.clocked:
        m.domains.sync = sync = ClockDomain(async_reset=reset.asynchronous)
        clk, rst = Signal(name="clk"), Signal(name=reset.port)
        m.d.comb += [sync.clk.eq(clk), sync.rst.eq(rst ^ reset.active_low)]
        pins = {"clk": (clk, PortDirection.Input), reset.port: (rst, PortDirection.Input)}
    for port_name, port in core._ports().items():
        pin = Signal(len(port.value), name=port_name)
        m.d.comb += port.value.eq(pin) if port.is_input else pin.eq(port.value)
        pins[port_name] = pin, PortDirection.Input if port.is_input else PortDirection.Output
    with patch.dict("os.environ", AMARANTH_USE_YOSYS="builtin"):
        text = verilog.convert(
            m, name=name, platform=platform, ports=pins, emit_src=False, strip_internal_attrs=True
        )
    return "\n".join([text, *platform.files.values()])
