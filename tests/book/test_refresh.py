"""A notebook runs in this environment, whatever kernel a reader's editor saved it under.

The build runs it too, for sharper figures.
"""

import base64
import io
import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from PIL import Image

SCRIPTS = Path(__file__).parents[2] / "scripts"
ELSEWHERE = {"kernelspec": {"name": "conda-env-mine-py", "display_name": "mine"}}


def save(path, metadata):
    new = nbformat.v4
    cells = [new.new_markdown_cell("# A chapter"), new.new_code_cell("print(6 * 7007)")]
    nbformat.write(new.new_notebook(cells=cells, metadata=metadata), path)


@pytest.mark.parametrize("metadata", [ELSEWHERE, {}], ids=["another kernel", "no kernel"])
def test_refresh_runs_it_and_stores_the_usual_kernel(tmp_path, metadata):
    path = tmp_path / "chapter.ipynb"
    save(path, metadata)
    subprocess.run([sys.executable, SCRIPTS / "refresh.py", path], check=True)
    notebook = nbformat.read(path, 4)
    assert notebook.cells[1].outputs[0].text == "42042\n"
    assert notebook.metadata.kernelspec.name == "python3"


def build(folder):
    settings = "extensions = ['myst_nb', 'book_outputs']\nnb_execution_mode = 'off'\n"
    (folder / "conf.py").write_text(settings)
    environment = os.environ | {"PYTHONPATH": str(SCRIPTS), "PREVIEW": "", "MPLBACKEND": "Agg"}
    command = [sys.executable, "-m", "sphinx", "-W", "-q", folder, folder / "_build"]
    subprocess.run(command, env=environment, check=True)
    return (folder / "_build/index.html").read_text(encoding="utf-8")


def test_the_build_runs_it(tmp_path):
    save(tmp_path / "index.ipynb", ELSEWHERE)
    assert "42042" in build(tmp_path)


def test_the_build_draws_figures_sliders_and_copies_at_twice_the_stored_size(tmp_path):
    new, path = nbformat.v4, tmp_path / "index.ipynb"
    draw = (
        "import cascadebook as cb, matplotlib.pyplot as plt\ncb.plots.use_style()\nplt.plot([1]);"
    )
    named = {"mystnb": {"figure": {"name": "fig-run"}}}
    cells = [
        new.new_markdown_cell("# A chapter\n\n![A copy](opening.png)"),
        new.new_code_cell(draw, metadata=named),
        new.new_code_cell("cb.plots.slider([plt.figure()], 'Nothing')"),
    ]
    nbformat.write(new.new_notebook(cells=cells), path)
    subprocess.run([sys.executable, SCRIPTS / "refresh.py", path], check=True)
    page = build(tmp_path)

    stored = Image.open(tmp_path / "opening.png").width
    drawn = [Image.open(each).width for each in (tmp_path / "_build/_images").iterdir()]
    assert drawn == pytest.approx([2 * stored] * 2, rel=0.01)
    assert f'style="width: {drawn[0] // 2}px;"' in page
    shown, frame = re.search(r'width="(\d+)"[^>]+base64,([^"]+)', page).groups()
    assert Image.open(io.BytesIO(base64.b64decode(frame))).width == 2 * int(shown)
    assert "axes 1" in path.read_text(encoding="utf-8") and "axes 1" not in page
