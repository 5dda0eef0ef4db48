"""Ball sizes, f_vu and F_vu as sympy expressions, derived by summing over shells.

The symbols are ``k`` (a tree's degree), ``r`` (the distance from v to u), ``t`` (the step) and
``z`` (the argument of F). A function's arguments may be numbers, these symbols, or your own.

Each f holds for every step t >= 0, and each F for every z > 0. They work with ``subs``, ``limit``,
``lambdify`` and ``latex``, alone or inside a larger formula. An F prints as a formula but evaluates
by counting, so it is exact even at the values of f, where rounding the formula up would be a matter
of luck. There are three limits.

- A lambdified formula works in the caller's dtype, so arrays of integers can overflow, and floats
  stop being exact at 2^53. `Growth.f` and `Growth.F` are always exact.
- `eventually` and ``F.rewrite(sympy.ceiling)`` give formulas in sympy's own functions, for algebra.
  These can round wrongly at a value of f, and so can printed code such as ``sympy.ccode(F)``.
- Take a limit before calling ``simplify``, which can hide from sympy which piece holds. At a
  jump of F, sympy takes a limit inside an exponent from above, whichever side was asked for.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import islice
from typing import Any

import sympy as sp

from .. import limits
from ..errors import InputError, whole
from .exact import Piecewise
from .inversion import invert
from .leading import eventually, leading_inverse, leading_term
from .symbols import Expr, k, r, t, z

__all__ = [
    "k", "r", "t", "z",
    "tree_ball", "tree_f", "tree_F", "line_f", "line_F",
    "lattice_ball", "lattice_ball_sum", "lattice_f", "lattice_F",
    "eventually", "leading_term", "leading_inverse",
]  # fmt: skip

_j = sp.Symbol("j", integer=True, nonnegative=True)
_p = sp.Symbol("p", positive=True)  # k - 2: its sign tells sympy that the series are geometric


def _sum(term: Expr, first: Expr, last: Expr) -> Expr:
    return sp.summation(term.subs(t, _j), (_j, first, last))


@cache
def _tree_parts(is_line: bool, odd: bool) -> tuple[Expr, Expr, Expr]:
    """Return a ball's size, and f before and after the two balls meet."""
    children = sp.Integer(1) if is_line else _p + 1
    ball = 1 + _sum((children + 1) * children ** (t - 1), 1, t)
    # The balls overlap in a smaller ball, about the middle vertex or the middle edge of the path.
    meet = sp.Dummy(positive=True)  # the step at which they first do
    overlap = 2 * _sum(children**t, 0, t) if odd else ball
    early = _sum(sp.expand(ball), 0, t)
    late = early - _sum(sp.expand(overlap), 0, t).subs(t, t - meet)

    def tidy(expression: Expr) -> Expr:
        half = (r + 1) / 2 if odd else r / 2
        if is_line:
            return sp.factor(expression.subs(meet, half))
        # Write it as scale (k-1)^t + rest, with no power that is negative at a whole step.
        power, inner = sp.Dummy(), sp.Dummy()
        terms = sp.expand_power_exp(expression).subs(children**t, power)
        terms = terms.subs(children**-meet, inner).subs(_p, k - 2)
        scale, rest = sp.Poly(terms.subs(meet, half), power).all_coeffs()
        common = (k - 1) / (k - 2) ** 2
        scale = sum(
            sp.powsimp(sp.factor(c / common) * (k - 1) ** (-j * half))
            for (j,), c in sp.Poly(scale, inner).terms()
        )
        return sp.powsimp(scale * common * (k - 1) ** t) + sp.collect(rest.expand(), t, sp.factor)

    return tidy(ball), tidy(early), tidy(late)


def _argument(name: str, value: Expr, least: float = -math.inf) -> Expr:
    """Return an expression with symbols as it is, and anything else as a checked integer."""
    if isinstance(value, sp.Expr) and value.free_symbols:
        if value.has(t, z):
            raise InputError(f"{name} cannot depend on t or z, the arguments of f and F.")
        if value.is_integer is False or (value - least).is_negative:
            raise InputError(f"{name} must be a whole number from {least} on, not {value}.")
        return value
    return sp.Integer(whole(name, value, least))


def refuse_far_on_tree(degree: int, distance: int) -> None:
    """Refuse a distance at which the numbers in a closed form would have too many digits."""
    if degree == 2:
        return
    most = int(2 * limits.TREE_DIGITS / math.log10(degree - 1))
    if distance > most:
        raise InputError(f"On a tree of degree {degree}, closed forms stop at distance {most:,}.")


def _refuse_far(degree: Expr, distance: Expr) -> None:
    if distance.is_number:
        least_degree = int(degree) if degree.is_number else 3  # a symbolic k means k >= 3
        refuse_far_on_tree(least_degree, int(distance))


def _by_parity(distance: Expr, parity: str | None, form: Any) -> Expr:
    """Return form(odd) for the parity given, or for the distance's own."""
    if parity not in (None, "even", "odd"):
        raise InputError(f"parity must be 'even' or 'odd', not {parity!r}.")
    odd = distance.is_odd  # None if sympy cannot tell
    if parity is not None:
        if odd is not None and odd != (parity == "odd"):
            raise InputError(f"The distance {distance} is not {parity}; leave parity out.")
        odd = parity == "odd"
    if odd is None:
        return Piecewise((form(False), sp.Eq(sp.Mod(distance, 2), 0)), (form(True), True))
    return form(odd)


def _step_before_meeting(distance: Expr, odd: bool) -> Expr:
    """Return the last step at which two balls so far apart have no vertex in common."""
    return (distance - 1) / 2 if odd else (distance - 2) / 2


def _tidy(count: Expr) -> Expr:
    """Write a count on one tree as a number times (k-1)^t, plus the rest."""
    if count.free_symbols != {t} or count.is_polynomial(t):
        return count
    terms = sp.Add.make_args(sp.expand(count))
    return sp.Add(*(sp.powsimp(each) if each.is_integer else each for each in terms))


def tree_ball(degree: Expr = k) -> Expr:
    """Return the size of a ball of radius t in a regular tree. A symbolic k means k >= 3.

    Examples
    --------
    >>> cb.symbolic.tree_ball(3)
    3*2**t - 2
    """
    degree = _argument("degree", degree, 2)
    ball, _, _ = _tree_parts(is_line=degree == 2, odd=False)
    return ball.subs(k, degree)


def tree_f(degree: Expr = k, distance: Expr = r, parity: str | None = None) -> Expr:
    """Return f_vu(t) in a regular tree. `parity` picks "even" or "odd" for a symbolic distance.

    Examples
    --------
    >>> cb.symbolic.tree_f(3, 1)
    2**(t + 1) - 1
    """
    degree = _argument("degree", degree, 2)
    distance = _argument("distance", distance, 1)
    _refuse_far(degree, distance)

    def form(odd: bool) -> Expr:
        _, early, late = _tree_parts(is_line=degree == 2, odd=odd)
        given = {k: degree, r: distance}
        early, late = _tidy(early.xreplace(given)), _tidy(late.xreplace(given))
        # The overlap's sum is empty one step before the balls meet, so both forms hold there.
        return Piecewise((early, t < _step_before_meeting(distance, odd)), (late, True))

    return _by_parity(distance, parity, form)


def tree_F(degree: Expr = k, distance: Expr = r, parity: str | None = None) -> Expr:
    """Return F_vu(z) in a regular tree, for every z > 0.

    It is a logarithm once the two balls have met, and Lambert's W before.

    Examples
    --------
    >>> cb.symbolic.tree_F(3, 1)
    ceiling(log(z/2 + 1/2)/log(2))
    >>> [cb.symbolic.tree_F(3, 7).subs(cb.symbolic.z, z) for z in (5, 6, 15, 16)]
    [1, 2, 2, 3]
    """
    return invert(tree_f(degree, distance, parity))


def line_f(distance: Expr = r, parity: str | None = None) -> Expr:
    """Return f_vu(t) on the line, which is the 2-regular tree."""
    return tree_f(2, distance, parity)


def line_F(distance: Expr = r, parity: str | None = None) -> Expr:
    """Return F_vu(z) on the line, for every z > 0.

    Examples
    --------
    >>> cb.symbolic.line_F(4).subs(cb.symbolic.z, 100)
    25
    """
    return tree_F(2, distance, parity)


def _coefficient(numerator: dict[int, Any], poles: int) -> Expr:
    """Return the coefficient of q^t in numerator(q) / (1 - q)^poles, for large t."""
    basis = sp.Poly(sp.expand_func(sp.binomial(t + poles - 1, poles - 1)), t)
    return sp.factor(sum(c * basis.shift(-m) for m, c in numerator.items()).as_expr())


def _lattice_series(dimension: int, extra_poles: int) -> Expr:
    # One coordinate's generating function by distance is (1 + q) / (1 - q). Each further division
    # by 1 - q takes running sums: of spheres into balls, and of balls into their sum.
    dimension = _dimension(dimension)
    numerator = {m: sp.binomial(dimension, m) for m in range(dimension + 1)}
    return _coefficient(numerator, dimension + extra_poles)


def _dimension(dimension: int) -> int:
    if whole("dimension", dimension, 1) > limits.DIMENSION:
        raise InputError(f"Closed forms are limited to dimension {limits.DIMENSION}.")
    return int(dimension)


def lattice_ball(dimension: int) -> Expr:
    """Return the size of a ball of radius t in Z^d.

    Examples
    --------
    >>> cb.symbolic.lattice_ball(2)
    2*t**2 + 2*t + 1
    """
    return _lattice_series(dimension, extra_poles=1)


def lattice_ball_sum(dimension: int) -> Expr:
    """Return the sum of the ball sizes up to t, which is f_vu until the two balls meet."""
    return _lattice_series(dimension, extra_poles=2)


def lattice_f(offset: Sequence[Expr]) -> Expr:
    """Return f_vu(t) in Z^d for u - v = offset: one polynomial until the balls meet, then another.

    In one or two dimensions the coordinates may be symbols, in any order and of any sign.

    Examples
    --------
    >>> cb.symbolic.lattice_f((1, 1, 1))
    (t + 1)**3
    """
    if isinstance(offset, str) or not isinstance(offset, Iterable):
        raise InputError(f"offset must list the coordinates, such as (2, 1), not {offset!r}.")
    coordinates = list(islice(offset, limits.DIMENSION + 1))
    d = _dimension(len(coordinates))
    steps = [abs(_argument("Each coordinate of the offset", a)) for a in coordinates]
    length = sum(steps)
    if length == 0:
        return sp.Integer(0)
    if d == 1:
        return line_f(length)
    if length.free_symbols:
        if d > 2:
            raise InputError("An offset may hold symbols only in one or two dimensions.")
        return _square_f(*steps)
    if length > limits.OFFSET:
        raise InputError(f"The offset's length, {length}, is past the limit of {limits.OFFSET}.")
    return _counted_f(tuple(map(int, steps)))


def _square_f(a: Expr, b: Expr) -> Expr:
    """Return f on Z^2. Turned by 45 degrees the balls are squares, as *Lattices* shows."""
    length, longer = a + b, sp.Max(a, b)
    corner = length * abs(a - b)
    odd = sp.Mod(length, 2)
    # Once the balls have met, the rim holds longer (2 s + 1) - (corner - odd) / 2 vertices.
    growing = longer * (t + 1) ** 2 - (corner - odd) * (t + 1) / 2
    constant = length * (4 - length**2 + 3 * corner) / 24 - odd * longer / 4
    before = t < sp.ceiling(length / 2) - 1
    return Piecewise((lattice_ball_sum(2), before), (growing + constant, True))


@lru_cache(maxsize=256)
def _counted_f(steps: tuple[int, ...]) -> Expr:
    """Return f for an offset whose coordinates are numbers, none of them negative.

    Give the vertex at distances i from v and j from u the weight x^i y^j. Distances add over the
    coordinates, so the total weight is a product, P(x, y) / (1 - xy)^d. A vertex with i < j adds
    (q^i - q^j) / (1 - q)^2 to the sum of f(t) q^t, and a factor xy multiplies that by q. Hence

        sum of f(t) q^t = sum over i < j of P_ij (q^i - q^j) / (1 - q)^(d + 2).
    """
    d = len(steps)
    # Each coordinate's factor is multiplied by 1 - xy, which sums its two infinite tails.
    _, x, y = sp.ring("x y", sp.ZZ)
    points = x**0
    for a in steps:
        between = sum(x**i * y ** (a - i) for i in range(a + 1))
        points *= (1 - x * y) * between + x * y * (x**a + y**a)
    numerator: Counter[int] = Counter()
    for (i, j), number in points.terms():
        if i < j:
            numerator[i] += int(number)
            numerator[j] -= int(number)
    terms = {m: c for m, c in numerator.items() if c != 0}
    # From this step on, the terms with m > t vanish by themselves. It comes before the balls meet,
    # since the terms past q^(d + length / 2) cancel between the two orders of i and j.
    settled = max(terms) - d - 1
    return Piecewise((lattice_ball_sum(d), t < settled), (_coefficient(terms, d + 2), True))


def lattice_F(offset: Sequence[Expr]) -> Expr:
    """Return F_vu(z) in Z^d for every z > 0. The offset is as in `lattice_f`.

    Up to three dimensions each piece has a formula. Beyond that most have none, and such a piece
    prints as ``inverse(polynomial, z)``: the first step at which the polynomial reaches z. It
    evaluates exactly all the same. For an offset of zero, f is 0 and F is infinite.

    Examples
    --------
    >>> cb.symbolic.lattice_F((1, 1, 1))
    ceiling(z**(1/3)) - 1
    >>> cb.symbolic.lattice_F((2, 1, 0, 0)).subs(cb.symbolic.z, 10**6)
    35
    """
    return invert(lattice_f(offset))
