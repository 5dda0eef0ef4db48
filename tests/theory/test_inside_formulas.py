"""F as a part of a larger formula: printed, compiled, plotted and taken to a limit."""

import pickle
import random
import re

import numpy as np
import pandas as pd
import pytest
import sympy as sp
from cascadebook.symbolic import k, lattice_F, line_F, r, t, tree_F, z
from sympy.parsing.sympy_parser import parse_expr

import cascadebook as cb
from cascadebook import symbolic
from cascadebook.theory.exact import PAIRS, STEP, inverse

n = sp.Symbol("n", positive=True, integer=True)
OFFSETS = [(1,), (8,), (2, 1), (4, 0), (1, 1, 1), (1, 0, 0), (2, 1, 0, 0)]
each_pair = pytest.mark.parametrize(
    "pair",
    [cb.growth(cb.RegularTree(3), 0, u) for u in (1, 200)]
    + [cb.growth(cb.Lattice(1), 0, a[0]) for a in OFFSETS[:2]]
    + [cb.growth(cb.Lattice(len(a)), (0,) * len(a), a) for a in OFFSETS[2:]],
    ids=lambda pair: str(pair.u),
)


def from_tex(text):
    """Read TeX as a person would. It knows only what the formulas below can hold."""
    text = text.replace(r"\left\lceil", " ceiling").replace(r"\right\rceil", "")
    text = re.sub(r"\\left|\\right", "", text).replace(r"\cdot", "*")
    text = re.sub(r"\\operatorname\{(\w+)\}", r" \1", text)
    text = re.sub(r"\\(log|sinh|sqrt)", r" \1", text).replace(r" sqrt[3]", " cbrt")
    while "{" in text:  # from the innermost braces outwards
        text = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", text)
        text = re.sub(r"(?<!\\frac)(?<!\})\{([^{}]*)\}", r"(\1)", text)
    return parse_expr(text, {"t": t, "z": z, "n": n}, transformations="all")


def random_formula(rng, leaves, depth):
    if depth == 0:
        return rng.choice(leaves)
    x, y = (random_formula(rng, leaves, rng.randrange(depth)) for _ in range(2))
    return rng.choice([x + y, x - y, y - x, -x, x * y, x**2, x / (y**2 + 1), t - 3 * x])


@pytest.mark.parametrize("seed", range(60))
def test_F_in_a_random_formula_prints_as_it_evaluates(seed):
    rng = random.Random(seed)
    late = line_F(r, "even").args[-1].expr.subs(r, 8)  # a sum only once r has its value
    pieces = [tree_F(3, 1), line_F(1), lattice_F((1, 1, 1)), lattice_F((1, 0, 0)), late]
    F = rng.choice(pieces).subs(z, rng.choice([z, z, z + 2, n + z, n**2 + n / 7]))
    formula = t - random_formula(rng, [F, F, F, t, sp.Integer(2)], 3)
    given = {t: 3, z: sp.Rational(rng.randrange(201, 2000, 2), 4), n: rng.choice([5, 8, 11])}
    readings = [
        sp.sympify(str(formula), {"t": t, "z": z, "n": n}),
        from_tex(sp.latex(formula)),
        from_tex(cb.plots.equation(formula)),
    ]
    expected = formula.subs(given)
    assert [each.subs(given) for each in readings] == [expected] * 3
    compiled = sp.lambdify(list(given), formula, cse=seed % 2 == 0)
    assert compiled(*map(float, given.values())) == pytest.approx(float(expected))


def test_a_sum_of_F_keeps_its_last_term_inside():
    F = lattice_F((1, 0, 0)).subs(z, n)
    assert sp.latex(sp.Sum(F, (n, 1, 9))).endswith(r" - 1\right)")
    assert cb.plots.equation(t - sp.Mod(r, 2) - 1) == r"t - \left(r \bmod 2\right) - 1"


def test_a_piece_stored_with_a_sum_inside_it_is_taken_apart():
    piece, formula = (
        sp.Lambda(STEP, (STEP + 1) ** 3),
        sp.Lambda(PAIRS, sp.ceiling(sp.cbrt(PAIRS)) - 1),
    )
    stored = sp.Basic.__new__(inverse, piece, formula, sp.S.Zero, z)
    assert pickle.loads(pickle.dumps(stored)) == lattice_F((1, 1, 1))


@each_pair
@pytest.mark.parametrize("cse", [False, True])
def test_lambdify_agrees_with_growth_on_numbers_arrays_and_series(pair, cse):
    F = pair.F(z)
    compiled = sp.lambdify(z, sp.log(F + 1) + F * (z + 1) / (z + 1), cse=cse)
    steps = [0, 1, 2, 9, 30] + [700] * symbolic.eventually(pair.expression).is_polynomial(t)
    goals = np.add.outer(pair.f(steps), [0, 1]).ravel()
    expected = np.log(pair.F(goals) + 1) + pair.F(goals)
    assert [compiled(int(goal)) for goal in goals] == pytest.approx(expected)
    for given in (goals, goals - 0.25, goals[:6].astype(np.float32), pd.Series(goals)):
        assert list(compiled(given)) == pytest.approx(expected[: len(given)])


def test_lambdify_keeps_labels_and_missing_values():
    compiled = sp.lambdify(z, lattice_F((1, 1, 1)))
    expected = pd.Series([1, 2, np.nan, np.inf], list("abcd"))
    pd.testing.assert_series_equal(
        compiled(pd.Series([8, 9, np.nan, np.inf], list("abcd"))), expected
    )
    assert compiled(np.array([8, 77399**3, 77399**3 + 1])).tolist() == [1, 77398, 77399]
    with pytest.raises(cb.InputError, match="real number"):
        compiled(1j)


def test_lambdify_with_common_subexpressions_and_parameters():
    compiled = sp.lambdify((k, r, z), tree_F(), cse=True)
    expected = [int(tree_F(degree, 5).subs(z, 500)) for degree in (3, 4, 9)]
    assert compiled(np.array([3, 4, 9]), 5, 500).tolist() == expected


@each_pair
@pytest.mark.filterwarnings("ignore:NumPy is unable")  # as for any ceiling
def test_it_can_be_plotted_and_differentiated(pair):
    goals, steps = sp.plot(pair.F(z), (z, 1, 100), show=False, adaptive=False, n=40)[0].get_points()
    assert steps.tolist() == pair.F(goals).tolist()
    assert pair.F(z).diff(z).has(sp.Derivative) and pair.F(z).diff(t) == 0


@each_pair
def test_limits_from_each_side_of_a_jump(pair):
    F, x = pair.F(z), sp.Symbol("x", positive=True)
    count = pair.f(6)
    assert [sp.limit(F, z, count, side) for side in "-+"] == [6, 7]
    assert [sp.limit(F - 6, z, count, side) for side in "-+"] == [0, 1]
    assert [sp.limit(F.subs(z, count + sign / x), x, sp.oo) for sign in (-1, 1)] == [6, 7]
    assert sp.limit(F.subs(z, -x), x, sp.oo) == 0
    assert sp.limit(F, z, sp.pi, "+-") == pair.F(sp.pi)


def test_it_serves_where_sympys_own_ceiling_would():
    F, own = lattice_F((1, 1, 1)), sp.ceiling(sp.cbrt(z)) - 1
    for show in (str, sp.latex, sp.pretty, sp.ccode, sp.octave_code, sp.pycode, sp.mathml):
        assert show(F) == show(own)
    assert sp.latex(F, symbol_names={z: "Q"}) == sp.latex(own, symbol_names={z: "Q"})
    assert F.rewrite(sp.floor) == own.rewrite(sp.floor)
    assert F.replace(sp.ceiling, sp.Id) == sp.cbrt(z) - 1
    assert F.subs(z, n**3) == n - 1 and F.is_integer and F.is_nonnegative
    assert F.count(sp.ceiling) == 1
