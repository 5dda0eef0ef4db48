"""Print the built pages as one PDF with Chromium, and link to it from them.

The pages are joined in the browser, by print_book.js. The whole is printed more than once, since
the contents and the cross-references can give a page number only once it is known.
"""

import io
import re
import shutil
import sys
from pathlib import Path

import yaml
from playwright.sync_api import sync_playwright
from pypdf import PdfReader, mult

ROOT = Path(__file__).resolve().parent.parent
NAME = "cascadebook.pdf"
LEFT_OUT = {"book/api", "book/files"}  # pages to look things up in while at a computer
TOP, BOTTOM = 785, 65  # of the text, in points above the foot of the page; see print_book.css
SCRAP = 0.25  # the share of a page that is too little to end a chapter with


def chromium():
    """Return the path of the browser, or None."""
    return next(filter(None, map(shutil.which, ["google-chrome", "chromium"])), None)


def pages(site):
    """Return each page's name and HTML, with the caption of the part that it opens."""
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    listed = [(toc["root"], "")]
    for part in toc["parts"]:
        files = [each["file"] for each in part["chapters"] if each["file"] not in LEFT_OUT]
        for place, file in enumerate(files):
            listed.append((file, "" if place else part["caption"]))
    return [
        {"name": Path(file).name, "part": part, "html": (site / f"{file}.html").read_text("utf-8")}
        for file, part in listed
    ]


def join(tab, site):
    """Make one printable document of the whole book in a browser's tab."""
    tab.emulate_media(media="print", color_scheme="light", reduced_motion="reduce")
    tab.goto((site / "book/intro.html").as_uri())
    tab.add_style_tag(path=ROOT / "scripts/print_book.css")
    tab.add_script_tag(path=ROOT / "scripts/print_book.js")
    tab.evaluate("pages => joinPages(pages)", pages(site))


def page_numbers(reader):
    return {
        name.removeprefix("/"): reader.get_destination_page_number(place) + 1
        for name, place in reader.named_destinations.items()
    }


def share_used(page):
    """Return how far down the page its text reaches."""
    heights = [TOP]

    def note(text, outer, inner, font, size):
        _, _, _, _, _, height = mult(inner, outer)
        if text.strip() and height > BOTTOM:
            heights.append(height)

    page.extract_text(visitor_text=note)
    return (TOP - min(heights)) / (TOP - BOTTOM)


def ending_in_a_scrap(reader, chapters):
    """Return the chapters whose last page holds only a few lines."""
    numbers = page_numbers(reader)
    firsts = [numbers[chapter] for chapter in chapters]
    lasts = [first - 1 for first in firsts[1:]] + [len(reader.pages)]
    return [
        chapter
        for chapter, first, last in zip(chapters, firsts, lasts, strict=True)
        if last > first and share_used(reader.pages[last - 1]) < SCRAP
    ]


def to_pdf(tab):
    look = {"prefer_css_page_size": True, "print_background": True}
    chapters = tab.eval_on_selector_all(".chapter:not(#contents)", "all => all.map(e => e.id)")
    moved = True
    while moved:
        draft = PdfReader(io.BytesIO(tab.pdf(**look)))
        moved = tab.evaluate("numbers => fillInPages(numbers)", page_numbers(draft))
        if not moved:
            moved = tab.evaluate("ids => tighten(ids)", ending_in_a_scrap(draft, chapters))
    return tab.pdf(**look, outline=True, tagged=True)  # the bookmarks are made from the tags


def link_to_it(site):
    for path in [*site.glob("*.html"), *site.glob("book/*.html")]:
        address = "../" * (len(path.relative_to(site).parts) - 1) + NAME
        link = f'The whole book is also <a href="{address}">one PDF</a>.'
        html = path.read_text(encoding="utf-8")
        html = re.sub(r'(?<=<span class="whole-pdf">)(?=</span>)', link, html)
        path.write_text(html, encoding="utf-8")


def main(site):
    if not chromium():
        sys.exit("Printing the book needs chromium or google-chrome on the PATH.")
    with sync_playwright() as playwright:
        tab = playwright.chromium.launch(executable_path=chromium()).new_page()
        join(tab, site)
        (site / NAME).write_bytes(to_pdf(tab))
    link_to_it(site)
    print(f"{site / NAME}: {len(PdfReader(site / NAME).pages)} pages")


if __name__ == "__main__":
    main(ROOT / "_build/html")
