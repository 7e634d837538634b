"""Drives a page in headless Chromium: drive.py report|layout|viewer|rivals PAGE HOSTILE_TEXT."""

import csv
import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

CUT_TABLES = """() => [...document.querySelectorAll("table")]
  .filter(({ parentElement: box }) => box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight)
  .map((table) => table.closest("figure").id)"""


def check_report(page, hostile):
    assert page.inner_text("h1") == hostile
    assert page.locator("img").count() == 0 and page.locator("svg").count() > 5
    assert page.locator("#table-overview").bounding_box()["y"] < 600, "the overview is not on the first screen"
    assert page.evaluate("document.documentElement.scrollHeight") < 2400, "the report is not folded"
    table = page.locator("[id^=table-leaderboard] table").first
    assert not table.is_visible()
    page.get_by_role("link", name="Leaderboard").click()
    page.get_by_role("link", name="Where the detectors make mistakes").click()
    part = page.locator("details.part:has(pre):visible").first
    assert not part.locator("pre").first.is_visible()
    part.locator("summary").click()
    assert part.locator("pre").first.inner_text().startswith("qrsbench inspect")

    def click(heading):
        headings = table.locator("th").all_inner_texts()
        table.locator("th").nth(headings.index(heading)).click()
        return table.locator(f"td:nth-child({headings.index(heading) + 1})").all_inner_texts()

    ascending = [int(cell) for cell in click("FP")]
    assert ascending == sorted(ascending) and ascending[0] < ascending[-1]
    assert [int(cell) for cell in click("FP")] == ascending[::-1]
    assert click("Detector") == ["Chen, tuned", "Martínez, tuned", "robust"]


def check_layout(page, _hostile):
    page.evaluate("document.querySelectorAll('details').forEach((fold) => { fold.open = true; })")
    assert page.locator("table").count() > 50
    # The narrowest window has lost 15 pixels to a scroll bar, which a headless browser does not draw.
    for width in [1185, 1200, 1600, 1920]:
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(CUT_TABLES) == [], f"at {width} px"
        assert page.evaluate("document.documentElement.scrollWidth") <= width

    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375, "the page scrolls sideways on a phone"
    curves = page.locator("#figure-noise-white-synthetic svg:visible")
    assert curves.bounding_box()["width"] <= 375
    assert curves.locator("text").first.bounding_box()["height"] >= 10, "a figure cannot be read on a phone"


def check_viewer(page, hostile):
    def shown():
        start, _, end, _ = page.inner_text("#range").split()
        return float(start), float(end)

    def picture():
        page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        return page.locator("canvas").first.evaluate("(canvas) => canvas.toDataURL()")

    def saved(button):
        with page.expect_download() as download:
            button.click()
        return Path(download.value.path())

    def table(button):
        return list(csv.DictReader(saved(page.locator(button)).read_text().splitlines()))

    before = picture()
    page.click("#zoom-in")
    assert shown() == (2.5, 7.5) and picture() != before
    box = page.locator("canvas").first.bounding_box()
    page.mouse.move(box["x"] + 600, box["y"] + 100)
    page.mouse.down()
    page.mouse.move(box["x"] + 300, box["y"] + 100)
    page.mouse.up()
    assert shown()[0] > 3.5
    page.click("#zoom-all")
    assert shown() == (0, 120)
    assert saved(page.locator(".plot button").first).read_bytes().startswith(b"\x89PNG")
    stages = table("#save-view")
    assert len(stages) == 43200 and f"360 Hz: {hostile}" in stages[0] and float(stages[99]["250 Hz: scale 3"])

    for tab in ["Spectra", "Filters", "Intervals", "Tables"]:
        page.get_by_role("tab", name=tab).click()
        assert len(table("#save-view")) > 100, tab
    everything = table("#save-all")
    for kind in ["false", "missed"]:
        times = [float(row["reference: time_s"]) for row in everything if row["reference: error"] == kind]
        page.get_by_role("tab", name="Stages").click()
        page.click("#zoom-all")
        for time in times[:3] + times[:1] * (len(times) < 3):
            page.click(f"#next-{kind}")
            assert abs(sum(shown()) / 2 - min(max(time, 5), 115)) < 0.02, (kind, time, shown())
        assert times, f"no {kind} beats to jump to"


def check_rivals(page, _hostile):
    # The second detector is the reference itself, so the two disagree where the first one errs.
    errors = [sample / 360 for sample in page.evaluate("[...DATA.reference.false, ...DATA.reference.missed]")]
    assert page.locator("canvas[aria-label=detectors]").is_visible() and len(errors) > 3
    places = []
    for _ in range(3):
        page.keyboard.press("d")
        places.append(page.evaluate("visited.time"))
        assert min(abs(places[-1] - time) for time in errors) < 0.2
    page.click("#previous-disagreement")
    assert places == sorted(set(places)) and page.evaluate("visited.time") == places[1]
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 375, "the page scrolls sideways on a phone"


def main(what, path, hostile):
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)
        page = browser.new_page(viewport={"width": 1200, "height": 800})
        address, faults = Path(path).as_uri(), []
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: faults.append(dialog.message))
        page.on("request", lambda request: request.url == address or faults.append(request.url))
        page.goto(address)
        assert not faults, faults
        checks = {"report": check_report, "layout": check_layout, "viewer": check_viewer, "rivals": check_rivals}
        checks[what](page, hostile)
        assert not faults, faults
        print("checked", what)


if __name__ == "__main__":
    main(*sys.argv[1:])
