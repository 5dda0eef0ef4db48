"""nbval, with conftest.py, fails when a chapter has changed, and only then."""

import os
import shutil
import subprocess
import sys

import nbformat
import pytest
from built_site import ROOT
from nbformat import v4 as new


def nbval(folder, notebook, **variables):
    for name in ("conftest.py", "pyproject.toml", "book/nbval.cfg", "scripts/prose.py"):
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    nbformat.write(notebook, folder / "chapter.ipynb")
    command = [sys.executable, "-m", "pytest", "-x", "--nbval", "--nbval-current-env"]
    environment = os.environ | {"PYTHONPATH": str(folder)} | variables
    return subprocess.run(
        [*command, "chapter.ipynb"], cwd=folder, env=environment, capture_output=True, text=True
    )


def test_it_notices_a_changed_constant(tmp_path):
    shutil.copytree(ROOT / "cascadebook", tmp_path / "cascadebook")
    source = tmp_path / "cascadebook/model/hypotheses.py"
    source.write_text(source.read_text().replace("math.log(n)", "math.log(2 * n)"))
    run = nbval(tmp_path, nbformat.read(ROOT / "book/03_msprt.ipynb", 4))
    assert run.returncode == 1 and "Cell outputs differ" in run.stdout
    assert "Missing output" not in run.stdout  # a number changed; nothing else went wrong


def edited_regimes(old, replacement):
    """Return chapter 7 as far as its figure of the two regimes, with that figure's code edited."""
    notebook = nbformat.read(ROOT / "book/07_line.ipynb", 4)
    (last,) = [i for i, cell in enumerate(notebook.cells) if "fig-regimes" in str(cell.metadata)]
    del notebook.cells[last + 1 :]
    assert old in notebook.cells[last].source
    notebook.cells[last].source = notebook.cells[last].source.replace(old, replacement)
    return notebook


def test_a_curve_that_has_moved_by_a_twentieth_fails(tmp_path):
    run = nbval(tmp_path, edited_regimes("np.sqrt(needed)", "1.05 * np.sqrt(needed)"))
    assert run.returncode == 1 and "mismatch 'text/plain'" in run.stdout


def test_another_colour_passes_and_so_does_another_backend(tmp_path):
    run = nbval(tmp_path, edited_regimes('color="black"', 'color="red"'), MPLBACKEND="Agg")
    assert run.returncode == 0, run.stdout


@pytest.mark.parametrize(
    "text, prose, beside, count, complaint",
    [
        ("{eval}`x`", "2", "2", 2, None),
        ("{eval}`x`", "999", "2", 2, "prose differs"),
        ("{eval}`x`", "2", "999", 2, "outputs differ"),
        ("{eval}`x + 1`", "2", "2", 2, "no stored value for x + 1"),
        ("{eval}`x`", None, "2", 2, "no stored value for x"),
        ("{eval}`x` and {eval}`nothing`", "2", "2", 2, "NameError"),
        ("{eval}``", None, "2", 2, "has no expression"),
        ("{eval}`x`", "2", "2", None, "never run"),
    ],
)
def test_the_prose_the_numbers_beside_a_picture_and_a_cell_that_was_never_run(
    tmp_path, text, prose, beside, count, complaint
):
    picture = '<img src="data:image/png;base64,{}"> {}'.format
    code = f"x = 2; display({{'text/html': {picture('AAAA', 2)!r}}}, raw=True)"
    shown = new.new_output("display_data", {"text/html": picture("BB+/==", beside)})
    stored = [{"expression": "x", "result": {"data": {"text/plain": prose}}}]
    cells = [
        new.new_code_cell(code, outputs=[shown], execution_count=1),
        new.new_markdown_cell(text, metadata={"user_expressions": stored} if prose else {}),
        new.new_code_cell("x = 999", execution_count=count),
        new.new_code_cell(""),  # JupyterLab leaves one at the end
    ]
    run = nbval(tmp_path, new.new_notebook(cells=cells))
    assert (complaint or "4 passed") in run.stdout and run.returncode == bool(complaint)
