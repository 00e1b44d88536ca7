"""Timing tables become WaveDrom's waves. The letters are those of WaveDrom's tutorial."""

from pathlib import Path

import pytest

from web.timing import diagrams, is_timing

TABLE = """\
cycle  0   1   2   ...  L   L+1
valid  1   1   0
data   A   A   -        -   -B

cycle  L
last   1
"""


def test_bits_buses_gaps_and_blanks():
    first, second = diagrams(TABLE)
    assert first["signal"] == [
        {"name": "clk", "wave": "p..|.."},
        {"name": "valid", "wave": "1.0|x.", "data": []},
        {"name": "data", "wave": "==x|.=", "data": ["A", "A", "-B"]},
    ]
    assert first["head"]["tock"].split() == ["0", "1", "2", "...", "L", "L+1"]
    assert second["signal"][1]["wave"] == "1"


def test_values_that_do_not_line_up_are_refused():
    with pytest.raises(ValueError, match="do not line up"):
        diagrams("cycle  0        1\nvalid  1 0")


def test_every_timing_section_of_the_docs_has_a_table_that_is_drawn(pytestconfig):
    pages = [page.read_text() for page in Path(pytestconfig.rootpath, "docs").glob("*.md")]
    sections = [page.split("\n## Timing\n")[1] for page in pages if "\n## Timing\n" in page]
    assert sections
    for section in sections:
        table = section.split("```text\n")[1].split("```")[0]
        assert is_timing(table), table
        assert all(len(diagram["signal"]) > 1 for diagram in diagrams(table))
