"""How fast the evidence between two vertices grows: the paper's f_vu and its inverse F_vu."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

import numpy as np

from .. import limits
from ..balls import SLACK
from ..errors import InputError, whole_or_huge
from ..model.graph import Graph, geometry_of
from ..model.lattice import Lattice
from ..model.network import Network
from ..model.tree import RegularTree
from ..type_names import Floats, Vertex
from .first_step import first_step, has_reached, is_sympy, whole_pairs

# One piece of a closed form: whether it applies at a step, its numerator, and its denominator.
Piece = tuple[Callable[[int], bool], Callable[[int], int], int]


@dataclass(frozen=True)
class Growth:
    """The number of readings that favour v over u, step by step. Made by `growth`.

    Attributes
    ----------
    expression : sympy expression or None
        On trees and lattices, f in terms of ``symbolic.t``, exact for every t >= 0.
    limit : int or float
        The value at which f levels off; ``math.inf`` if it grows for ever.
    levels_off_at : int or None
        The first step at which f equals its limit.
    """

    v: Vertex
    u: Vertex
    limit: float
    levels_off_at: int | None
    expression: Any = field(repr=False)
    _count: Callable[[int], int] = field(repr=False, compare=False)

    def f(self, t: Any) -> Any:
        """Return f_vu(t) as an exact int, or an array of them (of dtype object past 2^63).

        On trees and lattices, t may be a sympy expression, and the answer is then one too.
        """
        return _at_each(self._f, t)

    def F(self, z: Any) -> Any:
        """Return the least whole t >= 0 with f(t) >= z; ``math.inf`` if there is none.

        z may be an array, or an exact number such as ``sympy.log(1000) / 4``. On trees and
        lattices it may be a positive sympy expression, and the answer is then one too.

        Examples
        --------
        >>> import sympy
        >>> n, alpha, D = sympy.symbols("n alpha D", positive=True)
        >>> theorem1 = cb.growth(cb.RegularTree(3), 0, 1).F(sympy.log(n / alpha) / D)
        >>> sympy.limit(theorem1 / sympy.log(sympy.log(n)), n, sympy.oo)
        1/log(2)
        """
        return _at_each(self._F, z)

    def _f(self, t: Any) -> Any:
        if is_sympy(t) and t.free_symbols:
            from . import symbols

            return self._formula(t).subs(symbols.t, t)
        if is_sympy(t) and t.is_Integer:
            t = int(t)
        return self._count(whole_or_huge("t", t, 0))

    def _F(self, z: Any) -> Any:
        if is_sympy(z) and z.free_symbols:
            from . import inversion, symbols

            return inversion.invert(self._formula(z)).subs(symbols.z, z)
        needed = whole_pairs(z)
        if not has_reached(self.limit, needed) or needed == math.inf:
            return math.inf
        return first_step(lambda step: has_reached(self._count(step), needed))

    def _formula(self, argument: Any) -> Any:
        if self.expression is None:
            raise InputError(
                f"On a Network, f and F are counted and have no formula: give a number, not "
                f"{argument}. Only a RegularTree or a Lattice takes symbols."
            )
        return self.expression


def _at_each(function: Callable[[Any], Any], arguments: Any) -> Any:
    """Apply a function to one argument or to an array, in the plainest dtype that is exact."""
    arguments = np.asarray(arguments, dtype=object)
    values = [function(each) for each in arguments.ravel()]
    if arguments.ndim == 0:
        return values[0]
    ints = [value for value in values if type(value) is int]
    largest = max(ints, default=0)
    kind: type = object
    if len(ints) == len(values) and largest < 2**63:
        kind = np.int64
    elif len(ints) + values.count(math.inf) == len(values) and largest < 2**53:
        kind = float
    return np.array(values, kind).reshape(arguments.shape)


def growth(graph: Graph, v: Vertex, u: Vertex) -> Growth:
    r"""Return the count f and its inverse F, which the chapter *Evidence* derives.

    .. math::

        f_{vu}(t) &= \sum_{s=0}^{t} |N_v(s) \setminus N_u(s)|, \\
        F_{vu}(z) &= \min\{t : f_{vu}(t) \ge z\}.

    On an irregular graph, ``growth(graph, u, v)`` may differ.

    Examples
    --------
    >>> g = cb.growth(cb.Lattice(2), (0, 0), (2, 1))
    >>> g.f([0, 1, 2, 3]), g.F(100), g.expression
    (array([ 1,  6, 15, 28]), 7, (t + 1)*(2*t + 1))
    """
    geometry = geometry_of(graph)
    v, u = geometry.vertex(v), geometry.vertex(u)
    if v == u:
        raise InputError(f"growth compares two different vertices, but {v!r} is repeated.")
    if isinstance(graph, Network):
        return _counted(graph, v, u)
    from . import symbolic

    if isinstance(graph, RegularTree):
        expression = symbolic.tree_f(graph.degree, graph.distance(v, u))
    else:
        assert isinstance(graph, Lattice)
        expression = symbolic.lattice_f(geometry_of(graph).offset(v, u))
    return Growth(v, u, math.inf, None, expression, partial(_from_expression, expression))


def _from_expression(expression: Any, step: int) -> int:
    """Return f from its closed form."""
    pieces, last_step = _compiled(expression)
    if step > last_step:
        raise InputError(f"On a tree, t is limited to {limits.TREE_STEP:,}.")
    return next(top(step) // bottom for applies, top, bottom in pieces if applies(step))


@lru_cache(maxsize=256)
def _compiled(expression: Any) -> tuple[list[Piece], float]:
    """Return the pieces as functions that use Python's integers only, and the last step allowed."""
    import sympy as sp

    from .symbols import t

    def compiled(piece: Any, condition: Any) -> Piece:
        top, bottom = sp.fraction(sp.together(sp.expand(piece)))
        return sp.lambdify(t, condition, "math"), sp.lambdify(t, top, "math"), int(bottom)

    parts = expression.args if isinstance(expression, sp.Piecewise) else [(expression, sp.true)]
    last_piece, _ = parts[-1]
    last_step = math.inf if last_piece.is_polynomial(t) else limits.TREE_STEP
    return [compiled(*part) for part in parts], last_step


def lead_times(network: Network, v: Vertex, u: Vertex) -> tuple[Floats, Floats]:
    """For the vertices that v's cascade reaches first: when it does, and when u's does."""
    mine = np.ceil(network.distances(v) - SLACK)
    theirs = np.ceil(network.distances(u) - SLACK)
    first = mine < theirs
    return mine[first], theirs[first]


def _from_changes(changes: list[tuple[int, int]], step: int) -> int:
    """Return f from the steps at which the rim's size changes, and by how much."""
    return sum(change * (step + 1 - when) for when, change in changes if when <= step)


def _counted(network: Network, v: Vertex, u: Vertex) -> Growth:
    """A vertex joins the rim when v's cascade reaches it, and leaves when u's does."""
    joins, leaves = lead_times(network, v, u)
    ends = np.isfinite(leaves)
    changes = []
    for sign, times in [(1, joins), (-1, leaves[ends])]:
        steps, counts = np.unique(times, return_counts=True)
        for step, count in zip(steps, counts, strict=True):
            changes.append((int(step), sign * int(count)))
    evaluate = partial(_from_changes, changes)
    if not ends.all():
        return Growth(v, u, math.inf, None, None, evaluate)
    last = int(leaves.max()) - 1
    return Growth(v, u, evaluate(last), last, None, evaluate)
