"""Files of integer keys, one a line, as people save them."""

import ipaddress
import re
from typing import NamedTuple

from hashfab.golden.bloom_parameters import BloomParameters
from hashfab.golden.errors import InputError

from ._lines import numbered_lines

# What editors, spreadsheets and `cat` leave round a key: marks, a DOS end of file, empty columns.
_PADDING = re.compile(r"^[\s\ufeff\u200b]+|[\s\ufeff\u200b\x1a,;]+$")
_QUOTED = re.compile(r"""(["'])\s*(.*?)\s*\1""")
_LONGEST_LINE = 200


class KeyLine(NamedTuple):
    """A `key`, and the `text` that spells it in its file."""

    key: int
    text: str


def _parse_key(text: str, bare_hex: bool) -> int:
    if re.fullmatch(r"[0-9]+[.,][0-9]+[eE]\+?[0-9]+", text):
        raise InputError("a rounded number: have the spreadsheet save every digit")
    if text.count(".") > 1 or ":" in text:
        try:
            return int(ipaddress.ip_address(text))
        except ValueError:
            raise InputError(
                "not an IP address: write one such as 192.0.2.7, with no leading zeros or prefix"
            ) from None
    if re.fullmatch(f"(0[xX]){'?' * bare_hex}[0-9a-fA-F]+(_[0-9a-fA-F]+)*", text):
        return int(text, 16)
    if re.fullmatch("[0-9]+(_[0-9]+)*", text):
        return int(text)
    if re.fullmatch("[0-9a-fA-F]+", text):
        raise InputError("hex needs 0x before it, or the option hex-keys for the whole file")
    raise InputError("not a key: write one a line, such as 1234, 0x4d2 or 192.0.2.7")


def parse_keys(data: bytes, *, key_width: int = 32, hex_keys: bool = False) -> list[KeyLine]:
    """The keys in `data`, a file's bytes: decimal, hex after `0x`, or IP addresses, one a line.

    `#` starts a comment. With `hex_keys`, a number without `0x` is hex too. That is never guessed,
    as 10 could be either. Raises `InputError`, with the line, for anything else or a key of more
    than `key_width` bits.
    """
    keys, parameters = [], BloomParameters(key_width=key_width)
    for number, text in numbered_lines(data):
        try:
            if len(text) > _LONGEST_LINE:
                raise InputError("too long for a key: write one a line")
            text = _PADDING.sub("", text)
            if quoted := _QUOTED.fullmatch(text):
                text = quoted[2]
            if text:
                keys.append(KeyLine(_parse_key(text, hex_keys), text))
                parameters.require_key(keys[-1].key)
        except InputError as error:
            shown = text if len(text) <= 48 else f"{text[:45]}..."
            raise InputError(f"line {number}: {shown!r}: {error}") from None
    return keys
