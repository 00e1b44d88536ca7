"""Amaranth reads a signal's name from bytecode, so the HDL could differ between Pythons."""

import ast
from pathlib import Path

import pytest

RTL = Path(__file__).parents[3] / "rtl"


def unnamed_signals(source):
    """Lines with a `Signal()` that has no `name`, and is not alone on the right of one `=`."""
    nodes = list(ast.walk(ast.parse(source)))
    assigned = [
        node.value
        for node in nodes
        if isinstance(node, ast.Assign | ast.AnnAssign)
        for targets in [getattr(node, "targets", None) or [node.target]]
        if len(targets) == 1 and isinstance(targets[0], ast.Name | ast.Attribute)
    ]
    return [
        node.lineno
        for node in nodes
        if isinstance(node, ast.Call)
        and ast.unparse(node.func) in ("Signal", "Signal.like")
        and not any(word.arg in ("name", "name_suffix") for word in node.keywords)
        and node not in assigned
    ]


@pytest.mark.parametrize(
    ("source", "lines"),
    [("a = Signal(2)", []), ("f(Signal(name='a'))", []), ("a, b = Signal(), Signal()", [1, 1])],
)
def test_the_rule(source, lines):
    assert unnamed_signals(source) == lines


def test_every_python_gives_a_signal_the_same_name():
    found = {str(path): unnamed_signals(path.read_text()) for path in RTL.rglob("*.py")}
    assert len(found) > 50
    assert {path: lines for path, lines in found.items() if lines} == {}
