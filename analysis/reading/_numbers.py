"""From a list of numbers and strings to bytes.

A number with a prefix says its own base. The bare ones share a base, which is hex unless they show
otherwise.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from hashfab.golden.errors import InputError

from ._notes import Notes, excerpt
from ._source import STRING, VERILOG, VHDL, masked, unescape

_DIGITS = r"(?:(?!0[xX])[0-9a-fA-F])"
_MINUS = r"(?:(?<![^\s,\[{(])-(?=[1-9]\d{0,2}(?![\w:-])|0[xX]\w\w?(?![\w:-])))?"
_TYPE = r"(?:_?[ui]8|[uU][lL]?)?"
_END = r"(?=0[xX]|[^\w.]|$)"
_TOKEN = re.compile(
    "|".join(
        [
            f"(?P<verilog>{VERILOG})|(?P<vhdl>{VHDL})|(?P<string>{STRING})",
            rf"(?P<minus>{_MINUS})(?:"
            rf"(?:0[xX]|\\[xX]|\$|&[hH]|%(?=\w\w(?:%|\s|$))|\b[xX])"
            rf"(?P<prefixed>{_DIGITS}+(?:_{_DIGITS}+)*){_TYPE}"
            rf"|(?P<suffixed>{_DIGITS}+)[hH]"
            rf"|(?P<bare>0o[0-7]+|{_DIGITS}+(?:_{_DIGITS}+)*){_TYPE}){_END}",
            r"(?P<gap>[\s,:;_|\[\]{}()<>\-\u2010-\u2015])",
            r"(?P<stray>[^\s,:;|\[\]{}()<>]+)",
        ]
    )
)
_PLAIN = re.compile(r"[0-9a-fA-F\s]*")
_DOTTED = re.compile(r"\s*(?:\w\w(?:\.\w\w){2,}|\w{4}(?:\.\w{4}){2,})\s*")
_BINARY = re.compile(r"0[bB][01_]+|[01]{8}[bB]")
_RADIXES = {"h": 16, "d": 10, "o": 8, "b": 2}


class Values(NamedTuple):
    """One frame's `items`: bytes, or the text of a bare number.

    They are `listed` if commas or brackets make a list of them, and `colon_joined` if they are
    written as `arp` writes an address.
    """

    items: list[bytes | str]
    listed: bool = False
    colon_joined: bool = False


def _odd(group: str) -> InputError:
    return InputError(f"{excerpt(group)} has an odd number of hex digits; write two for every byte")


def _prefixed(digits: str, minus: str = "") -> bytes:
    digits = digits.replace("_", "")
    if len(digits) <= 2:
        return bytes([int(minus + digits, 16) % 256])
    if len(digits) % 2:
        raise _odd(digits)
    return bytes.fromhex(digits)


def _verilog(literal: str) -> bytes:
    size, _, rest = literal.lower().replace("_", "").partition("'")
    base, digits = rest.lstrip("s")[0], rest.lstrip("s")[1:]
    if not size:
        return _prefixed(digits)
    try:
        if int(size) % 8 == 0 and int(size) <= 1 << 20:
            return int(digits, _RADIXES[base]).to_bytes(int(size) // 8, "big")
    except (ValueError, OverflowError):
        raise InputError(f"{excerpt(literal)} is not a number of that size and base") from None
    raise InputError(f"{excerpt(literal)} is not whole bytes; for a CRC of bits, use --bits")


def _string(literal: str, notes: Notes) -> Iterator[bytes | str]:
    prefix, quote, body = literal[:-1].partition(literal[-1])
    if not (prefix or "\\" in body or (quote == "'" and len(body) == 1)):
        yield from values(body, notes).items
        return
    yield (data := unescape(body))
    if not re.fullmatch(r"(?:\\x[0-9a-fA-F]{2})*", body):
        notes.take_as("with each character of a string as a byte")
        digits = re.sub(r"\\x|\s", "", body)
        if re.fullmatch("(?:[0-9a-fA-F]{2})+", digits) and bytes.fromhex(digits) != data:
            notes.doubt("the string holds hex", bytes.fromhex(digits))


def _stray(word: str) -> InputError:
    digits = re.sub(r"(?i)(?:0x|\\x)(?=[0-9a-f])|[_-]", "", word)
    stray = re.search("[^0-9a-fA-F]", digits)
    return InputError(f"{(stray[0] if stray else word[0])!r} in {excerpt(word)} is not a hex digit")


def values(text: str, notes: Notes) -> Values:
    """Split `text` into its values. Raises `InputError` at anything else."""
    if _DOTTED.fullmatch(text):
        text = text.replace(".", " ")
    if _PLAIN.fullmatch(text):
        return Values([*text.split()], listed=bool(re.fullmatch(r"\d\d(?:  \d\d)+", text)))
    items: list[bytes | str] = []
    sizes = set()
    for token in _TOKEN.finditer(text):
        if token["bare"]:
            items.append(token["minus"] + token["bare"])
        elif digits := token["prefixed"]:
            items.append(_prefixed(digits, token["minus"]))
            sizes.add(len(digits.replace("_", "")))
        elif digits := token["suffixed"]:
            # Assemblers want a 0 before a first digit that is a letter.
            items.append(_prefixed(re.sub("^0(?=(?:..)+$)", "", digits)))
        elif token["verilog"]:
            items.append(_verilog(token[0]))
        elif token["vhdl"]:
            items.append(_prefixed(re.split('["#]', token[0])[1]))
        elif token["string"]:
            items += _string(token[0], notes)
        elif token["stray"]:
            raise _stray(token[0])
    if 1 in sizes and max(sizes) > 2:
        raise InputError(f"{excerpt(text.strip())} mixes short numbers with words: pad each one")
    if re.search(r"\\x[0-9a-fA-F]{3}", bare := masked(text)):
        notes.doubt("it is a string's inside", unescape(text.strip()))
    listed = bool(re.search(r",\s*[^\s,;]", bare) or re.fullmatch(r"\s*[\[{][^\[{]*", bare))
    if listed and len(items) > 1 and sizes in ({4}, {8}, {16}):
        words = [item[::-1] for item in items if isinstance(item, bytes)]
        notes.doubt("each word is sent low byte first", b"".join(words))
    return Values(items, listed, bool(re.search(r"\b\w:\w\w?:|:\w\w?:\w\b", bare)))


def _hex(number: str) -> bytes | None:
    groups = number.lstrip("-").split("_")
    whole = "o" not in number and not any(len(group) % 2 for group in groups)
    return bytes.fromhex("".join(groups)) if whole else None


def _short_hex(number: str) -> bytes | None:
    return bytes([int(number, 16)]) if re.fullmatch(r"0|[1-9a-fA-F]\w?", number) else None


def _as_in_code(number: str) -> bytes | None:
    if _BINARY.fullmatch(number):
        digits = re.sub("^0[bB]|[_bB]", "", number)
        size, spare = divmod(max(len(digits), 8), 8)
        return None if spare or not digits else int(digits, 2).to_bytes(size, "big")
    if re.fullmatch("0o[0-3]?[0-7]{1,2}|0[0-3]?[0-7]{2}", number):
        return bytes([int(number, 8)])
    if re.fullmatch(r"0|-?[1-9]\d{0,2}", number) and -128 <= int(number) <= 255:
        return bytes([int(number) % 256])
    return None


def _padded_decimal(number: str) -> bytes | None:
    return bytes([int(number)]) if re.fullmatch(r"\d{1,3}", number) and int(number) < 256 else None


def _binary(number: str) -> bytes | None:
    return bytes([int(number, 2)]) if re.fullmatch("[01]{8}", number) else None


Base = Callable[[str], bytes | None]


def _code_words(bare: set[str]) -> str:
    if all(map(_BINARY.fullmatch, bare)):
        return "binary"
    return "decimal" if all(re.fullmatch(r"0|-?[1-9]\d*", n) for n in bare) else "as in C"


def _bases(frames: Sequence[Values]) -> list[tuple[Base, str]]:
    """How the bare numbers are to be read, and then how else they might be, each with its name."""
    items = [item for frame in frames for item in frame.items]
    bare = {item for item in items if isinstance(item, str)}
    mixed = any(isinstance(item, bytes) for item in items)
    listed = all(frame.listed for frame in frames)
    several = listed or len(items) > len(frames)
    is_code, in_code = all(map(_as_in_code, bare)), (_as_in_code, _code_words(bare))
    marked = [n for n in bare if n[0] == "-" or (_BINARY.fullmatch(n) and (listed or len(n) > 8))]
    if is_code and several and (marked or (listed and mixed)):
        return [in_code]
    if all(map(_hex, bare)):
        others: list[tuple[Base, str]] = []
        if is_code and (listed or any(map(_BINARY.fullmatch, bare))):
            others.append(in_code)
        elif listed and mixed and all(map(_padded_decimal, bare)):
            others.append((_padded_decimal, "decimal"))
        elif several and all(map(_binary, bare)):
            others.append((_binary, "binary"))
        return [(_hex, ""), *others]
    if all(map(_padded_decimal, bare)) and {len(n) for n in bare} == {3}:
        # Three digits each may as well be octal, unless one of them is an 8 or a 9.
        if several and re.search("[89]", "".join(bare)):
            return [(_padded_decimal, "decimal")]
        if any(n[0] == "0" for n in bare):
            return []
    if is_code and (listed or any(_BINARY.fullmatch(n) or "o" in n for n in bare)):
        return [in_code]
    if is_code and several and any(len(n) == 3 for n in bare):
        return [in_code] if in_code[1] == "decimal" else []
    # One short number among padded ones is more likely a digit that was lost.
    shorts = [item for item in items if isinstance(item, str) and len(item) == 1]
    lettered = any(len(n) == 2 and not n.isdigit() for n in bare)
    is_hex = lettered or any(frame.colon_joined for frame in frames)
    if all(map(_short_hex, bare)) and is_hex and (len(shorts) > 1 or shorts == ["0"] or listed):
        return [(_short_hex, "hex without leading zeros")]
    return []


def _join(frame: Values, base: Base) -> bytes:
    return b"".join(item if isinstance(item, bytes) else base(item) or b"" for item in frame.items)


def to_bytes(frames: Sequence[Values], notes: Notes) -> list[bytes]:
    """The bytes of each frame, all in one base. Raises `InputError` if no base suits them all."""
    bare = [item for frame in frames for item in frame.items if isinstance(item, str)]
    if not bare:
        return [_join(frame, _hex) for frame in frames]
    if not (bases := _bases(frames)):
        numbers = [n for n in bare if re.fullmatch(r"-?\d{1,9}", n)]
        wide = [number for number in numbers if not -128 <= int(number) <= 255]
        if wide and len(numbers) == len(bare) and all(frame.listed for frame in frames):
            raise InputError(f"{wide[0]} does not fit in a byte")
        raise _odd(next(number for number in bare if not _hex(number)))
    (base, name), *others = bases
    read = [_join(frame, base) for frame in frames]
    if name:
        notes.take_as(f"with bare numbers {name if name.startswith('as') else f'as {name}'}")
    for other, name in others:
        for frame, data in zip(frames, read, strict=True):
            if _join(frame, other) != data:
                notes.take_as("as hex")
                notes.doubt(f"the numbers are {name}", _join(frame, other))
    return read
