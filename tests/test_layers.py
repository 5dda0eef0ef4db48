"""The folders are the architecture: imports go down, and an underscore keeps a name at home."""

import ast
from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parent.parent / "cascadebook"
# From the bottom up. Parts in one layer do not import each other.
LAYERS = [
    {"limits", "type_names", "progress"},
    {"errors", "figure_summary"},
    {"balls", "tables"},
    {"model"},
    {"inference", "theory", "files"},
    {"any_start"},
    {"simulation", "watching"},
    {"field"},
    {"plots", "releases"},
    {"__init__"},
]
PAPERS = {"model", "theory", "inference", "simulation"}
HEIGHT = {part: height for height, layer in enumerate(LAYERS) for part in layer}
MODULES = sorted(path.relative_to(PACKAGE) for path in PACKAGE.rglob("*.py"))
each_module = pytest.mark.parametrize("path", MODULES, ids=str)


def nodes(path):
    return list(ast.walk(ast.parse((PACKAGE / path).read_text(encoding="utf-8"))))


def part(path):
    return Path(path.parts[0]).stem


def named_in(node, path):
    """Return the dotted names that one node of a file imports, in full."""
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        module = "." * node.level + (node.module or "")
        home = resolve_name(module, ".".join([PACKAGE.name, *path.parts[:-1]]))
        return [f"{home}.{alias.name}" for alias in node.names]
    return []


def file_of(name):
    """Return the package's file that holds a dotted name; None for another library's."""
    package, *parts = name.split(".")
    if package != PACKAGE.name:
        return None
    for length in range(len(parts), -1, -1):
        stem = Path(*parts[:length])
        for path in (Path(f"{stem}.py"), stem / "__init__.py"):
            if path in MODULES:
                return path


def imported_files(path):
    """Return the other files that a file imports, at its head or on first use."""
    names = [name for node in nodes(path) for name in named_in(node, path)]
    return set(map(file_of, names)) - {None, path}


def imported(path):
    """Return the other parts that a file imports."""
    return set(map(part, imported_files(path))) - {part(path)}


def test_every_part_has_a_layer():
    assert set(HEIGHT) == set(map(part, MODULES))
    assert {"model", "balls", "limits"} <= imported(Path("theory/growth.py"))


@each_module
def test_imports_go_down(path):
    assert not [name for name in imported(path) if HEIGHT[name] >= HEIGHT[part(path)]]


@pytest.mark.parametrize(
    "statement, file",
    [
        ("from . import symbolic", "theory/symbolic.py"),
        ("from .symbolic import t", "theory/symbolic.py"),
        ("import cascadebook.theory.symbolic", "theory/symbolic.py"),
        ("from cascadebook.files import read_network", "files/__init__.py"),
        ("from .. import limits", "limits.py"),
        ("from .. import simulate", "__init__.py"),
    ],
)
def test_every_form_of_import_is_seen(statement, file):
    (name,) = named_in(ast.parse(statement).body[0], Path("theory/growth.py"))
    assert file_of(name) == Path(file)


def test_no_files_import_each_other_even_through_others():
    imports = {path: imported_files(path) for path in MODULES}
    assert Path("theory/symbolic.py") in imports[Path("theory/growth.py")]  # a lazy import
    try:
        TopologicalSorter(imports).prepare()
    except CycleError as error:
        pytest.fail(f"These files import each other: {[str(path) for path in error.args[1]]}")


@pytest.mark.parametrize("path", [path for path in MODULES if part(path) in PAPERS], ids=str)
def test_the_papers_folders_need_nothing_from_beyond_it(path):
    assert not imported(path) & {"field", "files", "watching", "releases"}


def test_no_two_files_share_a_name_or_differ_by_a_plural():
    by_name = defaultdict(list)
    for path in MODULES:
        if path.stem != "__init__":
            by_name[path.stem.removesuffix("s")].append(str(path))
    assert not [paths for paths in by_name.values() if len(paths) > 1]


@each_module
def test_no_module_uses_another_ones_underscore_names(path):
    own, used = set(), set()
    for node in nodes(path):
        if isinstance(node, ast.FunctionDef):
            own.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            own.add(node.id)
        # sympy's printers are called through underscore names, as its documents say.
        elif isinstance(node, ast.Attribute) and ast.unparse(node.value) != "printer":
            (own if ast.unparse(node.value) in ("self", "super()") else used).add(node.attr)
        elif isinstance(node, ast.ImportFrom):
            used |= {alias.name for alias in node.names}
    assert not {name for name in used - own if name.startswith("_") and not name.endswith("__")}
