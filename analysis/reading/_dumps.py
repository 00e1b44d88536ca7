"""Hex dumps, from any tool. An offset is known by its counting the bytes before it."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ._dump_rows import Cells, Order, Row, read_row
from ._labels import holds_bytes
from ._notes import LineError, Notes, excerpt

_RADIXES = (16, 10, 8)
_OD_DIGITS = 7  # od and hexdump write offsets of this width, and words in the machine's order
_MOST_REPEATED_BYTES = 1 << 26
_NUMERIC_ROW = re.compile(
    r"(\d{7}|[0-9a-f]{6,7}(?=(?: [ \d]{2}\d)+ *$)|0x[0-9a-f]+(?: <[^<>]*>)?:(?=\t))"
    r"((?:\s+-?\d{1,6})+)\s*"
)
_BINARY_ROW = re.compile(r"(\w+(?: <[^<>]*>)?:)((?:\s[01]{8})+)( {2,}\S.*| *)")


class _Entry(NamedTuple):
    """A row, or a last line that gives only the length, and what lay between it and the last."""

    number: int
    row: Row
    after_repeats: bool = False
    after_heading: bool = False

    @property
    def size(self) -> int:
        return sum(map(len, self.row.cells.words))


def _from_binary(line: str, notes: Notes) -> str:
    """A row of `xxd -b` or gdb's `x/tb`, in hex. Its layout tells it from 32-bit words."""
    if not (row := _BINARY_ROW.fullmatch(line)):
        return line
    data = bytes(int(cell, 2) for cell in row[2].split())
    laid_out = "\t" in row[2] or len(row[2] + row[3]) >= 56
    if not laid_out or len(row[3].strip()) > len(data):
        return line
    notes.take_as("with the cells as binary")
    return f"{row[1]} {data.hex(' ')}{row[3]}"


def _in_hex(lines: Sequence[str], notes: Notes) -> Sequence[str]:
    """`lines` with their cells in hex, if od or gdb wrote them in octal or decimal."""
    found = [_NUMERIC_ROW.fullmatch(line) for line in lines]
    rows = [row for row in found if row]
    if not rows or any(not row and read_row(line) for row, line in zip(found, lines, strict=True)):
        return lines
    cells = {cell for row in rows for cell in row[2].split()}
    widths, octal = {len(cell) for cell in cells}, not re.search("[-89]", "".join(cells))
    is_bytes = all(-128 <= int(cell) <= 255 for cell in cells)
    padded = any(re.match(r"0\d", cell) for cell in cells)
    if octal and widths == {6}:
        radix, size = 8, 2
    elif octal and widths == {3} and max(cells) <= "377" and (padded or not is_bytes):
        radix, size = 8, 1
    elif is_bytes and not padded and not re.fullmatch(r"(?: \d\d)+", rows[0][2]):
        if octal and widths == {3} and "\t" not in rows[0][2]:
            raise LineError(found.index(rows[0]) + 1, "octal or decimal? Dump it again in hex")
        radix, size = 10, 1
    else:
        return lines
    notes.take_as(f"with the cells as {'octal' if radix == 8 else 'decimal'}")

    def again(row: re.Match[str]) -> str:
        numbers = (int(cell, radix) % 256**size for cell in row[2].split())
        return " ".join([row[1], *(f"{number:0{2 * size}x}" for number in numbers)])

    return [again(row) if row else line for row, line in zip(found, lines, strict=True)]


def _is_ruler(line: str) -> bool:
    """Whether it only numbers the columns."""
    numbers = [int(cell, 16) for cell in re.findall(r"(?i)\b[0-9a-f]{1,2}\b", line)]
    counts = len(numbers) >= 8 and numbers == list(range(len(numbers)))
    return counts and not re.search(r"(?i)\b(?:0x)?[0-9a-f]{4,}h?\b", line)


def _is_heading(line: str, row: str, digits: int) -> bool:
    """Whether `line` may be passed over, in a dump with this `row` and offsets of `digits`."""
    text = line.strip()
    words = len(re.findall(r"\b[A-Za-z]*[g-zG-Z][A-Za-z]+\b", text))
    # A packet's summary, and the details that are indented under it, quote some of its bytes.
    is_summary = words > 1 and not re.search(r"(?i)(?:\b[0-9a-f]{2} ){4}", text)
    is_detail = words and len(line) - len(line.lstrip()) > len(row) - len(row.lstrip())
    row_like = digits >= 4 and re.match(rf"(?i)(?:0x)?[0-9a-f]{{{digits}}}:?\s", text)
    if _is_ruler(text) or is_detail or (is_summary and not row_like):
        return True
    return not (text == "*" or row_like or holds_bytes(text))


def _entries(lines: Sequence[str]) -> tuple[list[_Entry], list[tuple[int, str]]]:
    """The rows, and the other lines."""
    entries: list[_Entry] = []
    others: list[tuple[int, str]] = []
    repeats = heading = False
    for number, line in enumerate(lines, 1):
        text = line.strip()
        row = None if not entries and _is_ruler(text) else read_row(line.rstrip())
        if row and entries and len(row.offset) < len(entries[0].row.offset) and not row.punctuated:
            row = None
        last = entries[-1].row if entries else None
        if last and not row and re.fullmatch(f"[0-9a-fA-F]{{{len(last.offset)}}}:?", text):
            row = last._replace(offset=text.rstrip(":"), cells=Cells([], False))
        if row:
            entries.append(_Entry(number, row, repeats, heading))
            repeats = heading = False
        elif text == "*" and last:
            repeats = True
        elif text:
            others.append((number, line))
            heading = True
    return entries, others


def _value(offset: str, radix: int) -> int | None:
    possible = max(int(digit, 16) for digit in offset) < radix and (radix != 8 or len(offset) > 5)
    return int(offset, radix) if possible else None


def _advance(before: _Entry, entry: _Entry, radix: int) -> int | None:
    """How many bytes `before` stands for, if the offset of `entry` counts them."""
    start, end = _value(before.row.offset, radix), _value(entry.row.offset, radix)
    if start is None or end is None or not before.size:
        return None
    # A last word may be filled up with zeros, which the closing offset does not count.
    filling = 0 if entry.size else len(before.row.cells.words[-1]) - 1
    if before.size - filling <= end - start <= before.size and not entry.after_repeats:
        return end - start
    whole_rows = (end - start) % before.size == 0 or not entry.size
    repeated = entry.after_repeats and whole_rows and 0 < end - start <= _MOST_REPEATED_BYTES
    return end - start if repeated else None


def _restarts(first: _Entry, entry: _Entry) -> bool:
    back = int(entry.row.offset, 16) in (0, int(first.row.offset, 16))
    return bool(entry.size) and (back or (entry.after_heading and entry.row.is_address))


def _is_dump(entries: Sequence[_Entry], others: int, notes: Notes) -> bool:
    """Whether the first column is offsets. If it may as well be bytes, that is only a doubt."""
    first, alone = entries[0].row, len(entries) == 1
    pairs = [pair for pair in pairwise(entries) if not _restarts(entries[0], pair[1])]
    counting = sum(any(_advance(*pair, radix) for radix in _RADIXES) for pair in pairs)
    counts = counting > 0 and 2 * counting >= len(pairs)
    digits, start = len(first.offset), int(first.offset, 16)
    long = digits >= 4
    unlike_cells = long and digits != 2 * len(first.cells.words[0])
    marked = first.set_off or bool(first.cells.text) or (long and digits % 2 == 1)
    if counts and (first.punctuated or unlike_cells or (marked and (long or start == 0))):
        return True
    # One row has nothing to count, and a broken dump must be refused, not read as plain hex.
    numbers_lines = bool(pairs) and int(pairs[0][1].row.offset, 16) == start + 1
    from_zero = start == 0 and long and not (pairs and others > len(entries))
    aligned = unlike_cells and start % 16 == 0
    lone_row = alone and (bool(first.cells.text) or (aligned and first.offset[0] == "0"))
    if marked and not numbers_lines and (from_zero or first.is_address or lone_row):
        return True
    all_hex = not (others or first.punctuated or any(entry.row.cells.rest for entry in entries))
    if all_hex and ((counts and start == 0) or (aligned and not pairs)):
        rows = entries if counts else entries[:1]
        notes.doubt("the first column is offsets", b"".join(e.row.cells.data() for e in rows))
    return False


def _word_order(entries: Sequence[_Entry], notes: Notes) -> Order:
    first = entries[0].row
    size = len(first.cells.words[0])
    shown = next(filter(None, (entry.row.cells.order for entry in entries)), None)
    from_od = not first.punctuated and (len(first.offset) == _OD_DIGITS or not entries[-1].size)
    order = shown or ("little" if from_od or first.cells.prefixed else "big")
    if size > 1 and order == "little":
        notes.take_as(f"with each {8 * size}-bit word low byte first")
    elif size in (4, 8) and not shown:
        other = b"".join(entry.row.cells.data("little") for entry in entries)
        notes.doubt("each word is held low byte first", other)
    return order


def _check_rest(entry: _Entry, notes: Notes) -> None:
    """What follows the cells must not be more of them, with a slip in one."""
    cells = entry.row.cells
    framed = re.fullmatch(rf"[|>].{{1,{entry.size + 1}}}[|<]", cells.rest)
    as_long = len(cells.rest) == entry.size > 3 and not re.search(r"\b\w\w\s", cells.rest)
    if cells.text or framed or as_long:
        notes.leave_out("a text column")
    elif cells.rest.startswith(("#", "//")):
        notes.leave_out("comments", cells.rest)
    elif cells.rest:
        raise LineError(entry.number, f"{excerpt(cells.rest)} is neither hex nor this row's text")


def _frames(entries: Sequence[_Entry], radix: int, order: Order) -> tuple[bytes, ...]:
    frames, first = [bytearray()], entries[0]
    for before, entry in pairwise(entries):
        data = before.row.cells.data(order)
        if size := _advance(before, entry, radix):
            frames[-1] += (data * -(-size // len(data)))[:size]
        elif _restarts(first, entry):
            frames[-1] += data
            frames.append(bytearray())
            first = entry
        else:
            raise LineError(
                entry.number,
                f"offset {entry.row.offset} does not follow the {before.size} bytes at"
                f" {before.row.offset}: is a row or a byte missing?",
            )
    frames[-1] += entries[-1].row.cells.data(order)
    return tuple(map(bytes, frames))


def read_dump(lines: Sequence[str], notes: Notes) -> list[bytes] | None:
    """The frames in `lines`, a new one wherever the offsets start again. None if it is no dump."""
    own = Notes()
    entries, others = _entries(_in_hex([_from_binary(line, own) for line in lines], own))
    if not entries or not _is_dump(entries, len(others), notes):
        return None
    notes.include(own)
    notes.leave_out("offsets")
    digits = len(entries[0].row.offset)
    for number, line in others:
        if not _is_heading(line, lines[entries[0].number - 1], digits):
            raise LineError(number, f"{excerpt(line.strip(), 48)} is not a row of this dump")
        notes.leave_out("headings", line)
    for entry in entries:
        _check_rest(entry, notes)
        if entry.row.label:
            notes.leave_out("labels", entry.row.label)
    if next(filter(None, map(str.strip, reversed(lines)))) == "*":
        raise LineError(entries[-1].number + 1, "no offset after * says how many rows repeat")
    order = _word_order(entries, notes)
    readings, faults = {}, []
    for radix in _RADIXES:
        try:
            readings[radix] = _frames(entries, radix, order)
        except LineError as fault:
            faults.append(fault)
    if not readings:
        raise max(faults, key=lambda fault: fault.number)
    best = next(iter(readings.values()))
    if digits == _OD_DIGITS and readings.get(8, best) != best:
        # hexdump counts in hex and od in octal, but only od writes single bytes like this.
        if 16 in readings and (len(entries[0].row.cells.words[0]) > 1 or own.taken_as):
            number = next((entry.number for entry in entries if entry.after_repeats), 1)
            raise LineError(number, "the offsets may be octal or hex: dump it again with -v")
        notes.take_as("with the offsets as octal")
        return list(readings[8])
    return list(best)
