# amaranth: UnusedElaboratable=no
import re

import pytest
from every_core import CORES, every_core
from installed import require
from lock_step import run_ghdl, run_icarus

from hashfab.golden.errors import ToolError
from hashfab.rtl import build_core
from hashfab.rtl.export import LANGUAGES, export
from hashfab.sim.testbench import write_testbench

STANDARDS = {"verilog": ("2005", "2012"), "vhdl": ("93", "08")}


def run(exported, bench, standard=None):
    """What the simulator prints. A failing status raises `ToolError`."""
    standard = standard or STANDARDS[exported.language][0]
    if exported.language == "verilog":
        require("iverilog")
        return run_icarus(exported.text + bench, standard)
    require("ghdl")
    return run_ghdl(exported.text + bench, standard, f"{exported.name}_tb")


def require_passing(core, **options):
    for language, standards in STANDARDS.items():
        exported = export(core, language, **options)
        bench = write_testbench(core, exported)
        assert max(map(len, bench.splitlines())) <= 160
        for standard in standards:
            printed = run(exported, bench, standard)
            assert re.fullmatch(r"(.*\(report note\): )?PASS: [1-9]\d\d.*\n", printed), printed


@pytest.mark.parametrize(
    "name",
    every_core("crc step small", "bloom preloaded", "link check small", "one lane small", half=1),
)
def test_passes_a_right_core(name):
    require_passing(CORES[name]())


@pytest.mark.parametrize("name", ["crc match fast", "link stream small", "bloom"])
def test_follows_the_kind_of_reset(name):
    require_passing(CORES[name](), reset_active="low", reset_async=True)


def test_follows_the_byte_order_in_wide_words():
    require_passing(build_core("xor-8", role="append", data_width=264, byte_order="big"))


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize(
    ("role", "port"),
    [
        ("step", "crcOut"),
        ("engine", "value"),
        ("stream", "m_axis_tdata"),
        ("append", "m_axis_tdata"),
        ("check", "m_axis_tuser"),
    ],
)
def test_fails_a_core_with_another_polynomial(role, port, language):
    right, wrong = (build_core(f"width=8 poly={poly}", role=role) for poly in ("0x07", "0x17"))
    bench = write_testbench(right, export(right, language, "core"))
    with pytest.raises(ToolError, match=rf"FAIL: at cycle \d+, {port} is \w+, but the golden"):
        run(export(wrong, language, "core"), bench)


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize(
    ("port", "level", "message"),
    [
        ("m_axis_tvalid", "0", "the core is stuck"),
        ("s_axis_tready", "0", "FAIL"),
        ("s_axis_tready", "1", "FAIL"),
        ("m_axis_tlast", "X", "m_axis_tlast is x"),
        ("m_axis_tvalid", "X", "m_axis_tvalid is (x|unknown)"),
        ("dropped", "0", "dropped pulsed 0 times"),
    ],
)
def test_fails_a_core_with_an_output_tied_off(port, level, message, language):
    core = build_core("crc-8", role="check", drop=4 if port == "dropped" else None)
    exported = export(core, language)
    tied = f"{port} = 1'b{level};" if language == "verilog" else f"{port} <= '{level}';"
    text, changes = re.subn(rf"\b{port} <?= [^';]*;", tied, exported.text)
    assert changes == 1
    with pytest.raises(ToolError, match=message):
        run(exported._replace(text=text), write_testbench(core, exported))


@pytest.mark.parametrize("language", LANGUAGES)
def test_fails_a_core_that_sends_a_beat_too_many(language):
    core = build_core("crc-8", role="stream")
    exported = export(core, language)
    before, _, after = write_testbench(core, exported).rpartition("    receive(")
    with pytest.raises(ToolError, match="a beat too many"):
        run(exported, before + after.partition("\n")[2])
