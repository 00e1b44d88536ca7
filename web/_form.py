"""The generator's form, read from `hashfab export`'s own definitions."""

import argparse
import io
import json
from contextlib import redirect_stdout
from typing import Any

from hashfab.cli import main
from hashfab.cli.commands import parser_for
from hashfab.rtl import build_core

_NOT_IN_FORM = ("help", "json", "hex_keys")  # nor is any file: the page reads none
_FOR_CHECKSUMS = ("core", "link")
_TITLES = {"options": "file", "ALGO bloom": "Bloom filter"}
_DEFAULTS = {"lang": "verilog"} | (build_core.__kwdefaults__ or {})


def _field(action: argparse.Action) -> dict[str, Any]:
    return {
        "flag": max(action.option_strings, key=len),
        "help": action.help,
        "hint": action.metavar,
        "choices": action.choices and [str(choice) for choice in action.choices],
        "default": action.default or _DEFAULTS.get(action.dest),
        "switch": action.nargs == 0,
        "repeats": isinstance(action, argparse._AppendAction),
    }


def _in_form(action: argparse.Action) -> bool:
    return (
        bool(action.option_strings) and action.dest not in _NOT_IN_FORM and action.metavar != "FILE"
    )


def _group(group: argparse._ArgumentGroup) -> dict[str, Any]:
    """`kind` says which cores take its options."""
    title = group.title or ""
    kind = (
        "bloom" if "bloom" in title else "checksum" if title.startswith(_FOR_CHECKSUMS) else "any"
    )
    fields = [_field(action) for action in group._group_actions if _in_form(action)]
    return {
        "title": _TITLES.get(title, title),
        "about": group.description,
        "kind": kind,
        "fields": fields,
    }


def form() -> dict[str, Any]:
    groups = [each for each in map(_group, parser_for("export")._action_groups) if each["fields"]]
    groups.sort(key=lambda group: group["kind"] == "any")
    with redirect_stdout(io.StringIO()) as listed:
        main(["list", "--json"])
    return {"groups": groups, "algorithms": json.loads(listed.getvalue())}
