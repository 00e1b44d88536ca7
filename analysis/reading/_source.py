"""The parts of a paste that are source code: strings, comments, brackets and what wraps a list."""

import re
from collections.abc import Iterator, Sequence

from hashfab.golden.errors import InputError

from ._notes import LineError, Notes, excerpt

# SystemVerilog's '{ opens an array.
STRING = r"""(?<![\w'])(?:[bB]|u8|(?!'\{[^']))(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*')"""
# These hold quotes or a #, but are neither strings nor comments.
VERILOG = r"(?<![\w'])(?:\d+\s?'[sS]?[hHdDbBoO]|'[hH])[0-9a-fA-F][0-9a-fA-F_]*\b(?!')"
VHDL = r"""\b(?:[xX]"[0-9a-fA-F][0-9a-fA-F_]*"|16#[0-9a-fA-F][0-9a-fA-F_]*#)"""
CAN_FRAME = r"(?<!\S)((?:[0-9a-fA-F]{3}|[0-9a-fA-F]{8})#(?:#[0-9a-fA-F])?)(?=[0-9a-fA-F.]*(?:\s|$))"

_LITERAL = re.compile(f"{VERILOG}|{VHDL}|(?P<string>{STRING})")
_COMMENT = re.compile(
    rf"{VERILOG}|{VHDL}|{STRING}|{CAN_FRAME}(?=[0-9a-fA-F])"
    r"|(?m:^ *#\d+(?=[:.]? +[0-9a-fA-F]{2}\b))"  # a frame's number
    r"|(?P<comment>/\*(?s:.*?)\*/|(?://|#|(?<!\S)--\s+(?=\w*[g-wyzG-WYZ])).*)"
)
_ESCAPE = re.compile(r"\\(?:x([0-9a-fA-F]{1,2})|([0-3][0-7]{2}|[0-7]{1,2})|u00([0-7][0-9a-f])|(.))")
_CONTROLS = dict(zip("abtnvfre\\'\"?", "\a\b\t\n\v\f\r\x1b\\'\"?", strict=True))

_BYTE_TYPE = r"(?:(?:un)?signed )?(?:char|s?byte|u?int8(?:_t)?|[ui]8)"
_WRAPPERS = re.compile(
    "|".join(
        [
            rf"\({_BYTE_TYPE}\)|\.toByte\(\)|\bas [ui]8\b",
            r"(?:\bnew\s+)?\b[A-Za-z_]\w*\s*\[\d*\]\s*(?=\{)",  # new byte[]
            r"\[(?:\d*|\.\.\.)\](?:byte|uint8)\s*(?=\{)",  # Go's []byte
            r"\b\w+Array\(\d+\)\s*(?=\[)|(?<=<)Buffer\b",  # as Node prints them
            r"(?:\bnew\s+)?\b(?=[\w.:]*[g-zG-Z])[A-Za-z_][\w.:]*!?(?=[(\[{])",  # a call
            r""",\s*dtype=[\w.]+|,\s*["']hex["'](?=\))|[&@'](?=[\[{][^'])|\\$""",
        ]
    ),
    re.MULTILINE,
)
_INNERMOST = re.compile(r"[\[{(][^\[\]{}()]*[\]})]")
_CODE_AND_CHARACTER = re.compile(r"(?<![\w'])\d+ '(?:[^']|\\\w+)'")  # as gdb shows a char
_NOT_LISTS = re.compile(r"\d\s*\{(?=\s*\d+')|\[\s*\w+\s*;\s*\d+\s*\]|\b(?:bytes|bytearray)\(\d+\)")


def masked(text: str) -> str:
    """`text` with the inside of each string hidden, and every character in its place."""
    if '"' not in text and "'" not in text:
        return text
    return _LITERAL.sub(lambda m: '"' * len(m[0]) if m["string"] else m[0], text)


def without_comments(lines: Sequence[str], notes: Notes) -> list[str]:
    def blank(found: re.Match[str]) -> str:
        if not (comment := found["comment"]):
            return found[0]
        notes.leave_out("comments", comment)
        return " " + "\n" * comment.count("\n")

    return _COMMENT.sub(blank, "\n".join(lines)).split("\n")


def statements(lines: Sequence[str]) -> Iterator[tuple[int, str]]:
    """Each line and its number, with the lines that an open bracket or a last backslash adds."""
    pending: list[str] = []
    depth = 0
    for number, line in enumerate(lines, 1):
        pending.append(line)
        bare = masked(line)
        depth += sum(map(bare.count, "([{")) - sum(map(bare.count, ")]}"))
        if depth <= 0 and not bare.rstrip().endswith(("\\", "=")):
            yield number + 1 - len(pending), "\n".join(pending).strip()
            pending, depth = [], 0
    if depth > 0:
        cause = f"a bracket in {excerpt(pending[0].strip())} is never closed: is the end missing?"
        raise LineError(len(lines) + 1 - len(pending), cause)
    if pending:
        yield len(lines) + 1 - len(pending), "\n".join(pending).strip()


def unescape(body: str) -> bytes:
    """The bytes that a string literal's inside stands for."""

    def byte(escape: re.Match[str]) -> str:
        if escape[4] is None:
            return chr(int(escape[2], 8) if escape[2] else int(escape[1] or escape[3], 16))
        if escape[4] not in _CONTROLS:
            raise InputError(f"{escape[0]} in {excerpt(body)} is not the escape of a byte")
        return _CONTROLS[escape[4]]

    if not body.isascii():
        raise InputError(f"{excerpt(body)} is not ASCII: write its other bytes as \\x escapes")
    return _ESCAPE.sub(byte, body).encode("latin-1")


def unwrapped(text: str, notes: Notes) -> str:
    """`text` without the calls, casts and types round its values."""
    bare = masked(text)
    if found := _NOT_LISTS.search(bare):
        raise InputError(f"{excerpt(found[0])} is a count, not a list: write out every byte")
    if (found := _CODE_AND_CHARACTER.search(text)) and bare[found.start()] != '"':
        raise InputError(f"{excerpt(found[0])} may be one byte or two: dump it again in hex")
    kept, at, called = [], 0, False
    for found in _WRAPPERS.finditer(text):
        if bare[found.start()] != '"':
            notes.leave_out("code", found[0])
            # What is passed to fromhex is hex, even if it is written as b"...".
            decodes = re.search("(?i)hex", found[0]) and text.startswith("(b", found.end())
            kept.append(text[at : found.start()] + (" (" if decodes else " "))
            at = found.end() + 2 * bool(decodes)
            called |= text.startswith("(", found.end())
    if called and re.search(r'[\]}"]\s*,\s*\d+\s*\)', bare):
        raise InputError(f"{excerpt(text)} has a number after its list: give the list alone")
    return "".join(kept) + text[at:]


def rows(text: str) -> list[str]:
    """The rows of a list of lists or of strings. Any other `text` is one row."""
    bare = masked(text)
    found = list(_INNERMOST.finditer(bare))
    between = _INNERMOST.sub("", bare)
    if len(found) == 1 and re.fullmatch(r'.\s*"+(?:\s*,\s*"+)+[\s,]*.', found[0][0]):
        found = list(re.finditer('"+', bare))
    elif "," not in between or re.search(r'[\w"]', between):
        return [text]
    items = [text[item.start() : item.end()] for item in found]
    one_byte = re.compile(r"""\W+(?:0x|\\x)?\w{1,3}\W+""")
    return [text] if all(map(one_byte.fullmatch, items)) else items
