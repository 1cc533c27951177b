"""The page in headless Chromium. These skip where there is none."""

import json
import shutil

import pytest

from dfa.report.cells import odds
from tests.report.crowded import HOSTILE

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH")]

OUTSIDE = """() => [...document.querySelectorAll('.part:not([hidden]) :is(table, svg, svg text)')].filter((node) => {
    const own = node.getBoundingClientRect(), frame = node.parentElement.closest('svg, .part').getBoundingClientRect();
    const shown = own.width && getComputedStyle(node).opacity !== '0';
    return shown && (own.left < frame.left - 2 || own.right > frame.right + 2 || own.bottom > frame.bottom + 2);
}).map((node) => node.textContent.slice(0, 60))"""


@pytest.fixture
def opened():
    """Opens a run's page. A console message, an error or a request for anything else fails the test."""
    from playwright.sync_api import sync_playwright

    trouble = []
    with sync_playwright() as playwright:
        quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=quiet)

        def open_page(folder, width=1100):
            page, url = browser.new_page(viewport={"width": width, "height": 900}), (folder / "report.html").as_uri()
            page.on("console", lambda message: trouble.append(message.text))
            page.on("pageerror", lambda error: trouble.append(str(error)))
            page.on("dialog", lambda dialog: trouble.append(dialog.message))
            page.on("request", lambda request: request.url == url or trouble.append(request.url))
            page.goto(url)
            return settled(page)

        yield open_page
        browser.close()
    assert trouble == []


def settled(page):
    page.wait_for_selector("body[data-ready=yes]")
    return page


def chart(page, title):
    return page.locator("figure:visible", has=page.get_by_role("heading", name=title, exact=True)).locator("svg")


def test_the_controls_pick_strategy_and_year_and_move_the_capital(opened, demo_run):
    page, strategies = opened(demo_run), json.loads((demo_run / "summary.json").read_text())["strategies"]
    assert page.locator(".part:visible .chart").count() == page.locator(".part:visible .chart svg").count() > 10
    assert odds(strategies["current"]["ruin"]["by_year"][3]) in page.inner_text("#chance")

    page.select_option("#strategy", "gross")
    page.select_option("#year", "1")
    assert chart(settled(page), "Net worth over time: gross").count() == 1
    assert (
        chart(page, "Net worth over time: current").count()
        == chart(page, "Where net worth may end year 3").count()
        == 0
    )
    assert "end of year 1 (GBP million)" in chart(page, "Where net worth may end year 1").text_content()

    curve, grid = chart(page, "Ruin by year 1 against opening capital"), strategies["gross"]["ruin_against_capital"]
    positions = []
    for stop in (1, 3, 5):
        page.fill("#capital", str(stop))
        assert f"is {odds(grid['by_year']['1'][stop])}. The tolerance is breached." in settled(page).inner_text(
            "#chance"
        )
        positions.append(curve.locator("line[stroke-width='2']").bounding_box()["x"])
    assert positions[2] - positions[1] == pytest.approx(positions[1] - positions[0], abs=1)
    assert positions[1] > positions[0] + 10


@pytest.mark.parametrize("width", [360, 1100])
def test_names_are_shown_as_typed_and_nothing_lies_outside_its_frame(opened, hostile_run, width):
    page = opened(hostile_run, width)
    assert HOSTILE[0] in page.title()
    for position in (0, 1):
        page.select_option("#strategy", index=position)
        drawn = "\n".join(settled(page).locator(".part:visible svg").all_text_contents())
        assert [name for name in HOSTILE if name not in drawn or name not in page.inner_text("body")] == []
        assert page.evaluate(OUTSIDE) == []
        assert page.evaluate("document.documentElement.scrollWidth") <= width
