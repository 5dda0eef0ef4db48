"""A link to the glossary shows its definition where it stands."""

import re

import pytest
from built_site import DESK, PHONE, ROOT, SITE

pytestmark = pytest.mark.browser

BALL = 'article a[href="glossary.html#ball"]'
BALL_MEANS = "is the set of vertices within"


def check_that_it_shows_whole(page, link):
    box = page.get_by_role("tooltip")
    assert BALL_MEANS in box.inner_text() and "See " not in box.inner_text()
    assert box.locator("mjx-container").count() > 0 and "\\(" not in box.inner_text()
    assert link.get_attribute("aria-describedby") == box.get_attribute("id")
    place, window = box.bounding_box(), page.viewport_size
    assert 0 <= place["x"] and place["x"] + place["width"] <= window["width"]
    assert 0 <= place["y"] and place["y"] + place["height"] <= window["height"]


def link_in_view(page, where="center"):
    link = page.locator(BALL).first
    link.evaluate("(e, block) => e.scrollIntoView({block, behavior: 'instant'})", where)
    return link


@pytest.mark.parametrize("where", ["center", "end"])
def test_on_hover_and_while_the_pointer_is_on_it(visit, where):
    page = visit("book/06_trees")
    link = link_in_view(page, where)
    link.hover()
    check_that_it_shows_whole(page, link)
    page.get_by_role("tooltip").hover()
    page.wait_for_timeout(400)  # longer than it lingers
    check_that_it_shows_whole(page, link)
    page.mouse.move(0, 0)
    page.locator("#definition").wait_for(state="hidden")
    link.click()
    page.wait_for_url("**/glossary.html#ball")


def test_on_focus_until_escape(visit):
    page = visit("book/06_trees")
    link = link_in_view(page)
    link.focus()
    check_that_it_shows_whole(page, link)
    page.keyboard.press("Escape")
    assert page.locator("#definition").is_hidden()
    page.keyboard.press("Enter")
    page.wait_for_url("**/glossary.html#ball")


def test_a_first_tap_shows_it_and_a_second_follows_the_link(visit):
    page = visit("book/06_trees", PHONE)
    link = link_in_view(page)
    link.tap()
    check_that_it_shows_whole(page, link)
    link.tap()
    page.wait_for_url("**/glossary.html#ball")


def test_from_a_disk_with_no_server(browser):
    with browser.new_page(viewport=DESK, offline=True) as page:
        page.goto((SITE / "book/06_trees.html").as_uri())
        page.evaluate("MathJax.startup.promise")
        link = link_in_view(page)
        link.hover()
        check_that_it_shows_whole(page, link)


def test_every_term_has_its_whole_definition(visit):
    shown = visit("book/intro").evaluate("DEFINITIONS")
    _, *entries = (ROOT / "book/glossary.md").read_text(encoding="utf-8").split("\n## ")
    assert len(shown) == len(entries)
    for entry, definition in zip(entries, shown.values(), strict=True):
        written = entry.partition("\n\n")[2].rpartition(" See [")[0]
        assert len(re.findall(r"\.(?: |$)", definition)) == len(re.findall(r"\.(?: |$)", written))
