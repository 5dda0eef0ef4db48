"""Find the source of a network cascade from noisy readings, as early as possible.

The package under an independent companion to Sridhar and Poor, *Sequential Estimation of Network
Cascades*. The names in ``__all__`` are its whole public interface; the modules are internal.
docs/architecture.md has a route through them.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError
from .field.baseline import Baseline
from .field.finder import find_source
from .field.fitting import estimate_signals
from .model.lattice import Lattice
from .model.network import Network
from .model.problem import Problem
from .model.signal import Signal
from .model.standard_signals import Bernoulli, Gaussian, Poisson
from .model.tree import RegularTree
from .releases import old_homes as _old_homes
from .releases import pickles as _pickles
from .simulation.batches import simulate
from .simulation.cascade import sample_readings
from .simulation.trials import Trials
from .theory.bounds import Bounds, bounds, bounds_at, predicted_time, still_running
from .theory.growth import Growth, growth
from .theory.hardest import hardest_pair
from .watching.monitor import Monitor, locate
from .watching.result import Result

if TYPE_CHECKING:
    from . import plots
    from .files import read_network, read_readings
    from .theory import symbolic

_old_homes.install()
_pickles.install()

__version__ = "0.5.0"

__all__ = [
    "Baseline",
    "Bernoulli",
    "Bounds",
    "Gaussian",
    "Growth",
    "InputError",
    "Lattice",
    "Monitor",
    "Network",
    "Poisson",
    "Problem",
    "RegularTree",
    "Result",
    "Signal",
    "Trials",
    "bounds",
    "bounds_at",
    "estimate_signals",
    "find_source",
    "growth",
    "hardest_pair",
    "locate",
    "plots",
    "predicted_time",
    "read_network",
    "read_readings",
    "sample_readings",
    "simulate",
    "still_running",
    "symbolic",
]


def __getattr__(name: str) -> Any:
    """Load matplotlib, sympy and pandas only when something needs them."""
    if name == "plots" or name in _old_homes.MOVED:
        return import_module(f".{name}", __name__)
    if name in ("read_network", "read_readings"):
        return getattr(import_module(".files", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
