"""The one reader of bytes as text: a dump, or else a frame to each line or list."""

import re
import warnings

from hashfab.golden.errors import InputError

from ._captures import is_capture, read_capture
from ._dumps import read_dump
from ._lines import decode, split_lines
from ._logs import read_log
from ._notes import LineError, Notes
from ._tables import data_of_table

_LONG_LINE_BYTES = 512
_UNSEEN = re.compile(r"\x1b\[[0-9;]*m|[\u200b\x1a]|^\ufeff|^\s*```\w*|```\s*$|^\s*`|`\s*$")
_ALIKE = str.maketrans(
    "\u2018\u2019\u201c\u201d\xa0\ufeff\u2212\u2502\u250a\uff1a\uff0c", "''\"\"  -||:,"
)


def _long_plain_lines(text: str) -> list[bytes] | None:
    """Long lines of bare hex have one reading, and megabytes of them would be slow to examine."""
    frames = []
    for line in filter(None, text.replace("\r", "\n").split("\n")):
        try:
            frames.append(frame := bytes.fromhex(line))
        except ValueError:
            return None
        usual = line.strip().lower() in (frame.hex(), frame.hex(" "))
        if len(frame) < _LONG_LINE_BYTES or not usual or not line.lower().strip("01b "):
            return None
    return frames


def _read(text: str, notes: Notes, *, as_message: bool) -> list[bytes]:
    if frames := _long_plain_lines(text):
        return frames
    lines = [_UNSEEN.sub("", line).translate(_ALIKE) for line in split_lines(text)]
    if (dumped := read_dump(lines, notes)) is not None:
        if as_message and len(dumped) > 1:
            raise InputError(
                f"the offsets start again, so this is {len(dumped)} frames:"
                " give one, or a file of them to --frames or --file"
            )
        return dumped
    return read_log(data_of_table(lines, notes) or lines, notes)


def parse_hex(text: str) -> bytes:
    r"""The bytes in `text`: hex, a dump, a line of a log, or a list or literal from source code.

    For example `DEADBEEF`, `de:ad`, `{0xde, 173}`, `b'\xde\xad'` or the output of `xxd`. Warns of
    whatever it left out, such as offsets or labels, and of a second reading: `[49, 50]` is hex, but
    may be decimal. Raises `InputError`, with the place, for anything else: `1 2` could mean 12 or
    01 02.
    """
    notes = Notes()
    try:
        frames = _read(text, notes, as_message=True)
    except LineError as error:
        raise InputError(str(error) if "\n" in text.strip() else error.cause) from None
    if warning := notes.warning(frames, as_message=True):
        warnings.warn(warning, stacklevel=2)
    return b"".join(frames)


def parse_frames(data: bytes) -> list[bytes]:
    """The frames in `data`, a file's bytes: text, or a pcap or pcapng capture.

    Text has a frame to each line, list or dump, in any form that `parse_hex` takes, and may have a
    title or a header row. `#` starts a comment. Warns as `parse_hex` does. Raises `InputError`,
    with the line, for anything else, and `ToolError` for a capture if scapy is missing.
    """
    if is_capture(data):
        return read_capture(data)
    notes = Notes()
    frames = [frame for frame in _read(decode(data), notes, as_message=False) if frame]
    if notes.left_out.get("comments", "").startswith("#") and len(notes.left_out) == 1:
        notes.left_out.clear()  # the file format's own comments
    if warning := notes.warning(frames, as_message=False):
        warnings.warn(warning, stacklevel=2)
    return frames
