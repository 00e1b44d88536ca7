"""Lay out lines of HDL."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence

from ._form import Expression, Op

LINE_LIMIT = 160
_SHORT_LINE = 120
INDENT = "  "
# Tools take a comment that opens with one of these as an order, and a user's name may do so.
_PRAGMA = re.compile(r"(?i)^( *(?://|--) +)(?=verilator|synopsys|synthesis|pragma|altera|psl\b)")
_TOKENS = re.compile(r'"[^"]*"|[(){}\[\] ]')


def indented(lines: Iterable[str], levels: int = 1) -> list[str]:
    return [INDENT * levels + line if line else "" for line in lines]


def comment(text: str, mark: str) -> list[str]:
    lines = textwrap.wrap(printable(text), _SHORT_LINE - 10, break_on_hyphens=False)
    return [f"{mark} {line}" for line in lines]


def printable(text: str) -> str:
    """`text` in ASCII on one line, so that it cannot end the comment that holds it."""
    return "".join(c if " " <= c <= "~" else c.encode("unicode_escape").decode() for c in text)


def _best_break(line: str, start: int, room: int, depth: int) -> tuple[int, int]:
    """The space at which to end a line that begins at `start`, and the depth of brackets there."""
    spaces: list[tuple[bool, int, bool, int]] = []
    for token in _TOKENS.finditer(line, start):
        if token.start() > start + room and spaces:
            break
        if token[0] == " ":
            is_early = token.start() < start + room // 2
            spaces.append((is_early, depth, line[token.start() - 1] != ",", -token.start()))
        elif token[0][0] != '"':
            depth += 1 if token[0] in "({[" else -1
    _, depth, _, place = min(spaces, default=(0, 0, 0, -len(line)))
    return -place, depth


def folded(lines: Iterable[str], mark: str) -> Iterator[str]:
    """`lines` within the limit, each broken where it is least deep in brackets."""
    for line in lines:
        code, _, remark = line.partition(f"  {mark} ") if len(line) > LINE_LIMIT else (line, "", "")
        if len(line) <= LINE_LIMIT or line.lstrip().startswith(mark):
            yield _PRAGMA.sub(r"\1- ", line)
            continue
        at = len(code) - len(code.lstrip())
        margin, later, depth = code[:at], code[:at] + 2 * INDENT, 0
        if remark:
            yield f"{margin}{mark} {remark}"
        while len(margin) + len(code) - at > LINE_LIMIT:
            end, depth = _best_break(code, at, LINE_LIMIT - len(margin), depth)
            yield margin + code[at:end]
            margin, at = later, end + 1
        if at < len(code):
            yield margin + code[at:]


def is_row_of_gates(value: Expression, line: str) -> bool:
    """Whether `value` reads best with each of its parts on a line of its own."""
    if not isinstance(value, Op) or value.operator != "cat" or len(line) <= _SHORT_LINE:
        return False
    gates = [
        p for p in value.operands if isinstance(p, Op) and p.operator not in ("repeat", "pick")
    ]
    return 4 * len(gates) > len(value.operands)


def numbered(parts: Sequence[Expression], texts: Sequence[str], low: int, mark: str) -> list[str]:
    """The parts of a concatenation, each with the number of its bit."""
    high, lines = low + sum(part.width for part in parts), []
    column = min(max(map(len, texts)), _SHORT_LINE)
    for part, text in zip(parts, texts, strict=True):
        bits = f"{high - 1}:{high - part.width}" if part.width > 1 else high - 1
        lines.append(f"{INDENT}{text:<{column}}  {mark} {bits}")
        high -= part.width
    return lines


def packed(statements: Iterable[str]) -> list[str]:
    """Short statements, as many to a line as fit."""
    lines = [""]
    for statement in statements:
        if len(lines[-1]) + len(statement) >= _SHORT_LINE:
            lines.append("")
        lines[-1] += f" {statement}"
    return [line[1:] for line in lines if line]
