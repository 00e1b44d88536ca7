"""The built site in Chromium. Any console message, or request to another host, fails a test."""

import shlex
import shutil
import zlib
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

pytestmark = pytest.mark.site
SITE = Path(__file__).parents[2] / "build" / "site"
TIMEOUT_MS = 120_000
expect.set_options(timeout=TIMEOUT_MS)


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def address():
    """The site is served from a sub-folder, as a file host might."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=SITE.parent)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/site/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        program = shutil.which("chromium") or pytest.fail("chromium is not installed")
        yield playwright.chromium.launch(executable_path=program, args=["--disable-gpu"])


@pytest.fixture
def page(browser, address):
    faults = []
    context = browser.new_context(
        base_url=address, permissions=["clipboard-read", "clipboard-write"]
    )
    context.set_default_timeout(TIMEOUT_MS)
    context.on("console", lambda message: faults.append(message.text))
    context.on("weberror", lambda error: faults.append(error.error))
    context.on("request", lambda sent: sent.url.startswith(address) or faults.append(sent.url))
    yield context.new_page()
    context.close()
    assert faults == []


def settled(page):
    expect(page.locator("#result")).to_have_attribute("aria-busy", "false")
    return page


def generator(page, query="algorithm=crc-32"):
    page.goto(f"generator.html?{query}")
    return settled(page)


def change(page, query):
    """As the Back button would, which spares loading Python again."""
    page.evaluate("query => history.pushState(null, '', query)", f"?{query}")
    page.evaluate("dispatchEvent(new PopStateEvent('popstate'))")
    return settled(page)


def until_command_has(page, words):
    expect(page.locator("#command")).to_contain_text(words)
    return settled(page)


def run_shown_command(page, hashfab):
    _, *arguments = shlex.split(page.text_content("#command"))
    assert hashfab(*arguments).code == 0
    return Path(arguments[-1])


def arguments_for(query):
    (_, algorithm), *options = parse_qsl(query)
    return [algorithm, *(f"--{key}" + f"={value}" * (value != "on") for key, value in options)]


CORES = [
    "algorithm=crc-32&role=step&data-width=32",
    "algorithm=crc-5/usb&data-width=11&match=on&reset-active=low&reset-async=on",
    "algorithm=crc-32&data-width=64&arch=fast&lut-size=6",
    "algorithm=crc-32&role=append&data-width=64&arch=fast",
    "algorithm=crc-32&role=append&data-width=32&pad=68&skip=8&mask=9:ff&mask=12:0f",
    "algorithm=modbus&role=check&data-width=16&drop=256&id-width=3&name=rx_crc",
    urlencode({"algorithm": "width=24 poly=0x864cfb init=0x123", "role": "stream"}),
    "algorithm=adler-32&role=stream&data-width=32&arch=fast",
    "algorithm=fnv1a-32&data-width=16&arch=fast",
    "algorithm=internet&role=stream&data-width=64&byte-order=big",
    "algorithm=bloom&items=1000&error-rate=0.001&reset-active=low",
]


def test_the_hdl_is_the_commands_byte_for_byte(page, hashfab, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    generator(page)
    for query in (f"{core}&lang={lang}" for core in CORES for lang in ("verilog", "vhdl")):
        hdl = change(page, query).text_content("#hdl")
        assert hdl == hashfab("export", *arguments_for(query)).out, query
        assert hdl == run_shown_command(page, hashfab).read_text(), query


@pytest.mark.parametrize("lang", ["verilog", "vhdl"])
def test_copy_and_download_give_the_core_and_its_bench(page, hashfab, tmp_path, monkeypatch, lang):
    monkeypatch.chdir(tmp_path)
    generator(page, f"algorithm=crc-32&role=check&lang={lang}")
    expect(page.locator("#facts")).to_contain_text("0xcbf43926")
    expect(page.locator("#facts")).to_contain_text("Latency")
    expect(page.locator("#ports")).to_contain_text("m_axis_tuser")
    for choice in "Core", "Test bench":
        page.get_by_label(choice, exact=True).check()
        with page.expect_download() as download:
            page.click("#download")
        written = run_shown_command(page, hashfab)
        assert download.value.suggested_filename == written.name
        assert download.value.path().read_bytes() == written.read_bytes()
        page.click("#copy")
        expect(page.locator("#copy")).to_have_text("Copied")
        assert page.evaluate("navigator.clipboard.readText()") == written.read_text()


def test_the_form_works_by_keyboard_and_the_url_keeps_it(page):
    generator(page).focus("#algorithm")
    page.keyboard.press("Control+A")
    page.keyboard.type("modbus")
    for target, keys in ("#option-data-width", "16"), ("#option-role", "c"):
        for _ in range(10):
            page.keyboard.press("Tab")
            if page.locator(f"{target}:focus").count():
                break
        page.keyboard.type(keys)
    hdl = until_command_has(page, "modbus --data-width 16 --role check").text_content("#hdl")
    assert urlsplit(page.url).query == "algorithm=modbus&data-width=16&role=check"
    page.reload()
    assert settled(page).text_content("#hdl") == hdl


def test_parameters_follow_a_name_and_make_a_line(page):
    generator(page, "algorithm=modbus").click("#parameters summary")
    assert page.input_value("[data-parameter=poly]") == "0x8005"
    page.fill("[data-parameter=init]", "0")
    until_command_has(page, "poly=0x8005 init=0 ")
    expect(page.locator("#facts")).to_contain_text("0xbb3d")  # the check value of CRC-16/ARC


def test_bad_input_gets_the_commands_message_beside_its_field(page, refused):
    generator(page)
    for query, field in [
        ("algorithm=crc-33&data-width=16", "algorithm"),
        ("algorithm=crc-32&role=stream&data-width=0", "option-data-width"),
        ("algorithm=crc-32&data-width=x", "option-data-width"),
        ("algorithm=crc-32&role=append&pad=-1", "option-pad"),
        ("algorithm=crc-32&arch=tiny", "option-arch"),
        ("algorithm=crc-32&name=module", "option-name"),
    ]:
        shown = change(page, query).locator(f"#{field}-message")
        message = refused("export", *arguments_for(query))
        # Whether argparse quotes the choices depends on the Python.
        assert f"hashfab: {shown.text_content()}\n".replace("'", "") == message.replace("'", "")
        assert shown.is_visible()
        assert page.locator("#made").is_hidden()
    assert change(page, "algorithm=crc-32").locator("[aria-invalid=true]").count() == 0


def test_what_is_typed_or_in_the_url_stays_text(page):
    markup = "<img src=x id=planted>'\"); import os #"
    generator(page, urlencode({"algorithm": markup, "arch": markup, "name": markup}))
    assert shlex.split(page.text_content("#command"))[2] == markup
    for field in "bytes", "frames":
        page.fill(f"#{field}", markup)
    page.get_by_role("button", name="Identify").click()
    for field in "bytes", "frames":
        expect(page.locator(f"#{field}")).to_have_attribute("aria-invalid", "true")
    assert page.locator("#planted").count() == 0
    assert "--help" in change(page, "algorithm=--help").text_content("#algorithm-message")


def test_a_job_under_way_shows_progress_and_can_be_stopped(page):
    page.goto("generator.html?algorithm=crc-32&role=check&arch=fast&data-width=2048")
    expect(page.locator("#status")).to_have_text("Making the core")
    expect(page.locator("#progress")).to_be_visible()
    page.click("#stop")
    expect(page.locator("#refused")).to_have_text("Stopped.")
    assert "module " in change(page, "algorithm=modbus").text_content("#hdl")


def test_the_checksum_of_a_pasted_dump(page):
    generator(page).fill("#bytes", "0000  31 32 33 34 35 36 37 38  12345678\n0008  39  9")
    expect(page.locator("#sum")).to_have_text(f"{zlib.crc32(b'123456789'):#010x}")
    expect(page.locator("#bytes-message")).to_contain_text("9 bytes")


def test_identify_links_a_match_to_its_core(page):
    frames = "01 03 00 00 00 0a c5 cd\n01 03 7d 68 00 02 5d bb\n02 07 41 12"
    generator(page).fill("#frames", frames)
    page.get_by_role("button", name="Identify").click()
    page.locator("#identified a").first.click()
    until_command_has(page, "CRC-16/MODBUS --role check")
    expect(page.locator("#facts")).to_contain_text("0x4b37")


def test_search_finds_a_page_and_a_class(page):
    page.goto("search.html?q=BloomUnit")
    expect(page.locator("#search-results")).to_contain_text("hashfab.rtl.BloomUnit")
    expect(page.locator("#search-results")).to_contain_text("Bloom filter unit")


def test_timing_is_drawn(page):
    page.goto("docs/packets.html")
    assert page.locator(".waveform img").first.evaluate("image => image.naturalWidth") > 300


def test_every_page_loads_and_fits_a_phone(page):
    page.set_viewport_size({"width": 375, "height": 700})
    for path in sorted(SITE.rglob("*.html")):
        page.goto(path.relative_to(SITE).as_posix())
        if path.name == "generator.html":
            settled(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, path
