"""What every core has in common: its options, its ports and their names in exported HDL."""

from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

from amaranth import Cat, Module, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from hashfab.golden.arguments import require_choice
from hashfab.golden.errors import InputError

ARCHITECTURES = ("small", "fast")
BYTE_ORDERS = ("little", "big")
LUT_SIZES = (4, 6)
MAX_DATA_WIDTH = 2048


def check_word_options(data_width: int, byte_order: str) -> None:
    if type(data_width) is not int or not 1 <= data_width <= MAX_DATA_WIDTH:
        raise InputError(f"data width must be 1 to {MAX_DATA_WIDTH} bits, not {data_width!r}")
    require_choice("byte order", byte_order, BYTE_ORDERS)
    if byte_order == "big" and data_width % 8:
        raise InputError(f"big byte order needs whole bytes, not {data_width} data bits")


def reverse_lanes(lanes: Value, lane_width: int = 8) -> Value:
    return Cat(lanes[at : at + lane_width] for at in range(0, len(lanes), lane_width)[::-1])


class Port(NamedTuple):
    """A port of the exported module."""

    value: Value
    is_input: bool
    meaning: str


class Core(wiring.Component):
    """A component that can be simulated, exported and measured."""

    role: ClassVar[str]
    clocked: ClassVar[bool] = True
    data_width: int
    latency: int

    def _ports(self) -> dict[str, Port]:
        """Every port but `clk` and `rst`, by its exported name."""
        raise NotImplementedError

    def _arguments(self) -> list[str]:
        """What follows `hashfab export` to make this core."""
        raise NotImplementedError

    def _default_name(self) -> str:
        """The exported module's name, unless the user gives one."""
        raise NotImplementedError

    def _facts(self) -> dict[str, str]:
        """Labelled lines for the comment that opens the exported file."""
        raise NotImplementedError


def require_core(given: object) -> None:
    if not isinstance(given, Core):
        shown = repr(given) if isinstance(given, str | type) else type(given).__name__
        raise InputError(
            f"{shown} is not one of hashfab's cores: make one, as with build_core('crc-32')."
            " For a design of your own, use verify"
        )


class HashCore(Core):
    """A core that computes `algorithm` over a message, `data_width` bits per cycle."""

    def __init__(
        self, algorithm: Any, *, data_width: int, arch: str, byte_order: str, lut_size: int = 4
    ) -> None:
        """Check and keep the options. A subclass then gives its ports to `_declare`."""
        check_word_options(data_width, byte_order)
        require_choice("arch", arch, ARCHITECTURES)
        if type(lut_size) is not int or lut_size not in LUT_SIZES:
            raise InputError(f"LUT size must be 4 or 6 inputs, not {lut_size!r}")
        self.algorithm = algorithm
        self.data_width = data_width
        self.arch = arch
        self.byte_order = byte_order
        self.lut_size = lut_size

    def _declare(self, members: Mapping[str, wiring.Member]) -> None:
        wiring.Component.__init__(self, dict(members))

    def _in_order(self, lanes: Value, lane_width: int = 8) -> Value:
        """`lanes` with the message's first lane lowest. It is its own inverse."""
        return lanes if self.byte_order == "little" else reverse_lanes(lanes, lane_width)

    def _data_meaning(self) -> str:
        top = self.data_width - 1
        if self.data_width % 8:
            return f"the message; bit {0 if self.algorithm.refin else top} comes first"
        first = "7:0" if self.byte_order == "little" else f"{top}:{top - 7}"
        return f"the message; the byte in bits {first} comes first"

    def _switches(self) -> list[str]:
        """The command-line switches for options that only some cores have."""
        return []

    def _arguments(self) -> list[str]:
        arguments = [self.algorithm.name, "--role", self.role, "--data-width", str(self.data_width)]
        arguments += ["--arch", self.arch, "--byte-order", self.byte_order]
        return arguments + ["--lut-size", "6"] * (self.lut_size == 6) + self._switches()

    def _default_name(self) -> str:
        words = [self.algorithm.name, self.role, f"d{self.data_width}", self.arch]
        words += ["big"] * (self.byte_order == "big") + ["lut6"] * (self.lut_size == 6)
        words += self._switches()
        return "_".join("".join(c if c.isalnum() else " " for c in " ".join(words)).lower().split())

    def _facts(self) -> dict[str, str]:
        return {"Algorithm": self.algorithm.name}


class Engine(HashCore):
    """One word per cycle.

    `start` begins a message, alone or with a `valid` word. `value` is right `latency` cycles after
    the last word and holds. Messages may follow with no gap. Reset acts as `start` alone.
    """

    role = "engine"

    def _declare(self, members: Mapping[str, wiring.Member]) -> None:
        inputs = {"start": In(1), "valid": In(1), "data": In(self.data_width)}
        super()._declare({**inputs, "value": Out(self.algorithm.width), **members})

    def _message(self, m: Module) -> Value:
        """`data` with its first byte lowest, as a wire that is cheap to slice."""
        if self.byte_order == "little":
            return self.data
        in_order = Signal(self.data_width)
        m.d.comb += in_order.eq(self._in_order(self.data))
        return in_order

    def _ports(self) -> dict[str, Port]:
        return {
            "start": Port(self.start, True, "begins a message, alone or with a valid word"),
            "valid": Port(self.valid, True, "data holds a word"),
            "data": Port(self.data, True, self._data_meaning()),
            "value": Port(self.value, False, "the checksum so far; holds"),
        }


class Kernel(wiring.Component):
    """The arithmetic inside the packet roles: an engine whose last word may be partly filled.

    `start` comes only with `valid`, on a packet's first beat. The first byte is `data[0:8]`. `keep`
    is all ones except on a last beat, where it is a run from lane 0 and may be empty; unused lanes
    are don't-care. `value` must be right exactly `latency` cycles after a last beat, and is not
    read at other times. `start` begins afresh whatever came before, reset and illegal `keep` too.

    A kernel never stalls. The packet roles hold it with `EnableInserter` or let it run free.
    """

    latency: int

    def __init__(self, *, lanes: int, width: int, **members: wiring.Member) -> None:
        inputs = {"start": In(1), "valid": In(1), "data": In(8 * lanes), "keep": In(lanes)}
        super().__init__({**inputs, "value": Out(width), **members})
