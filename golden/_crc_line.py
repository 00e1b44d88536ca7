"""Read a line of parameters: `width=16 poly=0x1021 init=0xffff`, or `sum-8 xorout=0x55`."""

import re
import warnings
from collections.abc import Sequence

from .errors import InputError
from .parameters import MAX_CRC_WIDTH, CrcAlgorithm, SumAlgorithm, format_hex

_NUMBERS = ("width", "poly", "init", "xorout", "check", "residue")
_FLAGS = ("refin", "refout", "augmented")
_KEYS = (*_NUMBERS, *_FLAGS, "name")
_FIELD = re.compile(r"""(\w+)\s*=\s*("[^"]*"|'[^']*'|[^\s,=]+)[\s,]*""")
_EXAMPLE = '"width=16 poly=0x1021 init=0xffff refin=false refout=false xorout=0"'


def parse_line(line: str, known: Sequence[CrcAlgorithm]) -> CrcAlgorithm:
    """The CRC that `line` describes: the entry of `known` with its parameters, if there is one."""
    fields = _split(line)
    numbers = {key: _number(key, fields[key]) for key in _NUMBERS if key in fields}
    flags = {key: _flag(key, fields[key]) for key in _FLAGS if key in fields}
    crc = CrcAlgorithm(
        width=numbers["width"],
        poly=_intended_poly(fields["poly"], numbers["width"], known),
        init=numbers.get("init", 0),
        refin=flags.get("refin", flags.get("refout", False)),
        refout=flags.get("refout", flags.get("refin", False)),
        xorout=numbers.get("xorout", 0),
        check=numbers.get("check"),
        augmented=flags.get("augmented", False),
    )
    if crc.init != numbers.get("init", 0):
        warnings.warn(
            f"init={fields['init']} in the augmented form is"
            f" init=0x{format_hex(crc.init, crc.width)} in the catalogue's form: using that",
            stacklevel=3,
        )
    entry = known[known.index(crc)] if crc in known else crc
    if crc.check not in (None, entry.check):
        raise InputError(
            f"these parameters are {entry.name}, whose check is {entry.check:#x},"
            f" not {crc.check:#x}: one of them is mistyped"
        )
    return entry


def parse_constants(plain: SumAlgorithm, line: str) -> SumAlgorithm:
    """The sum `plain` with the final constants that `line` gives."""
    given = {key.lower(): text for key, text in _FIELD.findall(line)}
    if _FIELD.sub("", line) or len(given) < line.count("=") or given.keys() - {"addout", "xorout"}:
        raise InputError(f"cannot read {line!r}: {plain.name} takes addout= and xorout=, once each")
    return plain.with_constants(**{key: _number(key, text) for key, text in given.items()})


def _split(line: str) -> dict[str, str]:
    fields: dict[str, str] = {}
    rest = line.strip()
    while rest:
        match = _FIELD.match(rest)
        if not match:
            raise InputError(f"cannot read {rest!r}: write a custom CRC like {_EXAMPLE}")
        key = match[1].lower()
        if key not in _KEYS:
            raise InputError(f"unknown CRC parameter {match[1]!r}: use {', '.join(_KEYS)}")
        if key in fields:
            raise InputError(f"{key} is given twice")
        fields[key] = match[2]
        rest = rest[match.end() :]
    for key in ("width", "poly"):
        if key not in fields:
            raise InputError(f"a custom CRC needs {key}=; quote the whole line, like {_EXAMPLE}")
    return fields


def _number(key: str, text: str) -> int:
    try:
        return int(text, 0)
    except ValueError:
        raise InputError(f"{key} must be a number, with 0x before hex, not {text!r}") from None


def _flag(key: str, text: str) -> bool:
    if text.lower() not in ("true", "false", "1", "0"):
        raise InputError(f"{key} must be true or false, not {text!r}")
    return text.lower() in ("true", "1")


def _intended_poly(text: str, width: int, known: Sequence[CrcAlgorithm]) -> int:
    """The polynomial in `text`, with a warning if it is a well-known one in disguise."""
    poly = int(text, 0)
    familiar = {crc.poly for crc in known if crc.width == width}
    if not 1 <= width <= MAX_CRC_WIDTH or not 0 < poly < 1 << width or poly in familiar:
        return poly
    if text.isdigit() and int(text, 16) in familiar:
        warnings.warn(f"poly={text} was read as decimal; write 0x{text} for hex", stacklevel=4)
    mirror = int(f"{poly:0{width}b}"[::-1], 2)
    if mirror not in familiar:
        return poly
    # With a constant term it is a generator in its own right, and may be meant as it stands.
    taken = poly if poly % 2 else mirror
    normal = f"0x{format_hex(mirror, width)}"
    warnings.warn(
        f"poly {text} is {normal} written reversed; using 0x{format_hex(taken, width)}."
        f" Code that shifts right by {text} is poly={normal} refin=true refout=true",
        stacklevel=4,
    )
    return taken
