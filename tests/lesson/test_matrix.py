"""Part 2: the matrices and gates that are drawn must compute the CRC."""

import re
import shlex
import zlib
from random import Random

import pytest

from hashfab.golden import lookup
from hashfab.golden.crc import reflect, shift_bit
from hashfab.lesson._circuits import circuits


def shifted(crc, state, word, bits):
    """By the serial definition, in the step core's bit order."""
    register = reflect(state, crc.width) if crc.refin else state
    for place in range(bits)[:: 1 if crc.refin else -1]:
        register = shift_bit(crc, register, word >> place & 1)
    return reflect(register, crc.width) if crc.refin else register


def times(rows, vector):
    return sum((sum(vector >> term & 1 for term in row) & 1) << at for at, row in enumerate(rows))


@pytest.mark.parametrize("index", range(5))
def test_all_three_views_are_the_serial_lfsr(index):
    offered, random = circuits()[index], Random(index)
    crc = lookup(offered["name"])
    for word in offered["words"] * 20:
        bits = word["bits"]
        stored, data = random.getrandbits(crc.width), random.getrandbits(bits)
        state = times(word["back"], stored)
        expected, signals = shifted(crc, state, data, bits), data << crc.width | state
        assert times(word["rows"], signals) == expected

        for at, gate in enumerate(word["gates"], crc.width + bits):
            assert 2 <= len(gate) <= 4
            signals |= times([gate], signals) << at
        assert times([[output] for output in word["outputs"]], signals) == expected

        stored = times(word["loop"], stored) ^ times(word["into"], data)
        assert times(word["back"], stored) == expected
        assert max(map(len, word["loop"])) <= 2


def expanded(equations):
    """The inputs that are left in "out3 = g8 = g1 ⊕ g2, g1 = ..." once every gate is put in."""
    sums = dict(re.findall(r"(g\d+)\s=\s(\w+(?:\s⊕\s\w+)*)", equations))

    def inputs(name):
        found = set() if name in sums else {name}
        for term in re.findall(r"\w+", sums.get(name, "")):
            found ^= inputs(term)
        return found

    return inputs(equations.split()[2])


def test_a_picked_bit_shows_its_inputs_with_and_without_sharing(page):
    crc = lookup("crc-32")
    inputs = {f"s{at}" for at in range(32) if shifted(crc, 1 << at, 0, 64) >> 9 & 1}
    inputs |= {f"d{at}" for at in range(64) if shifted(crc, 0, 1 << at, 64) >> 9 & 1}
    page.select_option("#matrix-crc", "CRC-32-IEEE")
    page.fill("#word", "6")
    page.click("[data-output='9']")
    assert page.text_content("#equation").startswith("out9 = ")
    assert set(re.findall(r"[sd]\d+", page.text_content("#equation"))) == inputs
    page.check("[value=shared]")
    assert expanded(page.text_content("#equation")) == inputs
    page.select_option("#matrix-crc", "3-bit CRC")
    assert page.text_content("#equation").startswith("out2 = ")


def test_every_setting_draws(page):
    drawn = page.evaluate("""() => DATA.crcs.flatMap((crc, index) => crc.words.flatMap((_, word) =>
      [...document.getElementsByName("view")].map((view) => {
        [byId("matrix-crc").selectedIndex, byId("word").value] = [index, word];
        view.click();
        byId("word").dispatchEvent(new Event("input"));
        return !/NaN|undefined|Infinity/.test(byId("matrix").innerHTML);
      })))""")
    assert drawn == [True] * 5 * 7 * 3


def test_the_commands_export_cores(page, hashfab):
    page.fill("#word", "4")
    for view, port in ("basis", "clk"), ("plain", "crcOut"):
        page.dispatch_event(f"[value={view}]", "click")
        outcome = hashfab(*shlex.split(page.text_content("#matrix-command"))[1:])
        assert outcome.code == 0
        assert port in outcome.out


def test_both_waveforms_end_in_zlibs_crc(page):
    message, latency = (page.text_content(id_) for id_ in ("#parallel-message", "#fast-latency"))
    label = page.get_attribute("#parallel-waveform svg", "aria-label")
    for core, cycles in ("small", 1), ("fast", int(latency)):
        values = re.search(f"{core}: ([^.]+)", label)[1].split()
        assert values.index(f"{zlib.crc32(message.encode()):08x}") == 1 + cycles
