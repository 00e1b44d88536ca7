"""The site's additions to Sphinx: waveforms, and the generator page's script."""

import json
from base64 import b64encode
from html import escape
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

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


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _draw_waveforms)
    app.connect("html-page-context", _add_script)
