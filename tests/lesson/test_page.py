"""The page as a whole: its command, the keyboard and small screens."""

import pytest

from hashfab.golden.errors import InputError
from hashfab.lesson import lesson_html
from hashfab.lesson.results import load_results


def test_the_command_writes_the_page(hashfab, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert (tmp_path / "lesson.html").as_uri() in hashfab("lesson").err
    assert hashfab("lesson", "-o", "new folder/é.html").code == 0
    written = {path.read_text(encoding="utf-8") for path in tmp_path.rglob("*") if path.is_file()}
    assert written == {lesson_html()} == {hashfab("lesson", "-o", "-").out}


def test_a_path_that_cannot_be_written_is_refused(refused, tmp_path):
    assert "is a folder" in refused("lesson", "-o", tmp_path)
    (tmp_path / "file").touch()
    assert "cannot write" in refused("lesson", "-o", tmp_path / "file" / "lesson.html")


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "cannot read"), ("{", "not JSON"), ('{"format": 2}', "format 2")]
)
def test_a_bad_results_file_is_named_with_its_cure(tmp_path, content, cause):
    if content:
        (tmp_path / "results.json").write_text(content)
    with pytest.raises(InputError, match=f"{cause}.*make bench"):
        load_results(tmp_path / "results.json")


def test_the_keyboard_reaches_every_control(page):
    controls = "a, button:not([tabindex='-1']), select, input:not([type=radio]), input:checked"
    count = page.eval_on_selector_all(
        controls,
        """all => {
          window.unvisited = new Set(all);
          addEventListener("focusin", (event) => unvisited.delete(event.target));
          return all.length;
        }""",
    )
    for _ in range(count):
        page.keyboard.press("Tab")
    assert count > 30
    assert page.evaluate("unvisited.size") == 0


def test_the_keyboard_steps_and_flips(page):
    page.focus("#forward")
    for key in ["Enter"] * 9 + ["Shift+Tab", "Space"]:
        page.keyboard.press(key)
    assert page.text_content("#clock-label") == "Clock 6 of 7"
    page.focus("#mend")
    for key in "Tab", "ArrowUp", "ArrowRight", "ArrowDown", "Space":
        page.keyboard.press(key)
    assert page.get_attribute("#frame [aria-pressed=true]", "aria-label") == "byte 1, bit 1"


def test_nothing_is_wider_than_a_phone(page):
    page.set_viewport_size({"width": 360, "height": 740})
    page.fill("#message", "1" * 512)
    page.fill("#word", "6")
    for menu in "#division-crc", "#matrix-crc":
        page.select_option(menu, "CRC-32-IEEE")
    for view in "shared", "basis", "plain":
        page.dispatch_event(f"[value={view}]", "click")
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
