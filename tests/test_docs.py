"""Run what the docs show: each page's Python blocks and console sessions, in the page's order.

A block that opens with the comment "File: NAME" is saved under that name.
"""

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
from installed import require

from bench._markdown import fill
from bench._report import PAGES, parts
from hashfab.lesson.results import RESULTS_PATH

ROOT = Path(__file__).parent.parent
TEXTS = {
    str(page.relative_to(ROOT)): page.read_text()
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
BLOCK = re.compile(r"(?ms)^```(\w+)\n(.*?)^```")
SAVED_AS = re.compile(r"(?:#|//) File: (\S+)")
RUNS = re.compile(r"(?m)^```(python|console)$")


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
        printed = re.sub(r"Preparing to run yowasp-.*\n", "", printed)  # only at a tool's first use
        agrees = doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS)
        assert agrees, f"$ {command}\nprinted:\n{printed}\nbut the page shows:\n{shown}"


# Some examples make a core only to read its latency.
@pytest.mark.filterwarnings("ignore::amaranth.hdl.UnusedElaboratable")
@pytest.mark.parametrize("page", [page for page, text in TEXTS.items() if RUNS.search(text)])
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    module = type(sys)("example")
    monkeypatch.setitem(sys.modules, "example", module)
    for language, block in BLOCK.findall(TEXTS[page]):
        if named := SAVED_AS.match(block):
            Path(named[1]).write_text(block)
        elif language == "python":
            exec(compile(block, page, "exec"), vars(module))
        elif language == "console":
            run_session(block)
    vars(module).clear()
    gc.collect()


UART_BENCH = """
module bench;
  reg clk = 0, rx = 1;
  wire green_n, red_n;
  top top(.clk(clk), .rx(rx), .green_n(green_n), .red_n(red_n));
  always #1 clk = !clk;
  integer at;
  task send(input [31:0] frame);
    begin
      for (at = 0; at < 40; at = at + 1)
        #208 rx = {1'b1, frame[24 - at / 10 * 8 +: 8], 1'b0} >> at % 10;
      #10000 $display("%b%b", !green_n, !red_n);
    end
  endtask
  initial begin send(32'h02074112); send(32'h02064112); send(32'h02074112); $finish(0); end
endmodule
"""


def test_the_tutorials_design_lights_green_then_red_then_green(tmp_path, monkeypatch):
    require("iverilog")
    monkeypatch.chdir(tmp_path)
    blocks = dict(BLOCK.findall(TEXTS["docs/tutorial.md"]))
    Path("bench.v").write_text(blocks["verilog"] + UART_BENCH)
    run_session(
        "$ hashfab export crc-16/modbus --role check --name modbus_check -o modbus_check.v\n"
        "$ iverilog bench.v modbus_check.v && vvp a.out\n10\n01\n10\n"
    )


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
