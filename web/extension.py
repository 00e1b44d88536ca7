"""Additions to Sphinx: waveforms, the cores' signatures, and the generator page's script."""

import inspect
import json
from base64 import b64encode
from functools import partial
from html import escape
from typing import Any

from amaranth import Elaboratable
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.inspect import stringify_signature

from ._node import run_node
from .timing import diagrams, is_timing

_DRAW = """
const wavedrom = require("wavedrom");
const drawing = wavedrom.renderAny(0, JSON.parse(process.argv[1]), wavedrom.waveSkin);
console.log(wavedrom.onml.stringify(drawing));
"""


def _waveform(diagram: dict[str, Any], table: str) -> str:
    # As an image, since WaveDrom's styles and ids would leak into the page.
    svg = b64encode(run_node(_DRAW, json.dumps(diagram)).encode()).decode()
    image = f'<img src="data:image/svg+xml;base64,{svg}" alt="{escape(table)}">'
    return f'<div class="waveform" tabindex="0">{image}</div>'


def _draw_waveforms(app: Sphinx, doctree: nodes.document) -> None:
    for block in list(doctree.findall(nodes.literal_block)):
        if is_timing(table := block.astext()):
            html = "".join(_waveform(diagram, table) for diagram in diagrams(table))
            block.replace_self(nodes.raw("", html, format="html"))


def _add_script(app: Sphinx, page: str, *_: object) -> None:
    if page == "generator":
        app.add_js_file("generator.js", type="module")


def _own_signature(app: Sphinx, kind: str, name: str, member: Any, *_: object) -> Any:
    """Sphinx would show that of Amaranth's `__new__`, which takes anything."""
    if kind == "class" and issubclass(member, Elaboratable):
        signature = inspect.signature(partial(member.__init__, None))
        return stringify_signature(signature, show_annotation=False), None
    return None


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-signature", _own_signature)
    app.connect("doctree-read", _draw_waveforms)
    app.connect("html-page-context", _add_script)
