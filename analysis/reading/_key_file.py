"""Files of integer keys, one a line, as people save them."""

import ipaddress
import re
import warnings
from itertools import takewhile
from typing import NamedTuple

from hashfab.golden.bloom_parameters import BloomParameters
from hashfab.golden.errors import InputError

from ._lines import MOST_TITLE_LINES, decode, split_lines
from ._notes import LineError, counted, excerpt

# What editors, spreadsheets and `cat` leave round a key: marks, a DOS end of file, empty columns.
_PADDING = re.compile(r"^[\s\ufeff\u200b]+|[\s\ufeff\u200b\x1a,;]+$")
_QUOTED = re.compile(r"""(["'])\s*(.*?)\s*\1""")
_LONGEST_LINE = 200
_MAC = re.compile(
    r"(?i)[0-9a-f]{1,2}(?:([:-])[0-9a-f]{1,2})(?:\1[0-9a-f]{1,2}){4}|[0-9a-f]{2}(?:-[0-9a-f]{2}){7}"
)
_DOTTED_MAC = re.compile(r"(?i)[0-9a-f]{4}([.-])[0-9a-f]{4}\1[0-9a-f]{4}")
_EUI_64 = re.compile(r"(?i)[0-9a-f]{2}(?::[0-9a-f]{2}){7}")
# A title has a word, and nothing that may be a key with a slip in it.
_WORD = re.compile(r"(?<![\w:.])(?=[^\W\d]*[^\W\d_a-fA-F])[^\W\d]{2,}")
_KEY_LIKE = re.compile(
    r"(?i)\b0x|\d+\.\d+\.\w+\.|\w:\w+:\w+:|\w::|^\W*\d+\s*[,;\t]|^\w*\d\w*\d\w*$"
)


class KeyLine(NamedTuple):
    """A `key`, and the `text` that spells it in its file."""

    key: int
    text: str


def _parse_key(text: str, bare_hex: bool) -> int:
    if re.fullmatch(r"[0-9]+[.,][0-9]+[eE]\+?[0-9]+", text):
        raise InputError("a rounded number: have the spreadsheet save every digit")
    if _MAC.fullmatch(text) or _DOTTED_MAC.fullmatch(text):
        return int("".join(group.zfill(2) for group in re.split("[:.-]", text)), 16)
    if text.count(".") > 1 or ":" in text:
        try:
            return int(ipaddress.ip_address(text))
        except ValueError:
            raise InputError(
                "not an IP address: write one such as 192.0.2.7, with no leading zeros or prefix"
                + ", or a MAC address of six bytes" * (":" in text)
            ) from None
    if re.fullmatch(f"(0[xX]){'?' * bare_hex}[0-9a-fA-F]+(_[0-9a-fA-F]+)*", text):
        return int(text, 16)
    if re.fullmatch("[0-9]+(_[0-9]+)*", text):
        return int(text)
    if re.fullmatch("[0-9a-fA-F]+", text):
        raise InputError("hex needs 0x before it, or the option hex-keys for the whole file")
    raise InputError("not a key: write one a line, such as 1234, 0x4d2 or 192.0.2.7")


def _entry(line: str) -> str:
    if len(line) > _LONGEST_LINE:
        return line
    text = _PADDING.sub("", line)
    return quoted[2] if (quoted := _QUOTED.fullmatch(text)) else text


def _is_title(text: str) -> bool:
    return len(text) <= _LONGEST_LINE and bool(_WORD.search(text)) and not _KEY_LIKE.search(text)


def _key_line(number: int, text: str, parameters: BloomParameters, bare_hex: bool) -> KeyLine:
    try:
        if len(text) > _LONGEST_LINE:
            raise InputError("too long for a key: write one a line")
        key = _parse_key(text, bare_hex)
        parameters.require_key(key)
    except InputError as error:
        shown = text if len(text) <= 48 else f"{text[:45]}..."
        raise LineError(number, f"{shown!r}: {error}") from None
    return KeyLine(key, text)


def parse_keys(data: bytes, *, key_width: int = 32, hex_keys: bool = False) -> list[KeyLine]:
    """The keys in `data`, a file's bytes: decimal, hex after `0x`, or IP or MAC addresses.

    There is one a line, and `#` starts a comment. A title or a header row above them is left out,
    with a warning. With `hex_keys`, a number without `0x` is hex too. That is never guessed, as 10
    could be either. Raises `InputError`, with the line, for anything else or a key of more than
    `key_width` bits.
    """
    parameters = BloomParameters(key_width=key_width)
    lines = (_entry(line.partition("#")[0].strip()) for line in split_lines(decode(data)))
    entries = [(number, text) for number, text in enumerate(lines, 1) if text]
    titles = [text for _, text in takewhile(lambda entry: _is_title(entry[1]), entries)]
    if len(titles) > MOST_TITLE_LINES or len(titles) == len(entries):
        titles = []
    keys = [
        _key_line(number, text, parameters, hex_keys)
        for number, text in entries
        if text not in titles
    ]
    if titles:
        left_out = ", ".join(excerpt(title, 48) for title in titles)
        warnings.warn(
            f"read {counted(len(keys), 'key')}; left out the heading {left_out}", stacklevel=2
        )
    if doubtful := next((key.text for key in keys if _EUI_64.fullmatch(key.text)), None):
        warnings.warn(f"read {doubtful} as IPv6; write an EUI-64 with dashes", stacklevel=2)
    return keys
