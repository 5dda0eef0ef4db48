"""A Sphinx extension that hands the glossary to book/_static/terms.js, which shows it at links.

The definitions go into a script, since a page that is opened from a disk may not fetch another.
"""

import json
from pathlib import Path

from bs4 import BeautifulSoup

GLOSSARY = "book/glossary.html"
SCRIPT = "definitions.js"


def definitions(html):
    """Map each term's anchor to its entry, without links or the pointer to a chapter."""
    entries = {}
    for heading in BeautifulSoup(html, "html.parser").select("article section > h2"):
        entry = heading.find_next_sibling("p")
        for link in entry.select("a"):
            link.unwrap()
        definition, _, _ = entry.decode_contents().rpartition(" See ")
        entries[heading.parent["id"]] = definition
    return entries


def write_definitions(app, error):
    if error is None:
        entries = definitions(Path(app.outdir, GLOSSARY).read_text(encoding="utf-8"))
        script = f"const DEFINITIONS = {json.dumps(entries)};\n"
        Path(app.outdir, "_static", SCRIPT).write_text(script, encoding="utf-8")


def setup(app):
    app.add_js_file(SCRIPT)
    app.connect("build-finished", write_definitions)
    return {"parallel_write_safe": True}
