"""Part 3: the chart shows the results file, whatever is in it."""

from hashfab.lesson import lesson_html
from hashfab.lesson._page import page_for
from hashfab.lesson.results import load_results

READ_BARS = """rows => rows.map(row => [
  row.querySelector("th[scope=row]")?.textContent ?? row.cells[0].textContent,
  (row.querySelector("b") ?? row.querySelector("td")).textContent,
])"""


def made_up(name, device="ecp5", **figures):
    algorithm, _, width = name.split("/")
    about = {"name": name, "algorithm": algorithm, "data_width": int(width), "device": device}
    return about | figures


def built(name, scale, device="ecp5"):
    return made_up(name, device, luts=scale, flip_flops=1, fmax_mhz=10.1 * scale, gbps=scale / 2)


def bars(page, *choices):
    for choice in choices:
        page.dispatch_event(f"#carries [value={choice}]", "click")
    return dict(page.eval_on_selector_all("#costs tr", READ_BARS))


def test_rows_may_be_absent_or_failed_and_their_text_stays_text(visit):
    markup = "</script><img src=x>"
    hardware = [
        built("crc-32/fast-engine/64", 4),
        built("crc-32/fast-engine/8", 1),
        built("crc-32/fast-engine/8", 3, "ice40"),
        built("crc-32/fast-stream/8", 9),
        built("crc-32/crcgen/8", 2),
        made_up("crc-32/crcgen/512", failed=markup),
        made_up("adler-32/textbook/8", failed="out of time"),
    ]
    software = [{"algorithm": "fnv1a-32", "implementation": markup, "gbps": 7.5}]
    setting = {"cpu": markup, "tools": {"nextpnr-ice40": "1.2.3"}}
    page = visit(page_for({"hardware": hardware, "software": software, **setting}))
    assert bars(page) == {
        "plain matrix (crcgen), 8 bits": "20",
        "hashfab fast, 8 bits": "10",
        "Fletcher-32": "not measured",
        "textbook loop, 8 bits": "did not build",
        "FNV-1a": "not measured",
    }
    longer, shorter = (bar.bounding_box()["width"] for bar in page.locator(".bar").all())
    assert abs(longer - 2 * shorter) < 1
    assert bars(page, "gbps", "widest") == {
        "plain matrix (crcgen), 512 bits": "did not build",
        "plain matrix (crcgen), 8 bits": "1.0",
        "hashfab fast, 64 bits": "2.0",
        "Fletcher-32": "not measured",
        "textbook loop, 8 bits": "did not build",
        f"CPU: {markup}": "7.5",
    }
    assert bars(page, "luts", "ice40")["hashfab fast, 8 bits"] == "3"
    assert markup in page.text_content("#cost-setting")
    assert "with nextpnr-ice40 1.2.3. " in page.text_content("#cost-setting")


def test_the_real_page_shows_the_real_results(visit):
    rows = {(row["name"], row["device"]): row for row in load_results()["hardware"]}
    page = visit(lesson_html())
    for device in "ice40", "ecp5":
        bars(page, "luts", device)
        shown = page.locator("#costs tbody").first.locator("b").all_text_contents()
        designs = "crcgen", "small-engine", "fast-engine"
        assert shown == [str(rows[f"crc-32/{name}/8", device]["luts"]) for name in designs]


def test_a_carry_crosses_the_trailing_ones(page):
    for ones in 0, 6, 15:
        page.fill("#ones", str(ones))
        before, _, _, _, after = page.get_attribute("#add-sum svg", "aria-label").split()
        assert before.endswith("0" + "1" * ones)
        assert int(after, 2) == int(before, 2) + 1
        assert f"Adding changes {ones + 1} bit" in page.text_content("#ripple")
