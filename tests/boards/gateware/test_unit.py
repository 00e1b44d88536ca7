"""The design as a whole: its self-test, its LED, and boards with other sets of cores."""

from dataclasses import replace
from itertools import groupby

import pytest
import wire
from driving import run_testbench
from installed import require

from hashfab.boards import BoardClient, find_board
from hashfab.boards.gateware import _commands
from hashfab.boards.gateware._unit import SerialHashUnit
from hashfab.golden.bloom_parameters import BloomContents
from hashfab.golden.errors import MismatchError
from hashfab.rtl import BloomUnit, build_core
from hashfab.sim import SimulatedPort
from hashfab.sim.benches._runner import run_cocotb
from hashfab.sim.board._port import PINS_TOP, unit_verilog


def icestick_with(*cores):
    return replace(find_board("icestick"), cores=cores)


def test_a_wrong_core_fails_the_self_test_and_the_led_blinks(monkeypatch):
    monkeypatch.setattr(_commands, "build_core", lambda name: build_core("crc-16/modbus"))
    with SimulatedPort(icestick_with("crc-16-ansi")) as port:
        seen = [port.led]
        for _ in range(10):
            port.write(bytes(4000))  # 40 ms
            seen.append(port.led)
        assert [led for led, _ in groupby(seen)] == [False, True, False]
        with pytest.raises(MismatchError, match="the icestick failed its power-on self-test"):
            BoardClient(port)


def self_test_led(board):
    unit, lit = SerialHashUnit(board), []

    async def watch(ctx):
        await ctx.tick().repeat(300)
        lit.append(ctx.get(unit.led))

    run_testbench(unit, watch)
    return bool(lit[0])


@pytest.mark.parametrize("core", wire.CHECKSUMS)
def test_the_self_test_tries_each_checksum(core, monkeypatch):
    assert self_test_led(icestick_with(core))
    other = "crc-16/usb" if core == "crc-16-ansi" else "crc-32c"
    monkeypatch.setattr(_commands, "build_core", lambda name: build_core(other))
    assert not self_test_led(icestick_with(core))


def test_the_self_test_tries_the_filter(monkeypatch):
    assert self_test_led(icestick_with("bloom"))

    def full(shape):
        return BloomUnit(shape, contents=BloomContents(shape, b"\xff" * (shape.size // 8)))

    monkeypatch.setattr(_commands, "BloomUnit", full)
    assert not self_test_led(icestick_with("bloom"))


def test_a_host_with_the_baud_rate_off_is_answered(tmp_path):
    (tmp_path / "board.v").write_text(unit_verilog(icestick_with("crc-16-ansi")))
    exchange = wire.request(1, wire.BEGIN, b"123456789"), wire.reply(1, wire.BEGIN, b"\x3d\xbb")
    settings = 12, [(baud, *exchange) for baud in (980_000, 1_020_000)]
    assert run_cocotb([tmp_path / "board.v"], PINS_TOP, "uart_bench", settings) == 1


@pytest.mark.sweep
def test_the_simulated_port_on_icarus():
    require("iverilog")
    with BoardClient(SimulatedPort(icestick_with("adler-32"), simulator="icarus")) as client:
        assert client.checksum("adler-32", b"Wikipedia") == 0x11E60398
