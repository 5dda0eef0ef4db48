"""From f to F: solve each piece of f for t, and round up."""

from functools import lru_cache

import sympy as sp

from .exact import PAIRS, STEP, Piecewise, Sealed, inverse
from .symbols import Expr, t, z


@lru_cache(maxsize=256)
def invert(f: Expr) -> Expr:
    """Return F(z) for every z > 0, given f on a tree or lattice.

    Such an f has a late piece, and perhaps an early one. Both hold at the step where it changes.
    """
    if f == 0:
        return sp.oo
    if isinstance(f, sp.Piecewise) and f.args[0].cond.is_Equality:  # one f for each parity
        return Piecewise(*((invert(piece), parity) for piece, parity in f.args))
    if isinstance(f, sp.Piecewise):
        (early, before), (late, _) = f.args
        change = before.gts
        reached = early.subs(t, change)
        if early.is_polynomial(t):
            reached = sp.factor(reached)
        return Piecewise((_rounded(early, _root(early), 0), z <= reached), *_late(late, change))
    if f.is_polynomial(t) and f.subs(t, -1) > 0:  # so a small z has no root between -1 and 0
        return Piecewise((0, z <= 1), *_late(f, 0))
    return Piecewise(*_late(f, 0, least=0))


def _rounded(f: Expr, root: Expr, start: Expr) -> Expr:
    """Return the first whole step from `start` on at which f reaches z, shown by its root."""
    formula = sp.false if root is None else Sealed([PAIRS], sp.ceiling(root).subs(z, PAIRS))
    return inverse(Sealed([STEP], f.subs(t, STEP)), formula, start, z)


def _late(f: Expr, start: Expr, least: Expr = None) -> list[tuple[Expr, Expr]]:
    """Return the pieces of F, with their conditions, for z above `least`, or above f(start)."""
    root = _root(f)
    pieces = [(_rounded(f, root, start), True)]
    if root is not None and root.has(sp.acosh):
        # Where w < 1 the cubic has three real roots, and cosh(acosh(w) / 3) is cos(acos(w) / 3).
        (angle,) = root.atoms(sp.acosh)
        (w,) = angle.args
        (turn,) = sp.solve(w - 1, z) or [0]
        if turn > (f.subs(t, start) if least is None else least):
            by_cosine = root.subs(sp.cosh(angle / 3), sp.cos(sp.acos(w) / 3))
            pieces.insert(0, (_rounded(f, by_cosine, start), z <= turn))
    return pieces


def _root(f: Expr) -> Expr:
    """Return the largest real t at which f = z, or None if it has no readable formula."""
    if not f.is_polynomial(t):
        return _exponential_root(f)
    degree = sp.degree(f, t)
    if degree == 1:
        slope = sp.factor(f.diff(t))
        root = (z - f.subs(t, 0)) / slope
        return root if slope.is_Add else sp.expand(root)
    if f.free_symbols != {t}:
        return _quadratic_root(f)
    # Shift t so that the second highest power drops out: f = scale (x^d + p x^(d-2) + ...).
    polynomial = sp.Poly(f, t, domain=sp.QQ)
    scale, second = polynomial.all_coeffs()[:2]
    shift = second / (degree * scale)
    _, _, *middle, constant = polynomial.shift(-shift).monic().all_coeffs()
    rest = z / scale - constant  # which x^d and the middle terms must equal
    if not any(middle):
        return sp.factor_terms(sp.root(sp.together(rest), degree), clear=True) - shift
    if degree == 3:
        return _cubic_root(middle[0], rest) - shift
    if degree == 4 and middle[1] == 0:  # a quadratic in x^2
        half = middle[0] / 2
        return sp.sqrt(sp.sqrt(half**2 + rest) - half) - shift
    return None


def _cubic_root(p: Expr, rest: Expr) -> Expr:
    """Return the largest root of x^3 + p x = rest, by the formula for three times an angle."""
    m = sp.sqrt(abs(p) / 3)
    w = sp.factor(rest / (2 * m**3))
    if p > 0:
        return 2 * m * sp.sinh(sp.asinh(w) / 3)
    return 2 * m * sp.cosh(sp.acosh(w) / 3)


def _quadratic_root(f: Expr) -> Expr:
    """Solve A (t+1)^2 - B (t+1) + C = z, leaving symbolic coefficients as they are written."""
    A = f.diff(t, 2) / 2
    B = -f.diff(t).subs(t, -1)
    C = f.subs(t, -1)
    return (B + sp.sqrt(B**2 + 4 * A * (z - C))) / (2 * A) - 1


def _exponential_root(f: Expr) -> Expr:
    """Solve A b^t - c t + C = z. With c > 0 that takes the lower branch of Lambert's W."""
    growing = sp.Add(*(term for term in sp.Add.make_args(f) if not term.is_polynomial(t)))
    (b,) = {power.base for power in growing.atoms(sp.Pow) if power.exp.has(t)}
    A = growing.subs(t, 0)
    c = (growing - f).diff(t)
    C = (f - growing).subs(t, 0)
    if c == 0:
        return sp.log((z - C) / A) / sp.log(b)
    y = (z - C) / c
    return -sp.LambertW(-A / c * sp.log(b) * b**-y, -1) / sp.log(b) - y
