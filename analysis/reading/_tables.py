"""Tables with a header row, as spreadsheets and logic analysers export them."""

import csv
import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from ._labels import DATA_NAMES, holds_bytes, is_prose
from ._notes import LineError, Notes, counted

_LATEST_HEADER = 8
_BYTE_COLUMN = re.compile(r"(?:d|b|db|byte|data)[ _]?\[?\d+\]?")
_CHECKSUM_COLUMN = re.compile(r"(?:crc|checksum|fcs|lrc|bcc)[ _-]?(?:\d+|lo|hi|low|high)?")
_TIME_COLUMN = re.compile(r"(?:start.?)?time.*")
# A spreadsheet's error, such as #N/A, and a row's number, such as #3, start no comment.
_COMMENT = re.compile(r"\s*#(?!(?:N/A|[A-Z/0]+[!?]|\d+|#+)[,;\t|])")
# A pause this many times the usual one between bytes ends a frame.
_PAUSE = 3


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line.strip(" |")], delimiter=delimiter))]
    except (csv.Error, StopIteration):
        return []


def _is_header(line: str) -> bool:
    """Names such as D0 and B1 are hex too, so it must also have a word."""
    rest = re.sub(r"(?i)\b[bd]\d\b", "", line)
    return is_prose(rest) and not re.search(r"[={]|^\s*#|//", line)


def _data_columns(names: Sequence[str], number: int) -> list[int]:
    columns = [at for at, name in enumerate(names) if _BYTE_COLUMN.fullmatch(name)]
    for wanted in [*DATA_NAMES.split("|"), "mosi|miso"]:
        if not columns:
            named = re.compile(rf"(?:\w+[ _.])?(?:{wanted})(?:[ _]?\(?hex\)?)?")
            columns = [at for at, name in enumerate(names) if named.fullmatch(name)]
            if len(columns) > 1:
                both = " and ".join(names[at] for at in columns)
                raise LineError(number, f"the columns {both} both hold data: keep one")
    checksums = [at for at, name in enumerate(names) if _CHECKSUM_COLUMN.fullmatch(name)]
    return sorted(columns + checksums) if columns else []


def _part_at_pauses(lines: list[str], times: dict[int, str], notes: Notes) -> None:
    """Join rows of one byte each into the first line of their burst."""
    try:
        starts = {at: float(time) for at, time in times.items()}
    except ValueError:
        return
    steps = {at: starts[at] - starts[before] for before, at in pairwise(starts)}
    longest, first = _PAUSE * median(steps.values()), next(iter(starts))
    for at, step in steps.items():
        if step > longest:
            first = at
        else:
            lines[first], lines[at] = f"{lines[first]} {lines[at]}", ""
    notes.take_as("with a new frame after each pause")


def data_of_table(lines: Sequence[str], notes: Notes) -> list[str] | None:
    """`lines` with only the columns that the header names as data. None if it is no table."""
    for top, line in enumerate(lines[:_LATEST_HEADER]):
        delimiter = max(",;\t|", key=line.count)
        names = [name.lower() for name in _cells(line, delimiter)]
        if len(names) > 1 and _is_header(line) and (columns := _data_columns(names, top + 1)):
            break
        if holds_bytes(line):
            return None
    else:
        return None
    kept, times = [*lines[:top], ""], {}
    clock = next((at for at, name in enumerate(names) if _TIME_COLUMN.fullmatch(name)), None)
    for at, line in enumerate(lines[top + 1 :], top + 1):
        cells = _cells(line, delimiter)
        if comment := _COMMENT.match(line):
            notes.leave_out("comments", line)
        if comment or re.fullmatch(r"[\s|:,;-]*", line) or [c.lower() for c in cells] == names:
            kept.append("")
            continue
        spills = columns[-1] == len(names) - 1
        if len(cells) <= columns[0] or (any(cells[len(names) :]) and not spills):
            raise LineError(
                at + 1, f"{counted(len(cells), 'column')}, where the header has {len(names)}"
            )
        chosen = [
            cell for place, cell in enumerate(cells) if place in columns or place >= len(names)
        ]
        kept.append(" ".join(chosen).strip())
        if clock is not None and clock < len(cells) and kept[-1]:
            times[at] = cells[clock]
    notes.leave_out("a header row")
    if unused := [name for at, name in enumerate(names) if name and at not in columns]:
        notes.leave_out("other columns", ", ".join(unused))
    if len(times) > 1 and all(re.fullmatch(r"(?:0x)?\w\w", kept[at]) for at in times):
        _part_at_pauses(kept, times, notes)
    return kept
