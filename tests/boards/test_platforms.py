"""Every iCE40 and ECP5 platform in amaranth-boards either works, or is refused with the reason."""

import inspect
import pkgutil
import re
import sys
from importlib import import_module

import amaranth_boards
import pytest
from amaranth.vendor import LatticeECP5Platform, LatticeICE40Platform
from amaranth_boards.resources import UARTResource
from amaranth_boards.ulx3s import ULX3S_85F_Platform
from amaranth_boards.upduino_v2 import UpduinoV2Platform

from hashfab.boards import Bitstream, Board
from hashfab.boards.gateware._flow import plan_build
from hashfab.boards.host._bitstream import save
from hashfab.golden.errors import InputError

NO_UART, NO_CLOCK = "needs a UART", "own oscillator is too inexact"
# By module: the programmer and any LED other than ("led", 0).
WORKING = {
    "blackice": ("cp",),
    "blackice_ii": ("cp",),
    "ecp5_5g_evn": ("openocd",),
    "ecpix5": ("openFPGALoader", ("rgb_led", 0, "g")),
    "ice40_hx8k_b_evn": ("iceprog",),
    "icebreaker": ("iceprog",),
    "icepi_zero": ("openFPGALoader",),
    "icestick": ("iceprog",),
    "icesugar": ("icesprog",),
    "icesugar_nano": ("icesprog",),
    "icesugar_pro": ("icesprog", ("rgb_led", 0, "g")),
    "nandland_go": ("iceprog",),
    "supercon19badge": ("dfu-util",),
    "ulx3s": ("openFPGALoader",),
    "versa_ecp5": ("openocd",),
    "versa_ecp5_5g": ("openocd",),
}
REFUSED = {
    "colorlight_5a75b_r7_0": "needs an LED: .* uses physical pin",
    "upduino_v1": NO_CLOCK,
    "upduino_v2": NO_CLOCK,
    "upduino_v3": NO_CLOCK,
}


def platforms():
    for found in pkgutil.iter_modules(amaranth_boards.__path__):
        module = import_module(f"amaranth_boards.{found.name}")
        for name, kind in inspect.getmembers(module, inspect.isclass):
            if kind.__module__ != module.__name__ or name.startswith("_"):
                continue
            if issubclass(kind, LatticeICE40Platform) or (
                issubclass(kind, LatticeECP5Platform) and kind.device.startswith("LFE5")
            ):
                yield found.name, name


def board_of(platform, programmer="iceprog", led=("led", 0)):
    cores = ("crc-16-ansi",)
    return Board(name="mine", platform=platform, programmer=programmer, led=led, cores=cores)


PLATFORMS = list(platforms())


def test_the_tables_name_real_platforms():
    assert {*WORKING, *REFUSED} < {module for module, _ in PLATFORMS}


@pytest.mark.parametrize(("module", "name"), [p for p in PLATFORMS if p[0] not in WORKING])
def test_a_platform_that_cannot_work_is_refused(module, name):
    with pytest.raises(InputError, match=REFUSED.get(module, NO_UART)):
        plan_build(board_of(f"amaranth_boards.{module}:{name}"))


@pytest.mark.parametrize(("module", "name"), [p for p in PLATFORMS if p[0] in WORKING])
def test_a_platform_elaborates_and_loads(module, name, program, monkeypatch, tmp_path):
    board = board_of(f"amaranth_boards.{module}:{name}", *WORKING[module])
    plan = plan_build(board)
    top = re.search(r"(?ms)^module \\top$.*?^end$", plan.files["top.il"])[0]
    ports = re.findall(r"(?m)^ *wire .*(?:input|output|inout) \d+ +\\(\S+)", top)
    assert {port for port in ports if "pulled_up" not in port} == set(plan.pins[:4])

    # Only what the plan's commands write, or its files hold, can be kept for the programmer.
    made = {*plan.files, *(word for command in plan.commands for word in command)}
    assert {f"top{ending}" for ending in plan.products} <= made
    path = tmp_path / f"mine{plan.suffix}"
    bitstream = Bitstream(board=board, path=path, size=4, cells={}, fmax_mhz=1, rebuilt=True)
    save(bitstream, dict.fromkeys(plan.products, b"bits"), "design")
    script = f'for word; do if [ -f "$word" ]; then /bin/cat "$word" > {tmp_path}/loaded; fi; done'
    monkeypatch.setenv(board.programmer.upper().replace("-", "_"), program("programmer", script))
    monkeypatch.setenv("PATH", str(tmp_path))  # so that no real programmer can run
    bitstream.load()
    assert (tmp_path / "loaded").read_bytes() == b"bits"


class OwnUlx3s(ULX3S_85F_Platform):
    pass


class UpduinoWithUart(UpduinoV2Platform):
    resources = (*UpduinoV2Platform.resources, UARTResource(0, rx="15", tx="14"))


class DiamondUlx3s(ULX3S_85F_Platform):
    def __init__(self):
        super().__init__(toolchain="Diamond")


@pytest.fixture
def own(monkeypatch):
    monkeypatch.setitem(sys.modules, "my_boards", sys.modules[__name__])
    return lambda name: board_of(f"my_boards:{name}")


def test_any_ulx3s_pulls_up_the_esp32s_gpio0_and_drives_it_on_no_revision(own):
    plan = plan_build(own("OwnUlx3s"))
    # wifi_gpio0 in the board's ulx3s_v20.lpf and ulx3s_v314.lpf, and in its ulx3s_v316.lpf.
    for site in "L2", "F1":
        (port,) = re.findall(rf'LOCATE COMP "(\w+)" SITE "{site}"', plan.files["top.lpf"])
        assert re.search(rf'IOBUF PORT "{port}".* PULLMODE=UP', plan.files["top.lpf"])
        assert set(re.findall(rf"(\w+) \d+ +\\{port}$", plan.files["top.il"], re.M)) <= {
            "input",
            "inout",
        }


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("UpduinoWithUart", NO_CLOCK),
        ("DiamondUlx3s", "builds with Diamond"),
        ("LatticeICE40Platform", "cannot make a LatticeICE40Platform: .*abstract"),
    ],
)
def test_a_platform_of_ones_own_is_refused_with_the_reason(own, name, reason):
    with pytest.raises(InputError, match=reason):
        plan_build(own(name))
