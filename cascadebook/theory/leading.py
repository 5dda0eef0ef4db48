"""What a formula does for large t or z. Each function is right, or refuses and says why."""

from collections import defaultdict

import sympy as sp

from ..errors import InputError
from .exact import inverse, pieces_near
from .symbols import Expr, t, z


def eventually(expression: Expr) -> Expr:
    """Return the piece of f that holds for all large t, or the piece of F for all large z.

    It also looks inside a larger expression, such as D times f.

    Examples
    --------
    >>> cb.symbolic.eventually(cb.symbolic.tree_F(3, 5))
    ceiling(log(z/5 + 1)/log(2))
    """
    if not isinstance(expression, sp.Basic):
        return expression
    while pieces := _outermost_pieces(expression):
        expression = expression.xreplace({pieces: _last_piece(pieces)})
    return expression.xreplace({each: each.plain for each in expression.atoms(inverse)})


def _outermost_pieces(expression: Expr) -> Expr:
    parts = sp.preorder_traversal(expression)
    return next((part for part in parts if isinstance(part, sp.Piecewise)), None)


def _last_piece(pieces: Expr) -> Expr:
    """Return the piece for a large t or z, or for a large value of what was put in their place."""
    condition = pieces.args[0].cond
    if condition.has(sp.Mod) and not condition.has(t, z):
        raise InputError("The formula differs for even and odd distances. Choose one with parity=.")
    variable = t if pieces.has(t) else z
    if not pieces.has(t, z) and hasattr(condition, "lts"):
        arguments_of_F = {each.pairs for each in pieces.atoms(inverse)}
        growing = condition.lts.free_symbols
        if growing & condition.gts.free_symbols:  # the change of piece moves with the argument
            if len(growing) > 1:
                raise InputError(f"Whether {condition} depends on which symbol is the large one.")
            (variable,) = growing
        elif condition.lts in arguments_of_F or condition.gts.is_number:
            return pieces.args[-1].expr
    first, *others = pieces_near(pieces, variable, sp.oo)
    if others:
        raise InputError(f"Which piece holds for large {variable} depends on whether {condition}.")
    return first


def leading_term(expression: Expr) -> Expr:
    """Return the fastest-growing term in t of f, or of any sum of terms c t^p b^t.

    A base such as k - 1 belongs to a tree, and is taken to be at least 2.

    Examples
    --------
    >>> cb.symbolic.leading_term(cb.symbolic.lattice_f((2, 1)))
    2*t**2
    """
    scale, base, power = _leading(expression)
    return scale * t**power * base**t


def leading_inverse(expression: Expr) -> Expr:
    """Return the leading term of F(z) as z grows, given f.

    Examples
    --------
    >>> cb.symbolic.leading_inverse(cb.symbolic.tree_f(parity="odd"))
    log(z)/log(k - 1)
    """
    scale, base, power = _leading(expression)
    if not scale.is_nonpositive:
        if base == 1 and power > 0:
            return sp.root(z / scale, power)
        if _rate(base).is_positive:
            return sp.log(z) / sp.log(base)
    raise InputError(f"{expression} does not rise without limit as t grows, so it has no inverse.")


def _leading(expression: Expr) -> tuple[Expr, Expr, Expr]:
    """Return c, b and p for the fastest-growing term c t^p b^t."""
    terms = _terms(eventually(_in_t(expression)))
    if not terms:
        return sp.S.Zero, sp.S.One, sp.S.Zero
    for base, power in terms:
        if all(_outgrows(base, power, *other) for other in terms if other != (base, power)):
            return terms[base, power], base, power
    bases = ", ".join(sorted({str(base) for base, _ in terms}))
    raise InputError(f"Cannot tell which of the bases {bases} is the largest. Give them values.")


def _in_t(expression: Expr) -> Expr:
    """Return an expression that is a number, or is written in the package's own t."""
    try:
        expression = sp.sympify(expression, strict=True)
    except sp.SympifyError:
        pass
    if isinstance(expression, sp.Poly):
        expression = expression.as_expr()
    if not isinstance(expression, sp.Expr):
        raise InputError(f"Give a sympy expression in symbolic.t, not {expression!r}.")
    symbols = expression.free_symbols
    if any(str(symbol) == "t" for symbol in symbols - {t}):
        raise InputError(
            "This t is not symbolic.t: to sympy, symbols with different assumptions differ. "
            "Use expression.subs(your_t, symbolic.t)."
        )
    if symbols and t not in symbols:
        raise InputError(f"{expression} does not depend on symbolic.t. Give f, and not F.")
    return expression


def _terms(expression: Expr) -> dict[tuple[Expr, Expr], Expr]:
    """Write an expression as a sum of terms c t^p b^t, and return each c under its b and p."""
    # Hide whatever does not depend on t, so that expanding leaves it as it is written.
    hidden: dict[Expr, Expr] = {}

    def hide(part: Expr) -> Expr:
        if part.has(t):
            return part.func(*map(hide, part.args)) if part.args else part
        return part if part.is_Rational else hidden.setdefault(part, sp.Dummy(positive=True))

    expanded = sp.expand(hide(expression))
    shown = {symbol: part for part, symbol in hidden.items()}
    sums: dict[tuple[Expr, Expr], Expr] = defaultdict(lambda: sp.S.Zero)
    for term in sp.Add.make_args(expanded):
        scale, growing = term.as_independent(t, as_Add=False)
        base, power = _base_and_power(growing.xreplace(shown))
        sums[base, power] += scale.xreplace(shown)
    return {key: sp.factor_terms(c) for key, c in sums.items() if sp.simplify(c) != 0}


def _base_and_power(product: Expr) -> tuple[Expr, Expr]:
    """Return b and p, given t^p b^t."""
    base, power = sp.S.One, sp.S.Zero
    for factor in sp.Mul.make_args(product):
        bottom, top = factor.as_base_exp()
        if bottom == t and top.is_comparable:
            power += top
        elif not bottom.has(t) and not (top / t).has(t) and not bottom.is_nonpositive:
            base *= bottom ** (top / t)
        elif factor != 1:
            raise InputError(
                f"Only sums of terms c t^p b^t have a leading term here, and {factor} is not "
                "one. Use sympy.limit."
            )
    return base, power


def _outgrows(base: Expr, power: Expr, other_base: Expr, other_power: Expr) -> bool:
    if base == other_base:
        return bool(power > other_power)
    return bool(_rate(base / other_base).is_positive)


def _rate(base: Expr) -> Expr:
    """Return log(base), in a form whose sign sympy can find if it can be known."""
    rate = sp.S.Zero
    for factor in sp.Mul.make_args(base):
        bottom, top = factor.as_base_exp()
        is_a_trees = bottom.is_integer or bottom.as_coeff_Add()[0] == -1
        if bottom.free_symbols and is_a_trees:
            bottom = 2 + sp.Dummy(nonnegative=True)
        rate += top * sp.log(bottom)
    return rate
