"""What a log writes round the bytes of a line: time stamps, labels, counts and remarks."""

import re
from collections.abc import Iterator

from hashfab.golden.errors import InputError

from ._notes import Notes, excerpt
from ._source import CAN_FRAME, masked

_CLOCK = r"\d{1,2}:[0-5]\d:[0-6]\d(?:[.,:]\d{3,9}|\.\d+)?(?:\s?[AP]M\b|Z|[+-]\d\d:?\d\d\b)?"
_DATE = (
    r"(?:(?:19|20)\d\d(?P<a>[-/.])[01]?\d(?P=a)[0-3]?\d|\d\d?(?P<b>[/.])\d\d?(?P=b)(?:19|20)\d\d"
    r"|\d\d?/\d\d?/\d\d|(?:\d\d-)?\d\d-\d\d(?:\d\d)?(?= +\d\d:\d\d:)"
    r"|(?:[MTWFS][a-u]{2},? )?(?:Jan|Feb|Ma[ry]|Apr|Ju[nl]|Aug|Sep|Oct|Nov|Dec) +\d\d?(?= +\d\d:))"
)
_SECONDS = r"[+-]?(?:\d+:)?\d+\.\d+(?:e-?\d+)?(?: ?[mun\xb5]?s\b)?|\d+ ?[mun\xb5]?s\b"
_STAMP = re.compile(rf"(?:{_DATE}(?:[T ] *{_CLOCK})?|{_CLOCK}|{_SECONDS})(?=:?(?:[\s,;|\])>]|$))")
_ARROW = re.compile(r"(?:[-=]*>+|<+[-=]+>?|<+(?=\s)|<<|[\u2190-\u21ff\u2022\u25c6\u25c7]|\*(?=\s))")
_BRACKETED = re.compile(r"\[[^\[\]]*\]|\([^()]*\)|<[^<>]*>")
_WORD = re.compile(r"[^\W\d][\w./-]*(?=[\s,;\u2190-\u21ff]|$)")
_NUMBERING = re.compile(
    r"#\d+[:.]?(?=\s)|\d+[.)](?=\s)"
    r"|\d+-\d+(?= +[a-z]\w*-\d+:)"  # sigrok's sample numbers
    r"|[RT]x:\d{3,6}-(?=\w\w )"  # Modbus Poll
)
_PUNCTUATED = re.compile(r"((?:0x)?[0-9a-fA-F]+)(?: <[^<>]*>)?:\s+(?:0x)?([0-9a-fA-F]+)(?![\w:])")
_LABEL_END = re.compile(r":=|<=|=>?|:(?!:)(?<!::)|-*>+")
_GAP = re.compile(r"[\s,;|]*(?:[:-](?=\s)\s*)?")
_BYTE_RUN = re.compile(
    r"(?i)(?<![\w.:\[])(?:(?:0x)?[0-9a-f]{2}[\s,]+){1,}(?:0x)?[0-9a-f]{2}(?![\w.:])"
)
_KNOWN_WORDS = re.compile(
    r"(?i)[rt]xd?\d*|in|ok|rd|wr|id|no|[rwst]|data|hex|read|addr|cmd|ack|nack|crc|can\d*|frame\d*|dat|code"
)
DATA_NAMES = "data|payload|hex|bytes|raw|codes?|frame|packet|message|msg|value"
_DATA_LABEL = re.compile(r"(?i)\b(?:data|payload|hex|codes?)\s*[:=]$")
_WIDE_TYPE = re.compile(r"(?i)\b(?:u?int(?:16|32|64)(?:_t|array)?|[ui](?:16|32|64)|u?short)\b")
_COUNTS = re.compile(
    r"(?:\[\d+\] *)?\{(?P<bits>\d{1,6})\} *(?=[0-9a-fA-F])"  # rtl_433
    r"|(?:[-BE] +){0,4}(?:[0-9A-Fa-f]{3}|[0-9A-Fa-f]{8}) +\[(?P<candump>\d\d?)\](?: +|$)"
    r"|\d+ +[0-9A-Fa-f]+x? +[RT]x +d (?P<vector>\d)\b *"
)
_REMARK = re.compile(
    r"(?:\s+(?:\((?P<a>[^()]*)\)|\[(?P<b>[^\[\]]*)\]|(?P<c>[^\W\d][\w.]*(?: ?[=:] ?-?[\w.]+)?))"
    r"|\s*(?:<-+|-+>|;|\s-)\s*(?P<d>[^\W\d].*)|\s+:(?: [01]{1,8})+|\s+'(?P<text>.{1,64})')[\s,;]*$"
)


def is_wordy(text: str) -> bool:
    """Whether `text` has a word that is not just hex with a slip in it."""
    for word in re.findall(r"(?<![\w\\$'])[^\W\d]\w*", text):
        foreign = len(re.findall(r"[^\W\d_a-fA-FxX]", word))
        slip = len(word) > 5 and foreign <= len(word) // 4 and re.search(r"\d", word)
        if _KNOWN_WORDS.fullmatch(word) or not word.isascii():
            return True
        if foreign > 1 and len(word) > 2 and not slip:
            return True
    return False


def holds_bytes(text: str) -> bool:
    """Whether `text` has what looks like a frame in it, and so must not be passed over."""
    text = _STAMP.sub(" ", text)
    long_hex = (word for word in re.findall(r"\w{10,}", text) if not word.isdigit())
    nearly_hex = (len(re.findall("[^0-9a-fA-F]", word)) <= 2 for word in long_hex)
    return bool(_BYTE_RUN.search(text) or re.search(r"\\x\w\w", text)) or any(nearly_hex)


def is_prose(text: str) -> bool:
    return is_wordy(text) and not holds_bytes(text)


def label_ends(line: str) -> Iterator[int]:
    """Each place at which all that comes before is a label, such as `RX:` or `char frame[] =`."""
    bare = masked(line[:200]).partition("\n")[0]
    for end in _LABEL_END.finditer(bare):
        label = bare[: end.end()]
        if "{" in label or holds_bytes(label[: end.start()]):
            return
        in_stamp = end[0] == ":" and re.fullmatch(
            r"\w\w?:\w", bare[end.start() - 2 : end.end() + 1]
        )
        in_stamp = in_stamp and re.search(r"(?i)(?<![g-z])[0-9a-f]{2}:$", label)
        named = "=" in end[0] or re.fullmatch(r"[^\W\d]\w*(?<=[g-zG-Z])\d*:", label)
        closed = label.count("[") == label.count("]") and label.count("(") == label.count(")")
        if closed and not in_stamp and (is_wordy(label) or named):
            yield end.end()
            if _DATA_LABEL.search(label):
                return


def stamp_end(line: str) -> int:
    """Where a time stamp that opens `line` ends, or 0."""
    if found := _BRACKETED.match(line):
        inside = found[0][1:-1].strip()
        return found.end() if _STAMP.fullmatch(inside) and line[found.end() :].strip(" ,;") else 0
    return found.end() if (found := _STAMP.match(line)) else 0


def _opening(line: str, labelled: bool, notes: Notes) -> tuple[str, int] | None:
    """The kind of thing that `line` opens with, if it is not data, and where that ends."""
    if end := stamp_end(line):
        stamp, rest = line[:end], line[end:].strip()
        if not re.fullmatch(r"\d\d:\d\d:\d\d|\d{4}-\d\d-\d\d", stamp):
            # A number with a point, alone, is no frame and no stamp.
            return (
                ("time stamps", end)
                if rest or labelled or not re.match(r"[\d.]+$", stamp)
                else None
            )
        # These are also three or four bytes, when no more follow or the rest is joined alike.
        if labelled or (rest and not re.match(rf"\w\w{stamp[-3]}\w\w(?!\w)", rest)):
            return "time stamps", end
        if re.fullmatch(r"(?:[0-9a-fA-F]{2}[\s:-]*)+", rest):
            notes.doubt(f"{stamp} is a time stamp", bytes.fromhex(re.sub("[:-]", " ", rest)))
        return None
    if found := re.fullmatch(r"([0-2]\d:[0-5]\d)((?: +[0-9a-fA-F]{2})+)", line):
        notes.doubt(f"{found[1]} is a time stamp", bytes.fromhex(found[2]))
    if found := _ARROW.match(line) or _NUMBERING.match(line) or re.match(CAN_FRAME, line):
        return "labels", found.end()
    if (found := _BRACKETED.match(line)) and (rest := line[found.end() :].strip(" ,;")):
        inside = found[0][1:-1].strip()
        index = inside.isdigit() and not re.search(r"[\[(<]", rest) and not _COUNTS.match(line)
        if index or (is_prose(inside) and not re.match(r"\(\w+\) ?-?\d|<Buffer", line)):
            return "labels", found.end()
    if ends := list(label_ends(line)):
        if _WIDE_TYPE.search(line[: ends[-1]]) and re.match(r"\s*[\[{]", line[ends[-1] :]):
            raise InputError("its items are wider than a byte, and their byte order is not known")
        return "labels", ends[-1]
    if (found := _WORD.match(line)) and is_prose(found[0]) and found[0] != "new":
        return "labels", found.end()
    if found := _PUNCTUATED.match(line):
        first = found[1].removeprefix("0x")
        if len(first) % 2 or len(first) > len(found[2]) or labelled:
            return "labels", line.index(":") + 1
        if re.fullmatch(r"(?:[0-9a-fA-F]{2}\s*)+", rest := line[found.start(2) :]):
            notes.doubt(f"{found[1]}: is a label", bytes.fromhex(rest))
    return None


def _without_remarks(line: str, notes: Notes) -> str:
    start = max(0, len(line) - 200)
    while found := _REMARK.search(line, start):
        words = found["a"] or found["b"] or found["c"] or found["d"]
        if masked(line)[found.start()] == '"' or (words and not is_wordy(words)):
            start = found.start() + 1
        elif (
            (found["c"] and "," in line[found.start() - 1])
            or not line[: found.start()].strip()
            or (found["text"] and not re.fullmatch(r"(?:\w\w +)*\w\w *", line[: found.start()]))
        ):
            break
        else:
            notes.leave_out("remarks", found[0])
            line, start = line[: found.start()], max(0, found.start() - 200)
    return line


def _stated_bits(count: re.Match[str]) -> int:
    if count["bits"] and int(count["bits"]) % 8:
        raise InputError(f"{excerpt(count[0])} is not whole bytes; for a CRC of bits, use --bits")
    return int(count["bits"] or 8 * int(count["candump"] or count["vector"]))


def strip_labels(line: str, notes: Notes) -> tuple[str, int | None]:
    """The data in `line`, and its length in bits if the line states that."""
    labelled = False
    while not (count := _COUNTS.match(line)) and (opening := _opening(line, labelled, notes)):
        kind, end = opening
        notes.leave_out(kind, line[:end])
        gap = _GAP.match(line, end)
        line, labelled = line[gap.end() if gap else end :], labelled or kind == "time stamps"
    if count:
        notes.leave_out("lengths", count[0])
        line = line[count.end() :]
    return _without_remarks(line, notes), _stated_bits(count) if count else None
