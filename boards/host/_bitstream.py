"""A built bitstream: its figures, the record that saves building it again, and loading it."""

import json
import os
import shutil
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from amaranth.build.run import LocalBuildProducts

from hashfab.boards.board_list import Board
from hashfab.golden.errors import ToolError
from hashfab.toolchain import write_whole

_RECORD_VERSION = 1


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

    def load(self) -> None:
        """Run the board's usual programmer."""
        programmer = require_programmer(self.board)
        products = LocalBuildProducts(self.path.parent)
        try:
            self.board._new_platform().toolchain_program(products, self.path.stem)
        except subprocess.CalledProcessError as error:
            raise ToolError(
                f"{programmer} failed with exit code {error.returncode}: "
                f"check that the {self.board.name} is plugged in, and that you may use its USB port"
            ) from None


def require_programmer(board: Board) -> str:
    """The programmer as amaranth-boards will look for it."""
    variable = board.programmer.upper()
    programmer = os.environ.get(variable, board.programmer)
    if shutil.which(programmer) is None:
        raise ToolError(
            f"cannot find {programmer!r} to load the {board.name}: "
            f"install {board.programmer}, or set {variable} to its path"
        )
    return programmer


def _stamp(fingerprint: str, content: bytes) -> dict[str, object]:
    """Binds a record to its file, since a stopped build or a second one may replace just one."""
    return {"version": _RECORD_VERSION, "design": fingerprint, "file": sha256(content).hexdigest()}


def save(bitstream: Bitstream, content: bytes, fingerprint: str) -> None:
    figures = {"cells": bitstream.cells, "fmax_mhz": bitstream.fmax_mhz}
    record = json.dumps({"stamp": _stamp(fingerprint, content), **figures}, indent=2)
    write_whole(bitstream.path, content)
    write_whole(bitstream.path.with_suffix(".json"), f"{record}\n")


def saved(board: Board, path: Path, fingerprint: str) -> Bitstream | None:
    """The bitstream at `path`, if it is whole and was built from this very design."""
    try:
        content, record = path.read_bytes(), json.loads(path.with_suffix(".json").read_bytes())
        if record["stamp"] != _stamp(fingerprint, content):
            return None
        cells = {kind: (used, total) for kind, (used, total) in record["cells"].items()}
        fmax = float(record["fmax_mhz"])
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None
    size = len(content)
    return Bitstream(board=board, path=path, size=size, cells=cells, fmax_mhz=fmax, rebuilt=False)
