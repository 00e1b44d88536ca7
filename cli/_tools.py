"""hashfab tools"""

import argparse
import json
import re
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from hashfab.golden.errors import ToolError
from hashfab.toolchain import TOOLS, locate_tool, missing_extra, tool_version

# Python packages of the extras, with what each is for and the extra that brings it.
_PACKAGES = {
    "cocotb": ("runs benches", "sim"),
    "amaranth-boards": ("has the boards' pins", "fpga"),
    "pyserial": ("talks to a board", "fpga"),
}


class _Row(NamedTuple):
    name: str
    purpose: str
    version: str | None = None
    path: str | None = None
    problem: str | None = None


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON")


def _wheel_version(script: str) -> str | None:
    """Asking a YoWASP program itself could make it compile for a minute."""
    for entry in metadata.entry_points(group="console_scripts", name=script):
        return entry.dist.version if entry.dist else None
    return None


def _program(name: str) -> _Row:
    try:
        path = locate_tool(name)
        if Path(path).name.startswith("yowasp-"):
            version = _wheel_version(Path(path).stem)
        else:
            # Brackets hold the version of a distribution's package.
            number = re.search(r"\d+(\.\d+)+", re.sub(r"\(.*?\)", "", tool_version(name)))
            version = number[0] if number else None
    except ToolError as error:
        return _Row(name, TOOLS[name].purpose, problem=str(error))
    return _Row(name, TOOLS[name].purpose, version, path)


def _package(name: str, purpose: str, extra: str) -> _Row:
    try:
        found = metadata.distribution(name)
    except metadata.PackageNotFoundError:
        return _Row(name, purpose, problem=str(missing_extra(name, extra)))
    return _Row(name, purpose, found.version, str(found.locate_file("")))


def run(args: argparse.Namespace) -> int:
    rows = [*map(_program, TOOLS), *(_package(name, *use) for name, use in _PACKAGES.items())]
    if args.json:
        print(json.dumps([row._asdict() for row in rows], indent=2))
        return 0
    table = [("Tool", "Version", "What it does", "Where")]
    for row in rows:
        version = "missing" if row.problem else row.version or "found"
        table.append((row.name, version, row.purpose, row.path or ""))
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for line in table:
        print("  ".join(map(str.ljust, line, widths)).rstrip())
    if problems := [row.problem for row in rows if row.problem]:
        print("", *problems, sep="\n")
    return 0
