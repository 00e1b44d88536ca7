"""One row of a hex dump: an offset, cells of equal width, and perhaps the same bytes as text."""

import re
from typing import Literal, NamedTuple

from ._labels import label_ends, stamp_end

Order = Literal["big", "little"]

_OFFSET = re.compile(
    r"[\s|<>]*\[?(?P<prefix>0x)?(?:[0-9a-f]{4}:(?=\w{4}\s)|[0-9a-f]{8}`)?(?P<digits>[0-9a-f]{1,16})"
    r"h?(?: <[^<>]*>)?(?P<mark>\s*[:|\]]\s+|\s+-\s+|\s+|(?<=\w{4}):(?=\w\w\s))",
    re.IGNORECASE,
)
_CELL = re.compile(r"(?:\s*[|-]\s*|\s*)(0x)?((?:[0-9a-f]{2})+),?(?![^\s|-])", re.IGNORECASE)
_FRAMED = re.compile(r"\|(.*)\||>(.*)<|'(.*)'|\[(.*)\]|\*(.*)\*|/\* (.*) \*/|[|;#] ?(.*)")
_PRINTABLE = bytes(byte if 32 <= byte < 127 else ord(".") for byte in range(256))
_MOST_CELLS_WITH_TEXT = 128


class Cells(NamedTuple):
    """The `words` of a row as written, and what comes after them: a `text` column, or `rest`.

    `order` is the words' byte order, if the text column shows it.
    """

    words: list[bytes]
    prefixed: bool
    text: str = ""
    rest: str = ""
    order: Order | None = None

    def data(self, order: Order = "big") -> bytes:
        return b"".join(word[::-1] if order == "little" else word for word in self.words)


class Row(NamedTuple):
    """A line that opens with a number. It is `set_off` by punctuation or by a wider gap."""

    label: str
    offset: str
    is_address: bool
    punctuated: bool
    set_off: bool
    cells: Cells


def _likeness(data: bytes, text: str) -> int:
    """2 if `text` is just how a dump shows `data`, 1 if its letters and digits are, or else 0."""
    shown = data.translate(_PRINTABLE).decode()
    inside = "".join(framed.groups("")) if (framed := _FRAMED.fullmatch(text)) else text
    if shown.strip() in (text, inside.strip()):
        return 2
    if re.fullmatch(r"[0-9a-fA-F\s]+", text):
        return 2 * (shown.split() == text.split())
    # Tools differ in what they show for other bytes, and some part the text in halves.
    letters = [re.sub("[^0-9A-Za-z]", "", each) for each in (shown, text)]
    sized = len(shown.strip(" .")) <= len(inside) <= len(data) + 2 * (inside[8:9] in (" ", "|"))
    return int(
        letters[0] == letters[1] and sized and (bool(letters[0]) or len(inside) >= len(data))
    )


def split_cells(line: str, start: int = 0) -> Cells | None:
    """The cells from `start` on. The text column may look like hex, so it is looked for first."""
    words: list[bytes] = []
    prefixed, at = False, start
    while cell := _CELL.match(line, at):
        word = bytes.fromhex(cell[2])
        if words and (len(word) > len(words[0]) or len(words[-1]) < len(words[0])):
            break
        words.append(word)
        prefixed, at = bool(cell[1]), cell.end()
        if len(words) <= _MOST_CELLS_WITH_TEXT and re.match(r"\s\s|\t|\s*[|;>]", line[at : at + 3]):
            cells, text = Cells(words, prefixed), line[at:].strip()
            if text and len(text) <= len(words) * len(words[0]) + 6:
                big, little = (_likeness(cells.data(order), text) for order in ("big", "little"))
                if big or little:
                    order: Order = "big" if big > little else "little"
                    return cells._replace(text=text, order=order if big != little else None)
    return (
        Cells(words, prefixed, rest=re.sub(r"^[\s|]*$", "", line[at:]).strip()) if words else None
    )


def _row_at(line: str, start: int) -> Row | None:
    offset = _OFFSET.match(line, start)
    if not offset or not (cells := split_cells(line, offset.end())):
        return None
    digits, mark = offset["digits"], offset["mark"]
    punctuated = bool(mark.strip())
    first = re.match(r"\S+(\s*)", line[offset.end() :])
    gap = len(first[1].expandtabs(2)) if first and len(cells.words) > 1 else 1
    wider = len(digits) > 2 * len(cells.words[0])
    spaced = len(mark.expandtabs(2)) > (1 if wider else gap) and (wider or len(cells.words) > 1)
    like_a_cell = not punctuated and len(digits) == 2 * len(cells.words[0])
    if like_a_cell and (whole := split_cells(line, start)) and whole.text:
        return None  # the text column shows the first number too
    is_address = bool(offset["prefix"]) and ":" in mark and len(digits) >= 4
    return Row(line[:start], digits, is_address, punctuated, punctuated or spaced, cells)


def read_row(line: str) -> Row | None:
    """`line` as a row, after any time stamp or label that a log has put before it."""
    stamp = stamp_end(line)
    if row := _row_at(line, stamp):
        return row
    starts = (stamp + end for end in label_ends(line[stamp:]))
    return next(filter(None, (_row_at(line, start) for start in starts)), None)
