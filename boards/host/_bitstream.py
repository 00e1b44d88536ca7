"""A built bitstream: its figures, the record that saves building it again, and loading it."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from hashfab.boards.board_list import Board
from hashfab.toolchain import require_writable, write_whole

from ._programmer import program

_RECORD_VERSION = 2


@dataclass(frozen=True, kw_only=True)
class Bitstream:
    """`size` is in bytes. `cells` has the number used and the number on the chip, for each kind.

    `rebuilt` is false if the file was already up to date.

    `path` is the file built for `board`, and `fmax_mhz` is nextpnr's estimate of its clock limit.
    """

    board: Board
    path: Path
    size: int
    cells: Mapping[str, tuple[int, int]]
    fmax_mhz: float
    rebuilt: bool

    @property
    def clock_mhz(self) -> float:
        return self.board.clock_mhz

    def __str__(self) -> str:
        cells = ", ".join(f"{used} of {total} {kind}" for kind, (used, total) in self.cells.items())
        note = "" if self.rebuilt else " (unchanged)"
        return (
            f"{self.board.name}: {self.path}, {self.size} bytes{note}"
            f"\n  {self.board.chip}: {cells}"
            f"\n  Fmax {self.fmax_mhz:g} MHz, for a clock of {self.clock_mhz:g} MHz"
        )

    def load(self, arguments: Sequence[str] = ()) -> None:
        """Run the board's programmer. What it prints goes to standard error.

        `arguments`, if any, replace its usual ones, and the bitstream's path follows them.
        `ToolError` is raised if the programmer is missing or fails, and holds its last lines.
        """
        program(self.board, self.path, arguments)


def _beside(path: Path, ending: str) -> Path:
    return path.with_name(path.stem + ending)


def _stamp(fingerprint: str, contents: Mapping[str, bytes]) -> dict[str, object]:
    """Binds a record to its files, since a stopped build or a second one may replace just some."""
    digests = {ending: sha256(content).hexdigest() for ending, content in contents.items()}
    return {"version": _RECORD_VERSION, "design": fingerprint, "files": digests}


def save(bitstream: Bitstream, contents: Mapping[str, bytes], fingerprint: str) -> None:
    """`contents` has the bitstream and what else its programmer reads, by their names' endings."""
    figures = {"cells": bitstream.cells, "fmax_mhz": bitstream.fmax_mhz}
    record = json.dumps({"stamp": _stamp(fingerprint, contents), **figures}, indent=2)
    files = {**contents, ".json": f"{record}\n".encode()}
    for ending in files:
        require_writable(_beside(bitstream.path, ending))
    for ending, content in files.items():
        write_whole(_beside(bitstream.path, ending), content)


def saved(board: Board, path: Path, fingerprint: str) -> Bitstream | None:
    """The bitstream at `path`, if it is whole and was built from this very design."""
    try:
        record = json.loads(path.with_suffix(".json").read_bytes())
        endings = {path.suffix, *record["stamp"]["files"]}
        contents = {ending: _beside(path, ending).read_bytes() for ending in endings}
        if record["stamp"] != _stamp(fingerprint, contents):
            return None
        cells = {kind: (used, total) for kind, (used, total) in record["cells"].items()}
        fmax = float(record["fmax_mhz"])
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None
    size = len(contents[path.suffix])
    return Bitstream(board=board, path=path, size=size, cells=cells, fmax_mhz=fmax, rebuilt=False)
