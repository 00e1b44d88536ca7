"""Messages as people type and paste them."""

import re

from hashfab.golden.errors import InputError

_SEPARATORS = re.compile(r"[\s,:;_\-\u2010-\u2015\ufeff]+")
_HEX_PREFIX = re.compile(r"(?:0x|\\x)(?=[0-9a-f])", re.IGNORECASE)
_BRACKETED = re.compile(r"\s*(?:\{(.*)\}|\[(.*)\]);?\s*", re.DOTALL)


def _groups(text: str) -> list[str]:
    if array := _BRACKETED.fullmatch(text):
        text = array[1] or array[2] or ""
    return _SEPARATORS.sub(" ", text).split()


def _excerpt(group: str) -> str:
    return repr(group if len(group) <= 24 else f"{group[:10]}...{group[-10:]}")


def parse_hex(text: str) -> bytes:
    r"""The bytes in hex `text` such as `DEADBEEF`, `de:ad`, `{0xde, 0xad}` or `\xde\xad`.

    Each group of digits must be whole bytes: `1 2` could mean 12 or 01 02, so it raises
    `InputError`, as any other character does.
    """
    groups = _groups(_HEX_PREFIX.sub(" ", text))
    for group in groups:
        if stray := re.search("[^0-9a-fA-F]", group):
            raise InputError(f"{stray[0]!r} in {_excerpt(group)} is not a hex digit")
        if len(group) % 2:
            raise InputError(
                f"{_excerpt(group)} has an odd number of hex digits; write two for every byte"
            )
    return bytes.fromhex("".join(groups))


def parse_bits(text: str) -> list[int]:
    """The bits in `text` such as `1011 0010` or `0b1011_0010`, the leftmost first.

    Raises `InputError` for anything else.
    """
    digits = "".join(re.sub("^0[bB](?=.)", "", group) for group in _groups(text))
    if stray := re.search("[^01]", digits):
        raise InputError(f"{stray[0]!r} in {_excerpt(text)} is not a bit; write only 0 and 1")
    return [int(digit) for digit in digits]
