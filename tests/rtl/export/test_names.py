# amaranth: UnusedElaboratable=no
"""A name is either refused or compiles, and an algorithm's name stays text."""

import re
import shlex

import pytest
from every_core import CORES
from hdl import lint
from installed import require
from lock_step import run_ghdl, run_icarus

from hashfab.golden import CrcAlgorithm
from hashfab.golden.bloom_parameters import BloomParameters
from hashfab.golden.errors import InputError
from hashfab.rtl import BloomUnit, CrcEngine, CrcStep, to_verilog, to_vhdl
from hashfab.rtl.export import export


@pytest.fixture(autouse=True)
def _simulators():
    require("iverilog")
    require("ghdl")


def require_compiling(exported):
    assert exported.text.isascii()
    assert max(map(len, exported.text.splitlines())) <= 160
    if exported.language == "verilog":
        assert run_icarus(exported.text, "2012") == ""
        lint(exported.text)
    else:
        run_ghdl(exported.text, "08", exported.name, "--stop-time=1ns")


@pytest.mark.parametrize(
    ("write", "name", "message"),
    [
        (to_verilog, "9lives", "not an identifier"),
        (to_verilog, "a b", "not an identifier"),
        (to_verilog, "crc\n", "not an identifier"),
        (to_verilog, "prüfer", "not an identifier"),
        (to_verilog, "", "not an identifier"),
        (to_verilog, 32, "not an identifier"),
        (to_verilog, "x" * 120, "at most 119 characters"),
        (to_verilog, "wire", "a reserved word in verilog"),
        (to_verilog, "logic", "a reserved word in verilog"),
        (to_verilog, "bool", "a reserved word in verilog"),
        (to_verilog, "wreal", "a reserved word in verilog"),
        (to_verilog, "data", "one of its ports"),
        (to_verilog, "unused", "a name inside the file"),
        (to_vhdl, "a__b", "not an identifier"),
        (to_vhdl, "_a", "not an identifier"),
        (to_vhdl, "Entity", "a reserved word in vhdl"),
        (to_vhdl, "inherit", "a reserved word in vhdl"),
        (to_vhdl, "Unsigned", "a reserved word in vhdl"),
        (to_vhdl, "CRCIN", "one of its ports"),
    ],
)
def test_refuses_a_bad_module_name(write, name, message):
    with pytest.raises(InputError, match=message):
        write(CrcStep("crc-32"), name=name)


@pytest.mark.parametrize("language", ["verilog", "vhdl"])
@pytest.mark.parametrize("name", ["state", "kept", "i", "WIDTH", "verilator_crc", "x" * 119])
def test_an_awkward_module_name_compiles(name, language):
    require_compiling(export(CrcEngine("crc-16-ansi"), language, name))


def test_a_module_may_have_the_name_of_a_memorys_loop_variable():
    parameters = BloomParameters(size=1024, hashes=1)
    name = re.search(r"genvar (\w+)", to_verilog(BloomUnit(parameters)))[1]
    require_compiling(export(BloomUnit(parameters), "verilog", name))


@pytest.mark.sweep
@pytest.mark.parametrize("language", ["verilog", "vhdl"])
def test_any_word_of_a_file_is_refused_as_its_name_or_compiles(language):
    make = CORES["crc match small"]
    code = re.sub(r"(//|--).*", "", export(make(), language).text)
    words = {
        re.sub(r"\d+", "", word): word for word in re.findall(r"(?<![\w'\"])[a-zA-Z]\w*", code)
    }
    accepted = 0
    for word in words.values():
        try:
            exported = export(make(), language, word)
        except InputError:
            continue
        require_compiling(exported)
        accepted += 1
    assert 0 < accepted < len(words)


@pytest.mark.parametrize("language", ["verilog", "vhdl"])
@pytest.mark.parametrize(
    "name",
    ["3GPP CRC", "Prüfsumme", "one\nendmodule\r*/ \\", "校验", "verilator " * 30],
    ids=["digit", "umlaut", "newline", "no ASCII", "long"],
)
def test_an_algorithms_name_stays_text(name, language, hashfab):
    algorithm = CrcAlgorithm(
        width=8, poly=0x9B, init=0, refin=False, refout=False, xorout=0, name=name
    )
    exported = export(CrcEngine(algorithm), language, "core" if len(name) > 100 else None)
    require_compiling(exported)
    command = re.search(r"(?s)Made by: +(.*?)\n\n", exported.text)[1]
    again = hashfab(*shlex.split(re.sub(r"\n(//|--) +", " ", command))[1:])
    assert (again.code, again.err) == (0, "")
    assert again.out.partition("\n\n")[2] == exported.text.partition("\n\n")[2]
