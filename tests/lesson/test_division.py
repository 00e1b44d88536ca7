"""Part 1: the drawn register against the simulated RTL, and what the message field accepts."""

import shlex
import zlib

from hashfab.golden import checksum, format_value, lookup
from hashfab.golden.crc import crc_of_bits, message_bits, reflect
from hashfab.lesson._circuits import CRCS
from hashfab.rtl import CrcEngine
from hashfab.sim.backends._bursts import Burst
from hashfab.sim.backends._players import core_player

# Presses a button again and again, and reads both drawings before each press.
STEP_THROUGH = """([button, times]) => Array.from({length: times}, () => {
  const read = (selector) => [...document.querySelectorAll(selector)].map(e => e.textContent);
  const drawn = [read("#lfsr .cell").join(""), ...read("[data-row=now]")];
  document.getElementById(button).click();
  return drawn;
})"""


def rtl_registers(name, bits):
    """The serial engine's register at each cycle: its output, with the last two steps undone."""
    crc = lookup(name)
    cycles = [Burst({"valid": 1, "data": bit}) for bit in bits]
    play = core_player(CrcEngine(crc, data_width=1))
    samples = play([Burst({"start": 1}, sample=False), *cycles, Burst({})])
    values = (sample["value"] ^ crc.xorout for sample in samples)
    return [f"{reflect(v, crc.width) if crc.refout else v:0{crc.width}b}" for v in values]


def enter(page, form, message):
    page.dispatch_event(f"#message-form [value={form}]", "click")
    page.fill("#message", message)


def final_value(page):
    page.dispatch_event("#to-end", "click")
    return page.text_content("#crc-value")


def test_every_register_state_is_the_rtls_forward_and_back(page):
    for label, name in CRCS.items():
        page.select_option("#division-crc", label)
        enter(page, "text", "Zé€")
        expected = [
            [state] * 2 for state in rtl_registers(name, message_bits(name, "Zé€".encode()))
        ]
        assert len(expected) == 49
        assert page.evaluate(STEP_THROUGH, ["forward", 49]) == expected, label
        assert page.evaluate(STEP_THROUGH, ["back", 49]) == expected[::-1], label


def test_final_values_are_the_golden_models(page):
    for label, name in CRCS.items():
        page.select_option("#division-crc", label)
        for message in "123456789", " ", "naïve 日本語 🙂", "x" * 64:
            enter(page, "text", message)
            assert final_value(page) == format_value(name, checksum(name, message.encode()))
        enter(page, "hex", "0xDE ad:00,ff")
        assert final_value(page) == format_value(name, checksum(name, b"\xde\xad\x00\xff"))
        enter(page, "bits", "0b0010 1")
        assert final_value(page) == format_value(name, crc_of_bits(name, [0, 0, 1, 0, 1]))


def test_the_paper_is_a_true_long_division(page):
    page.dispatch_event("#to-end", "click")
    quotient, message, zeros, remainder = (
        page.text_content(f"[data-row={row}]") for row in ("quotient", "message", "zeros", "now")
    )
    subtracted = page.locator("[data-row=subtracted]").all_text_contents()
    assert subtracted == ["1011" if digit == "1" else "0000" for digit in quotient]
    rest = int(message + zeros, 2)
    for place, row in enumerate(reversed(subtracted)):
        rest ^= int(row, 2) << place
    assert (message, zeros, f"{rest:03b}") == ("1101011", "000", remainder)


def test_the_waveform_shows_the_states_that_are_stepped_through(page):
    states = [cells for cells, _ in page.evaluate(STEP_THROUGH, ["forward", 8])]
    assert f"value: {' '.join(states)}" in page.get_attribute("#serial-waveform svg", "aria-label")


def test_the_command_gives_the_same_value(page, hashfab, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for label, form, message in ("3-bit CRC", "bits", "11010"), ("CRC-16-ANSI", "text", "'é\" $x"):
        page.select_option("#division-crc", label)
        enter(page, form, message)
        _, *arguments = shlex.split(page.text_content("#division-command"))
        assert hashfab(*arguments).out.split()[0] == final_value(page)


def test_a_bad_message_gets_a_note_and_the_page_goes_on(page):
    page.select_option("#division-crc", "CRC-32-IEEE")
    for form, message, note in [
        ("text", "", "empty"),
        ("bits", " _ ", "empty"),
        ("text", "é" * 33, "528 bits"),
        ("bits", "1" * 513, "513 bits"),
        ("text", "x" * 200_000, "1600000 bits"),
        ("bits", "10201", "“2” is not a bit"),
        ("hex", "ab🙂", "“🙂” is not a hex digit"),
        ("hex", "1 2", "two hex digits"),
    ]:
        enter(page, form, "10110100")
        before = final_value(page)
        assert page.text_content("#message-note") == ""
        page.fill("#message", message)
        assert note in page.text_content("#message-note")
        assert page.get_attribute("#message", "aria-invalid") == "true"
        page.dispatch_event("#back", "click")
        assert final_value(page) == before


def test_half_a_character_is_refused(page):
    enter(page, "text", "a")
    page.eval_on_selector("#message", r"field => { field.value = '\ud83d' }")
    page.dispatch_event("#message", "input")
    assert "half of a character" in page.text_content("#message-note")


def test_markup_stays_text(page):
    markup = "<img src=x onerror=alert(1)></script>&amp;"
    page.select_option("#division-crc", "CRC-32-IEEE")
    enter(page, "bits", markup)
    assert "“<” is not a bit" in page.text_content("#message-note")
    enter(page, "text", markup)
    assert final_value(page) == f"{zlib.crc32(markup.encode()):08x}"
    assert page.locator("img").count() == 0


def test_play_runs_to_the_end_and_can_be_paused(page):
    page.evaluate("""() => {
      window.setInterval = (action) => { window.tick = action; return 1; };
      window.clearInterval = () => { window.tick = null; };
    }""")
    for ticks, clock, button in (2, 2, "Pause"), (3, 2, "Play"), (9, 7, "Play"), (1, 1, "Pause"):
        page.dispatch_event("#play", "click")
        page.evaluate("ticks => { while (ticks--) window.tick?.(); }", ticks)
        assert (page.input_value("#clock"), page.text_content("#play")) == (str(clock), button)
