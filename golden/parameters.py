"""What defines each algorithm. No model lives here, so hardware may import it."""

from dataclasses import InitVar, dataclass, field, replace
from typing import Literal

from .errors import InputError

__all__ = [
    "MAX_CRC_WIDTH",
    "Algorithm",
    "CrcAlgorithm",
    "FletcherAlgorithm",
    "FnvAlgorithm",
    "SoftwareAlgorithm",
    "SumAlgorithm",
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
    augmented : bool
        `init` is given for the form that shifts the message in and then `width` zeros, as SENT and
        some data sheets do. It is converted: the attribute `init` holds the catalogue's form.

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
    augmented: InitVar[bool] = False

    def __post_init__(self, augmented: bool) -> None:
        self._require_types(augmented)
        if not 1 <= self.width <= MAX_CRC_WIDTH:
            raise InputError(f"CRC width must be 1 to {MAX_CRC_WIDTH} bits, not {self.width}")
        if self.poly >> self.width == 1:
            object.__setattr__(self, "poly", self.poly - (1 << self.width))
        self._require_ranges()
        if augmented:
            object.__setattr__(self, "init", self._init_after_zeros())
        if self.name.startswith("width=") and self.name != self.line:
            # dataclasses.replace has carried over another CRC's description.
            object.__setattr__(self, "name", "")
            object.__setattr__(self, "check", None)
        if not self.name:
            object.__setattr__(self, "name", self.line)

    def _init_after_zeros(self) -> int:
        """The augmented form's `init` goes through `width` more shifts than the catalogue's."""
        register, generator = self.init, 1 << self.width | self.poly
        for _ in range(self.width):
            register = register << 1 ^ generator * (register >> self.width - 1)
        return register

    def _require_types(self, augmented: bool) -> None:
        for name in ("width", "poly", "init", "xorout"):
            if type(given := getattr(self, name)) is not int:
                raise InputError(f"{name} must be an integer, not {given!r}")
        flags = {"refin": self.refin, "refout": self.refout, "augmented": augmented}
        for name, given in flags.items():
            if type(given) is not bool:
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

    The first starts at `first_sum` and adds words of `word_bytes` bytes, in `word_order`. The
    second adds up the first, and fills the value's upper half. With `end_around`, a sum that is a
    positive multiple of the modulus shows as the modulus and not as 0, as an end-around carry
    leaves it. `check` is the checksum of the ASCII bytes `123456789`.
    """

    name: str
    width: int
    modulus: int
    word_bytes: int
    first_sum: int
    check: int
    word_order: Literal["little", "big"] = "little"
    end_around: bool = False


@dataclass(frozen=True, kw_only=True)
class SumAlgorithm:
    """A checksum called `name`, or any of `aliases`, that is one total of words of `width` bits.

    `operation` is "add" or "xor" on bytes, or "ones-complement": addition with an end-around carry,
    on big-endian 16-bit words. If `negated`, the checksum is the total's negative in that
    arithmetic. Last, `addout` is added to it (for "add" only), and then `xorout` is XORed in.
    `check` is the checksum of the ASCII bytes `123456789`. Raises `InputError` for any other
    operation or width, or a constant that does not fit.
    """

    name: str
    width: int
    operation: Literal["add", "xor", "ones-complement"]
    check: int
    negated: bool = False
    aliases: tuple[str, ...] = ()
    addout: int = 0
    xorout: int = 0

    def __post_init__(self) -> None:
        if (self.operation, self.width) not in (("add", 8), ("xor", 8), ("ones-complement", 16)):
            raise InputError(
                "a sum is add or xor of 8 bits, or ones-complement of 16,"
                f" not {self.operation} of {self.width}"
            )
        if self.operation == "xor" and self.negated:
            raise InputError("an XOR is its own negative: leave negated out")
        for name in ("addout", "xorout"):
            if type(given := getattr(self, name)) is not int or not 0 <= given < 1 << self.width:
                raise InputError(f"{name} must be 0 to {(1 << self.width) - 1:#x}, not {given!r}")
        if self.addout and self.operation != "add":
            raise InputError("addout is for sum-8 and lrc-8: give the others xorout")

    def with_constants(self, *, addout: int = 0, xorout: int = 0) -> "SumAlgorithm":
        """This plain sum with final constants, named by a line such as `sum-8 xorout=0x55`."""
        if self.addout or self.xorout:
            raise InputError(f"{self.name} already has a final constant")
        given = {"addout": addout, "xorout": xorout}
        words = [
            f"{key}=0x{format_hex(value, self.width)}" for key, value in given.items() if value
        ]
        if not words:
            return self
        check = (self.check + addout) % (1 << self.width) ^ xorout
        name = " ".join([self.name, *words])
        return replace(self, name=name, aliases=(), check=check, addout=addout, xorout=xorout)


@dataclass(frozen=True, kw_only=True)
class SoftwareAlgorithm:
    """A hash called `name`, of `width` bits, with a golden model and no hardware.

    `check` is the hash of the ASCII bytes `123456789`.
    """

    name: str
    width: int
    check: int


Algorithm = CrcAlgorithm | FnvAlgorithm | FletcherAlgorithm | SumAlgorithm | SoftwareAlgorithm


def has_hardware(algorithm: Algorithm) -> bool:
    if isinstance(algorithm, FnvAlgorithm):
        return algorithm.width <= 64
    if isinstance(algorithm, FletcherAlgorithm):
        return not algorithm.end_around
    return not isinstance(algorithm, SoftwareAlgorithm)


def trailer_order(algorithm: Algorithm, *, swapped: bool = False) -> Literal["little", "big"]:
    """The byte order of the checksum that ends a packet."""
    if isinstance(algorithm, CrcAlgorithm):
        low_first = algorithm.refout
    elif isinstance(algorithm, SumAlgorithm):
        low_first = False
    else:
        # zlib writes Adler-32, the one whose first sum starts at 1, high byte first.
        low_first = not (isinstance(algorithm, FletcherAlgorithm) and algorithm.first_sum)
    return "little" if low_first != swapped else "big"
