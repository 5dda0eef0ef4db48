"""Keep the modules of earlier releases importable, for programs and for pickles that name them."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

PACKAGE = __name__.partition(".")[0]
# A module's old name, and the modules that hold its names now.
MOVED = {
    "baselines": ["field.fitting"],
    "families": ["model.standard_signals"],
    "files.graph_files": ["files"],
    "files.networks": ["files"],
    "graphs": ["model.graph", "model.lattice", "model.tree"],
    "inference.any_start": ["any_start.scoring"],
    "inference.evidence": ["watching.evidence"],
    "inference.fitting": ["field.fitting"],
    "inference.monitor": ["watching.monitor"],
    "inference.pool": ["any_start.pool"],
    "inference.real_data": ["field.finder"],
    "inference.record": ["watching.record"],
    "inference.report": ["watching.report"],
    "inference.result": ["watching.result"],
    "inference.run": ["watching.run"],
    "inference.stuck": ["watching.stuck"],
    "inference.survivors": ["any_start.survivors"],
    "model.adjacency": ["tables.adjacency"],
    "monitor": ["watching.monitor"],
    "network": ["model.network"],
    "pairs": ["theory.growth", "theory.hardest"],
    "problem": ["model.problem"],
    "result": ["watching.result"],
    "rules": ["inference.rules"],
    "scores": ["inference.scores"],
    "signals": ["model.signal"],
    "symbolic": ["theory.symbolic"],
    "theory.counted": ["theory.discrete_law"],
    "time_bounds": ["theory.bounds"],
    "trials": ["simulation.trials"],
    "world": ["simulation.cascade"],
}
# A name that has left a module which is still there: the module, the name, and its new home.
LEFT = [
    ("theory.growth", "hardest_pair", "theory.hardest"),
    ("theory.growth", "hops_beyond", "model.competitors"),
    ("theory.rivals", "least_rows", "theory.hardest"),
]


class _Importer(MetaPathFinder, Loader):
    """Builds an old module when it is first imported, so that sympy still loads only on use."""

    def find_spec(self, fullname: str, path: Any, target: Any = None) -> ModuleSpec | None:
        package, _, name = fullname.partition(".")
        if package == PACKAGE and name in MOVED:
            return ModuleSpec(fullname, self)
        return None

    def exec_module(self, module: ModuleType) -> None:
        old_name = module.__name__.removeprefix(f"{PACKAGE}.")
        for new_name in MOVED[old_name]:
            home = import_module(f".{new_name}", PACKAGE)
            for name, value in vars(home).items():
                if not name.startswith("__") or name in ("__all__", "__doc__"):
                    setattr(module, name, value)


def install() -> None:
    sys.meta_path.append(_Importer())
    for old_name in MOVED:
        if old_name.startswith("inference."):  # which programs could reach with no import
            import_module(f".{old_name}", PACKAGE)
    for old_name, name, new_name in LEFT:
        value = getattr(import_module(f".{new_name}", PACKAGE), name)
        setattr(import_module(f".{old_name}", PACKAGE), name, value)
