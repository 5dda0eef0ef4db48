"""A Sphinx extension that gives the pages their outputs, and the numbers in their prose.

A build first runs all the chapters, side by side, and draws their figures at twice the resolution
that the notebooks store. With PREVIEW=1 it uses the stored outputs.
"""

import ast
import os
import re
from pathlib import Path

import nbformat
from prose import EVAL
from refresh import copies, run_all

fresh = {}
sharp_copies = {}


def run_chapters(app, env, names):
    paths = [Path(env.doc2path(name)) for name in names]
    if not os.environ.get("PREVIEW"):
        fresh.update(run_all((path for path in paths if path.suffix == ".ipynb"), "retina"))
    for notebook in fresh.values():
        sharp_copies.update(copies(notebook))


def sharpen_copies(app, error):
    """Replace a stored copy of a chapter's figure by the one that has just been drawn."""
    for name, picture in sharp_copies.items():
        if (shown := Path(app.outdir, "_images", name)).exists():
            shown.write_bytes(picture)


def keep_proportions(cell):
    """A figure's width shrinks to the screen's, and a stated height would not shrink with it."""
    for output in cell.outputs:
        output.get("metadata", {}).get("image/png", {}).pop("height", None)


def with_numbers(cell, path):
    """Return a Markdown cell's text, with each expression replaced by its value."""
    values = {e["expression"]: e["result"] for e in cell.metadata.get("user_expressions", [])}

    def value(match):
        if match[1] not in values:
            raise RuntimeError(f"{path.name} has no value for {match[1]}; run `make refresh`.")
        shown = values[match[1]]["data"]["text/plain"]
        text = ast.literal_eval(shown) if shown[0] in "'\"" else shown
        return re.sub(r"([^\w\s]|_)", r"\\\1", text)  # so that Markdown leaves it alone

    return EVAL.sub(value, cell.source)


def fold_output(cell):
    """Say what a fold holds, and make one fold of a cell whose code is folded too."""
    if "hide-input" in cell.metadata.tags:
        cell.metadata.tags = [*set(cell.metadata.tags) - {"hide-input", "hide-output"}, "hide-cell"]
    if cell.outputs:
        prompts = {"code_prompt_show": "Show the numbers", "code_prompt_hide": "Hide the numbers"}
        cell.metadata["mystnb"] = prompts | cell.metadata.get("mystnb", {})


def supply_outputs(app, name, source):
    if (path := Path(app.env.doc2path(name))).suffix == ".ipynb":
        notebook = fresh.pop(path, None) or nbformat.reads(source[0], as_version=4)
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = with_numbers(cell, path)
            if cell.cell_type == "code":
                keep_proportions(cell)
            if {"hide-output", "hide-cell"} & set(cell.metadata.get("tags", [])):
                fold_output(cell)
        source[0] = nbformat.writes(notebook)


def leave_out_thebe(app):
    """Jupyter Book loads this live-kernel script unasked and twice, which is an error."""
    for listeners in app.events.listeners.values():
        listeners[:] = [each for each in listeners if each.handler.__module__ != "sphinx_thebe"]
    app.registry.css_files[:] = [css for css in app.registry.css_files if "thebe" not in css[0]]


def typeset_search_results(app, env):
    env.get_domain("math").data["has_equations"]["search"] = True


def setup(app):
    leave_out_thebe(app)
    app.connect("env-updated", typeset_search_results)
    app.connect("env-before-read-docs", run_chapters)
    app.connect("source-read", supply_outputs)
    app.connect("build-finished", sharpen_copies)
    return {"parallel_write_safe": True}
