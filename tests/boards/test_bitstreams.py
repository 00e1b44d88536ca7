"""Real builds. Every board is built once, into a folder that all the tests and workers share."""

import json
import os
import re
import shutil
import subprocess
import sys
import zlib
from dataclasses import replace

import pytest
import wire
from amaranth.build import Clock, Pins, Resource
from amaranth_boards.icestick import ICEStickPlatform
from installed import require

from hashfab.boards import BOARDS, Board, find_board
from hashfab.boards.gateware._flow import Pins as TopPins
from hashfab.boards.gateware._flow import Plan, plan_build
from hashfab.golden.errors import MismatchError, ToolError
from hashfab.sim import build_bitstream
from hashfab.sim.backends._cells import cell_models
from hashfab.sim.benches._runner import run_cocotb
from hashfab.sim.board._build import netlist_verilog
from hashfab.sim.board._port import PINS_TOP, pins_module
from hashfab.toolchain import exclusively, run_tool

pytestmark = pytest.mark.sweep

# What the vendors' formats open with, after any comment.
PREAMBLES = {".bin": b"\x7e\xaa\x99\x7e", ".bit": b"\xff\xff\xbd\xb3"}
EXCHANGES = [
    (980_000, wire.request(1, wire.BEGIN, b"\x7ehi"), wire.reply(1, 1, wire.values(b"\x7ehi"))),
    (1_020_000, wire.request(2, wire.ADD, wire.keys(7)), wire.reply(2, wire.ADD)),
    (1_020_000, wire.request(3, wire.QUERY, wire.keys(8, 7)), wire.reply(3, wire.QUERY, b"\0\1")),
]


class FastStick(ICEStickPlatform):
    default_clk = "fast"
    resources = (
        *ICEStickPlatform.resources,
        Resource("fast", 0, Pins("49", dir="i"), Clock(200e6)),
    )


@pytest.fixture
def workplace(tmp_path_factory):
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "bitstreams"
    folder.mkdir(exist_ok=True)
    return folder


@pytest.fixture
def built(workplace):
    def build(name):
        with exclusively(f"test-build-{name}"):
            return build_bitstream(name, workplace / "build/boards")

    return build


@pytest.fixture
def earlier(built, tmp_path):
    """The files of an earlier build of the iCEstick, in `tmp_path`."""
    for path in built("icestick").path.parent.glob("icestick.*"):
        shutil.copy(path, tmp_path)
    return contents(tmp_path)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def play_host(verilog, board, folder):
    (folder / "board.v").write_text(verilog)
    return run_cocotb([folder / "board.v"], PINS_TOP, "uart_bench", (board.clock_mhz, EXCHANGES))


def test_the_demo(workplace, pytestconfig):
    message = (pytestconfig.rootpath / "LICENSE").read_bytes()
    command = [sys.executable, pytestconfig.rootpath / "examples/demo.py"]
    with exclusively("test-build-icebreaker"), exclusively("test-build-ulx3s-25f"):
        printed = subprocess.check_output(command, cwd=workplace, text=True)
    rows = [line.split() for line in printed.splitlines()]
    assert ["CRC-16-ANSI", *[f"{wire.CHECKSUMS['crc-16-ansi'](message):04x}"] * 2] in rows
    assert ["CRC-32-IEEE", *[f"{zlib.crc32(message):08x}"] * 3] in rows
    assert "$enddefinitions" in (workplace / "build/crc-32.vcd").read_text()
    for name in "build/boards/icebreaker.bin", "build/boards/ulx3s-25f.bit":
        assert f"{name}, {(workplace / name).stat().st_size} bytes" in printed
    assert printed.count("  Fmax ") == 2


@pytest.mark.parametrize("name", [board.name for board in BOARDS])
def test_every_board_builds_and_meets_timing(built, name):
    bitstream = built(name)
    content = bitstream.path.read_bytes()
    assert PREAMBLES[bitstream.path.suffix] in content[:100]
    assert bitstream.size == len(content)
    assert bitstream.fmax_mhz >= bitstream.clock_mhz
    assert len(bitstream.cells) >= 2
    assert all(0 < used <= total for used, total in bitstream.cells.values())


def test_an_unpacked_ice40_bitstream_answers_on_its_pins(built, tmp_path):
    require("iceunpack")
    bitstream = built("icebreaker")
    # The pins are the iCEBreaker's own, and not taken from the build's constraints.
    (tmp_path / "pins.pcf").write_text("set_io clk 35\nset_io rx 6\nset_io tx 9\nset_io led_n 37\n")
    run_tool(["iceunpack", bitstream.path, "chip.asc"], tmp_path)
    options = ["-s", "-d", "sg48", "-p", "pins.pcf", "-n", "top", "chip.asc"]
    chip = run_tool(["icebox_vlog", *options], tmp_path)
    pins = pins_module(TopPins("clk", "rx", "tx", "led_n", led_inverted=True))
    assert play_host(cell_models("ice40") + chip + pins, bitstream.board, tmp_path) == 1


def test_an_ecp5_netlist_answers_on_its_pins(built, tmp_path):
    bitstream = built("ulx3s-25f")
    netlist = bitstream.path.with_suffix(".netlist.v").read_text()
    verilog = netlist_verilog(plan_build(bitstream.board), netlist)
    assert play_host(verilog, bitstream.board, tmp_path) == 1


def test_a_differential_clock_and_a_programmer_that_reads_other_files(
    program, monkeypatch, capsys, tmp_path
):
    platform = "amaranth_boards.versa_ecp5:VersaECP5Platform"
    versa = Board(name="versa", platform=platform, programmer="openocd", cores=("crc-16-ansi",))
    script = 'cat "$2" $(echo "$4" | grep -o "/[^;]*svf")'
    monkeypatch.setenv("OPENOCD", program("openocd", script))
    build_bitstream(versa, tmp_path).load()
    read = capsys.readouterr().err
    assert "jtag newtap ecp5" in read
    assert "\nSDR" in read


def test_an_unchanged_board_is_not_built_again(earlier, tmp_path):
    command = [sys.executable, "-m", "hashfab.cli", "board", "build", "icestick", "--json"]
    environment = os.environ | {"PYTHONHASHSEED": "12345"}
    printed = subprocess.check_output([*command, "-o", tmp_path], env=environment)
    (report,) = json.loads(printed)
    assert (report["rebuilt"], report["size"]) == (False, len(earlier["icestick.bin"]))
    assert report["cells"]["logic cells"]["of"] == 1280
    assert contents(tmp_path) == earlier


def test_missed_timing_fails_the_build_and_keeps_the_earlier_one(earlier, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "my_boards", sys.modules[__name__])
    board = replace(find_board("icestick"), platform="my_boards:FastStick", cores=("crc-16-ansi",))
    with pytest.raises(ToolError, match=r"misses timing: Fmax is [\d.]+ MHz, .* 200 MHz"):
        build_bitstream(board, tmp_path)
    assert contents(tmp_path) == earlier


def test_a_wrong_netlist_gives_no_bitstream(built, tmp_path, monkeypatch):
    netlist = built("icestick").path.with_suffix(".netlist.v").read_text()
    # The self-test never uses the frame buffer, and short frames never use its top address bit.
    wrong, changes = re.subn(r"(\.WADDR\(\{[^,]*,)[^,]*,", r"\1 1'h0,", netlist)
    assert changes
    monkeypatch.setattr(Plan, "synthesise", lambda plan, folder: wrong)
    with pytest.raises(MismatchError, match="the netlist for icestick is wrong"):
        build_bitstream("icestick", tmp_path)
    assert contents(tmp_path) == {}
