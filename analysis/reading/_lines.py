"""The lines of a text file, in whatever encoding an editor or a shell saved it."""

import codecs
import re

MOST_TITLE_LINES = 5

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    # Entries are ASCII, so in UTF-16 without a mark every other byte is zero.
    if encoding == "utf-8" and 0 in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    # A comment may be in any code page, and a corrupted entry is refused later, by its line.
    return data.decode(encoding, errors="replace")


def split_lines(text: str) -> list[str]:
    return re.split(r"\r*\n|\r", text)
