"""The Bloom filter unit beside the fastest that block RAM allows: one block between registers."""

from collections.abc import Iterator
from random import Random

from hashfab.golden.bloom_parameters import BloomParameters
from hashfab.golden.errors import MismatchError
from hashfab.rtl import BloomUnit
from hashfab.rtl.export import Design
from hashfab.sim.backends import Burst, Player

from ..case import Case, Subject, Target, core_subject

# One block in both families, with no logic round it.
_BARE_RAM = """
module bare_ram(
  input clk, input write, input [7:0] write_at, input [15:0] data,
  input [7:0] read_at, output reg [15:0] value
);
  (* no_rw_check *) reg [15:0] words [0:255];
  always @(posedge clk) begin
    if (write) words[write_at] <= data;
    value <= words[read_at];
  end
endmodule
"""


def _check_ram(play: Player) -> None:
    words = Random(0).sample(range(1 << 16), 256)

    def bursts() -> Iterator[Burst]:
        for at, word in enumerate(words):
            yield Burst({"write": 1, "write_at": at, "data": word}, sample=False)
        for at in range(len(words) + 1):
            yield Burst({"read_at": at % len(words)}, sample=at > 0)

    if [sample["value"] for sample in play(bursts())] != words:
        raise MismatchError("the block RAM does not give back what was written")


def _bare_ram() -> Subject:
    inputs = {"write": 1, "write_at": 8, "data": 16, "read_at": 8}
    return Subject(Design(_BARE_RAM, "bare_ram", inputs, {"value": 16}), _check_ram, 1)


def _unit(size: int, hashes: int, key_width: int) -> Case:
    shape = BloomParameters(size=size, hashes=hashes, key_width=key_width)
    name = f"bloom/{size}-bits-{hashes}-hashes/{key_width}"
    return Case(
        name, "bloom", "hashfab", str(shape), key_width, lambda: core_subject(BloomUnit(shape))
    )


_UNIT = _unit(16384, 4, 32)
_CEILING = Case("bloom/ceiling", "bloom", "ceiling", "one bare block RAM", 16, _bare_ram)

CASES = [_UNIT, _CEILING]
TARGETS = [Target(_UNIT.name, "fmax_mhz", _CEILING.name, at_least=0.75)]
