"""The Bloom filter unit beside the fastest that block RAM allows: one block between registers."""

from collections.abc import Iterator
from functools import partial
from random import Random

from hashfab.golden.bloom_parameters import BloomParameters
from hashfab.golden.errors import MismatchError
from hashfab.rtl import BloomUnit
from hashfab.rtl.export import Design
from hashfab.sim.backends import Burst, Player

from ..case import Case, Subject, Target, core_subject

# One block in both families, with no logic round it.
_INFERRED = """
  (* no_rw_check *) reg [15:0] words [0:255];
  reg [15:0] word;
  always @(posedge clk) begin
    if (write) words[write_at] <= data;
    word <= words[read_at];
  end
  assign value = word;
"""


def _with_output_register() -> str:
    """Yosys does not infer this register of an ECP5's block RAM."""
    pins = {"CLKA": "clk", "CLKB": "clk", "WEA": "write"}
    pins |= dict.fromkeys(("CEA", "CEB", "OCEB", "ADA0", "ADA1"), "1'b1")  # ADA: byte enables
    low = "OCEA WEB RSTA RSTB CSA0 CSA1 CSA2 CSB0 CSB1 CSB2 DIA16 DIA17 ADA2 ADA3 ADA12 ADA13"
    pins |= dict.fromkeys([*low.split(), *(f"ADB{bit}" for bit in (0, 1, 2, 3, 12, 13))], "1'b0")
    for bit in range(8):
        pins |= {f"ADA{4 + bit}": f"write_at[{bit}]", f"ADB{4 + bit}": f"read_at[{bit}]"}
    for bit in range(16):
        pins |= {f"DIA{bit}": f"data[{bit}]", f"DOB{bit}": f"value[{bit}]"}
    wired = ", ".join(f".{pin}({net})" for pin, net in pins.items())
    return f'DP16KD #(.DATA_WIDTH_A(18), .DATA_WIDTH_B(18), .REGMODE_B("OUTREG")) ram({wired});'


def _check_ram(latency: int, play: Player) -> None:
    words = Random(0).sample(range(1 << 16), 256)

    def bursts() -> Iterator[Burst]:
        for at, word in enumerate(words):
            yield Burst({"write": 1, "write_at": at, "data": word}, sample=False)
        for at in range(len(words) + latency):
            yield Burst({"read_at": at % len(words)}, sample=at >= latency)

    if [sample["value"] for sample in play(bursts())] != words:
        raise MismatchError("the block RAM does not give back what was written")


def _bare_ram(body: str, latency: int) -> Subject:
    inputs = {"write": 1, "write_at": 8, "data": 16, "read_at": 8}
    ports = "".join(f"input [{width - 1}:0] {name}, " for name, width in inputs.items())
    verilog = f"module bare_ram(input clk, {ports}output [15:0] value);\n{body}\nendmodule\n"
    design = Design(verilog, "bare_ram", inputs, {"value": 16})
    return Subject(design, partial(_check_ram, latency), latency)


def _ram(name: str, about: str, body: str, latency: int, *devices: str) -> Case:
    subject = partial(_bare_ram, body, latency)
    return Case(f"bloom/{name}", "bloom", "ceiling", about, 16, subject, devices)


def _unit(name: str, about: str, device: str, exported_for: str | None) -> Case:
    def subject() -> Subject:
        return core_subject(BloomUnit(_SHAPE), exported_for)

    return Case(name, "bloom", "hashfab", f"{_SHAPE}{about}", _SHAPE.key_width, subject, (device,))


_SHAPE = BloomParameters(size=16384, hashes=4, key_width=32)
_UNIT = "bloom/16384-bits-4-hashes/32"

CASES = [
    _unit(_UNIT, "", "ice40", None),
    _unit(_UNIT, "", "ecp5", "ecp5"),
    _unit("bloom/portable/32", ", from a portable export", "ecp5", None),
    _ram("ceiling", "one bare block RAM", _INFERRED, 1, "ice40"),
    _ram("ceiling", "one block RAM and its output register", _with_output_register(), 2, "ecp5"),
    _ram("inferred-ram", "one block RAM as Yosys infers it", _INFERRED, 1, "ice40", "ecp5"),
]
TARGETS = [
    Target(_UNIT, "block_rams", at_most=8, devices=("ice40",)),
    Target(_UNIT, "fmax_mhz", at_least=200, devices=("ice40",)),
    Target(_UNIT, "fmax_mhz", at_least=280, devices=("ecp5",)),
]
