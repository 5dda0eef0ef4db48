"""Imports go one way, in the order that the architecture page lists the modules."""

import ast
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
TABLE = (
    (ROOT / "docs/architecture.md")
    .read_text(encoding="utf-8")
    .split("## Layers")[1]
    .split("\n## ")[0]
)
ROWS = [line.split("|") for line in TABLE.splitlines() if line.startswith("|")]
ORDER = [name for row in ROWS for name in re.findall(r"`(\w+)`", row[2])]
PACKAGE = ROOT / "cascadebook"
MODULES = sorted(p.relative_to(PACKAGE) for p in PACKAGE.rglob("*.py") if p.stem != "__init__")


def top(path):
    return Path(path.parts[0]).stem


def imported(path):
    """Return the package's top-level modules that a file imports, at its head or on first use."""
    names = set()
    for node in ast.walk(ast.parse((PACKAGE / path).read_text(encoding="utf-8"))):
        if isinstance(node, ast.ImportFrom) and node.level == len(path.parts):
            names |= {node.module} if node.module else {alias.name for alias in node.names}
    return names


def test_the_page_lists_every_module():
    assert sorted(ORDER) == sorted(set(map(top, MODULES)))
    assert {"network", "symbolic"} <= imported(Path("pairs.py"))


@pytest.mark.parametrize("path", MODULES, ids=str)
def test_a_module_imports_only_those_before_it(path):
    assert imported(path) <= set(ORDER[: ORDER.index(top(path))])
