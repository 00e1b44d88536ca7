"""Text with a frame to each line or list: logs, source code and plain hex."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from hashfab.golden.errors import InputError

from ._dump_rows import split_cells
from ._labels import DATA_NAMES, is_prose, stamp_end, strip_labels
from ._lines import MOST_TITLE_LINES
from ._notes import LineError, Notes, at_line, counted
from ._numbers import Values, to_bytes, values
from ._source import rows, statements, unwrapped, without_comments

_JSON_DATA = re.compile(rf'"(?:{DATA_NAMES})"\s*:\s*("[^"]*"|\[[^\[\]{{}}]*\])', re.IGNORECASE)
_RULE = re.compile(r"(?!\*$)[\s=*+~|\-\u2500-\u257f]*")
_LENGTH_VARIABLE = re.compile(r"(?i)[\w ]*(?:len|length|size) *= *\d+;")
_WORDS_ALONE = re.compile(r"""[^:=\[{("']*""")
_FIRST_COLUMN = re.compile(r"\s*([0-9]{1,9})(\W+)\w+(\W*)")


class _Frame(NamedTuple):
    number: int
    values: Values
    stated_bits: int | None = None
    labelled: bool = False


def _without_text_column(line: str, notes: Notes) -> str:
    cells = re.search(r"\S(?:\s\s|\t| [|>])", line) and split_cells(line, stamp_end(line))
    if not cells or not cells.text or cells.order == "little":
        return line
    notes.leave_out("a text column")
    return line[: line.rindex(cells.text)]


def _frames_of(number: int, text: str, notes: Notes) -> list[_Frame]:
    if fields := _JSON_DATA.findall(text):
        notes.leave_out("the other fields of an object")
        return [_Frame(number, values(row, notes)) for field in fields for row in rows(field)]
    data, bits = strip_labels(text, notes)
    if _WORDS_ALONE.fullmatch(text) and is_prose(text) and not re.search(r"\d", data):
        data = text  # with no bytes after them, words are no label
    bodies = rows(unwrapped(_without_text_column(data, notes), notes))
    frames = (_Frame(number, values(row, notes), bits, not text.startswith(data)) for row in bodies)
    return [frame for frame in frames if frame.values.items or bits]


def _is_title(text: str, frames: Sequence[_Frame], last: str) -> bool:
    """Words and a number, such as "Capture 12", are a title unless the `last` line is like that."""
    items = [item for frame in frames for item in frame.values.items]
    numbers = all(isinstance(item, str) and item.isdigit() and len(item) <= 4 for item in items)
    return numbers and len(items) <= 2 and is_prose(text) and not (frames and is_prose(last))


def _frames_under_titles(lines: Sequence[str], notes: Notes) -> Iterator[_Frame]:
    listed = [(number, text) for number, text in statements(lines) if not _RULE.fullmatch(text)]
    titles: set[str] = set()
    started, first_fault = False, None
    for place, (number, text) in enumerate(listed):
        own, fault, frames = Notes(), None, []
        try:
            with at_line(number):
                frames = _frames_of(number, text, own)
        except LineError as error:
            fault, first_fault = error, first_fault or error
        on_top = not started and place < min(MOST_TITLE_LINES, len(listed) - 1)
        if started and _LENGTH_VARIABLE.fullmatch(text):
            notes.leave_out("code", text)
        elif (on_top or text in titles) and _is_title(text, frames, listed[-1][1]):
            titles.add(text)
            notes.leave_out("a title", text)
        elif fault:
            # Text that is words from the start is no file of frames, whatever its titles.
            raise (first_fault or fault) if not started and is_prose(text) else fault
        else:
            notes.include(own)
            started |= bool(frames)
            yield from frames
    if first_fault and not started:
        raise first_fault


def _without_row_numbers(frames: list[_Frame], lines: Sequence[str], notes: Notes) -> list[_Frame]:
    """Leave out a first column that counts the lines, if it cannot be taken for a byte."""
    found = [_FIRST_COLUMN.match(lines[frame.number - 1]) for frame in frames]
    columns = [column for column in found if column]
    if len(columns) < max(len(frames), 2) or any(frame.labelled for frame in frames):
        return frames
    counts = all(int(b[1]) == int(a[1]) + 1 for a, b in pairwise(columns))
    set_off = all(column[2] != column[3] for column in columns)
    no_byte = any(len(column[1]) % 2 or ":" in column[2] for column in columns)
    if not (counts and set_off and no_byte):
        return frames
    notes.leave_out("row numbers")
    notes.doubts.clear()
    return [
        frame._replace(values=frame.values._replace(items=frame.values.items[1:], listed=False))
        for frame in frames
    ]


def _bytes_of(frames: Sequence[_Frame], notes: Notes) -> list[bytes]:
    """One base for the whole text settles the lines that have two. Else each line has its own."""
    try:
        read = to_bytes([frame.values for frame in frames], notes)
    except InputError:
        read = []
        for frame in frames:
            with at_line(frame.number):
                read += to_bytes([frame.values], notes)
    for frame, data in zip(frames, read, strict=True):
        if frame.stated_bits is not None and frame.stated_bits != 8 * len(data):
            stated = counted(frame.stated_bits // 8, "byte")
            raise LineError(frame.number, f"it says {stated}, but has {len(data)}")
    return read


def _bursts(frames: Sequence[_Frame], read: Sequence[bytes]) -> list[bytes]:
    """A decoder that labels each byte on a line of its own: lines that touch are one frame."""
    joined = [bytearray(read[0])]
    for (before, frame), data in zip(pairwise(frames), read[1:], strict=True):
        if frame.number > before.number + 1:
            joined.append(bytearray())
        joined[-1] += data
    return list(map(bytes, joined))


def read_log(lines: Sequence[str], notes: Notes) -> list[bytes]:
    lines = without_comments([_without_text_column(line, notes) for line in lines], notes)
    frames = _without_row_numbers(list(_frames_under_titles(lines, notes)), lines, notes)
    read = _bytes_of(frames, notes)
    if len(frames) > 1 and all(frame.labelled for frame in frames) and {*map(len, read)} == {1}:
        notes.take_as("with one byte on each line")
        return _bursts(frames, read)
    return read
