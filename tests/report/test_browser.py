"""The report of a whole run, as a browser shows it.

The report is the committed one, or that which CI names. tests/paper/test_whole_run.py shows that the code writes it.
"""

import os
import re
import shutil
from pathlib import Path

import pytest

REPORT = Path(os.environ.get("VPTCHECK_REPORT", Path(__file__).parents[2] / "reports"))
CHROMIUM = os.environ.get("VPTCHECK_CHROMIUM") or next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
PHONE = {"width": 390, "height": 800}
UNDO_THE_CLICKS = """() => {
    document.querySelectorAll("input").forEach(input => input.checked = input.defaultChecked);
    document.querySelectorAll("details").forEach(details => details.open = false);
    location.hash = "";
    scrollTo(0, 0);
}"""

pytestmark = pytest.mark.xdist_group("report")


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        assert not os.environ.get("VPTCHECK_REQUIRE_BROWSER"), "Chromium is required here, and was not found"
        pytest.skip("the browser tests need Chromium: install it, or set VPTCHECK_CHROMIUM")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture(scope="module")
def opened(browser):
    """The page, and what has gone wrong in it. Loading takes seconds, so the tests share it."""
    page, problems = browser.new_page(viewport=PHONE), []
    address = (REPORT / "report.html").as_uri()
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("request", lambda r: None if r.url.startswith((address, "data:")) else problems.append(r.url))
    page.goto(address)
    return page, problems


@pytest.fixture
def page(opened):
    """The page as it was first shown."""
    page, problems = opened
    page.emulate_media(media="screen")
    page.set_viewport_size(PHONE)
    page.evaluate(UNDO_THE_CLICKS)
    yield page
    assert problems == []


def test_the_markdown_has_no_dead_link():
    text = (REPORT / "report.md").read_text("utf-8")
    anchors = {f"#{anchor}" for anchor in re.findall(r'<a id="([^"]+)"', text)}
    links = re.findall(r"(?<!\\)\]\(([^)]+)\)", text)
    assert len(links) > 100
    assert [link for link in links if link not in anchors and not (REPORT / link).is_file()] == []


def test_no_dead_link_and_no_broken_figure_or_formula(page):
    links = page.eval_on_selector_all("a", "links => links.map(link => link.getAttribute('href'))")
    ids = page.eval_on_selector_all("[id]", "nodes => nodes.map(node => '#' + node.id)")
    assert len(links) > 100
    assert set(links) <= set(ids)
    assert len(ids) == len(set(ids))
    widths = page.eval_on_selector_all("figure:has(figcaption) img", "images => images.map(i => i.naturalWidth)")
    assert len(widths) >= 20
    assert all(widths)
    formulas = page.locator("math").all_text_contents()
    assert len(formulas) > 50
    assert not [formula for formula in formulas if "\\" in formula]


@pytest.mark.parametrize(("width", "media"), [(390, "screen"), (1280, "screen"), (700, "print")])
def test_no_sideways_scrolling(page, width, media):
    page.set_viewport_size({"width": width, "height": 800})
    page.emulate_media(media=media)
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_the_filter_shows_one_verdict_and_links_still_lead_to_their_claim(page):
    everything = page.locator(".claim:visible").count()
    for verdict in ("confirmed", "corrected", "undecided", "refuted"):
        page.check(f"input[value={verdict}]")
        shown = page.locator(".claim:visible h4 .verdict").all_inner_texts()
        assert shown == [verdict] * page.locator(f".claim.paper.{verdict}").count() != []
    page.click(".change a[href='#stationary.error-law']")
    assert page.locator("[id='stationary.error-law']").is_visible()
    page.check("input[value=all]")
    assert page.locator(".claim:visible").count() == everything


def test_the_first_screen_holds_the_answer_and_the_first_change_is_the_misprinted_law(page):
    page.set_viewport_size({"width": 1280, "height": 900})
    leads = page.locator(".answer > strong").all_inner_texts()
    assert leads[1:] == ["What was asked.", "What is proved.", "What is only observed.", "What is open."]
    assert not re.search("[₀κγ]", page.locator(".answer").first.inner_text())
    assert page.locator(".answer").last.bounding_box()["y"] < 900
    assert "Eq. (49)" in page.locator(".change").first.inner_text()
    assert page.locator("#changes").bounding_box()["y"] < page.locator("#findings").bounding_box()["y"]


def test_every_change_is_marked_and_no_index_is_left_raw(page):
    changes = page.locator(".change").all()
    assert len(changes) == page.locator(".claim.paper:is(.corrected, .refuted)").count()
    assert all(change.locator("dd").last.locator("mark, .changed").count() for change in changes)
    text = page.locator("main").text_content()
    for statement in page.locator("dt:text-is('Proved') + dd > code").all_text_contents():  # shown as the kernel has it
        text = text.replace(statement, "", 1)
    assert re.findall(r".{0,20}[_^«].{0,20}", text) == []


def test_each_claim_is_told_in_the_open_and_its_details_are_folded_away(page):
    labels = page.eval_on_selector_all(
        ".claim",
        "claims => claims.map(claim => [...claim.querySelectorAll(':scope > dl > dt')].map(dt => dt.innerText))",
    )
    assert len(labels) > 100
    assert all({"Compared", "Result", "Verdict"} <= set(each) for each in labels)
    command = page.locator("[id='stationary.error-law'] details code")
    assert not command.is_visible()
    page.click("[id='stationary.error-law'] summary")
    assert command.is_visible()
