"""Run chapters side by side and store their outputs in place. With no arguments, all of them."""

import base64
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from prose import EVAL

BOOK = Path(__file__).parent.parent / "book"
CAPTION = "**Figure.** "
COPIES = {"fig-run": "opening.png", "fig-results": "results.png"}  # for the first page and README
# This environment's own kernel. A reader's editor may have saved a name that exists only there.
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
MOST_AT_ONCE = 4  # chapters, since each kernel takes its own memory


def kernel_environment():
    # The chapters fill the cores between them, so a kernel's own threads would only compete.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    environment.pop("MPLBACKEND", None)  # a kernel with another backend shows no figure
    return environment


def run(path, figure_format):
    """Return the notebook with new outputs, and new values for the numbers in its prose."""
    begin = time.perf_counter()
    notebook = nbformat.read(path, as_version=4)
    notebook.metadata.kernelspec = KERNEL
    client = NotebookClient(
        notebook,
        timeout=600,
        record_timing=False,
        coalesce_streams=True,
        extra_arguments=["--log-level=CRITICAL", f"--InlineBackend.figure_formats={figure_format}"],
        resources={"metadata": {"path": path.parent}},
    )
    with client.setup_kernel(env=kernel_environment()):
        for index, cell in enumerate(notebook.cells):
            if cell.cell_type == "code":
                client.execute_cell(cell, index, execution_count=client.code_cells_executed + 1)
            elif EVAL.search(cell.source):
                expressions = EVAL.findall(cell.source)
                cell.metadata["user_expressions"] = evaluate(client, expressions, path)
            else:
                cell.metadata.pop("user_expressions", None)
    for figure, below in pairwise(notebook.cells):  # where the book looks for a caption
        if below.source.startswith(CAPTION):
            figure.metadata.mystnb.figure.caption = below.source.removeprefix(CAPTION)
    print(f"{path.name}: {time.perf_counter() - begin:.0f} s", flush=True)
    return notebook


def evaluate(client, expressions, path):
    """Return the numbers in the prose in the form in which JupyterLab stores and shows them."""
    request = client.kc.execute("", silent=True, user_expressions={e: e for e in expressions})
    results = client.wait_for_reply(request)["content"]["user_expressions"]
    for expression, result in results.items():
        if result["status"] != "ok":
            raise RuntimeError(f"{path.name}: {expression}: {result['ename']}: {result['evalue']}")
    return [{"expression": e, "result": results[e]} for e in expressions]


def run_all(paths, figure_format="png"):
    """Run one chapter on each core. The later ones take longest, so they begin first."""
    paths = sorted(paths, key=lambda path: (path.name[0].isdigit(), path.name), reverse=True)
    pool = ThreadPoolExecutor(min(MOST_AT_ONCE, os.cpu_count() or 1))
    try:
        notebooks = pool.map(partial(run, figure_format=figure_format), paths)
        yield from zip(paths, notebooks, strict=True)
    finally:
        pool.shutdown(cancel_futures=True)


def copies(notebook):
    """Yield the name and the bytes of each picture that is also shown outside its chapter."""
    for cell in notebook.cells:
        figure = cell.metadata.get("mystnb", {}).get("figure", {}).get("name")
        if figure in COPIES:
            yield COPIES[figure], base64.b64decode(cell.outputs[-1].data["image/png"])


def store(path, notebook):
    nbformat.write(notebook, path)
    for name, picture in copies(notebook):
        (path.parent / name).write_bytes(picture)


if __name__ == "__main__":
    chosen = [Path(argument) for argument in sys.argv[1:]]
    for path, notebook in run_all(chosen or BOOK.glob("*.ipynb")):
        store(path, notebook)
