"""`hashfab list`: the algorithms, with their parameters and aliases."""

import argparse
import json
from dataclasses import asdict
from typing import Any

from hashfab.golden import checksum, format_value
from hashfab.golden.catalogue import lookup, search
from hashfab.golden.crc import residue
from hashfab.golden.parameters import Algorithm, CrcAlgorithm

_HEX_FIELDS = ("poly", "init", "xorout", "check", "residue", "prime", "basis")
_CRC_COLUMNS = ("name", "width", "poly", "init", "refin", "refout", "xorout", "check", "aliases")
_OTHER_COLUMNS = ("name", "width", "check", "aliases")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "pattern",
        nargs="?",
        default="",
        metavar="PATTERN",
        help="part of a name or alias, a pattern with * and ?, or a custom CRC's line",
    )
    parser.add_argument("--json", action="store_true", help="print every parameter as JSON")


def run(args: argparse.Namespace) -> int:
    found = [lookup(args.pattern)] if "=" in args.pattern else search(args.pattern)
    entries = [_describe(algorithm) for algorithm in found]
    if args.json:
        print(json.dumps(entries, indent=2))
        return 0
    tables = [
        (_CRC_COLUMNS, [entry for entry in entries if "poly" in entry]),
        (_OTHER_COLUMNS, [entry for entry in entries if "poly" not in entry]),
    ]
    print("\n\n".join(_table(columns, rows) for columns, rows in tables if rows))
    return 0


def _describe(algorithm: Algorithm) -> dict[str, Any]:
    entry = {"name": algorithm.name, "aliases": (), **asdict(algorithm)}
    if isinstance(algorithm, CrcAlgorithm):
        entry |= {"check": checksum(algorithm, b"123456789"), "residue": residue(algorithm)}
    for key in entry.keys() & _HEX_FIELDS:
        entry[key] = f"0x{format_value(algorithm, entry[key])}"
    return entry


def _cell(value: object) -> str:
    if isinstance(value, tuple):
        return ", ".join(value)
    if str(value).startswith("width="):
        return "(custom)"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _table(columns: tuple[str, ...], entries: list[dict[str, Any]]) -> str:
    rows = [[column.upper() for column in columns]]
    rows += [[_cell(entry[column]) for column in columns] for entry in entries]
    # The few algorithms past 32 bits overflow their columns, so that the rest stay narrow.
    usual = [row for row, entry in zip(rows[1:], entries, strict=True) if entry["width"] <= 32]
    widths = [max(map(len, cells)) for cells in zip(rows[0], *(usual or rows), strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
