"""The pins that the design needs of a board, or the reason why the board cannot carry it."""

from typing import Any, NamedTuple

from amaranth import build
from amaranth.lib import io
from amaranth.vendor import LatticeICE40Platform

from hashfab.boards.board_list import Board
from hashfab.golden.errors import InputError

_OPEN_TOOLCHAINS = ("IceStorm", "Trellis")
# Pins to hold high, by the module of the platform. An unused ECP5 pin is pulled down.
# A low gpio0 stops the ULX3S's ESP32 from booting. By the board's constraint files, it is L2 up to
# v3.1.4 and F1 on v3.1.6. The other pin is then the ESP32's enable or its gpio22, which the ESP32
# may drive: so both are pulled up, and neither is driven.
_PULLED_UP = {"amaranth_boards.ulx3s": ("L2", "F1")}


class Ports(NamedTuple):
    """`clock` is only a port's name, since Amaranth requests the clock itself."""

    clock: str
    rx: io.SingleEndedPort
    tx: io.SingleEndedPort
    led: io.SingleEndedPort
    pulled_up: list[io.SingleEndedPort]


def chip_family(platform: Any) -> str:
    name = type(platform).__name__
    if isinstance(platform, LatticeICE40Platform):
        family = "ice40"
    elif getattr(platform, "family", None) == "ecp5":
        family = "ecp5"
    else:
        raise InputError(f"{name} is not a platform for an iCE40 or an ECP5")
    if platform.toolchain not in _OPEN_TOOLCHAINS:
        raise InputError(f"{name} builds with {platform.toolchain}, not with Yosys and nextpnr")
    return family


def _clock(board: Board, platform: Any) -> str:
    resource = board._clock(platform)
    # Of a differential pair, these chips' designs see only the true pin.
    suffix = "p" if isinstance(resource.ios[0], build.DiffPairs) else "io"
    return f"{resource.name}_0__{suffix}"


def _uart(board: Board, platform: Any) -> tuple[io.SingleEndedPort, io.SingleEndedPort]:
    try:
        uart = platform.request("uart", 0, dir="-")
    except build.ResourceError as error:
        raise InputError(
            f"{board.name} needs a UART: {error}; add a UARTResource in a subclass of its platform"
        ) from None
    if not (hasattr(uart, "rx") and hasattr(uart, "tx")):
        raise InputError(f"{board.name} needs a UART with both rx and tx")
    return uart.rx, uart.tx


def _led(board: Board, platform: Any) -> io.SingleEndedPort:
    name, number, *subsignal = board.led
    try:
        led = platform.request(name, number, dir="-")
    except build.ResourceError as error:
        leds = ", ".join(f"{kind}#{n}" for kind, n in platform.resources if "led" in kind)
        raise InputError(f"{board.name} needs an LED: {error}; it has {leds or 'none'}") from None
    led = getattr(led, subsignal[0], None) if subsignal else led
    if not isinstance(led, io.SingleEndedPort) or len(led) != 1:
        raise InputError(f"{board.name}: {board.led} is not one LED: check its subsignal")
    return led


def _pulled_up(board: Board, platform: Any) -> list[io.SingleEndedPort]:
    modules = {kind.__module__ for kind in type(platform).__mro__}
    pins = [pin for module, pins in _PULLED_UP.items() if module in modules for pin in pins]
    attributes = build.Attrs(IO_TYPE="LVCMOS33", PULLMODE="UP")
    platform.add_resources(
        build.Resource("pulled_up", number, build.Pins(pin, dir="i"), attributes)
        for number, pin in enumerate(pins)
    )
    try:
        return [platform.request("pulled_up", number, dir="-") for number in range(len(pins))]
    except build.ResourceError:
        raise InputError(f"{board.name} must leave {' and '.join(pins)} pulled up") from None


def request_ports(board: Board, platform: Any) -> Ports:
    clock, uart = _clock(board, platform), _uart(board, platform)
    return Ports(clock, *uart, _led(board, platform), _pulled_up(board, platform))
