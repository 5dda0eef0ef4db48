"""The book as one PDF. It is printed here if `make pdf` has not run."""

import io
import os
import re
import shutil

import pytest
from built_site import PAGES, SITE, script

pytestmark = pytest.mark.browser

if not os.environ.get("REQUIRE_BROWSER"):
    pytest.importorskip("playwright")
    pytest.importorskip("pypdf")
print_book = script("print_book")
PdfReader = print_book.PdfReader
PRINTED = [name for name in PAGES if name not in ("book/api", "book/files")]

FAULTS = """() => {
    const all = selector => [...document.querySelectorAll(selector)];
    const edge = document.querySelector('article').getBoundingClientRect().right + 1;
    const those = (selector, fault) => all(selector).filter(fault)
        .map(e => `${e.closest('.chapter').id} ${e.textContent.slice(0, 60)}`);
    return {
        buttons: those('button, input, select', e => e.checkVisibility()),
        folded: those('.solution p, .proof p, figcaption', e => !e.checkVisibility()),
        tooWide: those('mjx-math, table, img', e => e.getBoundingClientRect().right > edge),
        untypeset: those('.math', e => !e.querySelector('mjx-container:not(:has(mjx-merror))')),
        dead: those('a:not([href])', a => a.textContent),
        lost: those('a[href^="#"]', a => !document.getElementById(a.hash.slice(1))),
    };
}"""
# Each link to a chapter or a section, with the words after it, and the title that it leads to.
REFERENCES = """() => [...document.querySelectorAll('.chapter:not(#contents) a[href^="#"]')]
    .filter(a => !/^#(glossary|references)--./.test(a.hash))
    .flatMap(a => {
        const target = document.getElementById(a.hash.slice(1));
        if (!target.matches('.chapter, section')) return [];
        const paged = !!a.nextElementSibling?.matches(`.number[data-of="${target.id}"]`);
        const words = a.textContent + (a.nextSibling?.textContent.slice(0, 14) ?? '');
        return [{words, paged, title: target.querySelector('h1, h2, h3').textContent}];
    })"""
SCREEN_WORDS = r"\b(?:tap|click|drag|press|hover|scroll|slider|button)(?:s|ed|ing|ping|ging)?\b"


@pytest.fixture(scope="module")
def joined(browser):
    with browser.new_page(viewport={"width": 620, "height": 960}) as tab:  # the printed column
        print_book.join(tab, SITE)
        yield tab


@pytest.fixture(scope="module")
def pdf(joined):
    made = SITE / print_book.NAME
    return PdfReader(made if made.exists() else io.BytesIO(print_book.to_pdf(joined)))


@pytest.fixture(scope="module")
def texts(pdf):
    return [" ".join(page.extract_text().split()) for page in pdf.pages]


def test_the_joined_book_has_everything_open_and_nothing_to_press_or_too_wide(joined):
    assert not {kind: found for kind, found in joined.evaluate(FAULTS).items() if found}
    built = "".join((SITE / f"{name}.html").read_text(encoding="utf-8") for name in PRINTED)
    assert joined.locator("figure:has(figcaption)").count() == built.count("<figure") > 40
    assert joined.locator("div.solution").count() == built.count('<div class="solution') > 20
    assert joined.locator(".chapter h1").count() == len(PRINTED) + 1  # and the contents


def test_it_asks_nothing_that_paper_cannot_do(joined):
    """Such words belong in <span class="screen-only">."""
    prose = " ".join(joined.locator(".chapter:not(#references--)").all_inner_texts())
    assert not re.findall(rf".{{0,40}}{SCREEN_WORDS}.{{0,40}}", prose, re.IGNORECASE)
    assert not re.findall(r"[Tt]he folded (?:table|numbers|proof)", prose)


def test_every_reference_gives_a_chapter_or_a_page(joined):
    references = joined.evaluate(REFERENCES)
    assert len(references) > 100
    for each in references:
        number = each["title"].partition(".")[0]
        assert each["paged"] or number in re.findall(r"\d+", each["words"]), each


def test_it_is_short_and_the_contents_give_the_parts_and_the_right_pages(pdf, texts):
    assert len(texts) <= 178
    contents = " ".join(texts[1:5])
    for title in ["A cascade in noise", "Run it yourself", "Random spread", "References"]:
        number = int(re.search(rf"{title} ?(\d+)", contents)[1])
        assert title in texts[number - 1]
    parts = [page["part"] for page in print_book.pages(SITE) if page["part"]]
    assert len(parts) >= 4
    assert all(part.lower().replace(" ", "") in contents.lower().replace(" ", "") for part in parts)
    assert "2. Evidence" in [entry.title for entry in pdf.outline if not isinstance(entry, list)]


def test_no_page_is_empty_and_every_picture_has_a_caption_on_its_page(pdf, texts):
    titles = {entry.title for entry in pdf.outline if not isinstance(entry, list)}
    assert not [text for text in texts if text.rstrip("0123456789 ") in titles]  # only its foot
    for page, text in zip(pdf.pages[1:], texts[1:], strict=True):
        objects = page["/Resources"].get("/XObject", {}).values()
        pictures = sum(each.get_object()["/Subtype"] == "/Image" for each in objects)
        assert pictures <= text.count("Fig. "), text


def test_a_chapters_solutions_follow_all_its_exercises(joined):
    kinds = """all => all.map(chapter =>
        [...chapter.querySelectorAll('.exercise, .solution')].map(e => e.classList[0]))"""
    orders = [order for order in joined.eval_on_selector_all(".chapter", kinds) if order]
    assert orders == 20 * [3 * ["exercise"] + 3 * ["solution"]]


def test_no_page_holds_only_a_scrap(pdf):
    shares = {place + 1: print_book.share_used(page) for place, page in enumerate(pdf.pages)}
    assert not {number: share for number, share in shares.items() if share < 0.2}


def test_a_chapter_that_would_end_in_a_scrap_is_set_closer(browser, monkeypatch):
    html = f"<article><h1>Long</h1><p>{50 * 'A line<br>'}</p></article>"
    monkeypatch.setattr(print_book, "pages", lambda site: [{"name": "a", "part": "", "html": html}])
    with browser.new_page() as tab:
        print_book.join(tab, SITE)
        loose = PdfReader(io.BytesIO(tab.pdf(prefer_css_page_size=True))).pages
        printed = PdfReader(io.BytesIO(print_book.to_pdf(tab))).pages
    assert 0 < loose[-1].extract_text().count("A line") < 5
    assert print_book.share_used(loose[-1]) < 0.1 and print_book.share_used(printed[-1]) > 0.9
    assert len(printed) == len(loose) - 1 and printed[-1].extract_text().count("A line") == 50


def test_long_code_leaves_no_page_empty_and_a_reference_past_it_is_right(browser, monkeypatch):
    lines = "".join(f"line{number}\n" for number in range(150))
    html = f"""<article><h1>Long</h1><p>See <a href="#end">the end</a>,
        <a href="files.html">Files</a> and <a href="api.html#f"><code>f</code></a>.</p>
        <div class="cell"><div class="cell_input"><div class="highlight-ipython3">
        <div class="highlight"><pre>{lines}</pre></div></div></div></div>
        <section id="end"><h2>Summary</h2></section></article>"""
    page = {"name": "long", "part": "", "html": html}
    monkeypatch.setattr(print_book, "pages", lambda site: [page])
    with browser.new_page() as tab:
        print_book.join(tab, SITE)
        printed = PdfReader(io.BytesIO(print_book.to_pdf(tab))).pages
    first, middle, last = (" ".join(page.extract_text().split()) for page in printed[2:])
    assert "See the end (p. 5), Files (on the website) and f." in first
    assert "line0" in first and "line100" in middle and "Summary" in last


def test_the_pages_link_to_the_pdf_only_once_it_is_made(tmp_path):
    if not SITE.exists():
        pytest.skip("run `make book` first")
    intro, link = tmp_path / "book/intro.html", '<a href="../cascadebook.pdf">'
    intro.parent.mkdir()
    shutil.copy(SITE / "book/intro.html", intro)
    assert (link in intro.read_text(encoding="utf-8")) == (SITE / print_book.NAME).exists()
    for _ in range(2):
        print_book.link_to_it(tmp_path)
        assert intro.read_text(encoding="utf-8").count(link) == 2  # in the text and at the foot
