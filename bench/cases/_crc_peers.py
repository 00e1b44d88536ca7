"""Other people's CRC-32 cores, each as its own package generates it, with wiring and no more."""

import sys
from random import Random

from amaranth.back import verilog
from amaranth.lib.crc.catalog import CRC32_ISO_HDLC

from hashfab.golden import checksum
from hashfab.golden.catalogue import lookup_crc
from hashfab.golden.crc import shift_bit
from hashfab.golden.errors import MismatchError
from hashfab.rtl.export import Design
from hashfab.sim import CoreSpec
from hashfab.sim.backends import Burst, Player
from hashfab.sim.checks import check_spec
from hashfab.toolchain import missing_extra, run_tool, scratch_folder, which

from ..case import Subject


def _engine(text: str, spec: CoreSpec, body: str) -> Subject:
    """An engine with no `rst`, which would slow it down. It is reset by a lone `start`."""
    width = spec.data_width
    top = f"""
module peer(input clk, start, valid, input [{width - 1}:0] data, output [31:0] value);
  {body}
endmodule
"""

    def check(play: Player) -> None:
        lone_start = Burst({"start": 1})
        check_spec(spec, lambda bursts: play(lone_start if b.inputs["rst"] else b for b in bursts))

    design = Design(text + top, "peer", {"start": 1, "valid": 1, "data": width}, {"value": 32})
    return Subject(design, check, spec.latency)


def crcgen_engine(width: int) -> Subject:
    """The plainest register there is. Unlike hashfab's, it spends a cycle on `start`."""
    if (crcgen := which("crcgen")) is None:
        raise missing_extra("crcgen", "bench")
    with scratch_folder() as folder:
        equations = run_tool([sys.executable, crcgen, "-a", "CRC-32", f"-b{width}", "-m"], folder)
    body = """reg [31:0] state;
  wire [31:0] next;
  crc equations(.crcIn(state), .data(data), .crcOut(next));
  always @(posedge clk) if (start) state <= ~0; else if (valid) state <= next;
  assign value = ~state;"""
    return _engine(equations, CoreSpec("crc-32", data_width=width, start_with_word=False), body)


def amaranth_engine(width: int) -> Subject:
    core = CRC32_ISO_HDLC(width).create()
    ports = [core.start, core.valid, core.data, core.crc]
    text = verilog.convert(core, name="processor", ports=ports, emit_src=False)
    wires = ", ".join(f".{port}({port})" for port in ("clk", "start", "valid", "data"))
    spec = CoreSpec("crc-32", data_width=width)
    return _engine(text, spec, f"processor core({wires}, .rst(1'b0), .crc(value));")


def _expect(play: Player, cycles: list[tuple[dict[str, int], int | None]]) -> None:
    for (inputs, value), sample in zip(cycles, play(Burst(c) for c, _ in cycles), strict=True):
        if value is not None and sample["value"] != value:
            raise MismatchError(f"{inputs} gave {sample['value']}, not {value}")


def liteeth_engine(width: int) -> Subject:
    """`value` is combinational, for the bytes up to the lane that `be` marks."""
    from liteeth.mac.crc import LiteEthMACCRC32
    from migen import ClockDomain
    from migen.fhdl.verilog import convert

    core, lanes = LiteEthMACCRC32(width), width // 8
    core.clock_domains.cd_sys = domain = ClockDomain("sys", reset_less=True)
    pins = {"clk": domain.clk, "start": core.reset, "valid": core.ce, "data": core.data}
    pins |= {"be": core.be, "value": core.value}
    for name, pin in pins.items():
        pin.name_override = name
    text = str(convert(core, set(pins.values()), name="peer"))

    random, cycles = Random(0), list[tuple[dict[str, int], int | None]]()
    for length in range(1, 4 * lanes):
        message = random.randbytes(length)
        cycles.append(({"start": 1}, None))
        for at in range(0, length, lanes):
            word = message[at : at + lanes]
            inputs = {"valid": 1, "data": int.from_bytes(word, "little"), "be": 1 << len(word) - 1}
            cycles.append((inputs, checksum("crc-32", message[: at + lanes])))
    design = Design(
        text, "peer", {"start": 1, "valid": 1, "data": width, "be": lanes}, {"value": 32}
    )
    return Subject(design, lambda play: _expect(play, cycles), 0)


def one_lut_loop() -> Subject:
    """A 32-bit LFSR with an input to every bit: the least loop that a CRC-32 can have."""
    text = """
module peer(input clk, input [31:0] data, output reg [31:0] value = 0);
  always @(posedge clk) value <= value << 1 ^ {32{value[31]}} & 32'h04c11db7 ^ data;
endmodule
"""
    random, cycles, state = Random(0), list[tuple[dict[str, int], int | None]](), 0
    for word in (random.getrandbits(32) for _ in range(100)):
        cycles.append(({"data": word}, state))
        state = shift_bit(lookup_crc("crc-32"), state, 0) ^ word
    design = Design(text, "peer", {"data": 32}, {"value": 32})
    return Subject(design, lambda play: _expect(play, cycles), 1)
