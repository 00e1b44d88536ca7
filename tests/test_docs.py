"""Run what the docs show: each page's Python blocks and console sessions, in the page's order."""

import doctest
import gc
import json
import os
import re
import subprocess
import sys
import sysconfig
from importlib import import_module
from pathlib import Path

import pytest

from bench._markdown import fill
from bench._report import PAGES, parts
from hashfab.lesson.results import RESULTS_PATH

ROOT = Path(__file__).parent.parent
TEXTS = {
    str(page.relative_to(ROOT)): page.read_text()
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
BLOCK = re.compile(r"(?ms)^```(python|console)\n(.*?)^```")


def run_session(session):
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    for command, shown in re.findall(r"(?m)^\$ ((?:.*\\\n)*.*)\n((?:[^$\n].*\n|\n)*)", session):
        printed = subprocess.run(
            command,
            shell=True,
            env=os.environ | {"PATH": path},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        ).stdout
        agrees = doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS)
        assert agrees, f"$ {command}\nprinted:\n{printed}\nbut the page shows:\n{shown}"


# Some examples make a core only to read its latency.
@pytest.mark.filterwarnings("ignore::amaranth.hdl.UnusedElaboratable")
@pytest.mark.parametrize("page", [page for page, text in TEXTS.items() if BLOCK.search(text)])
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module = type(sys)("example")
    monkeypatch.setitem(sys.modules, "example", module)
    for language, block in BLOCK.findall(TEXTS[page]):
        if language == "python":
            exec(compile(block, page, "exec"), vars(module))
        else:
            run_session(block)
    vars(module).clear()
    gc.collect()


def test_a_session_that_shows_the_wrong_output_fails():
    with pytest.raises(AssertionError, match="cbf43926"):
        run_session("$ hashfab sum crc-32 --text 123456789\n00000000  (text)\n")


@pytest.mark.parametrize("page", TEXTS)
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?ms)^```.*?^```|`[^`\n]*`", "", TEXTS[page])
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = (ROOT / page).parent / name if name else ROOT / page
        assert target.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text().lower())
            assert anchor in [re.sub(r"[^\w -]", "", text).replace(" ", "-") for text in headings]


def test_the_readme_lists_every_page():
    assert [page for page in TEXTS if f"({page})" not in TEXTS["README.md"]] == ["README.md"]


@pytest.mark.parametrize("page", PAGES)
def test_the_figures_are_those_of_the_results_file(page):
    assert "<!-- bench: " in TEXTS[page]
    assert TEXTS[page] == fill(TEXTS[page], parts(json.loads(RESULTS_PATH.read_text())))


@pytest.mark.parametrize("package", ["golden", "rtl", "sim", "boards", "lesson"])
def test_every_public_name_is_listed(package):
    names = import_module(f"hashfab.{package}").__all__
    assert [name for name in names if f"`{name}`" not in TEXTS["docs/architecture.md"]] == []
