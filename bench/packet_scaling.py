"""How the time and memory of `export` and `sim` grow with a packet role's width."""

import tempfile
import zlib
from itertools import product
from pathlib import Path
from random import Random
from typing import Any

from hashfab.golden.errors import MismatchError

from ._child import Cost, cost_of_python
from ._markdown import table

_ROLES = ("stream", "append", "check")
_WIDTHS = (512, 2048)
_MESSAGE = Random(0).randbytes(1500)


def _export(options: list[str]) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        output = str(Path(folder, "core.v"))
        return cost_of_python("-m", "hashfab.cli", "export", "crc-32", *options, "-o", output)


def _sim(options: list[str]) -> Cost:
    crc = zlib.crc32(_MESSAGE)
    packet, expected = _MESSAGE, f"{crc:08x}"
    if "check" in options:
        packet, expected = _MESSAGE + crc.to_bytes(4, "little"), "ok"
    cost = cost_of_python("-m", "hashfab.cli", "sim", "crc-32", *options, "--hex", packet.hex())
    if cost.printed[0] != expected:
        raise MismatchError(f"sim printed {cost.printed[0]}, not {expected}")
    return cost


def measure() -> list[dict[str, Any]]:
    """One row for each core, ready for JSON. Times are CPU time."""
    rows = []
    for role, arch, width in product(_ROLES, ("small", "fast"), _WIDTHS):
        options = ["--role", role, "--arch", arch, "--data-width", str(width)]
        row: dict[str, Any] = {"role": role, "arch": arch, "data_width": width}
        for name, command in ("export", _export), ("sim", _sim):
            _, seconds, peak = command(options)
            row[name] = {"seconds": seconds, "peak_bytes": peak}
        rows.append(row)
    return rows


def report(rows: list[dict[str, Any]]) -> str:
    """The results of `measure` as a Markdown table."""

    def line(row: dict[str, Any]) -> list[object]:
        cells = [f"{row['arch']} {row['role']}", row["data_width"]]
        for cost in row["export"], row["sim"]:
            cells += [f"{cost['seconds']:.1f}", cost["peak_bytes"] // 10**6]
        return cells

    costs = ["`export`: CPU seconds", "Peak MB", "`sim` of 1500 bytes: CPU seconds", "Peak MB"]
    return table(["CRC-32", "Bits per cycle", *costs], map(line, rows))
