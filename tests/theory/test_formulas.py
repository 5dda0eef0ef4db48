"""f and F as sympy expressions: their values, what they print, and how sympy treats them."""

import itertools
import pickle

import numpy as np
import pytest
import sympy as sp
from cascadebook.symbolic import k, r, t, z
from hypothesis import given, settings
from hypothesis import strategies as st

import cascadebook as cb
from cascadebook import symbolic

quick = settings(max_examples=25, derandomize=True, deadline=None, database=None)
a, b = sp.symbols("a b", integer=True)
n, alpha, D = sp.symbols("n alpha D", positive=True)
HALF = sp.Rational(1, 2)


def tree_counts(degree, distance, steps):
    """f, by counting the vertices that hang at each depth from each place on the path."""
    rims = [0] * steps
    for place, depth in itertools.product(range(distance + 1), range(steps)):
        branches = degree - 1 if place in (0, distance) else degree - 2
        size = branches * (degree - 1) ** (depth - 1) if depth else 1
        for step in range(place + depth, min(distance - place + depth, steps)):
            rims[step] += size
    return list(itertools.accumulate(rims))


def lattice_counts(offset, steps):
    """f, by listing the points of a box."""
    axes = np.ix_(*[np.arange(-steps, steps + 1)] * len(offset))
    mine, theirs = sum(map(abs, axes)), sum(abs(x - c) for x, c in zip(axes, offset, strict=True))
    return np.cumsum([np.sum((mine <= s) & (theirs > s)) for s in range(steps)]).tolist()


def check(f, F, counts):
    """F is right at each value of f and on both sides, by `subs` and by `lambdify`."""
    steps = list(range(len(counts)))
    assert [f.subs(t, step) for step in steps] == counts
    assert [F.subs(z, count) for count in counts] == steps
    assert [F.subs(z, count + HALF) - 1 for count in counts] == steps
    assert F.subs(z, sp.Rational(1, 100)) == 0
    small = np.array([count for count in counts if count < 2**40])
    assert sp.lambdify(t, f)(np.arange(len(small))) == pytest.approx(small)
    assert sp.lambdify(z, F)(small).tolist() == steps[: len(small)]
    assert (sp.lambdify(z, F)(small + 1e-3) - 1).tolist() == steps[: len(small)]


def check_what_is_printed(F, counts):
    """The printed formula, read back into plain sympy, gives F just beside each value of f."""
    printed = sp.sympify(str(F), {"z": z})
    assert printed.subs(z, sp.Rational(1, 100)) == 0
    for step, count in enumerate(counts):
        assert printed.subs(z, count - HALF / 2) == step
        assert printed.subs(z, count + HALF / 2) == step + 1


@quick
@given(st.integers(2, 9), st.integers(1, 24))
def test_F_inverts_f_on_trees(degree, distance):
    counts = tree_counts(degree, distance, distance // 2 + 4)
    check(symbolic.tree_f(degree, distance), symbolic.tree_F(degree, distance), counts)


@quick
@given(st.lists(st.integers(-7, 7), min_size=1, max_size=4).filter(any))
def test_F_inverts_f_on_lattices(offset):
    counts = lattice_counts(offset, sum(map(abs, offset)) // 2 + 3)
    check(symbolic.lattice_f(offset), symbolic.lattice_F(offset), counts)


@pytest.mark.parametrize("degree, distance", [(2, 2), (2, 7), (3, 1), (3, 2), (3, 8), (5, 7)])
def test_the_printed_formula_on_trees(degree, distance):
    check_what_is_printed(symbolic.tree_F(degree, distance), tree_counts(degree, distance, 5))


@pytest.mark.parametrize(
    "offset, function",
    [
        ((2, 1), sp.ceiling),
        ((3, 0), sp.Piecewise),
        ((7, 4), sp.asinh),
        ((1, 0, 0), sp.asinh),
        ((1, 1, 1), sp.ceiling),
        ((4, 3, 2), sp.acosh),
        ((3, 2, 2), sp.acosh),
        ((2, 2, 1), sp.acosh),
        ((1, 1, 0, 0), sp.ceiling),
    ],
    ids=str,
)
def test_the_printed_formula_on_lattices(offset, function):
    F = symbolic.lattice_F(offset)
    assert F.has(function)
    check_what_is_printed(F, lattice_counts(offset, 8))


def test_every_printed_root_in_three_dimensions_is_real_and_right():
    seen = set()
    for offset in list(itertools.combinations_with_replacement(range(5), 3))[1:]:
        F = symbolic.lattice_F(offset).rewrite(sp.ceiling)
        seen |= {type(each) for each in F.atoms(sp.asinh, sp.acosh, sp.acos)}
        formula = sp.lambdify(z, F, "math")  # which refuses a complex value on the way
        for step, count in enumerate(lattice_counts(offset, 12)):
            assert (formula(count - 0.25), formula(count + 0.25)) == (step, step + 1)
    assert seen == {sp.asinh, sp.acosh, sp.acos}


def test_the_general_formulas_for_trees():
    for degree, distance in itertools.product([2, 3, 6], [1, 2, 3, 6, 7]):
        general = (symbolic.line_f(), symbolic.line_F())
        if degree > 2:
            general = (symbolic.tree_f(), symbolic.tree_F())
        f, F = (each.subs({k: degree, r: distance}) for each in general)
        counts = tree_counts(degree, distance, 5)
        check(f, F, counts)
        check_what_is_printed(F, counts[:3])
    in_arrays = sp.lambdify((k, r, z), symbolic.tree_F())(np.array([3, 4]), 5, 75)
    assert in_arrays.tolist() == [np.searchsorted(tree_counts(d, 5, 6), 75) for d in (3, 4)]


@pytest.mark.parametrize(
    "offset", [(1, 0), (1, 1), (0, 2), (-1, 2), (4, 0), (3, -3), (2, 5), (-6, -4), (8, 3)], ids=str
)
def test_the_general_formula_for_the_square_lattice(offset):
    given, counts = dict(zip((a, b), offset, strict=True)), lattice_counts(offset, 8)
    f, F = symbolic.lattice_f((a, b)).subs(given), symbolic.lattice_F((a, b)).subs(given)
    check(f, F, counts)
    check_what_is_printed(F, counts)
    assert symbolic.lattice_f((a, offset[1])).subs(given).subs(t, 7) == counts[7]


def test_exact_far_beyond_floating_point():
    for degree, distance in [(3, 1), (3, 300), (7, 5)]:
        count, F = tree_counts(degree, distance, 121)[120], symbolic.tree_F(degree, distance)
        assert [F.subs(z, count + more) for more in (-1, 0, 1)] == [120, 120, 121]
    for offset in [
        (3,),
        (2, 1),
        (1, 1, 1),
        (1, 1, 1, 1),
        (5, 0, 0),
        (3, 2, 2),
        (2, 1, 0, 0),
        (1, 0, 0, 0, 0, 0, 0),
    ]:
        count, F = symbolic.lattice_f(offset).subs(t, 10**30), symbolic.lattice_F(offset)
        assert [F.subs(z, count + more) - 10**30 for more in (-1, 0, 1)] == [0, 0, 1]
        if not F.has(sp.Piecewise):  # numpy's `select` cannot hold such ints
            assert [sp.lambdify(z, F)(int(count) + more) - 10**30 for more in (0, 1)] == [0, 1]


def test_without_a_formula_F_prints_as_an_inverse():
    f, F = symbolic.lattice_f((2, 1, 0, 0)), symbolic.lattice_F((2, 1, 0, 0))
    assert str(F) == f"inverse({f}, z)" and "inverse" in sp.pretty(F)
    assert sp.latex(F) == rf"\min\left\{{t \ge 0 : {sp.latex(f)} \ge z\right\}}"
    assert F.free_symbols == {z} and F.subs(z, sp.oo) == sp.oo


@pytest.mark.parametrize(
    "change",
    [sp.simplify, sp.expand, sp.factor, sp.N, lambda F: pickle.loads(pickle.dumps(F))],
)
def test_F_stays_exact_when_it_is_rearranged(change):
    assert [change(symbolic.tree_F(3, 7)).subs(z, x) for x in (15, 16.0)] == [2, 3]
    assert [float(change(symbolic.lattice_F((1, 0, 0))).subs(z, x)) for x in (19.0, 20)] == [2, 3]


@pytest.mark.parametrize(
    "graph, v, u, scale, expected",
    [
        (cb.RegularTree(3), 0, 1, sp.log, 1 / sp.log(2)),
        (cb.RegularTree(4), 0, 200, sp.log, 1 / sp.log(3)),
        (cb.Lattice(1), 0, 5, sp.Id, 1 / (5 * D)),
        (cb.Lattice(2), (0, 0), (4, 0), sp.sqrt, 1 / sp.sqrt(4 * D)),
        (cb.Lattice(3), (0, 0, 0), (1, 0, 0), sp.cbrt, sp.cbrt(3 / (2 * D))),
        (cb.Lattice(3), (0, 0, 0), (2, 2, 2), sp.cbrt, sp.cbrt(1 / (2 * D))),
        (cb.Lattice(4), (0,) * 4, (2, 1, 0, 0), lambda x: sp.root(x, 4), sp.root(3 / (2 * D), 4)),
    ],
    ids=range(7),
)
def test_the_corollaries_are_limits_of_theorem_1(graph, v, u, scale, expected):
    theorem1 = cb.growth(graph, v, u).F(sp.log(n / alpha) / D)
    for each in (theorem1, symbolic.eventually(theorem1)):
        assert sp.simplify(sp.limit(each / scale(sp.log(n)), n, sp.oo) / expected) == 1
    problem = cb.Problem(graph, cb.Gaussian(0, 0.25), [v, u], alpha=0.125)
    given = {n: 2, alpha: sp.Rational(1, 8), D: sp.Rational(1, 16)}
    assert theorem1.subs(given) == cb.bounds(problem, v).theorem1


def test_limits_with_symbols_left_in():
    assert sp.limit(symbolic.tree_F(parity="odd") / sp.log(z), z, sp.oo) == 1 / sp.log(k - 1)
    assert sp.limit(symbolic.line_F(2 * r + 1) / z, z, sp.oo) == 1 / (2 * r + 1)
    assert sp.limit(symbolic.tree_f(3, 5) / 2**t, t, sp.oo) == 5
    assert sp.limit(symbolic.line_f() / t, t, sp.oo) == r
    with pytest.raises(NotImplementedError, match="parity"):
        sp.limit(symbolic.tree_f(3) / 2**t, t, sp.oo)


def test_eventually_gives_sympys_own_functions():
    assert symbolic.eventually(symbolic.lattice_F((4, 0))) == sp.ceiling(sp.sqrt(z - 2) / 2)
    assert symbolic.eventually(D * symbolic.line_f(3) + 1) == D * (3 * t + 1) + 1
    assert symbolic.eventually(sp.Piecewise((t, t > 5), (0, True))) == t
    assert not symbolic.eventually(symbolic.lattice_F((a, b))).has(sp.Piecewise, sp.asinh)
    with pytest.raises(cb.InputError, match="parity"):
        symbolic.eventually(D * symbolic.tree_f())
    with pytest.raises(cb.InputError, match="depends on whether"):
        symbolic.eventually(sp.Piecewise((t, r < 3), (t**2, True)))


@pytest.mark.parametrize(
    "f, term, inverse",
    [
        (symbolic.tree_f(3, 2), 3 * 2**t, sp.log(z) / sp.log(2)),
        (D * symbolic.tree_f(3, 1), 2 * D * 2**t, sp.log(z) / sp.log(2)),
        (symbolic.tree_f(3, 5) ** 2, 25 * 4**t, sp.log(z) / sp.log(4)),
        (symbolic.tree_f(3, 3) - symbolic.tree_f(3, 1), 2 * 2**t, sp.log(z) / sp.log(2)),
        (symbolic.tree_f(k, 1), (k - 1) ** (t + 1) / (k - 2), sp.log(z) / sp.log(k - 1)),
        (symbolic.tree_ball(D), D * (D - 1) ** t / (D - 2), sp.log(z) / sp.log(D - 1)),
        (D * symbolic.line_f(6), 6 * D * t, z / (6 * D)),
        (symbolic.lattice_f((r, 0)), r * t**2, sp.sqrt(z / r)),
        (t * 2**t + 2**t + t**9, t * 2**t, sp.log(z) / sp.log(2)),
        (3**t + t * 2**t, 3**t, sp.log(z) / sp.log(3)),
        (sp.sqrt(t) + HALF**t, sp.sqrt(t), z**2),
        (sp.exp(D * t) + t, sp.exp(D * t), sp.log(z) / D),
    ],
    ids=range(12),
)
@pytest.mark.parametrize("change", [sp.Id, sp.simplify, sp.factor, sp.expand])
def test_leading_terms_however_f_is_written(f, term, inverse, change):
    f = change(f)
    assert sp.simplify(symbolic.leading_term(f) / term) == 1
    assert sp.simplify(symbolic.leading_inverse(f) / inverse) == 1


@pytest.mark.parametrize(
    "cause, call",
    [
        ("not symbolic.t", lambda: symbolic.leading_term(sp.Symbol("t") ** 2 + t)),
        ("Give f", lambda: symbolic.leading_term(sp.Symbol("s") ** 2 + 1)),
        ("Give f", lambda: symbolic.leading_inverse(symbolic.tree_F(3, 2))),
        ("sympy expression", lambda: symbolic.leading_term("t**2")),
        ("sympy.limit", lambda: symbolic.leading_term(t * sp.log(t))),
        ("sympy.limit", lambda: symbolic.leading_term(2 ** (t**2))),
        ("sympy.limit", lambda: symbolic.leading_term((-2) ** t + t)),
        ("largest", lambda: symbolic.leading_term(D**t + t)),
        ("largest", lambda: symbolic.leading_term((k - 1) ** t + 3**t)),
        ("no inverse", lambda: symbolic.leading_inverse(sp.Integer(7))),
        ("no inverse", lambda: symbolic.leading_inverse(t - t**2)),
        ("no inverse", lambda: symbolic.leading_inverse(HALF**t)),
        ("t or z", lambda: symbolic.tree_f(3, t)),
        ("t or z", lambda: symbolic.lattice_F((z, 1))),
        ("whole number", lambda: symbolic.tree_f(3, r + HALF)),
        ("whole number", lambda: symbolic.tree_f(3, -r)),
        ("not even", lambda: symbolic.tree_F(3, 5, "even")),
        ("one or two dimensions", lambda: symbolic.lattice_f((a, b, 1))),
        ("list the coordinates", lambda: symbolic.lattice_F(3)),
        ("dimension", lambda: symbolic.lattice_F(itertools.count())),
        ("line_F", lambda: symbolic.tree_F(k, 1).subs(k, 2)),
        ("line_F", lambda: sp.lambdify((r, z), symbolic.line_F(r, "odd"), "math")(-1, 9)),
    ],
)
def test_what_cannot_be_answered_is_refused(cause, call):
    with pytest.raises(cb.InputError, match=cause):
        call()


def test_the_packages_symbols_may_change_places():
    assert symbolic.tree_f(r, k).subs({r: 5, k: 3, t: 4}) == tree_counts(5, 3, 5)[4]
    assert symbolic.line_F(k).subs({k: 3, z: 10}) == 3
    assert symbolic.lattice_F((a,)).subs({a: -3, z: 10}) == 3


def test_F_is_zero_for_a_small_z_and_is_not_taken_to_be_positive():
    for F in (symbolic.tree_F(3, 1), symbolic.line_F(1), symbolic.lattice_F((2, 1))):
        assert [F.subs(z, small) for small in (-sp.oo, -9, 0, 1)] == [0] * 4
        assert [bool((F > 0).subs(z, each)) for each in (1, 2)] == [False, True]


def test_a_coefficient_that_is_zero_in_disguise_does_not_lead():
    assert symbolic.leading_term(((k + 1) ** 2 - k**2 - 2 * k - 1) * t**2 + t) == t


def test_eventually_follows_an_argument_that_stays_finite():
    step = 2 + 1 / t  # the balls meet at step 4
    assert symbolic.eventually(symbolic.line_f(9).subs(t, step)) == (step + 1) ** 2


@pytest.mark.parametrize("pairs, distance", [(n, n), (n**3, n), (n, n**2), (n**2, 3 * n)], ids=str)
def test_eventually_when_the_distance_grows_with_z(pairs, distance):
    F = symbolic.line_F(r, "even").subs({z: pairs, r: distance})
    pair = cb.growth(cb.Lattice(1), 0, int(distance.subs(n, 1000)))
    assert symbolic.eventually(F).subs(n, 1000) == pair.F(pairs.subs(n, 1000))
    with pytest.raises(cb.InputError, match="which symbol"):
        symbolic.eventually(symbolic.line_F(r, "even").subs({z: pairs / D, r: distance}))


def test_a_poly_has_a_leading_term():
    assert symbolic.leading_term(sp.Poly(symbolic.lattice_ball(2), t)) == 2 * t**2


def test_an_offset_of_zero_never_gets_there():
    assert symbolic.lattice_f((0, 0)) == 0 and symbolic.lattice_F((0, 0, 0)) == sp.oo
