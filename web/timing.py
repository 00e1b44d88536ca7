"""Read a timing table from the docs as WaveDrom's input.

A table is plain text, so that it reads well anywhere. Its first row is `cycle` and the cycles'
labels. Each later row is a signal, with its values under those labels: `-` for don't-care.
"""

import re
from typing import Any

_GAP = "..."


def is_timing(text: str) -> bool:
    return bool(re.match(r"cycle {2,}\S", text))


def _cells(row: str, starts: list[int]) -> list[str]:
    cells = [""] * len(starts)
    for word in list(re.finditer(r"\S+", row))[1:]:
        nearest = min(range(len(starts)), key=lambda column: abs(starts[column] - word.start()))
        if cells[nearest]:
            raise ValueError(f"a timing row's values do not line up with its cycles: {row}")
        cells[nearest] = word[0]
    return cells


def _signal(name: str, cells: list[str], labels: list[str]) -> dict[str, Any]:
    is_bit = set(cells) <= {"0", "1", "-", "", _GAP}
    wave, data, before = "", [], None
    for cell, label in zip(cells, labels, strict=True):
        cell = cell or "-"
        if label == _GAP:
            wave += "|"
            continue
        if cell == before and (is_bit or cell == "-"):
            wave += "."
        elif cell == "-" or is_bit:
            wave += cell.replace("-", "x")
        else:
            wave += "="
            data.append(cell)
        before = cell
    return {"name": name, "wave": wave, "data": data}


def diagrams(text: str) -> list[dict[str, Any]]:
    """One diagram for each `cycle` row in `text`."""
    found = []
    for table in re.split(r"\n+(?=cycle )", text):
        heading, *rows = filter(str.strip, table.splitlines())
        words = list(re.finditer(r"\S+", heading))[1:]
        starts, labels = [word.start() for word in words], [word[0] for word in words]
        clock = "p" + "".join("|" if label == _GAP else "." for label in labels[1:])
        signals = [_signal(row.split()[0], _cells(row, starts), labels) for row in rows]
        longest = max(len(word) for word in [*labels, *(v for s in signals for v in s["data"])])
        found.append(
            {
                "signal": [{"name": "clk", "wave": clock}, *signals],
                "head": {"tock": " ".join(labels) + " "},
                "config": {"hscale": 1 + (longest > 4)},
            }
        )
    return found
