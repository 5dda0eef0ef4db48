"""The finite bounds and the predicted time, against literal readings of their formulas."""

import functools
import itertools
import math

import literal
import networkx as nx
import numpy as np
import pytest
from scipy import optimize, special, stats

import cascadebook as cb
from cascadebook.model.problem import hypotheses_of
from cascadebook.theory import discrete_law
from cascadebook.theory.inequalities import Setting
from cascadebook.theory.rivals import slowest

LINE, SQUARE, TREE = cb.Lattice(1), cb.Lattice(2), cb.RegularTree(4)
COUNTS = [cb.Bernoulli(0.1, 0.5), cb.Bernoulli(0.7, 0.2), cb.Poisson(1, 3), cb.Poisson(2, 0.5)]
SKEWED = cb.Signal(stats.expon(scale=1), stats.expon(scale=3))
CLUB = nx.karate_club_graph()
FORK = nx.DiGraph([(0, 1), (1, 2), (2, 3), (1, 4), (4, 5), (5, 6), (6, 7)])


@functools.cache
def counts(graph, v, u, steps):
    """f_vu and f_uv, from the balls themselves."""
    balls = [
        [set(nx.single_source_shortest_path_length(graph, w, t)) for w in (v, u)]
        for t in range(steps)
    ]
    return np.cumsum([[len(a - b), len(b - a)] for a, b in balls], axis=0)


def kl(p, q):
    return stats.entropy([p, 1 - p], [q, 1 - q])


@functools.cache
def outcomes(signal, mine, theirs):
    """The probability of each pair of totals on the two rims, under v and under u."""
    totals = np.arange(max(mine, theirs) + 1 if isinstance(signal, cb.Bernoulli) else 400)

    def law(readings, q):
        if isinstance(signal, cb.Bernoulli):
            return stats.binom.logpmf(totals, readings, q.mean())
        return stats.poisson.logpmf(totals, readings * q.mean())

    under_v = np.add.outer(law(mine, signal.q1), law(theirs, signal.q0))
    under_u = np.add.outer(law(mine, signal.q0), law(theirs, signal.q1))
    possible = under_v > -80
    return under_v[possible], under_u[possible]


@pytest.mark.parametrize("signal", COUNTS, ids=repr)
@pytest.mark.parametrize("mine, theirs", [(1, 0), (0, 2), (3, 3), (5, 2)])
def test_the_power_is_that_of_the_best_event(signal, mine, theirs):
    under_v, under_u = np.exp(outcomes(signal, mine, theirs))
    best = optimize.linprog(-under_v, [under_u], [0.1 * 2 / 30], bounds=(0, 1))
    power = Setting(signal, 30, 2, 0.1).power(np.array([mine]), np.array([theirs]))
    assert power[0] == pytest.approx(-best.fun, abs=1e-5)


@pytest.mark.parametrize(
    "signal", [SKEWED, cb.Bernoulli(0.5, 0.51), cb.Poisson(900, 903)], ids=repr
)
def test_where_outcomes_cannot_be_listed_the_power_solves_the_kl_equation(signal):
    mine = 2.0 if signal.divergence > 1e-3 else discrete_law.LARGEST_TOTAL + 1.0
    power = Setting(signal, 300, 3, 0.1).power(np.array([mine]), np.array([1.0]))
    assert kl(power[0], 0.001) == pytest.approx(signal.kl[0] * mine + signal.kl[1])


@pytest.mark.parametrize("signal", COUNTS, ids=repr)
def test_the_upper_bound_has_exact_tails_for_counts(signal):
    h, tails = math.log(8 / 0.1), np.zeros(45)
    graph = nx.DiGraph([*FORK.edges, (8, 8), (9, 9)])
    candidates = [0, 2, 3, 4, 6, 7, 8, 9]
    for u in set(candidates) - {4}:
        for t, pair in enumerate(counts(graph, 4, u, 45)):
            if sum(pair) < 100:
                under_v, under_u = outcomes(signal, *pair)
                tails[t] += np.exp(under_v[under_v - under_u < h]).sum()
    upper = cb.bounds(cb.Problem(cb.Network(graph), signal, candidates), 4).upper
    assert upper == pytest.approx(np.minimum(tails, 1).sum(), abs=2e-3)


def test_the_upper_bound_has_chernoffs_tails_for_a_general_signal():
    def cumulant(x):  # of the evidence 2y/3 - log 3, for a standard exponential y
        return -x * np.log(3) - np.log(1 - 2 * x / 3)

    x, tails = np.linspace(0, 1, 101)[:, None], 0
    for u in set(FORK) - {4}:
        mine, theirs = counts(FORK, 4, u, 200).T
        exponents = x * math.log(80) + mine * cumulant(1 - x) + theirs * cumulant(x)
        tails += np.exp(exponents.min(axis=0))
    upper = cb.bounds(cb.Problem(cb.Network(FORK), SKEWED), 4).upper
    assert upper == pytest.approx(np.minimum(tails, 1).sum(), rel=1e-7)


def test_a_poisson_total_is_listed_far_into_its_tail():
    values, masses = discrete_law.exact_law(cb.Poisson(300, 330), 2, 2)
    differences = np.round(values / math.log(1.1))
    bulk = abs(differences) < 200
    assert masses[bulk] == pytest.approx(stats.skellam.pmf(differences[bulk], 660, 600), rel=1e-8)


def test_evidence_that_just_reaches_the_threshold_is_enough():
    problem = cb.Problem(LINE, cb.Gaussian(0, 1), [0, 1], alpha=2 * math.exp(-4))
    assert cb.predicted_time(problem, 0) == cb.bounds(problem, 0).theorem1 == 3


def test_a_count_that_just_reaches_z_is_enough_on_the_square():
    problem = cb.Problem(SQUARE, cb.Gaussian(0, 1), [(0, 0), (1, 0)], alpha=2 * math.exp(-4))
    assert cb.bounds(problem, (0, 0)).theorem1 == 1  # where f = (t + 1)^2 is 4


def test_an_outcome_that_just_reaches_the_threshold_is_not_in_the_tail():
    # Z is log 2 times a difference of two Poisson totals, and h = 4 log 2.
    rows = np.arange(1, 200)
    expected = stats.skellam.cdf(3, 2 * rows, rows).sum()
    problem = cb.Problem(LINE, cb.Poisson(1, 2), [0, 1], alpha=1 / 8)
    assert cb.bounds(problem, 0).upper == pytest.approx(expected)


def test_a_poisson_total_is_listed_as_far_as_either_source_needs():
    # Here Z = log 8 (X - Y). The best event takes large differences, where only v has mass.
    log_beta = math.log(0.1) - 100 * math.log(10)
    waiting = []
    for rows in range(1, 30):
        totals = np.arange(700)
        high, low = (stats.poisson.logpmf(totals, mean * rows) for mean in (8, 1))
        both = high[:, None] + low
        gaps = np.arange(699, -700, -1)
        under_v = np.array([special.logsumexp(both.diagonal(-gap)) for gap in gaps])
        spent = np.logaddexp.accumulate(under_v - gaps * math.log(8))
        last = np.searchsorted(spent, log_beta)  # the outcome that is taken in part
        left = -math.expm1(spent[last - 1] - log_beta)
        part = left * math.exp(log_beta + gaps[last] * math.log(8))
        waiting.append(0.9 - np.exp(under_v[:last]).sum() - part)
        if waiting[-1] < 0:
            break
    wald = kl(0.9, 1e-101) / cb.Poisson(1, 8).divergence - 1
    expected = max(sum(waiting[:-1]), wald)
    assert cb.bounds_at(LINE, cb.Poisson(1, 8), 10**100).lower == pytest.approx(expected)


def test_gaussian_tails_use_both_counts():
    chain = nx.path_graph(6, nx.DiGraph)
    K = 0.49 / 2 * np.array([counts(chain, 3, u, 900).sum(axis=1) for u in chain if u != 3])
    tails = stats.norm.cdf(math.log(60), K, np.sqrt(2 * K)).sum(axis=0)
    upper = cb.bounds(cb.Problem(cb.Network(chain), cb.Gaussian(0, 0.7)), 3).upper
    assert upper == pytest.approx(np.minimum(tails, 1).sum())


@pytest.mark.parametrize("seed", [0, 10, 20])  # in the last two the rivals differ, in either order
def test_part_b_takes_the_better_of_its_two_rivals(seed):
    graph = nx.gnp_random_graph(8, 0.18, seed=seed, directed=True)
    gains = [np.diff(counts(graph, 0, u, 12).sum(axis=1), prepend=0).max() for u in range(1, 8)]
    expected = kl(0.9 + 0.1 / 8, 0.1 / 8) / (0.09 / 2 * min(gains)) - 1
    lower = cb.bounds(cb.Problem(cb.Network(graph), cb.Gaussian(0, 0.3)), 0).lower
    assert lower == pytest.approx(expected)


@pytest.mark.parametrize("radius", [6, 7, 8, 9])
def test_a_radius_that_nearly_covers_the_candidates_of_a_tree(radius):
    # The 1,000 nearest vertices reach distance 9, since the ball of radius 8 holds 766.
    tree, signal = cb.RegularTree(3), cb.Gaussian(0, 0.5)
    listed = cb.bounds(cb.Problem(tree, signal, range(1000), radius), 0)
    assert cb.bounds_at(tree, signal, 1000, radius).upper == pytest.approx(listed.upper)
    assert (listed.upper > 0) == (radius < 9)


@pytest.mark.parametrize("radius", [1, 2])
def test_theorem_1_on_a_tree_looks_beyond_twice_the_radius(radius):
    tree, piece = cb.RegularTree(3), literal.regular_tree(3, 11)
    u = tree.ball(0, 2 * radius + 1)[-1]
    f = counts(piece, 0, u, 6)[:, 0]
    for goal in f[2:5]:
        signal = cb.Gaussian(0, math.sqrt(math.log(2000) / (goal - 0.5)))
        problem = cb.Problem(tree, signal, range(200), radius)
        assert cb.bounds(problem, 0).theorem1 == np.searchsorted(f, goal)


def test_totals_too_large_to_list_fall_back_on_chernoffs_bound():
    general = cb.Signal(stats.poisson(2000), stats.poisson(2040))
    assert vars(cb.bounds_at(LINE, cb.Poisson(2000, 2040), 50)) == pytest.approx(
        vars(cb.bounds_at(LINE, general, 50))
    )


@pytest.mark.parametrize(
    "graph, source, signal, n, radius, lower, upper",
    [
        (SQUARE, (0, 0), cb.Bernoulli(0.2, 0.4), 221, 1, 2.51, 8.19),
        (TREE, 0, cb.Poisson(2, 3), 161, 0, 2.11, 3.92),
    ],
    ids=["square", "tree"],
)
def test_values_found_by_a_separate_program(graph, source, signal, n, radius, lower, upper):
    b = cb.bounds(cb.Problem(graph, signal, graph.nearest(source, n), radius), source)
    assert (b.lower, b.upper) == pytest.approx((lower, upper), abs=0.005)


@pytest.mark.parametrize("shift, radius", [(1, 0), (2, 0), (2.5, 0), (0.8, 1)])
def test_the_lower_bound_takes_the_rival_with_the_least_evidence(shift, radius):
    problem = cb.Problem(cb.Network(CLUB), cb.Gaussian(0, shift), radius=radius)
    for v in CLUB:
        distance = nx.single_source_shortest_path_length(CLUB, v)
        beta = 0.1 * sum(d <= radius for d in distance.values()) / 34
        rivals = [counts(CLUB, v, u, 6).sum(axis=1) for u in CLUB if distance[u] > 2 * radius]
        power = stats.norm.cdf(shift * np.sqrt(np.min(rivals, axis=0)) + stats.norm.ppf(beta))
        waiting = np.maximum(0.9 + beta - power, 0)
        expected = math.inf if waiting[-1] else waiting.sum()
        assert cb.bounds(problem, v).lower == pytest.approx(expected)


@pytest.mark.parametrize("radius", [0, 1])
def test_part_b_on_the_line(radius):
    beta = 0.2 * (2 * radius + 1) / 499
    expected = kl(0.8 + beta, beta) / (0.01 * (2 * radius + 1)) - 1
    assert cb.bounds_at(LINE, cb.Gaussian(0, 0.1), 499, radius, 0.2).lower == pytest.approx(
        expected
    )


@pytest.mark.parametrize("source", [0, 1, 3])
def test_part_b_with_unequal_counts(source):
    pieces = nx.disjoint_union_all(nx.path_graph(size) for size in [1, 2, 3] + 30 * [4])
    signal = cb.Poisson(0.1, 0.2)
    candidates = [source, *range(6, len(pieces))]
    evidence = [counts(pieces, source, u, 5) @ signal.kl for u in candidates[1:]]
    gamma = min(np.diff(each, prepend=0).max() for each in evidence)
    beta = 0.3 / len(candidates)
    lower = cb.bounds(cb.Problem(cb.Network(pieces), signal, candidates, alpha=0.3), source).lower
    assert lower == pytest.approx(kl(0.7 + beta, beta) / gamma - 1)


def test_no_rival_no_bound():
    signal = cb.Gaussian(0, 1)
    for graph, candidates in [(SQUARE, [(0, 0), (0, 2)]), (LINE, [0, 2])]:
        alone, close = (cb.Problem(graph, signal, candidates, radius) for radius in (2, 1))
        assert cb.bounds(alone, candidates[0]) == cb.Bounds(0, 0, 0, 0)
        assert cb.predicted_time(alone, candidates[0]) == 0
        b = cb.bounds(close, candidates[0])
        assert (b.theorem1, b.lower) == (0, 0) and b.theorem2 > 0 and b.upper > 0


@pytest.mark.parametrize("radius", [0, 1, 2.5])
def test_the_theorems_expressions(radius):
    signal, path = cb.Gaussian(0, 0.6), nx.path_graph(range(-150, 151))
    f = {r: counts(path, 0, r, 90)[:, 0] for r in (int(radius) + 1, int(2 * radius) + 1)}
    expected = (
        np.searchsorted(f[int(2 * radius) + 1], math.log(21 / 0.1) / 0.36),
        np.searchsorted(f[int(radius) + 1], math.log(21) / (0.36 * (3 - 8**0.5))),
    )
    for graph in (LINE, cb.Network(path)):
        b = cb.bounds(cb.Problem(graph, signal, range(-10, 11), radius), 0)
        assert (b.theorem1, b.theorem2) == expected


def test_shells_beyond_the_last_are_merged_into_it():
    signal, n, t = cb.Gaussian(0, 0.02), 801, np.arange(6000)[:, None]
    distances = np.arange(51, 401)

    def upper(r):
        evidence = 0.02**2 * np.minimum(2 * t + 1, r).cumsum(axis=0)
        tails = stats.norm.cdf(math.log(n / 0.1), evidence, np.sqrt(2 * evidence))
        return np.minimum(2 * tails.sum(axis=1), 1).sum()

    listed = cb.bounds(cb.Problem(LINE, signal, LINE.nearest(0, n), 50), 0).upper
    assert listed == pytest.approx(upper(np.minimum(distances, 50 + 128)), rel=1e-7)
    assert listed >= upper(distances)


@pytest.mark.parametrize("signal", [cb.Gaussian(0, 1.5), SKEWED, cb.Poisson(0.1, 0.4)], ids=repr)
@pytest.mark.parametrize("graph", [CLUB, FORK], ids=["club", "fork"])
@pytest.mark.parametrize("radius", [0, 1])
def test_the_predicted_time_on_a_network(graph, signal, radius):
    problem = cb.Problem(cb.Network(graph), signal, radius=radius)
    steps = 90 if graph is FORK else 6
    for v in list(graph)[::3]:
        distance = nx.single_source_shortest_path_length(graph.to_undirected(), v)
        evidence = [counts(graph, v, u, steps) @ signal.kl for u in graph if distance[u] > radius]
        enough = np.min(evidence, axis=0) >= problem.threshold
        assert cb.predicted_time(problem, v) == (enough.argmax() if enough.any() else math.inf)


@pytest.mark.parametrize("graph, source", [(LINE, 0), (TREE, 0), (SQUARE, (0, 0))], ids=str)
def test_on_a_balanced_graph_the_predicted_time_is_the_papers_F(graph, source):
    problem = cb.Problem(graph, cb.Poisson(2, 2.5), graph.nearest(source, 60), radius=1)
    z = problem.threshold / problem.signal.divergence
    assert cb.predicted_time(problem, source) == cb.hardest_pair(graph, z, 1).F(z)


def test_an_infinite_divergence():
    signal = cb.Signal(stats.norm(), stats.cauchy())
    for graph in (LINE, cb.Network(nx.path_graph(9))):
        problem = cb.Problem(graph, signal, range(3, 6))
        assert cb.bounds(problem, 4).lower == 0 == cb.predicted_time(problem, 4)


@pytest.mark.parametrize("graph, signal", [(SQUARE, SKEWED), (LINE, {0: SKEWED})])
def test_bounds_at_refuses_other_graphs_and_signals(graph, signal):
    with pytest.raises(cb.InputError, match="bounds_at takes"):
        cb.bounds_at(graph, signal, 10)


def test_the_predicted_time_refuses_other_models():
    with pytest.raises(cb.InputError, match="predicted_time covers the paper's model"):
        cb.predicted_time(cb.Problem(LINE, SKEWED, [0, 1], speeds=[1, 2]), 0)


@pytest.mark.parametrize("freedom", [3, 2.5, 2.3, 2.1, 2, 1])
def test_a_heavy_tail_keeps_all_of_its_divergence(freedom):
    heavy, exact = stats.t(freedom), math.inf
    if freedom > 2:
        exact = heavy.var() / 2 + math.log(2 * math.pi) / 2 - heavy.entropy()
    assert cb.Signal(stats.norm(), heavy).kl[0] == pytest.approx(exact, rel=1e-7)


def test_a_heavy_tail_on_the_integers_and_at_a_finite_end():
    slope = (special.zeta(2.5 + 1e-5) - special.zeta(2.5 - 1e-5)) / 2e-5
    mean, total = stats.zipf(2.5).mean(), special.zeta(2.5)
    exact = 2.5 * slope / total - math.log(total) + mean * math.log(2)
    assert cb.Signal(stats.geom(0.5), stats.zipf(2.5)).kl[0] == pytest.approx(exact, rel=1e-7)
    light, heavy = stats.invgamma(1), stats.gamma(1.2)  # the first has log-density -1/y - 2 log y
    exact = 1 / 0.2 + 2 * special.digamma(1.2) - heavy.entropy()
    assert cb.Signal(light, heavy).kl[0] == pytest.approx(exact, rel=1e-7)


@pytest.mark.parametrize("zeros", [400, 5000])
def test_ints_too_large_for_a_float(zeros):
    huge, signal = 10**zeros, cb.Gaussian(0, 2)
    z = (zeros + 1) * math.log(10) / 4
    for graph, each in itertools.product([LINE, TREE], [signal, cb.Bernoulli(0.1, 0.9)]):
        b = cb.bounds_at(graph, each, huge)
        assert 0.8 * b.theorem1 <= b.lower < b.upper <= b.theorem2 + 1
    assert cb.bounds_at(TREE, signal, huge).theorem1 == cb.growth(TREE, 0, 1).F(z)
    assert cb.bounds_at(cb.RegularTree(3), signal, huge, huge) == cb.Bounds(0, 0, 0, 0)
    wide = cb.bounds_at(LINE, signal, huge, radius=math.isqrt(huge))
    assert wide.theorem1 == math.ceil(math.sqrt(z)) - 1
    assert cb.growth(SQUARE, (0, 0), (1, 0)).f(huge) == (huge + 1) ** 2
    path = cb.Network(nx.path_graph(4))
    assert cb.hardest_pair(path, huge).F(huge) == math.inf
    assert cb.hardest_pair(path, 1, huge) is None
    assert cb.hardest_pair(LINE, huge, 2).F(huge) == cb.growth(LINE, 0, 3).F(huge)


@pytest.mark.parametrize("huge", [10**20, 10**5000], ids=["20", "5000"])
@pytest.mark.parametrize(
    "call",
    [
        lambda huge: cb.bounds_at(LINE, SKEWED, -huge),
        lambda huge: cb.bounds_at(LINE, SKEWED, 5, -huge),
        lambda huge: cb.bounds_at(LINE, SKEWED, 5, alpha=huge),
        lambda huge: cb.hardest_pair(TREE, 5, huge),
        lambda huge: cb.growth(TREE, 0, 1).f(huge),
        lambda huge: cb.symbolic.tree_f(3, huge),
        lambda huge: cb.symbolic.tree_F(3, huge),
        lambda huge: cb.symbolic.lattice_f((huge, 1)),
    ],
)
def test_ints_too_large_to_use_are_refused(call, huge):
    with pytest.raises(cb.InputError):
        call(huge)


@pytest.mark.parametrize("shift, radius", [(0.2, 0), (0.3, 1), (0.7, 2)])
def test_a_z_within_rounding_of_a_count_gives_one_time_on_every_graph(shift, radius):
    signal, u = cb.Gaussian(0, shift), 100 + 2 * radius + 1
    graphs = [LINE, cb.RegularTree(2), cb.Network(nx.path_graph(201))]
    f = counts(nx.path_graph(201), 100, u, 40)[:, 0]
    sides = set()
    for count, ulps in itertools.product(f[20:28], range(-6, 7, 2)):
        alpha = 2 * math.exp(-count * signal.divergence) * (1 + ulps * 2.0**-51)
        z = cb.Problem(LINE, signal, [100, u], radius, alpha).threshold / signal.divergence
        sides.add(z > count)
        for graph in graphs:
            v = 100 if graph is not graphs[1] else 0
            pair = [v, next(w for w in graph.ball(v, u - 100) if graph.distance(v, w) == u - 100)]
            problem = cb.Problem(graph, signal, pair, radius, alpha)
            times = [cb.bounds(problem, v).theorem1, cb.predicted_time(problem, v)]
            times.append(cb.hardest_pair(graph, z, candidates=pair).F(z))
            assert times == [np.searchsorted(f, z)] * 3
    assert sides == {True, False}


def test_a_count_that_grows_for_ever_on_a_network_obeys_the_same_rule():
    lone = cb.Network(nx.disjoint_union(nx.path_graph(3), nx.path_graph(3)))
    for z in np.nextafter(3.0 * np.arange(3, 40) + 1, [[0], [np.inf]]).ravel():
        hardest = cb.hardest_pair(lone, z, candidates=[1, 4])
        balls = hypotheses_of(cb.Problem(lone, SKEWED, [1, 4])).balls
        expected = np.searchsorted(3 * np.arange(50) + 1, z)
        assert slowest(balls, 0, np.array([1]), z)[0] == hardest.F(z) == expected
