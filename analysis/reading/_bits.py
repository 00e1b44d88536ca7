"""Messages that are typed as bits."""

import re

from hashfab.golden.errors import InputError

from ._notes import excerpt

_SEPARATORS = re.compile(r"[\s,:;_\-\u2010-\u2015\ufeff]+")
_BRACKETED = re.compile(r"""\s*(?:\{(.*)\}|\[(.*)\]|\((.*)\)|[bB]?"(.*)"|'(.*)');?\s*""", re.S)
_SIZED = re.compile(r"\b(\d{1,4})'[bB]([01_]+)")


def _sized(literal: re.Match[str]) -> str:
    """Verilog fills a short literal with zeros on the left."""
    size, digits = int(literal[1]), literal[2].replace("_", "")
    if len(digits) > size:
        raise InputError(f"{excerpt(literal[0])} has more than {size} bits")
    return digits.zfill(size)


def parse_bits(text: str) -> list[int]:
    """The bits in `text` such as `1011 0010`, `0b1011_0010` or `8'b10110010`, the leftmost first.

    Raises `InputError` for anything else.
    """
    body = _SIZED.sub(_sized, text)
    if array := _BRACKETED.fullmatch(body):
        body = "".join(array.groups(""))
    digits = "".join(re.sub("^0[bB](?=.)", "", group) for group in _SEPARATORS.split(body))
    if stray := re.search("[^01]", digits):
        raise InputError(f"{stray[0]!r} in {excerpt(text)} is not a bit; write only 0 and 1")
    return [int(digit) for digit in digits]
