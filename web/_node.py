"""The npm packages that the site takes its Python runtime and its waveforms from."""

import shutil
from pathlib import Path

from hashfab.golden.errors import ToolError
from hashfab.toolchain import run_tool

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
_FOLDER = ROOT / "build" / "npm"


def _program(name: str) -> str:
    if (path := shutil.which(name)) is None:
        raise ToolError(f"`make site` needs Node.js and npm, and {name} is not on the path")
    return path


def node_modules() -> Path:
    """The installed packages. They are fetched again only when package.json changes."""
    wanted, stamp = (HERE / "package.json").read_text(), _FOLDER / "installed.json"
    if not stamp.exists() or stamp.read_text() != wanted:
        _FOLDER.mkdir(parents=True, exist_ok=True)
        (_FOLDER / "package.json").write_text(wanted)
        quietly = ["--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund"]
        run_tool([_program("npm"), "install", *quietly], _FOLDER)
        stamp.write_text(wanted)
    return _FOLDER / "node_modules"


def run_node(script: str, *arguments: str) -> str:
    return run_tool([_program("node"), "-e", script, *arguments], node_modules().parent)
