# amaranth: UnusedElaboratable=no
"""The exported VHDL is proved through `ghdl --synth`."""

import pytest
from installed import require

from hashfab.golden.catalogue import CRCS
from hashfab.golden.errors import InputError, MismatchError
from hashfab.rtl import CrcEngine, build_core, to_vhdl
from hashfab.sim import prove
from hashfab.sim.formal import _prove


@pytest.fixture(autouse=True)
def _ghdl():
    require("ghdl")


@pytest.mark.parametrize(
    ("algorithm", "options"),
    [
        ("crc-32", {"data_width": 64, "arch": "fast", "match": True, "resumable": True}),
        ("crc-82/darc", {"data_width": 24, "role": "step", "byte_order": "big"}),
        ("width=1 poly=1 init=1", {"data_width": 1}),
    ],
)
def test_a_core_is_proved(algorithm, options):
    assert prove(build_core(algorithm, **options), language="vhdl").subject == "the exported VHDL"


@pytest.mark.sweep
@pytest.mark.parametrize("number", range(0, len(CRCS), 11), ids=lambda n: CRCS[n].name)
def test_a_sample_of_the_catalogue_is_proved(number):
    options = {"match": number % 3 == 0, "resumable": number % 5 == 0}
    width, arch = (1, 5, 8, 16, 32, 24, 8)[number % 7], ("small", "fast")[number % 2]
    core = CrcEngine(CRCS[number], data_width=width, arch=arch, **options)
    assert prove(core, language="vhdl").claims


def test_a_fault_in_the_vhdl_alone_is_found(monkeypatch):
    monkeypatch.setattr(_prove, "to_vhdl", lambda core: to_vhdl(core).replace("data(3)", "data(4)"))
    with pytest.raises(MismatchError, match="the exported VHDL is wrong: on the message"):
        prove(CrcEngine("crc-16-ansi"), language="vhdl")


def test_the_command_says_what_read_the_vhdl(hashfab):
    outcome = hashfab("prove", "crc-5/usb", "--lang", "vhdl")
    assert (outcome.code, outcome.err) == (0, "")
    assert "read the VHDL as GHDL and Yosys do" in outcome.out


def test_an_unknown_language_is_refused():
    with pytest.raises(InputError, match="language must be verilog or vhdl"):
        prove(CrcEngine("crc-8"), language="chisel")
