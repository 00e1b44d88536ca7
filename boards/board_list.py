"""The boards. To add one, add an entry to `BOARDS`."""

import re
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from hashfab.golden.bloom_parameters import BloomParameters
from hashfab.golden.errors import InputError
from hashfab.toolchain import missing_extra

from .protocol import CORES, KEY_BYTES, BoardInfo

_BLOOM = BloomParameters(size=16384, hashes=4, key_width=8 * KEY_BYTES)


@dataclass(frozen=True, kw_only=True)
class Board:
    """An iCE40 or ECP5 board with a clock of 8 MHz or more on a pin, a UART and an LED.

    `platform` names an Amaranth platform as "module:Class". `programmer` is the program that its
    `toolchain_program` runs. `led` is a resource's name and number, then a subsignal if it has any.

    `cores` names the cores that the board's design holds.
    """

    name: str
    platform: str
    programmer: str
    led: tuple[str, int] | tuple[str, int, str] = ("led", 0)
    cores: tuple[str, ...] = CORES

    def __post_init__(self) -> None:
        if not re.fullmatch("[A-Za-z0-9_-]{1,64}", self.name):
            raise InputError(
                f"a board's name must be 1 to 64 of A-Z a-z 0-9 _ -, not {self.name!r}"
            )
        if not self.cores or len(set(self.cores) & set(CORES)) != len(self.cores):
            raise InputError(f"a board's cores must be some of {', '.join(CORES)}, once each")

    def _new_platform(self) -> Any:
        module, _, name = self.platform.partition(":")
        if module.startswith("amaranth_boards.") and find_spec("amaranth_boards") is None:
            raise missing_extra("amaranth-boards", "fpga")
        try:
            platform = getattr(import_module(module), name)
        except (ImportError, AttributeError) as error:
            raise InputError(f"{self.name}: there is no {self.platform}: {error}") from None
        try:
            return platform()
        except TypeError as error:
            raise InputError(f"{self.name}: cannot make a {name}: {error}") from None

    def _clock(self, platform: Any) -> Any:
        """The platform's resource for its default clock."""
        resource = platform.resources.get((platform.default_clk, 0))
        if resource is None or resource.clock is None:
            raise InputError(
                f"{self.name} needs a clock of known frequency on a pin, and its default clock is "
                f"{platform.default_clk}: the chip's own oscillator is too inexact for a UART"
            )
        return resource

    @property
    def chip(self) -> str:
        return self._new_platform().device

    @property
    def clock_mhz(self) -> float:
        return self._clock(self._new_platform()).clock.frequency / 1e6

    def _info(self) -> BoardInfo:
        cores = tuple(core for core in CORES if core in self.cores)
        return BoardInfo(name=self.name, cores=cores, bloom=_BLOOM if "bloom" in cores else None)


BOARDS = (
    Board(
        name="icebreaker",
        platform="amaranth_boards.icebreaker:ICEBreakerPlatform",
        programmer="iceprog",
        led=("led_g", 0),
    ),
    Board(
        name="icestick",
        platform="amaranth_boards.icestick:ICEStickPlatform",
        programmer="iceprog",
        led=("led", 4),
        cores=("crc-16-ansi", "crc-32-ieee", "fletcher-32", "adler-32"),
    ),
    Board(
        name="ice40-hx8k-evn",
        platform="amaranth_boards.ice40_hx8k_b_evn:ICE40HX8KBEVNPlatform",
        programmer="iceprog",
    ),
    Board(
        name="ulx3s-25f",
        platform="amaranth_boards.ulx3s:ULX3S_25F_Platform",
        programmer="openFPGALoader",
    ),
    Board(
        name="icepi-zero",
        platform="amaranth_boards.icepi_zero:IcepiZero1_3Platform",
        programmer="openFPGALoader",
    ),
    Board(
        name="ecpix5-45f",
        platform="amaranth_boards.ecpix5:ECPIX545Platform",
        programmer="openFPGALoader",
        led=("rgb_led", 0, "g"),
    ),
)


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name)).lower()


def find_board(board: str | Board) -> Board:
    """The listed board with this name, in any case and punctuation. A `Board` stands for itself."""
    if isinstance(board, Board):
        return board
    for known in BOARDS:
        if _plain(known.name) == _plain(board):
            return known
    names = ", ".join(known.name for known in BOARDS)
    raise InputError(f"unknown board {board!r}; the boards are {names}")
