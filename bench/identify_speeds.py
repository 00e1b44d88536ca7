"""How long `hashfab identify` takes to solve for a CRC, to give up, and to refuse."""

import json
import tempfile
from collections.abc import Sequence
from pathlib import Path
from random import Random
from typing import Any, NamedTuple

from hashfab.golden import CrcAlgorithm, checksum
from hashfab.golden.errors import MismatchError

from ._child import cost_of_python
from ._markdown import table

_FRAMES, _HEADER = 20, 3
_CRC = CrcAlgorithm(width=32, poly=0x5D6DCB01, init=0x1234ABCD, xorout=0x0F1E2D3C)
_PROGRAM = """
import sys
from hashfab.cli import main
print(main(["identify", "--json", "--file", sys.argv[1]]))
"""


class _Case(NamedTuple):
    frames: str
    sizes: Sequence[int]
    exit_code: int
    at_most: float | None = None
    damaged: bool = False
    noise: bool = False


_CASES = [
    *(
        case
        for size, seconds in [(64, 2), (1500, 20)]
        for case in [
            _Case("one length", [size], 0, seconds),
            _Case("no two of one length", range(size, size - _FRAMES, -1), 0, seconds),
            _Case("the first one damaged", [size], 1, seconds, damaged=True),
            _Case("noise", [size], 1, seconds, noise=True),
        ]
    ),
    _Case("noise, refused", [65536], 2, noise=True),
]


def _frames(case: _Case, seed: int) -> list[bytes]:
    random, frames = Random(seed), []
    for number in range(_FRAMES):
        body = random.randbytes(case.sizes[number % len(case.sizes)] - 4)
        value = random.getrandbits(32) if case.noise else checksum(_CRC, body[_HEADER:])
        frames.append(body + (value ^ (case.damaged and number == 0)).to_bytes(4, "little"))
    return frames


def _right(case: _Case, printed: Sequence[str]) -> bool:
    """An answer must predict frames that it was not shown."""
    if int(printed[-1]) != case.exit_code or case.exit_code == 2:
        return int(printed[-1]) == case.exit_code
    report = json.loads(" ".join(printed[:-1]))
    if case.noise:
        return report["nearest"] is None
    best = report["nearest"] or report["matches"][0]
    return all(
        checksum(best["algorithm"], frame[slice(*best["covers"])])
        == int.from_bytes(frame[slice(*best["field"])], best["trailer"])
        for frame in _frames(case, seed=1)[1:]
    )


def _row(case: _Case) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "frames.txt")
        path.write_text("\n".join(frame.hex() for frame in _frames(case, seed=0)))
        printed, seconds, _ = cost_of_python("-c", _PROGRAM, str(path))
    if not _right(case, printed):
        raise MismatchError(f"identify is wrong on frames of {case.sizes[0]} bytes, {case.frames}")
    about = {"frames": case.frames, "bytes": case.sizes[0], "at_most": case.at_most}
    return about | {"seconds": seconds}


def measure() -> list[dict[str, Any]]:
    """Every figure, ready for JSON. Times are CPU time, with that of starting Python."""
    return [_row(case) for case in _CASES]


def report(results: list[dict[str, Any]]) -> str:
    """The results of `measure` as a Markdown table."""

    def line(row: dict[str, Any]) -> list[object]:
        seconds, bound = f"{row['seconds']:.1f}", row["at_most"]
        figure = f"**{seconds}, missed**" if bound and row["seconds"] > bound else seconds
        return [row["frames"], f"{row['bytes']:,}", figure, bound or ""]

    heading = ["`hashfab identify` on twenty frames", "Bytes in each", "CPU seconds", "Target"]
    return table(heading, map(line, results))
