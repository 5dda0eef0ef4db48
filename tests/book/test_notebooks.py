"""What nbval cannot see: that the stored notebooks are whole, and keep the book's conventions."""

import base64
import io
import re
from itertools import pairwise
from pathlib import Path

import nbformat
import pytest
from PIL import Image
from prose import EVAL

import cascadebook as cb

ROOT = Path(__file__).parents[2]
NOTEBOOKS = sorted((ROOT / "book").glob("*.ipynb"))
EVERYDAY = {"affected", "candidate", "cascade", "reading", "sensor", "source", "speed", "start"}
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def cells(path, kind):
    return [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == kind]


def figures(path):
    for cell in cells(path, "code"):
        for output in cell.outputs:
            if "<Figure" in output.get("data", {}).get("text/plain", ""):
                yield cell.metadata.get("mystnb", {}), output.data["image/png"]


def test_every_notebook_is_in_the_book():
    listed = re.findall(r"file: book/(\w+)", (ROOT / "_toc.yml").read_text())
    assert len(NOTEBOOKS) > 12 and {path.stem for path in NOTEBOOKS} <= set(listed)


@each_notebook
def test_it_was_run_from_top_to_bottom_and_keeps_its_outputs(path):
    code = cells(path, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    outputs = [output for cell in code for output in cell.outputs]
    assert len(outputs) >= len(code) / 2
    assert not any(o.output_type == "error" or o.get("name") == "stderr" for o in outputs)


@each_notebook
def test_the_numbers_in_the_prose_are_stored_for_jupyterlab(path):
    for cell in cells(path, "markdown"):
        stored = [each["expression"] for each in cell.metadata.get("user_expressions", [])]
        assert stored == EVAL.findall(cell.source)


@pytest.mark.parametrize(
    "path", [p for p in NOTEBOOKS if p.name[0].isdigit()], ids=lambda p: p.stem
)
def test_a_chapter_has_its_parts(path):
    prose = "\n".join(cell.source for cell in cells(path, "markdown"))
    assert re.match(r"# .+\n\n\*\*.+\?\*\*", prose) and "## Summary" in prose
    assert prose.count("{exercise}") == prose.count("{solution-start}") == 3
    described = [about["figure"]["caption"] and about["image"]["alt"] for about, _ in figures(path)]
    assert described and all(described)
    assert sum("figure" in c.metadata.get("mystnb", {}) for c in cells(path, "code")) >= 3


@each_notebook
def test_it_says_at_its_top_if_it_needs_more_than_the_package(path):
    code = "\n".join(cell.source for cell in cells(path, "code"))
    prose = "\n".join(cell.source for cell in cells(path, "markdown"))
    needs_more = re.search(r"^\s*(import|from) (wntr|obspy)\b", code, re.MULTILINE)
    assert not needs_more or "[book]" in prose.partition("\n## ")[0]


def glossary_terms():
    glossary = (ROOT / "book/glossary.md").read_text(encoding="utf-8")
    return [term.lower().replace(" ", "-") for term in re.findall(r"^## (.+)", glossary, re.M)]


def test_the_glossary_is_in_order_and_sends_each_term_to_a_chapter():
    assert glossary_terms() == sorted(set(glossary_terms()))
    _, *entries = (ROOT / "book/glossary.md").read_text(encoding="utf-8").split("\n## ")
    for entry in entries:
        chapter = re.search(r"See \[(.+)\]\((\w+\.ipynb)\)\.$", entry)
        assert cells(ROOT / "book" / chapter[2], "markdown")[0].source.startswith(f"# {chapter[1]}")
        assert set(re.findall(r"\]\(#([^)]*)\)", entry)) <= set(glossary_terms())


@pytest.mark.parametrize(
    "path", [*NOTEBOOKS, *sorted(ROOT.glob("book/*.md"))], ids=lambda p: p.stem
)
def test_its_links_to_the_glossary_resolve(path):
    linked = re.findall(r"\(glossary\.md#([^)]*)\)", path.read_text(encoding="utf-8"))
    assert set(linked) <= set(glossary_terms()) - EVERYDAY
    assert linked or not path.name[0].isdigit()  # every chapter uses some of the terms


@each_notebook
def test_jupyterlab_can_show_every_reference(path):
    prose = "\n".join(cell.source for cell in cells(path, "markdown"))
    labels = re.findall(r":label: (\S+)", prose) + re.findall(r"\$\$ \((\S+)\)", prose)
    unnamed = re.findall(r"\{(?:prf:ref|eq|numref|ref|cite:\w+)\}`([^`<]+)`", prose)
    assert set(unnamed) <= set(labels)


@each_notebook
def test_jupyterlab_shows_the_captions_and_folds_the_same_code(path):
    for cell, below in pairwise(nbformat.read(path, 4).cells):
        folded = cell.metadata.get("jupyter", {}).get("source_hidden", False)
        assert folded == ("hide-input" in cell.metadata.get("tags", []))
        if figure := cell.metadata.get("mystnb", {}).get("figure"):
            assert below.source == f"**Figure.** {figure['caption']}"
            assert below.metadata.tags == ["remove-cell"]
        if "{solution-start}" in cell.source:
            assert cell.source.endswith("```")


@pytest.mark.parametrize("name, file", [("fig-run", "opening"), ("fig-results", "results")])
def test_a_copied_figure_is_the_chapters(name, file):
    drawn = {about["figure"]["name"]: png for p in NOTEBOOKS for about, png in figures(p)}
    assert base64.b64decode(drawn[name]) == (ROOT / f"book/{file}.png").read_bytes()


@each_notebook
def test_every_picture_has_a_summary_and_is_stored_at_the_lighter_size(path):
    outputs = [output.get("data", {}) for cell in cells(path, "code") for output in cell.outputs]
    for data in outputs:
        if "image/png" in data or "<img" in data.get("text/html", ""):
            assert "\naxes 1, " in data["text/plain"]
    assert all(
        Image.open(io.BytesIO(base64.b64decode(png))).width < 900 for _, png in figures(path)
    )


@pytest.mark.parametrize("name, setting", [("06_trees", "degree"), ("08_lattices", "dimension")])
def test_the_settings_cell_sends_the_line_to_its_own_chapter(name, setting):
    settings = cells(ROOT / f"book/{name}.ipynb", "code")[1].source
    least = {"degree": 3, "dimension": 2}[setting]
    exec(settings.replace(f"{setting} = 3", f"{setting} = {least}"), {"cb": cb})
    with pytest.raises(cb.InputError, match="chapter 7"):
        exec(settings.replace(f"{setting} = 3", f"{setting} = {least - 1}"), {"cb": cb})


@pytest.mark.parametrize("live", [True, False])
def test_only_a_live_notebook_gets_a_progress_bar(live):
    from jupyter_client.manager import run_kernel

    code = "from cascadebook.progress import progress_bar; print(progress_bar(1).disable)"
    messages = []
    with run_kernel() as kernel:
        kernel.execute_interactive(
            code, allow_stdin=live, output_hook=messages.append, stdin_hook=print, timeout=120
        )
    assert "".join(m["content"].get("text", "") for m in messages).strip() == str(not live)
