"""What the sources declare, and which of it is the top. Compilers must be told before they read."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hashfab.golden.errors import InputError

from ._device import UntestableError

NAME = r"[A-Za-z_][A-Za-z0-9_]*"

_NOT_CODE = {
    "verilog": r'//[^\n]*|/\*.*?\*/|"(?:\\.|[^"\\\n])*"',
    "vhdl": r"""--[^\n]*|/\*.*?\*/|'"'|"[^"\n]*\"""",
}
_VERILOG_NAME = rf"(?:\b{NAME}|\\\S+)"
_MODULE = rf"(?s)\bmodule\s+(?:automatic\s+|static\s+)?({_VERILOG_NAME})(.*?)(?:\bendmodule\b|\Z)"
_INSTANCE = rf"(?=({_VERILOG_NAME})(?:\s*#|\s+{_VERILOG_NAME}\s*(?:\[[^\]]*\]\s*)?\())"
_VHDL_UNIT = rf"\b(?:entity\s+|architecture\s+{NAME}\s+of\s+)({NAME})\s+is\b"
_VHDL_INSTANCE = rf"\b({NAME})\s*(?:\(\s*{NAME}\s*\)\s*)?\b(?:generic|port)\s+map\b"


class Unit(NamedTuple):
    """A module, entity or function, and the names of those that it instantiates or calls."""

    name: str
    has_ports: bool
    uses: frozenset[str]


def code_of(language: str, text: str) -> str:
    """`text` with its comments and strings blanked out, and all else in its place."""
    return re.sub(_NOT_CODE[language], lambda found: " " * len(found[0]), text, flags=re.DOTALL)


def split_list(code: str, start: int, separators: str) -> Iterator[slice]:
    """The items from `start` up to the bracket that closes their list, or to the end."""
    depth = 0
    for at in range(start, len(code)):
        depth += (code[at] in "([{") - (code[at] in ")]}")
        if depth < 0 or (depth == 0 and code[at] in separators):
            yield slice(start, at)
            start = at + 1
        if depth < 0:
            return
    yield slice(start, len(code))


def _modules(code: str) -> Iterator[Unit]:
    for name, body in re.findall(_MODULE, code):
        own = re.sub(r"(?s)\b(function|task)\b.*?\bend\1\b", " ", body)
        has_ports = bool(re.search(r"\b(input|output|inout)\b|`include|^\s*\(\s*[`\w]", own))
        yield Unit(name, has_ports, frozenset(re.findall(_INSTANCE, own)))


def _entities(code: str) -> Iterator[Unit]:
    parts = re.split(_VHDL_UNIT, code.lower())
    for name in dict.fromkeys(re.findall(rf"\bentity\s+({NAME})\s+is\b", code.lower())):
        own = [body for unit, body in zip(parts[1::2], parts[2::2], strict=True) if unit == name]
        has_ports = any(re.match(r"(?s)(?:(?!\b(?:end|component)\b).)*\bport\s*\(", b) for b in own)
        yield Unit(name, has_ports, frozenset(re.findall(_VHDL_INSTANCE, " ".join(own))))


def design_units(language: str, texts: Sequence[str]) -> list[Unit]:
    """The modules, or the entities in lower case."""
    code = "\n".join(code_of(language, text) for text in texts)
    return list(_entities(code) if language == "vhdl" else _modules(code))


def roots(units: Sequence[Unit]) -> list[str]:
    """The names of the units that no other uses."""
    used = {name for unit in units for name in unit.uses if name != unit.name}
    names = list(dict.fromkeys(unit.name for unit in units))
    return [name for name in names if name not in used] or names


def only_root(units: Sequence[Unit], kind: str) -> str:
    first, *others = names = roots(units)
    if others:
        raise UntestableError(
            f"name the top {kind}: the files have {', '.join(names)}",
            [{"top": name} for name in names],
        )
    return first


def require_name(name: str, kind: str) -> None:
    if not re.fullmatch(NAME, name):
        raise InputError(f"{name!r} is not a {kind}'s name: use letters, digits and _")
