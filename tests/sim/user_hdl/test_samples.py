"""The cores in the public test data, each like one that people have published."""

import re
import runpy

import pytest
from installed import require
from user_cores import followed

from hashfab.sim import VerificationError

pytestmark = pytest.mark.sweep

# The options that each must end up with. One that changes what a core means is never assumed.
SAMPLES = {
    "append_padded.v": "",
    "asserts_input.v": "",
    "async_clear.v": "",
    "camel_case.vhd": "",
    "check_drops.v": "--drop 2048",
    "falling_edge.v": "",
    "function_only.v": "",
    "keep_and_strb.v": "",
    "named_library.vhd": "",
    "raw_register.v": "--raw-register left",
    "serial_result.v": "--port value=crc --serial-result",
    "shift_when_idle.v": "--tie en=1",
    "swapped_result.v": "--swap-trailer",
    "two_modules.v": "",
    "vector_generic.vhd": '--parameter "Poly=16\'h1021"',
}
ONE_BIT_CHANGED = {"1021": "1023", "8'h07": "8'h0f", "(x << 5)": "(x << 5) ^ (x << 1)"}


@pytest.fixture
def sample(vectors, here):
    """Copy a sample, with a wrong polynomial if asked, and return its algorithm."""

    def copy(name, *, wrong=False):
        require("ghdl" if name.endswith(".vhd") else "iverilog")
        text = (vectors / "user_cores" / name).read_text()
        for old, new in ONE_BIT_CHANGED.items() if wrong else ():
            text = text.replace(old, new)
        (here / name).write_text(text)
        return re.search(r"Algorithm: ([\w/-]+)", text)[1]

    return copy


@pytest.mark.parametrize(("name", "options"), SAMPLES.items())
def test_it_passes_at_once_or_as_advised(hashfab, sample, name, options):
    algorithm = sample(name)
    *refusals, last = followed(hashfab, algorithm, name)
    assert last.code == 0
    advised = [(outcome.out or outcome.err).splitlines()[-1] for outcome in refusals]
    assert advised == [f"Try: hashfab verify {algorithm} {name} {options}"] * bool(options)


@pytest.mark.parametrize("name", [*SAMPLES, "valid_waits.v"])
def test_with_a_wrong_polynomial_it_never_passes(hashfab, sample, name):
    given = ["--parameter", "Poly=16'h1023"] * (name == "vector_generic.vhd")
    codes = [outcome.code for outcome in followed(hashfab, sample(name, wrong=True), name, *given)]
    assert 0 not in codes
    assert codes[-1] == 1 or name == "check_drops.v"  # which then drops every packet


def test_a_valid_that_waits_for_ready(hashfab, sample):
    [outcome] = followed(hashfab, sample("valid_waits.v"), "valid_waits.v")
    assert outcome.code == 1
    assert "Cause:    m_axis_tvalid waits for m_axis_tready" in outcome.out


def test_the_wrong_name_blames_neither_latency_nor_reset(hashfab, sample):
    sample("shift_when_idle.v")
    [outcome] = followed(hashfab, "kermit", "shift_when_idle.v")
    assert "latency 1," in outcome.out
    assert "this is CRC-16/XMODEM" in outcome.out


def test_a_renamed_domain(hashfab_verify, sample):
    sample("renamed_domain.py")
    runpy.run_path("renamed_domain.py")["test_verify"](hashfab_verify)
    sample("renamed_domain.py", wrong=True)
    with pytest.raises(VerificationError):
        runpy.run_path("renamed_domain.py")["test_verify"](hashfab_verify)
