"""Open the built book in Chromium, as a reader would."""

import inspect
import re
import unicodedata
from urllib.parse import unquote, urlsplit

import pytest
from built_site import PAGES, PHONE, ROOT, SITE

import cascadebook as cb

pytestmark = pytest.mark.browser


PROSE = """() => {
    const article = document.querySelector('article').cloneNode(true);
    article.querySelectorAll('mjx-container, pre, code, script, style').forEach(e => e.remove());
    return article.textContent;
}"""
# Each formula or table that is cut off, and whether the page says that it scrolls.
CLIPPED = """() => [...document.querySelectorAll('article :is(mjx-container, table)')]
    .flatMap(shown => {
        let box = shown;
        const cuts = e => getComputedStyle(e).overflowX != 'visible';
        while (!cuts(box) || box.scrollWidth <= box.clientWidth + 1) {
            if ((box = box.parentElement).matches('section')) return [];
        }
        const right = e => e.getBoundingClientRect().right;
        if (right(shown.querySelector(':scope > mjx-math') ?? shown) <= right(box) + 1) return [];
        const block = box.closest('div.math, p') ?? box;
        const cued = !!block.nextElementSibling?.matches('.scroll-cue');
        const typed = !shown.closest('table, .cell_output');
        const text = shown.textContent.slice(0, 80);
        return [{cued, typed, formula: !shown.matches('table'), text}];
    })"""
TITLE_AND_AFTER = "all => all.map(e => [e.title, getComputedStyle(e, '::after').content])"
SQUARES = """all => all.map(proof => [proof, ...proof.children]
    .map(e => getComputedStyle(e, '::after'))
    .filter(after => after.content == '"∎"')
    .map(after => `${after.float} ${after.marginTop}`))"""
OPEN_EVERYTHING = """() => {
    document.querySelectorAll('article details').forEach(fold => fold.open = true);
    document.querySelectorAll('.toggle-hidden').forEach(e => e.classList.remove('toggle-hidden'));
}"""
CITATIONS = """html => [...new DOMParser().parseFromString(html, 'text/html')
    .querySelectorAll('article a[href^="references.html"]:not(.toctree-wrapper a)')]
    .filter(a => a.textContent != 'References')
    .map(a => [a.textContent, a.getAttribute('href').split('#')[1]])"""


def plain(text):
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()


@pytest.mark.parametrize("name", PAGES)
def test_the_page_on_a_desktop_and_on_a_phone(visit, name):
    page = visit(name)  # first, since MathJax keeps the scale that it measured on loading
    check_that_nothing_is_cut_off_or_mislabelled(page)
    page.set_viewport_size(PHONE)
    check_that_it_is_whole(page)


def check_that_it_is_whole(page):
    assert page.locator("mjx-merror").count() == 0
    assert page.locator("article .math:not(:has(mjx-container))").count() == 0
    assert not re.findall(r"\\[a-zA-Z(\[]+|\$|\{[a-z:]+\}`?", page.evaluate(PROSE))
    assert "???" not in page.locator("article").text_content()
    images = page.eval_on_selector_all(
        "article img", "all => all.map(i => [i.alt, i.naturalWidth])"
    )
    assert all(" " in alt and width > 0 for alt, width in images)
    assert page.evaluate("document.documentElement.scrollWidth <= window.innerWidth")
    page.wait_for_function(f"() => ({CLIPPED})().every(each => each.cued)", timeout=10_000)
    assert not [each["text"] for each in page.evaluate(CLIPPED) if each["typed"]]
    check_the_squares(page)
    for link in map(
        urlsplit, set(page.eval_on_selector_all("a[href]", "all => all.map(a => a.href)"))
    ):
        if link.hostname == "127.0.0.1":
            target = SITE / unquote(link.path).lstrip("/")
            assert target.is_file(), link
            assert not link.fragment or f'id="{unquote(link.fragment)}"' in target.read_text(), link


def check_that_nothing_is_cut_off_or_mislabelled(page):
    too_wide = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.textContent)"
    assert not page.eval_on_selector_all(".cell > .cell_input pre, dl.py pre", too_wide)
    page.evaluate(OPEN_EVERYTHING)
    assert not [each["text"] for each in page.evaluate(CLIPPED) if each["formula"]]
    # A link that names a result has its number for a title. It must not show another number.
    named = page.locator("a.named-result").all_text_contents()
    assert not [text for text in named if re.search(r"(Theorem|Corollary|Lemma)\s\d", text)]
    headings = set(page.locator("article table.dataframe th").all_text_contents())
    headings -= {"find_source"}  # a method that is compared with others, and has no other name
    assert not [h for h in headings if re.fullmatch(r"[a-z]{2,}(_[a-z]+)+|theorem\d", h)]
    for title, added in page.eval_on_selector_all("a.named-result", TITLE_AND_AFTER):
        assert re.fullmatch(r"\w+ \d+\.\d+", title) and title in added
    titles = ".admonition:not(.exercise, .solution) > .admonition-title"
    assert {icon for _, icon in page.eval_on_selector_all(titles, TITLE_AND_AFTER)} <= {"none"}
    assert "axes 1, " not in page.locator("article").text_content()  # a figure's summary
    check_the_squares(page)


def check_the_squares(page):
    """Each proof has one. A float takes its own room, and so cannot lie on the text."""
    assert all(each == ["right 0px"] for each in page.eval_on_selector_all("[id=proof]", SQUARES))


def test_a_wide_formula_would_be_caught_and_says_that_it_scrolls(visit):
    page = visit("book/02_evidence")
    wide = "+".join(["x"] * 80)
    page.locator("div.math").first.evaluate(
        "(e, tex) => { e.textContent = tex; MathJax.typeset([e]) }", rf"\[{wide}\]"
    )
    assert [each["formula"] for each in page.evaluate(CLIPPED)] == [True]
    page.set_viewport_size(PHONE)
    page.locator("div.math + .scroll-cue").first.wait_for()


def test_a_name_leads_to_the_api_and_on_to_its_source(visit):
    page = visit("book/03_msprt")
    page.locator("article a:has(code)", has_text="locate").first.click()
    page.wait_for_url("**/api.html#cascadebook.locate")
    page.locator("dt:target a", has_text="[source]").click()
    assert page.locator(":target").text_content().startswith("def locate(")


def test_every_citation_lands_on_the_entry_with_its_name_and_year(visit):
    page = visit("book/references")
    entries = page.eval_on_selector_all("div.citation", "all => all.map(e => [e.id, e.innerText])")
    entries = {anchor: plain(text) for anchor, text in entries}
    assert len(entries) == (ROOT / "book/references.bib").read_text().count("\n}")
    assert list(entries.values()) == sorted(entries.values())
    citations = []
    for name in set(PAGES) - {"book/references"}:
        html = (SITE / f"{name}.html").read_text(encoding="utf-8")
        citations += page.evaluate(CITATIONS, html)
    assert len(citations) > 40
    for text, anchor in citations:
        words = set(re.findall(r"[\w-]+", plain(text))) - {"and", "others"}
        assert words <= set(re.findall(r"[\w-]+", entries[anchor])), text


def test_a_citation_brings_its_entry_into_view(visit):
    page = visit("book/context", PHONE)
    page.locator("article a", has_text="Zhu and Ying (2012)").click()
    page.wait_for_url("**/references.html#*")
    assert page.locator(":target").inner_text().startswith("Zhu and Ying (2012)")
    page.wait_for_function(
        "() => document.querySelector(':target').getBoundingClientRect().top < innerHeight"
    )


def test_the_api_page_has_every_public_function_and_class(visit):
    page = visit("book/api")
    # A colon in a property's first line makes Sphinx print half of the sentence as its type.
    assert page.locator("dl.property .field-list").count() == 0
    shown = page.eval_on_selector_all("dt[id]", "all => all.map(e => e.id)")
    for module in (cb, cb.symbolic, cb.plots):
        for name in module.__all__:
            if inspect.isfunction(thing := getattr(module, name)) or inspect.isclass(thing):
                assert f"{module.__name__}.{name}" in shown
    assert page.locator("dl.function > dt:not(:has(.viewcode-link))").count() == 0
    page.eval_on_selector_all("dt, strong", "all => all.forEach(e => e.remove())")
    assert not re.findall(r"\b[A-Za-z]_\w+|\w\^\w|`|:math:", page.evaluate(PROSE))


def test_the_notation_has_the_whole_width_of_a_phone_for_its_meanings(visit):
    meaning = visit("book/notation", PHONE).locator("td", has_text="the power").bounding_box()
    assert meaning["width"] > 0.8 * PHONE["width"]


def test_a_bad_macro_would_be_caught(visit):
    page = visit(PAGES[1])
    assert "merror" in page.evaluate("MathJax.tex2mml('\\\\nosuchmacro')")


def test_the_menu_opens_on_a_phone(visit):
    page = visit(PAGES[0], PHONE)
    page.locator("button.primary-toggle:visible").first.click()
    page.locator("a:visible", has_text="3. The MSPRT").first.click()
    page.wait_for_url("**/03_msprt.html")


def test_search(visit):
    page = visit(PAGES[0])
    page.locator("button.search-button__button:visible").first.click()
    page.locator("input[type=search]:visible").fill("karate")
    page.keyboard.press("Enter")
    page.locator("#search-results a", has_text="Real networks").first.wait_for()


@pytest.mark.parametrize("word", ["competitor", "alpha"])  # the second is also a TeX command
def test_search_snippets_have_no_raw_tex(visit, word):
    page = visit("search")
    page.goto(f"{page.url}?q={word}")
    page.locator("#search-results", has_text="Search finished").wait_for()
    page.locator("p.context mjx-container").first.wait_for()
    page.wait_for_load_state("networkidle")
    assert not re.findall(r"\\\S*", " ".join(page.locator("p.context").all_text_contents()))


def test_a_solution_drops_down(visit):
    solution = visit(PAGES[1]).locator("div.solution").first
    closed = solution.bounding_box()["height"]
    solution.locator(".admonition-title").click(position={"x": 10, "y": 10})
    solution.locator(".cell_output").first.wait_for()
    assert solution.bounding_box()["height"] > 2 * closed


def test_the_time_slider_opens_on_a_late_frame_and_plays(visit):
    page = visit(PAGES[1], color_scheme="dark")
    slider = page.locator("figure:has(figcaption) .time-slider")
    assert slider.locator("img:visible").get_attribute("alt").endswith("step 7")
    slider.locator("input").fill("8")
    assert slider.locator("img:visible").get_attribute("alt").endswith("step 8")
    slider.get_by_text("Play").press("Enter")
    slider.locator("img[alt$='step 9']").wait_for()
    slider.get_by_text("Play").wait_for()  # it has stopped at the end
    assert page.evaluate("document.documentElement.dataset.theme") == "dark"
    slab = slider.evaluate("e => getComputedStyle(e.parentNode).backgroundColor")
    assert slab == "rgba(0, 0, 0, 0)"


def test_a_chapter_can_be_downloaded(visit):
    link = visit(PAGES[1]).locator("a.btn-download-source-button").first.get_attribute("href")
    assert (SITE / "book" / link).read_bytes() == (ROOT / f"{PAGES[1]}.ipynb").read_bytes()
