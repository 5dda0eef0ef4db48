"""Names for the doctests, and the checks on a notebook that nbval leaves out."""

import os
from pathlib import Path

import matplotlib
import pytest
from prose import EVAL

import cascadebook

matplotlib.use("Agg")
# nbval's kernels would inherit it, and a kernel with another backend than its own shows no figure.
os.environ.pop("MPLBACKEND", None)

CURE = "Run the chapter and save it, or use `make refresh`."


@pytest.fixture(autouse=True)
def _names_for_examples(doctest_namespace, tmp_path_factory):
    doctest_namespace.update(cb=cascadebook, folder=tmp_path_factory.getbasetemp())


class Prose(pytest.Item):
    """Evaluates a Markdown cell's expressions in nbval's kernel, where the cell stands."""

    def __init__(self, *, cell, **arguments):
        super().__init__(**arguments)
        self.text = cell.source
        stored = cell.metadata.get("user_expressions", [])
        self.stored = {each["expression"]: each["result"].get("data") for each in stored}

    def runtest(self):
        if "{eval}" in EVAL.sub("", self.text):
            pytest.fail("An {eval} has no expression between single backticks.", False)
        kernel = self.parent.kernel.kc
        asked = {expression: expression for expression in EVAL.findall(self.text)}
        reply = kernel.execute("", silent=True, user_expressions=asked, reply=True, timeout=600)
        for expression, now in reply["content"]["user_expressions"].items():
            stored = self.stored.get(expression)
            if now["status"] != "ok":
                error = f"{now['ename']}: {now['evalue']}"
                pytest.fail(f"The prose asks for {expression}, which gives {error}", False)
            if stored is None:
                pytest.fail(f"The prose has no stored value for {expression}. {CURE}", False)
            if now["data"] != stored:
                change = f"{expression} is {now['data']}, not {stored}"
                pytest.fail(f"The prose differs: {change}", False)


class NeverRun(pytest.Item):
    """Stands for a code cell with no stored run, which nbval passes whatever it prints."""

    def runtest(self):
        pytest.fail(f"This cell was never run, so there is nothing to compare. {CURE}", False)


def with_our_checks(notebook, items):
    """Yield nbval's items, which are one for each code cell, and ours in their places."""
    items = iter(items)
    for place, cell in enumerate(notebook.nb.cells):
        if cell.cell_type == "code":
            item = next(items)
            yield item
            if cell.execution_count is None and cell.source.strip():
                yield NeverRun.from_parent(notebook, name=f"{item.name} has been run")
        elif cell.cell_type == "markdown" and "{eval}" in cell.source:
            yield Prose.from_parent(notebook, name=f"Prose {place}", cell=cell)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(collector):
    report = yield
    if collector.path.suffix == ".ipynb" and report.passed and hasattr(collector, "nb"):
        report.result = list(with_our_checks(collector, report.result))
    return report


def pytest_collection_finish(session):
    if hasattr(session.config.option, "nbval_sanitize_with"):
        session.config.option.nbval_sanitize_with = str(Path(__file__).parent / "book/nbval.cfg")
