import itertools
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import literal
import networkx as nx
import numpy as np
import pytest
import sympy as sp
from cascadebook.symbolic import k, r, t, z
from hypothesis import given, settings
from hypothesis import strategies as st

import cascadebook as cb
from cascadebook.model.graph import geometry_of

quick = settings(max_examples=30, derandomize=True, deadline=None, database=None)
TREES = {2: literal.regular_tree(2, 30), 3: literal.regular_tree(3, 10)}
TREES |= {4: literal.regular_tree(4, 8), 5: literal.regular_tree(5, 7)}
BOXES = {1: literal.lattice(1, 20), 2: literal.lattice(2, 14), 3: literal.lattice(3, 9)}


@quick
@given(st.sampled_from([2, 3, 4, 5]), st.integers(0, 15), st.integers(0, 15))
def test_trees_against_breadth_first_counts(degree, v, u):
    tree, piece = cb.RegularTree(degree), TREES[degree]
    lengths = nx.single_source_shortest_path_length(piece, v, 4)
    assert tree.ball(v, 4) == sorted(lengths, key=lambda w: (lengths[w], w))
    assert cb.symbolic.tree_ball(degree).subs(t, 4) == len(lengths)
    assert tree.distance(v, u) == (distance := nx.shortest_path_length(piece, v, u))
    keys = geometry_of(tree).keys(list(lengths))
    assert list(geometry_of(tree).separation(keys[0], keys)) == list(lengths.values())
    if v != u:
        counts, g = literal.f(piece, v, u, 6), cb.growth(tree, v, u)
        assert list(g.f(range(6))) == counts == [g.expression.subs(t, s) for s in range(6)]
        general = cb.symbolic.line_f() if degree == 2 else cb.symbolic.tree_f().subs(k, degree)
        assert [general.subs({r: distance, t: s}) for s in range(6)] == counts


@quick
@given(st.lists(st.integers(-5, 5), min_size=1, max_size=3).filter(any))
def test_lattices_against_breadth_first_counts(offset):
    d = len(offset)
    v, u = (0, offset[0]) if d == 1 else ((0,) * d, tuple(offset))
    counts, g = literal.f(BOXES[d], v, u, 10), cb.growth(cb.Lattice(d), v, u)
    assert list(g.f(range(10))) == counts == [g.expression.subs(t, s) for s in range(10)]
    assert [g.F(c) for c in counts] == list(range(10))
    assert [g.F(c + 0.5) for c in counts] == list(range(1, 11))
    ball = set(nx.single_source_shortest_path_length(BOXES[d], v, 4))
    assert set(cb.Lattice(d).ball(v, 4)) == ball
    assert cb.symbolic.lattice_ball(d).subs(t, 4) == len(ball)
    inverse = cb.symbolic.lattice_F(offset)
    assert [inverse.subs(z, c) for c in counts] == list(range(10))


@pytest.mark.parametrize("offset", [(1, 1, 0, 0), (5, 5, 5, 5), (11, 6, 3, 0), (20, 0, 0, 0)])
def test_four_dimensions_against_a_count_of_points(offset):
    axes = np.ix_(*[np.arange(-15, 16)] * 4)
    mine, theirs = sum(map(abs, axes)), sum(abs(a - x) for a, x in zip(axes, offset, strict=True))
    counts = np.cumsum([np.sum((mine <= s) & (theirs > s)) for s in range(16)])
    assert list(cb.growth(cb.Lattice(4), (0,) * 4, offset).f(range(16))) == list(counts)


@quick
@given(st.integers(1, 12), st.integers(1, 300))
def test_closed_form_inverses(distance, value):
    f = np.cumsum(np.minimum(2 * np.arange(300) + 1, distance))
    assert cb.symbolic.line_F().subs({r: distance, z: value}) == np.searchsorted(f, value)
    tree = cb.RegularTree(4)
    g = cb.growth(tree, 0, 2 * 3 ** (distance - 1) - 1)
    late = g.f(distance // 2) + value
    assert cb.symbolic.tree_F(4, distance).subs(z, late - sp.Rational(1, 2)) == g.F(late)


def test_f_stays_exact_past_int64():
    g = cb.growth(cb.RegularTree(3), 0, 1)
    assert g.f(200) == 2**201 - 1 and list(g.f(np.array([1, 70]))) == [3, 2**71 - 1]
    assert (g.F(2**201 - 1), g.F(2**201), g.F(0), g.F(math.inf)) == (200, 201, 0, math.inf)
    assert cb.growth(cb.Lattice(3), (0, 0, 0), (1, 1, 1)).f(10**9) == (10**9 + 1) ** 3


@quick
@given(st.integers(0, 10**6), st.booleans(), st.sampled_from([None, "hours"]))
def test_any_graph_and_its_hardest_pair(seed, directed, weight):
    graph = nx.gnp_random_graph(9, 0.3, seed=seed, directed=directed)
    nx.set_edge_attributes(graph, {e: 0.5 + sum(e) % 3 for e in graph.edges}, "hours")
    network, inverses = cb.Network(graph, weight), []
    apart = literal.separations(graph, weight)
    for v, u in nx.complete_graph(9, nx.DiGraph).edges:
        counts, g = literal.f(graph, v, u, 30, weight), cb.growth(network, v, u)
        assert list(g.f(range(30))) == counts
        levels = counts[-1] == counts[-2]
        assert g.limit == (counts[-1] if levels else math.inf)
        assert g.levels_off_at == (counts.index(counts[-1]) if levels else None)
        inverse = next((s for s, c in enumerate(counts) if c >= 5), math.inf)
        assert g.F(5) == inverse
        inverses += [inverse] * int(apart[v, u] > 1)
    assert cb.hardest_pair(network, 5, radius=1).F(5) == max(inverses)


def test_the_hardest_pair_on_infinite_graphs():
    assert cb.hardest_pair(cb.Lattice(1), 50, radius=2.5).f(10) == 1 + 3 * 10
    square = cb.Lattice(2)
    among = cb.hardest_pair(square, 400, 1, candidates=square.ball((0, 0), 3))
    assert among.F(400) == cb.hardest_pair(square, 400, 1).F(400) == 19
    assert cb.hardest_pair(square, 1, 9, candidates=[(0, 0), (1, 1)]) is None


@pytest.mark.parametrize(
    "graph, v, u, counts",
    [
        (cb.RegularTree(3), 0, 1, [1, 3, 7, 15]),
        (cb.Lattice(2), (0, 0), (1, 0), [1, 4, 9, 16]),
        (cb.Network(nx.star_graph(5)), 0, 1, [1, 5, 5, 5]),
    ],
)
def test_a_growth_can_be_sent_to_a_worker(graph, v, u, counts):
    g = cb.growth(graph, v, u)
    copy = pickle.loads(pickle.dumps(g))
    assert copy == g and copy.f(range(4)).tolist() == counts


@quick
@given(st.integers(0, 10**6), st.booleans(), st.sampled_from([None, "hours"]))
def test_F_inverts_f_on_any_graph(seed, directed, weight):
    graph = nx.gnp_random_graph(14, 0.18, seed=seed, directed=directed)
    nx.set_edge_attributes(graph, {e: 0.5 + sum(e) % 3 for e in graph.edges}, "hours")
    counts = np.array(literal.f(graph, 0, 1, 60, weight))
    goals = np.concatenate([counts, counts - 0.5, counts[:-1] + 0.25, [-1, 0]])
    expected = [np.argmax(counts >= goal) if goal <= counts[-1] else math.inf for goal in goals]
    assert cb.growth(cb.Network(graph, weight), 0, 1).F(goals).tolist() == expected


def test_arrays_keep_their_shape_and_stay_exact():
    tree, path = cb.growth(cb.RegularTree(3), 0, 1), cb.growth(cb.Network(nx.path_graph(4)), 0, 1)
    assert tree.f([62]).dtype == np.int64 and tree.f([63]).tolist() == [2**64 - 1]
    assert tree.F([[1, 2], [3, 4]]).tolist() == [[0, 1], [1, 2]] and tree.F([4]).dtype == np.int64
    assert tree.F([]).shape == (0,) and type(tree.F(np.float32(3))) is int
    assert path.F([1, 2]).tolist() == [0, math.inf] and path.F([1, 2]).dtype == float
    line = cb.growth(cb.Lattice(1), 0, 1)
    assert line.F([2**60 + 2, math.inf]).tolist() == [2**60 + 1, math.inf]
    assert line.f([t, 2]).tolist() == [t + 1, 3]


@pytest.mark.parametrize(
    "number, rounded_up",
    [
        (Fraction(3 * 10**30 + 1, 10**30), 4),
        (Decimal("3.00000000000000000000000000000000001"), 4),
        (sp.Rational(7, 2), 4),
        (sp.Float(3), 3),
        (sp.Integer(10) ** 400, 10**400),
        (sp.log(1000) / 4, 2),
        (sp.log(8) / sp.log(2), 3),
        (sp.log(2**60 + 1) / sp.log(2), 61),
        (sp.log(2**60 - 1) / sp.log(2), 60),
        (sp.sqrt(10**80 + 1), 10**40 + 1),
        (-sp.pi, 1),
        (sp.oo, math.inf),
    ],
    ids=range(12),
)
def test_exact_numbers(number, rounded_up):
    assert cb.growth(cb.Lattice(1), 0, 1).F(number) == rounded_up - 1


@pytest.mark.parametrize("bad", [math.nan, sp.nan, sp.zoo, sp.I, "3", None, [1, [2]], 1j], ids=str)
def test_what_is_no_real_number_is_refused(bad):
    g = cb.growth(cb.Lattice(1), 0, 1)
    for function in (g.f, g.F):
        with pytest.raises(cb.InputError):
            function(bad)


def test_symbols_need_a_formula():
    own = sp.Symbol("t")
    assert cb.growth(cb.Lattice(2), (0, 0), (1, 0)).f(2 * own) == (2 * own + 1) ** 2
    assert cb.growth(cb.Lattice(1), 0, 1).f(sp.Integer(10) ** 400) == 10**400 + 1
    g = cb.growth(cb.Network(nx.path_graph(3)), 0, 1)
    for function in (g.f, g.F):
        with pytest.raises(cb.InputError, match="no formula"):
            function(own)


@quick
@given(st.sampled_from([1, 2, 3, "tree"]), st.integers(0, 10**6), st.booleans())
def test_the_hardest_of_listed_candidates_against_all_pairs(kind, seed, one_source):
    rng = np.random.default_rng(seed)
    graph = cb.RegularTree(3) if kind == "tree" else cb.Lattice(kind)
    near = graph.nearest(0 if kind in (1, "tree") else (0,) * kind, 30)
    candidates = [near[i] for i in rng.choice(30, 5, replace=False)]
    goal, radius = int(rng.integers(1, 80)), int(rng.integers(0, 3))
    source = candidates[2] if one_source else None

    def hardness(v, u):
        rims = (set(graph.ball(v, s)) - set(graph.ball(u, s)) for s in itertools.count())
        counts = enumerate(itertools.accumulate(map(len, rims)))
        return next((step, -count) for step, count in counts if count >= goal)

    pairs = itertools.product([source] if one_source else candidates, candidates)
    pairs = [pair for pair in pairs if graph.distance(*pair) > radius]
    found = cb.hardest_pair(graph, goal, radius, candidates=candidates, source=source)
    if not pairs:
        assert found is None
    else:
        assert (found.v, found.u) in pairs
        assert hardness(found.v, found.u) == max(hardness(*pair) for pair in pairs)


def test_listed_candidates_need_no_counting():
    assert cb.hardest_pair(cb.Lattice(1), 10**30, 2, candidates=range(499)).f(5) == 16
    far = [(0, 0), (2, 2), (9000, 0)]
    assert cb.hardest_pair(cb.Lattice(2), 10**12, candidates=far).u == (2, 2)
    assert cb.hardest_pair(cb.Lattice(1), sp.log(9), candidates=[0, 5, 7]).v == 5
    with pytest.raises(cb.InputError, match="offset"):
        cb.hardest_pair(cb.Lattice(2), 5, candidates=far[::2])


@pytest.mark.parametrize(
    "graph", [nx.path_graph(9), nx.lollipop_graph(4, 5)], ids=["path", "lolly"]
)
@pytest.mark.parametrize("goal", [2, 3, 100])
@pytest.mark.parametrize("source", [None, 4])
def test_ties_on_a_network_go_to_the_smaller_count(graph, goal, source):
    def hardness(v, u):
        counts = literal.f(graph, v, u, 12)
        step = next((s for s, count in enumerate(counts) if count >= goal), math.inf)
        return step, -counts[min(step, 11)]

    for candidates in (list(graph)[::-1], [0, 4, 7, 5]):
        found = cb.hardest_pair(cb.Network(graph), goal, candidates=candidates, source=source)
        pairs = [(v, u) for v, u in itertools.permutations(candidates, 2) if source in (None, v)]
        assert (found.v, found.u) in pairs
        assert hardness(found.v, found.u) == max(hardness(*pair) for pair in pairs)


def test_hardest_pair_takes_exact_numbers_and_does_not_truncate_them():
    square = cb.Lattice(2)
    # One pair is enough at step 0 for every offset, but two take a step, and then f can differ.
    assert cb.hardest_pair(square, sp.log(3), 1).u == cb.hardest_pair(square, 2, 1).u == (-1, -1)
    assert abs(cb.hardest_pair(cb.Lattice(1), 100, 5 * sp.log(10**6)).u) == 70
    case = cb.Lattice(1), cb.Gaussian(0, 1)
    exact = cb.bounds_at(*case, sp.Integer(10) ** 400, 5 * sp.log(10**6), sp.Rational(1, 4))
    assert exact == cb.bounds_at(*case, 10**400, 69, 0.25)
    for radius in (sp.Symbol("R"), sp.I, sp.oo, sp.nan, -sp.log(2)):
        with pytest.raises(cb.InputError, match="radius"):
            cb.hardest_pair(square, 5, radius)


def test_hardest_pair_does_not_take_true_for_a_number():
    with pytest.raises(cb.InputError, match="z must be"):
        cb.hardest_pair(cb.Lattice(1), True)
