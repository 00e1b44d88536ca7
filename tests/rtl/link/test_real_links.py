# amaranth: UnusedElaboratable=no
"""Frames that come from outside: public reports, another Ethernet, and the recipes' page."""

import json
import re
import subprocess
from argparse import ArgumentParser
from pathlib import Path

import pytest
from crccheck.crc import Crc16Xmodem
from installed import require

from hashfab.cli._core_options import add_core_arguments, chosen_core
from hashfab.golden import checksum
from hashfab.rtl import build_core
from hashfab.sim import PacketResult, simulate, simulate_packets
from hashfab.sim.benches._runner import run_cocotb

RECIPES = (Path(__file__).parents[3] / "docs" / "recipes.md").read_text()
SWEEP = pytest.mark.sweep


@pytest.mark.parametrize("arch", ["small", pytest.param("fast", marks=SWEEP)])
@pytest.mark.parametrize("width", [8, *(pytest.param(width, marks=SWEEP) for width in (32, 64))])
def test_the_reported_frames(vectors, width, arch):
    parser = ArgumentParser()
    add_core_arguments(parser)
    cases = json.loads((vectors / "link_frames.json").read_text())["cases"]
    assert cases
    for case in cases:
        args = parser.parse_args([case["algorithm"], *case["options"].split()])
        core = chosen_core(args, role=case["role"], data_width=width, arch=arch)
        expected = [PacketResult(data=bytes.fromhex(case["output"]))] if case["output"] else []
        assert simulate_packets(core, [bytes.fromhex(case["input"])] * 2) == expected * 2, case[
            "id"
        ]


@pytest.mark.parametrize(
    "options",
    [
        "--role append --skip 8 --pad 68",
        pytest.param("--role check --skip 8 --pad 68 --user-width 1 --drop 1526", marks=SWEEP),
        pytest.param("--role append --data-width 64 --arch fast --pad 60", marks=SWEEP),
        "--role check --data-width 64 --arch fast --pad 60 --user-width 1 --drop 1518",
    ],
)
def test_exports_exchange_frames_with_another_ethernet(options, hashfab, tmp_path):
    source = tmp_path / "mac.v"
    assert hashfab("export", "crc-32", *options.split(), "--name", "mac", "-o", source).code == 0
    assert run_cocotb([source], "mac", "ethernet_bench") == 1


def test_the_sd_recipes_value_is_four_lines_crcs_interleaved():
    block, value = re.search(r'--hex "(ff0fff00[^"]*)"\n(\w+)', RECIPES).groups()

    def line(nibbles, number):
        bits = "".join(str(int(nibble, 16) >> number & 1) for nibble in re.findall(r"\w", nibbles))
        return int(bits, 2).to_bytes(len(bits) // 8, "big")

    for number in range(4):
        assert Crc16Xmodem.calcbytes(line(block, number)) == line(value, number)


def test_the_5g_recipes_give_their_published_check_values():
    rows = re.findall(r'(?m)^\| CRC\w+ \| `"?([^`"]+)"?` \| `(\w+)`', RECIPES)
    assert len(rows) == 6
    for algorithm, value in rows:
        assert checksum(algorithm, b"123456789") == int(value, 16)
        assert simulate(build_core(algorithm), b"123456789") == int(value, 16)


ONE_CYCLE_IN_FIVE = """
module bench;
  reg clk = 0, rst = 1;
  integer cycle = 0;
  wire [71:0] text = "123456789" << cycle / 5 * 8;
  wire [31:0] value;
  enabled_crc32 slow(clk, rst, cycle % 5 == 3, cycle < 5, cycle < 45, text[71:64], value);
  always #1 clk = !clk;
  always @(posedge clk) begin rst <= 0; cycle <= cycle + 1; end
  initial begin #120 $display("%h", value); $finish(0); end
endmodule
"""


def test_the_clock_enable_recipe_takes_each_word_once(hashfab, tmp_path):
    require("iverilog")
    wrapper = re.search(r"(?s)```verilog\n(.*?)```", RECIPES)[1]
    core = hashfab("export", "crc-32", "--name", "crc32").out
    (tmp_path / "all.v").write_text(core + wrapper + ONE_CYCLE_IN_FIVE)
    command = "iverilog all.v && vvp a.out"
    assert subprocess.check_output(command, shell=True, cwd=tmp_path, text=True) == "cbf43926\n"
