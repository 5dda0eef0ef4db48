"""Run chapters again and store their outputs in place. With no arguments, all of them."""

import base64
import re
import sys
import time
from itertools import pairwise
from pathlib import Path

import nbformat
from nbclient import NotebookClient

EVAL = re.compile(r"\{eval\}`([^`]+)`")
CAPTION = "**Figure.** "


def refresh(path):
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(
        notebook, timeout=300, record_timing=False, coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    )  # fmt: skip
    with client.setup_kernel():
        for index, cell in enumerate(notebook.cells):
            if cell.cell_type == "code":
                client.execute_cell(cell, index, execution_count=client.code_cells_executed + 1)
            elif expressions := EVAL.findall(cell.source):
                cell.metadata["user_expressions"] = evaluate(client, expressions)
            else:
                cell.metadata.pop("user_expressions", None)
    for figure, below in pairwise(notebook.cells):  # where the book looks for a caption
        if below.source.startswith(CAPTION):
            figure.metadata.mystnb.figure.caption = below.source.removeprefix(CAPTION)
    nbformat.write(notebook, path)
    for cell in notebook.cells:  # the introduction and the README show this one figure
        if cell.metadata.get("mystnb", {}).get("figure", {}).get("name") == "fig-results":
            png = base64.b64decode(cell.outputs[-1].data["image/png"])
            (path.parent / "results.png").write_bytes(png)


def evaluate(client, expressions):
    """Return the numbers in the prose in the form in which JupyterLab stores and shows them."""
    request = client.kc.execute("", silent=True, user_expressions={e: e for e in expressions})
    results = client.wait_for_reply(request)["content"]["user_expressions"]
    for expression, result in results.items():
        if result["status"] != "ok":
            raise SystemExit(f"{expression}: {result['ename']}: {result['evalue']}")
    return [{"expression": e, "result": results[e]} for e in expressions]


if __name__ == "__main__":
    chapters = sorted((Path(__file__).parent.parent / "book").glob("*.ipynb"))
    for path in list(map(Path, sys.argv[1:])) or chapters:
        begin = time.perf_counter()
        refresh(path)
        print(f"{path.name}: {time.perf_counter() - begin:.0f} s", flush=True)
