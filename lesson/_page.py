"""Put the files of page/ and the data that they draw into one HTML document."""

import json
import re
from functools import cache
from importlib.resources import files
from typing import Any

from ._circuits import circuits
from ._damage import damage
from ._figures import figures
from ._lookup import lookup_measurements
from ._waveforms import waveforms
from .results import load_results

_REFERENCE = re.compile(
    r'<link rel="stylesheet" href="(?P<style>[\w.-]+)">'
    r'|<script src="(?P<script>[\w.-]+)"></script>'
    r"|<!-- include (?P<html>[\w.-]+) -->"
)


def _read(name: str) -> str:
    return files("hashfab.lesson").joinpath("page", name).read_text(encoding="utf-8")


@cache
def _computed() -> dict[str, Any]:
    return {
        "crcs": circuits(),
        "waveforms": waveforms(),
        "damage": damage(),
        "lookup": lookup_measurements(),
    }


def page_for(results: dict[str, Any]) -> str:
    data = {"figures": figures(results), **_computed()}
    # A tool's error message may hold "</script>".
    literal = json.dumps(data, separators=(",", ":")).replace("<", r"\u003c")

    def inline(reference: re.Match[str]) -> str:
        tag = str(reference.lastgroup)
        name = reference[tag]
        text = f"const DATA = {literal};\n" if name == "data.js" else _read(name)
        return text if tag == "html" else f"<{tag}>\n{text}</{tag}>"

    return _REFERENCE.sub(inline, _read("index.html"))


def lesson_html() -> str:
    """The whole lesson, as one HTML page that needs no other file and no network."""
    return page_for(load_results())
