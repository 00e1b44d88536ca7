"""Run exported HDL beside Amaranth's own Verilog, which the writer had no part in."""

import itertools
import re
from random import Random
from unittest.mock import patch

from amaranth import ClockDomain, Module, Signal
from amaranth.back import verilog
from amaranth.hdl._ir import PortDirection

from hashfab.rtl import BloomOperation, BloomUnit
from hashfab.rtl.export import is_bus
from hashfab.sim import CoreSpec, packet_stimulus
from hashfab.sim.checks import beat
from hashfab.toolchain import find_tool, run_tool, scratch_folder


class _Platform:
    family = None

    def __init__(self):
        self.files = {}

    def add_file(self, name, text):
        self.files[name] = text


def amaranths_verilog(core, name, reset):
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
    # Yosys gives a constant an `always @*`, which would never run.
    text = re.sub(r"always @\*(\n.* = \d+'h\w+;)", r"initial\1", text)
    # It casts each operand that is to be signed, but not a signed wire that is to be unsigned.
    text = re.sub(r"\b(input|output|wire|reg) signed ", r"\1 ", text)
    return "\n".join([text, *platform.files.values()])


def _beats(core, random):
    """Real frames for a packet role, since `check` would drop every random one."""
    if getattr(core, "role", None) not in ("stream", "append", "check"):
        return [{}]
    spec, size = CoreSpec.of(core), core.data_width // 8
    packets = packet_stimulus(spec)
    random.shuffle(packets)
    return [
        beat(spec, packet[at : at + size], last=at + size >= len(packet), dont_care=b"\xa5" * size)
        for packet, _ in packets
        for at in range(0, max(1, len(packet)), size)
    ]


def random_inputs(core, exported, cycles):
    """A line of bits for each cycle, with rare resets. It takes no notice of `s_axis_tready`."""
    random, lines = Random(0), []
    inputs = [p for p in exported.ports if p.direction == "input" and p.name != "clk"]
    beats = itertools.cycle(_beats(core, random))
    for cycle in range(cycles):
        values = {
            exported.reset.port: (cycle % 229 == 0) ^ exported.reset.active_low,
            "start": random.random() < 0.2,
            "s_axis_tvalid": random.random() < 0.8,
            "m_axis_tready": random.random() < (1, 1, 0.5, 0.1, 0.9)[cycle // 50 % 5],
        }
        if values["s_axis_tvalid"]:
            values |= next(beats)
        if isinstance(core, BloomUnit):
            values["s_axis_tuser"] = random.choices(list(BloomOperation), [99, 99, 1])[0].value
        for name, _, width, _ in inputs:
            choices = [0, (1 << width) - 1, *[random.getrandbits(width)] * 6]
            values.setdefault(name, random.choice(choices))
        lines.append("".join(f"{values[port.name]:0{port.width}b}" for port in inputs))
    return lines


def _pins(exported, direction):
    """Each port with its highest and lowest place in one vector, and that vector's width."""
    ports = [p for p in exported.ports if p.direction == direction and p.name != "clk"]
    high = total = sum(port.width for port in ports)
    return [(port, high - 1, high := high - port.width) for port in ports], total


def _verilog_bench(exported, cycles):
    (inputs, ins), (outputs, outs) = _pins(exported, "input"), _pins(exported, "output")
    pins = [f".{port.name}(i[{high}:{low}])" for port, high, low in inputs]
    pins += [f".{port.name}(o[{high}:{low}])" for port, high, low in outputs]
    pins += [".clk(clk)"] * (exported.ports[0].name == "clk")
    shown = ", ".join(f"o[{high}:{low}]" for _, high, low in outputs)
    return f"""
module bench;
  reg clk = 0; reg [{ins - 1}:0] i, lines [0:{cycles - 1}]; wire [{outs - 1}:0] o; integer n;
  {exported.name} core ({", ".join(pins)});
  initial begin
    $readmemb("inputs", lines);
    for (n = 0; n < {cycles}; n = n + 1) begin
      #1 clk = 0; i = lines[n];
      #1 $display("{" %b" * len(outputs)}", {shown});
      clk = 1;
    end
  end
endmodule
"""


def _vhdl_bench(exported):
    (inputs, ins), (outputs, outs) = _pins(exported, "input"), _pins(exported, "output")
    pins = ["clk => clk"] * (exported.ports[0].name == "clk")
    for vector, ports in ("i", inputs), ("o", outputs):
        for port, high, low in ports:
            bits = f"{high} downto {low}" if is_bus(port.name, port.width) else high
            pins.append(f"{port.name} => {vector}({bits})")
    return f"""
library ieee; use ieee.std_logic_1164.all; use std.textio.all;
entity bench is end;
architecture run of bench is
  signal clk : std_logic := '0';
  signal i : std_logic_vector({ins - 1} downto 0) := (others => '0');
  signal o : std_logic_vector({outs - 1} downto 0);
begin
  core : entity work.{exported.name} port map ({", ".join(pins)});
  process
    file lines : text open read_mode is "inputs";
    variable given, shown : line;
    variable bits : bit_vector(i'range);
    procedure show(value : std_logic_vector) is begin
      write(shown, ' ');
      for n in value'range loop write(shown, std_logic'image(value(n))(2)); end loop;
    end;
  begin
    while not endfile(lines) loop
      readline(lines, given); read(given, bits);
      clk <= '0'; i <= to_stdlogicvector(bits); wait for 1 ns;
      {" ".join(f"show(o({high} downto {low}));" for _, high, low in outputs)}
      writeline(output, shown);
      clk <= '1'; wait for 1 ns;
    end loop;
    wait;
  end process;
end;
"""


def run_icarus(text, standard, inputs=()):
    with scratch_folder() as folder:
        (folder / "inputs").write_text("\n".join([*inputs, ""]))
        (folder / "all.v").write_text(text)
        run_tool([find_tool("iverilog"), f"-g{standard}", "-o", "all.vvp", "all.v"], folder)
        return run_tool([find_tool("vvp"), "-n", "all.vvp"], folder)


def run_ghdl(text, standard, top, *options, inputs=()):
    with scratch_folder() as folder:
        (folder / "inputs").write_text("\n".join([*inputs, ""]))
        (folder / "all.vhd").write_text(text)
        command = [find_tool("ghdl"), "-c", f"--std={standard}", "all.vhd", "-r", top, *options]
        return run_tool(command, folder)


def trace(exported, standard, inputs):
    """The outputs before each rising edge, as binary digits by port."""
    if exported.language == "verilog":
        printed = run_icarus(
            exported.text + _verilog_bench(exported, len(inputs)), standard, inputs
        )
    else:
        text = exported.text + _vhdl_bench(exported)
        printed = run_ghdl(text, standard, "bench", "--ieee-asserts=disable", inputs=inputs)
    names = [port.name for port in exported.ports if port.direction == "output"]
    return [dict(zip(names, line.split(), strict=True)) for line in printed.splitlines()]


def require_same(expected, got):
    """A memory's port is unknown until it is read. Little else of `expected` may be."""
    unknown = 0
    for cycle, (wanted, outputs) in enumerate(zip(expected, got, strict=True)):
        unknown += "x" in "".join(wanted.values()) and wanted.get("m_axis_tvalid") != "0"
        for port, digits in wanted.items():
            same = all(a in ("x", b) for a, b in zip(digits, outputs[port], strict=True))
            assert same, f"at cycle {cycle}, {port} is {outputs[port]} and not {digits}"
    assert unknown < len(expected) // 10
    assert len({str(outputs) for outputs in expected}) > 2
