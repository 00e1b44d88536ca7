# amaranth: UnusedElaboratable=no
"""The writer's Verilog and VHDL do what Amaranth's own Verilog does, cycle by cycle."""

from functools import partial

import pytest
from amaranth import ClockDomain, Module, Print, Signal
from amaranth.hdl import Fragment
from every_core import CORES, every_core
from installed import require
from lock_step import amaranths_verilog, random_inputs, require_same, trace
from random_designs import RandomDesign

from hashfab.golden.errors import InputError
from hashfab.rtl.core import Port
from hashfab.rtl.export import export
from hashfab.rtl.export._build import build_unit
from hashfab.rtl.export._export import ExportPlatform, written
from hashfab.rtl.export._form import Reset

STANDARDS = {"verilog": ("2005", "2012"), "vhdl": ("93", "08")}


@pytest.fixture(autouse=True)
def _simulators():
    require("iverilog")
    require("ghdl")


def _compare(make, write, cycles):
    files = {language: write(make(), language) for language in STANDARDS}
    ours = files["verilog"]
    theirs = ours._replace(text=amaranths_verilog(make(), ours.name, ours.reset))
    inputs = random_inputs(make(), ours, cycles)
    expected = trace(theirs, "2005", inputs)
    for language, standards in STANDARDS.items():
        for standard in standards:
            require_same(expected, trace(files[language], standard, inputs))


def _write_design(design, language, reset):
    unit = build_unit(Fragment.get(design, ExportPlatform()), "top", design._ports(), reset)
    return written(unit, language, [], dict.fromkeys(unit.ports, ""))


@pytest.mark.parametrize("name", every_core("bloom preloaded", "link check small", half=0))
def test_a_core(name):
    _compare(CORES[name], export, 300)


@pytest.mark.parametrize(
    ("name", "active", "asynchronous"),
    [
        ("crc match fast", "low", False),
        ("crc-16-ansi append fast", "low", True),
        pytest.param("adler-32 stream small", "high", True, marks=pytest.mark.sweep),
        pytest.param("bloom", "low", True, marks=pytest.mark.sweep),
    ],
)
def test_each_kind_of_reset(name, active, asynchronous):
    _compare(CORES[name], partial(export, reset_active=active, reset_async=asynchronous), 300)


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.sweep) for seed in (4, 5, 6, 23))]
)
def test_a_random_design(seed):
    reset = Reset(active_low=bool(seed & 1), asynchronous=bool(seed & 2))
    _compare(partial(RandomDesign, seed), partial(_write_design, reset=reset), 160)


def test_one_wrong_gate_shows():
    def miswrite(core, language):
        exported = export(core, language)
        return exported._replace(text=exported.text.replace("data(0)", "data(1)", 1))

    with pytest.raises(AssertionError, match="crcOut is"):
        _compare(CORES["crc step small"], miswrite, 50)


@pytest.mark.parametrize(
    ("domain", "statement", "message"),
    [
        ("comb", lambda x, y: y.eq(x // 3), "the operator //"),
        ("comb", lambda x, y: y.eq(x % 3), "the operator %"),
        ("comb", lambda x, y: y.eq(y), "the loop through y"),
        ("sync", lambda x, y: Print(x), "Print"),
        ("other", lambda x, y: y.eq(x), "the clock domain other"),
    ],
)
def test_what_it_does_not_know_is_an_error(domain, statement, message):
    m, x, y = Module(), Signal(4, name="x"), Signal(4, name="y")
    if domain == "other":
        m.domains.other = ClockDomain()
    m.d[domain] += statement(x, y)
    ports = {"i": Port(x, True, ""), "o": Port(y, False, "")}
    with pytest.raises(InputError, match=f"does not know .*{message}"):
        build_unit(Fragment.get(m, None), "top", ports, Reset())
