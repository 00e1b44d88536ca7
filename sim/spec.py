"""What a core must do, said without the core, so that it can describe anyone's HDL."""

from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Literal

from hashfab.golden import Hash, format_value, new
from hashfab.golden.arguments import require_choice
from hashfab.golden.crc import message_bits, residue
from hashfab.golden.errors import InputError
from hashfab.golden.parameters import CrcAlgorithm, trailer_order
from hashfab.rtl.build import ROLES
from hashfab.rtl.core import HashCore, check_word_options
from hashfab.rtl.families import as_algorithm
from hashfab.rtl.link import LINK_OPTIONS, LinkOptions, MaskLike


@dataclass(frozen=True)
class CoreSpec:
    """An algorithm, a role and its options. The names are those of `build_core`.

    `start_with_word` is false for an engine that needs `start` on a cycle of its own.

    `data_width` is in bits, and `byte_order` says whether the first byte is in the lowest lane.
    `latency` counts cycles from an engine's input to its value. `match` says that an engine has
    that output, `resumable` that a packet brings its starting value, and `swap_trailer` that the
    checksum's bytes are in the other order. `pad`, `skip`, `mask`, `user_width`, `id_width`,
    `dest_width` and `drop` fit a packet role to its link. A set that no core could meet raises
    `InputError`.
    """

    algorithm: Any
    _: KW_ONLY
    role: str = "engine"
    data_width: int = 8
    latency: int = 1
    byte_order: Literal["little", "big"] = "little"
    match: bool = False
    resumable: bool = False
    swap_trailer: bool = False
    start_with_word: bool = True
    pad: int = 0
    skip: int = 0
    mask: MaskLike = ()
    user_width: int = 0
    id_width: int = 0
    dest_width: int = 0
    drop: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "algorithm", as_algorithm(self.algorithm))
        require_choice("role", self.role, ROLES)
        check_word_options(self.data_width, self.byte_order)
        in_bits = self.role in ("step", "engine") and isinstance(self.algorithm, CrcAlgorithm)
        if self.data_width % 8 and not in_bits:
            raise InputError(
                f"role {self.role} of {self.algorithm.name} takes whole bytes, "
                f"not {self.data_width} data bits"
            )
        if self.latency < 0:
            raise InputError(f"latency must not be negative, but is {self.latency}")
        self.link.require_role(self.role)
        object.__setattr__(self, "mask", self.link.mask)

    @cached_property
    def link(self) -> LinkOptions:
        """The options from `pad` to `drop`, checked."""
        return LinkOptions(**{name: getattr(self, name) for name in LINK_OPTIONS})

    @classmethod
    def of(cls, core: HashCore) -> "CoreSpec":
        """The promise that one of hashfab's own cores makes."""
        names = ("role", "data_width", "latency", "byte_order")
        options: dict[str, Any] = {name: getattr(core, name) for name in names}
        options |= {switch[2:].replace("-", "_"): True for switch in core._switches()}
        return cls(core.algorithm, **options, **getattr(core, "_link", LinkOptions()).given())


def lanes(spec: CoreSpec) -> int:
    return spec.data_width // 8


def beat_count(spec: CoreSpec, packet: bytes) -> int:
    return max(1, -(-len(packet) // lanes(spec)))


def show(spec: CoreSpec, value: int | None) -> str:
    return "unknown (X)" if value is None else format_value(spec.algorithm, value)


def begin(spec: CoreSpec, resume_from: int = 0) -> Hash:
    """The golden model at the start of a message."""
    return new(spec.algorithm, resume=resume_from) if spec.resumable else new(spec.algorithm)


def covered(spec: CoreSpec, part: bytes, start: int = 0) -> bytes:
    """What the checksum sees of `part`, which begins `start` bytes into a padded message."""
    seen = bytearray(part)
    for offset, bits in spec.link.mask:
        for at, ones in enumerate(bits, offset - start):
            if 0 <= at < len(seen):
                seen[at] |= ones
    return bytes(seen[max(0, spec.skip - start) :])


def is_codeword(crc: CrcAlgorithm, value: int) -> bool:
    """Whether a message whose CRC is `value` ends in the CRC of the rest: an engine's `match`."""
    return value == residue(crc) ^ crc.xorout


def word_bits(spec: CoreSpec, word: int) -> list[int]:
    """The bits of a CRC's data word, in wire order."""
    if spec.data_width % 8 == 0:
        return message_bits(spec.algorithm, word.to_bytes(lanes(spec), spec.byte_order))
    bits = [word >> place & 1 for place in range(spec.data_width)]
    return bits if spec.algorithm.refin else bits[::-1]


def bits_word(spec: CoreSpec, bits: list[int]) -> int:
    """The inverse of `word_bits`."""
    if spec.data_width % 8 == 0:
        return int.from_bytes(bits_bytes(spec.algorithm, bits), spec.byte_order)
    return _number(spec.algorithm, bits)


def bits_bytes(crc: CrcAlgorithm, bits: list[int]) -> bytes:
    return bytes(_number(crc, bits[at : at + 8]) for at in range(0, len(bits), 8))


def _number(crc: CrcAlgorithm, bits: list[int]) -> int:
    return sum(bit << place for place, bit in enumerate(bits if crc.refin else bits[::-1]))


def absorb(spec: CoreSpec, model: Any, word: int) -> None:
    if spec.data_width % 8:
        model.update_bits(word_bits(spec, word))
    else:
        model.update(word.to_bytes(lanes(spec), spec.byte_order))


def trailer_bytes(spec: CoreSpec, value: int) -> bytes:
    order = trailer_order(spec.algorithm, swapped=spec.swap_trailer)
    return value.to_bytes(spec.algorithm.width // 8, order)


def trailer_value(spec: CoreSpec, trailer: bytes) -> int:
    return int.from_bytes(trailer, trailer_order(spec.algorithm, swapped=spec.swap_trailer))
