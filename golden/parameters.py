"""What defines each algorithm. No arithmetic lives here, so hardware may import it."""

from dataclasses import dataclass, field
from typing import Literal

from .errors import InputError

__all__ = [
    "MAX_CRC_WIDTH",
    "Algorithm",
    "CrcAlgorithm",
    "FletcherAlgorithm",
    "FnvAlgorithm",
    "SoftwareAlgorithm",
    "format_hex",
]

MAX_CRC_WIDTH = 128


def format_hex(value: int, width: int) -> str:
    """`value` in lower-case hex, zero-padded to the digits that `width` bits need."""
    return f"{value:0{-(-width // 4)}x}"


@dataclass(frozen=True, kw_only=True)
class CrcAlgorithm:
    """A CRC in the catalogue's six parameters. Two CRCs are equal if those six are.

    Parameters
    ----------
    width : int
        Bits in the CRC, 1 to 128.
    poly : int
        The generator, highest power first. It may be given with its top bit, which is dropped.
    init : int
        The register before the message, unreflected even if `refin`.
    refin : bool
        Each byte enters from bit 0, not from bit 7.
    refout : bool
        The register is reflected at the end.
    xorout : int
        XORed into the result last.
    name : str
        The default is `line`.
    aliases : tuple of str
        Its other names in the catalogue.
    check : int or None
        The CRC of the ASCII bytes `123456789`, if known.

    Raises
    ------
    InputError
        If a parameter has the wrong type or does not fit `width`, or if `poly` is even.
    """

    width: int
    poly: int
    init: int = 0
    refin: bool = False
    refout: bool = False
    xorout: int = 0
    name: str = field(default="", compare=False)
    aliases: tuple[str, ...] = field(default=(), compare=False)
    check: int | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        self._require_types()
        if not 1 <= self.width <= MAX_CRC_WIDTH:
            raise InputError(f"CRC width must be 1 to {MAX_CRC_WIDTH} bits, not {self.width}")
        if self.poly >> self.width == 1:
            object.__setattr__(self, "poly", self.poly - (1 << self.width))
        self._require_ranges()
        if self.name.startswith("width=") and self.name != self.line:
            # dataclasses.replace has carried over another CRC's description.
            object.__setattr__(self, "name", "")
            object.__setattr__(self, "check", None)
        if not self.name:
            object.__setattr__(self, "name", self.line)

    def _require_types(self) -> None:
        for name in ("width", "poly", "init", "xorout"):
            if type(given := getattr(self, name)) is not int:
                raise InputError(f"{name} must be an integer, not {given!r}")
        for name in ("refin", "refout"):
            if type(given := getattr(self, name)) is not bool:
                raise InputError(f"{name} must be True or False, not {given!r}")

    def _require_ranges(self) -> None:
        for name in ("poly", "init", "xorout", "check"):
            value = getattr(self, name) or 0
            if value < 0:
                raise InputError(f"{name} must not be negative, but is {value}")
            if value >> self.width:
                raise InputError(f"{name} {value:#x} is too wide for a {self.width}-bit CRC")
        if self.poly % 2 == 0:
            raise InputError(
                f"poly {self.poly:#x} lacks its constant term: bit 0 must be 1. Write it in normal"
                " form, highest power first (0x04c11db7 for CRC-32), not reversed or shifted"
            )

    @property
    def line(self) -> str:
        """The six parameters as the catalogue writes them, which `lookup` accepts."""
        poly, init, xorout = (
            format_hex(value, self.width) for value in (self.poly, self.init, self.xorout)
        )
        reflection = f"refin={self.refin} refout={self.refout}".lower()
        return f"width={self.width} poly=0x{poly} init=0x{init} {reflection} xorout=0x{xorout}"


@dataclass(frozen=True, kw_only=True)
class FnvAlgorithm:
    """An FNV hash called `name`: FNV-1a if `xor_first`, else FNV-1.

    It starts from `basis`, and multiplies by `prime` modulo 2 ** `width` for each byte. `check` is
    the hash of the ASCII bytes `123456789`.
    """

    name: str
    width: int
    prime: int
    basis: int
    xor_first: bool
    check: int


@dataclass(frozen=True, kw_only=True)
class FletcherAlgorithm:
    """A checksum called `name` of two running sums, each modulo `modulus` and half of `width` bits.

    The first starts at `first_sum` and adds little-endian words of `word_bytes` bytes. The second
    adds up the first, and fills the value's upper half. `check` is the checksum of the ASCII bytes
    `123456789`.
    """

    name: str
    width: int
    modulus: int
    word_bytes: int
    first_sum: int
    check: int


@dataclass(frozen=True, kw_only=True)
class SoftwareAlgorithm:
    """A hash called `name`, of `width` bits, with a golden model and no hardware.

    `check` is the hash of the ASCII bytes `123456789`.
    """

    name: str
    width: int
    check: int


Algorithm = CrcAlgorithm | FnvAlgorithm | FletcherAlgorithm | SoftwareAlgorithm


def trailer_order(algorithm: Algorithm, *, swapped: bool = False) -> Literal["little", "big"]:
    """The byte order of the checksum that ends a packet."""
    if isinstance(algorithm, CrcAlgorithm):
        low_first = algorithm.refout
    else:
        # zlib writes Adler-32, the one whose first sum starts at 1, high byte first.
        low_first = not (isinstance(algorithm, FletcherAlgorithm) and algorithm.first_sum)
    return "little" if low_first != swapped else "big"
