"""The values of parameters and generics, in forms that are safe to write into HDL."""

import re
from typing import NamedTuple

from hashfab.golden.errors import InputError

from ._outline import NAME

_BASES = {"b": 2, "o": 8, "d": 10, "h": 16}


class Vector(NamedTuple):
    """A parameter that was given with its width, as in 16'h1021."""

    width: int
    value: int


Parameter = bool | int | Vector | str


def parse_parameter(name: str, given: object) -> Parameter:
    if not re.fullmatch(NAME, name):
        raise InputError(f"{name!r} is not a parameter's name")
    if isinstance(given, int):
        return given
    if isinstance(given, str):
        if given.lower() in ("true", "false"):
            return given.lower() == "true"
        try:
            if sized := re.fullmatch(r"([1-9]\d{0,3})'([bodh])(\w+)", given.lower()):
                width, value = int(sized[1]), int(sized[3], _BASES[sized[2]])
                if value >> width == 0:
                    return Vector(width, value)
            return int(given, 10 if given.isdigit() else 0)
        except ValueError:
            if text := re.fullmatch(r'("?)([\w ./+-]+)\1', given, re.ASCII):
                return text[2]
    raise InputError(
        f"parameter {name} cannot be {given!r}: give a number, a sized number such as 16'h1021,"
        " true, false, or plain words"
    )
