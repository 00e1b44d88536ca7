"""The options that fit a packet role to a link, checked once for the cores and for their spec."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

from hashfab.golden.errors import InputError

MAX_BYTES = 65536
MAX_MASKED_BYTES = 256
MAX_SIDEBAND_WIDTH = 256

Masks: TypeAlias = tuple[tuple[int, bytes], ...]
MaskLike: TypeAlias = str | Mapping[int, bytes] | Iterable[str | tuple[int, bytes]]

_PACKET_ROLES = ("stream", "append", "check")
_ROLES_WITH = {"pad": _PACKET_ROLES[1:], "drop": _PACKET_ROLES[2:]}
_MASK = re.compile(r"(-?\d{1,20}|0x[0-9a-f]{1,20}):(?:0x)?((?:[0-9a-f]{2})+)", re.ASCII)


def _require_size(name: str, size: object, least: int, most: int, unit: str) -> None:
    if type(size) is not int or not least <= size <= most:
        raise InputError(f"{name} must be {least} to {most} {unit}, not {size!r}")


def _one_mask(given: object) -> tuple[int, bytes]:
    match given:
        case str() if found := _MASK.fullmatch(given.strip().lower()):
            return int(found[1], 16 if "x" in found[1] else 10), bytes.fromhex(found[2])
        case (int() as offset, bytes() | bytearray() as bits) if bits:
            return offset, bytes(bits)
    form = "OFFSET:HEX" if isinstance(given, str) else "(offset, bytes) or OFFSET:HEX"
    raise InputError(f"a mask is {form} in whole bytes, such as 10:ffff, not {given!r}")


def _masks(given: MaskLike, skip: int) -> Masks:
    if isinstance(given, Mapping):
        given = list(given.items())
    elif isinstance(given, str) or not isinstance(given, Iterable):
        given = [given]
    masks = tuple(sorted(set(map(_one_mask, given))))
    for offset, bits in masks:
        if offset < 0 or offset + len(bits) > MAX_BYTES:
            raise InputError(
                f"the mask at offset {offset} must lie within bytes 0 to {MAX_BYTES - 1}"
            )
        if offset < skip:
            raise InputError(
                f"the mask at offset {offset} is inside the {skip} skipped bytes, which are not "
                "covered: offsets count from the packet's first byte"
            )
    if (total := sum(len(bits) for _, bits in masks)) > MAX_MASKED_BYTES:
        raise InputError(f"the masks must total at most {MAX_MASKED_BYTES} bytes, not {total}")
    return masks


@dataclass(frozen=True, kw_only=True)
class LinkOptions:
    """The keywords of `build_core` of the same names. `mask` may be given as any `MaskLike`."""

    pad: int = 0
    skip: int = 0
    mask: Masks = ()
    user_width: int = 0
    id_width: int = 0
    dest_width: int = 0
    drop: int | None = None

    def __post_init__(self) -> None:
        _require_size("pad", self.pad, 0, MAX_BYTES, "bytes")
        _require_size("skip", self.skip, 0, MAX_BYTES, "bytes")
        for name in "user", "id", "dest":
            width = getattr(self, f"{name}_width")
            _require_size(f"{name} width", width, 0, MAX_SIDEBAND_WIDTH, "bits")
        if self.drop is not None:
            _require_size("drop", self.drop, 1, MAX_BYTES, "bytes")
            if self.drop < self.pad:
                raise InputError(
                    f"every packet would be dropped: pad asks for at least {self.pad} bytes, "
                    f"and drop holds at most {self.drop}"
                )
        object.__setattr__(self, "mask", _masks(self.mask, self.skip))

    @property
    def sidebands(self) -> dict[str, int]:
        """The width of each sideband that is in use."""
        widths = {"user": self.user_width, "id": self.id_width, "dest": self.dest_width}
        return {name: width for name, width in widths.items() if width}

    def given(self) -> dict[str, Any]:
        """The options that are in use, as keywords."""
        return {name: getattr(self, name) for name in LINK_OPTIONS if getattr(self, name)}

    def require_role(self, role: str) -> None:
        for name in self.given():
            roles = _ROLES_WITH.get(name, _PACKET_ROLES)
            if role not in roles:
                option = name.replace("_", "-")
                raise InputError(
                    f"role {role} has no option {option}: it is for {', '.join(roles)}"
                )

    def arguments(self) -> list[str]:
        """The options that are in use, as the command line takes them."""
        words = []
        for name, value in self.given().items():
            texts = [f"{at}:{bits.hex()}" for at, bits in value] if name == "mask" else [value]
            for text in texts:
                words += [f"--{name.replace('_', '-')}", str(text)]
        return words


LINK_OPTIONS = tuple(field.name for field in fields(LinkOptions))
