"""The bounds on P(T > t), against a literal computation and against simulation."""

import math

import literal
import networkx as nx
import numpy as np
import pytest
from scipy import optimize, stats

import cascadebook as cb
from cascadebook import limits

LINE, SQUARE, GAUSSIAN = cb.Lattice(1), cb.Lattice(2), cb.Gaussian(1, 3.4, sigma=2)
SKEWED = cb.Signal(stats.expon(scale=1), stats.expon(scale=4))
COUNTS = [cb.Bernoulli(0.15, 0.8), cb.Bernoulli(0.7, 0.1), cb.Poisson(1, 3), cb.Poisson(2, 0.5)]
each_signal = pytest.mark.parametrize("signal", [GAUSSIAN, SKEWED, *COUNTS], ids=repr)
each_kind = pytest.mark.parametrize("kind", ["plain", "directed", "weighted", "both"])
STEPS, ALPHA = 9, 0.3


def random_graph(kind, seed):
    directed = kind in ("directed", "both")
    graph = nx.gnp_random_graph(14, 0.14 if directed else 0.2, seed=seed, directed=directed)
    rng = np.random.default_rng(seed)
    for _, _, data in graph.edges(data=True):
        data["hours"] = rng.choice([0.1, 0.7, 1.3, 2.2])
    return graph, "hours" if kind in ("weighted", "both") else None


def outcomes(signal, mine, theirs):
    """The log-probability of each pair of totals on the two rims, under v and under u."""

    def law(readings, q):
        if isinstance(signal, cb.Bernoulli):
            return stats.binom.logpmf(np.arange(readings + 1), readings, q.mean())
        last = 6 * readings + 20 if readings else 0
        return stats.poisson.logpmf(np.arange(last + 1), readings * q.mean())

    under_v = np.add.outer(law(mine, signal.q1), law(theirs, signal.q0))
    under_u = np.add.outer(law(mine, signal.q0), law(theirs, signal.q1))
    return under_v.ravel(), under_u.ravel()


def tail(signal, mine, theirs, h):
    """P_v(Z < h), or for the general signal Chernoff's bound on it."""
    if signal is GAUSSIAN:
        return stats.norm.cdf(h, 0.72 * (mine + theirs), 1.2 * math.sqrt(mine + theirs))
    if signal is SKEWED:
        x = np.linspace(0, 1, 101)
        cumulant = -x * math.log(4) - np.log(1 - 0.75 * x)  # of the evidence 3y/4 - log 4
        return np.exp(x * h + mine * cumulant[::-1] + theirs * cumulant).min()
    under_v, under_u = outcomes(signal, mine, theirs)
    return np.exp(under_v[under_v - under_u < h]).sum()


def power(signal, mine, theirs, beta):
    """The most that P_v(A) can be if P_u(A) <= beta, or for the general signal a cap on it."""
    if signal is GAUSSIAN:
        return stats.norm.cdf(1.2 * math.sqrt(mine + theirs) + stats.norm.ppf(beta))
    if signal is SKEWED:
        evidence = (3 - math.log(4)) * mine + (math.log(4) - 0.75) * theirs
        excess = lambda p: stats.entropy([p, 1 - p], [beta, 1 - beta]) - evidence  # noqa: E731
        return 1 if excess(1) < 0 else optimize.brentq(excess, beta, 1)
    under_v, under_u = outcomes(signal, mine, theirs)
    order = np.argsort(under_u - under_v)
    spent, gained = (np.cumsum([0, *np.exp(law[order])]) for law in (under_u, under_v))
    return np.interp(beta, spent, gained)


def by_hand(distance, separation, candidates, v, signal, radius):
    n, steps = len(candidates), np.arange(STEPS)[:, None]
    inside = {u: distance[u] <= steps + literal.TIE for u in candidates}
    counts = {
        u: np.cumsum([(inside[v] > inside[u]).sum(1), (inside[u] > inside[v]).sum(1)], axis=1).T
        for u in candidates
        if separation[v, u] > radius + literal.TIE
    }
    apart = [u for u in counts if separation[v, u] > 2 * radius + literal.TIE]
    beta = ALPHA * (n - len(counts)) / n
    lower, upper = [], []
    for t in range(STEPS):
        beaten = [1 - tail(signal, *counts[u][t], math.log(n / ALPHA)) for u in counts]
        upper.append(min([1 - np.prod(beaten), *upper]))
        rival = min(apart, key=lambda u: counts[u][t] @ signal.kl)
        lower.append(max(0, 1 - ALPHA + beta - power(signal, *counts[rival][t], beta)))
    return np.transpose([lower, upper])


@each_signal
@each_kind
@pytest.mark.parametrize("radius", [0, 1])
def test_against_a_literal_computation(kind, signal, radius):
    graph, weight = random_graph(kind, seed=1)
    distance, separation = literal.distances(graph, weight), literal.separations(graph, weight)
    candidates = list(graph)[:11]
    problem = cb.Problem(cb.Network(graph, travel_time=weight), signal, candidates, radius, ALPHA)
    for v in [v for v in candidates if separation[v, :11].max() > 2.1][:2]:
        expected = by_hand(distance, separation, candidates, v, signal, radius)
        table = cb.still_running(problem, v, STEPS)
        assert table.to_numpy() == pytest.approx(expected, abs=1e-7)
    assert list(table) == ["lower", "upper"] and list(table.index) == list(range(STEPS))


@each_signal
@pytest.mark.parametrize("radius", [0, 1.5])
def test_the_line_against_a_literal_computation(signal, radius):
    distance = abs(np.subtract.outer(range(40), range(40)))
    expected = by_hand(distance, distance, range(15, 26), 19, signal, radius)
    table = cb.still_running(cb.Problem(LINE, signal, range(15, 26), radius, ALPHA), 19, STEPS)
    assert table.to_numpy() == pytest.approx(expected, abs=1e-7)


def assert_encloses_a_simulation(problem, source):
    trials = cb.simulate(problem, source, 600, rng=0)
    table = cb.still_running(problem, source, 25)
    running = (trials.times[:, None] > np.arange(25)).mean(axis=0)
    error = np.sqrt(table * (1 - table) / 600) + 1 / 2400  # and one trial, where few are expected
    assert (running >= table.lower - 4 * error.lower).all()
    assert (running <= table.upper + 4 * error.upper).all()
    return trials, table


@each_signal
@each_kind
def test_a_simulation_on_a_network_lies_between_them(kind, signal):
    graph, weight = random_graph(kind, seed=2)
    network = cb.Network(graph, travel_time=weight)
    for source, radius in [(0, 0), (5, 1)]:
        _, table = assert_encloses_a_simulation(cb.Problem(network, signal, None, radius), source)
    assert table.upper.min() < 0.99


@each_signal
@pytest.mark.parametrize("graph, source", [(LINE, 0), (cb.RegularTree(3), 0), (SQUARE, (0, 0))])
def test_on_an_infinite_graph_the_sums_are_no_looser_than_the_union_bound(graph, source, signal):
    problem = cb.Problem(graph, signal, graph.nearest(source, 40))
    assert_encloses_a_simulation(problem, source)
    lower, upper = cb.still_running(problem, source, 10**5).sum()
    b = cb.bounds(problem, source)
    assert lower <= b.lower + 1e-12 and upper <= b.upper
    assert graph is LINE or lower == pytest.approx(b.lower)  # only the line has a part (b)


def test_with_one_competitor_the_chance_of_never_stopping_is_nearly_attained():
    problem = cb.Problem(cb.Network(nx.star_graph(5)), cb.Gaussian(0, 1.5), [1, 2], alpha=0.01)
    trials, table = assert_encloses_a_simulation(problem, 1)
    never = stats.norm.cdf(math.log(200), 4.5, 3)  # two leaves differ in four readings
    assert table.upper.iloc[-1] == pytest.approx(never)
    assert trials.undecided_rate > 0.85 * never


def test_on_the_papers_tree_the_sum_is_a_close_bound_on_the_mean_time():
    problem = cb.Problem(cb.Network(nx.balanced_tree(2, 14)), cb.Gaussian(0, 2), range(1000))
    trials = cb.simulate(problem, 0, 2000, rng=0)
    total = cb.still_running(problem, 0, 28).upper.sum()  # the diameter
    assert trials.mean_time - 4 * trials.mean_time_se < total < 1.1 * trials.mean_time


def test_the_upper_bound_never_rises_though_a_tail_does():
    signal = cb.Bernoulli(0.2, 0.8)
    problem = cb.Problem(cb.Network(nx.path_graph(2, nx.DiGraph)), signal, alpha=0.6)
    tails = [tail(signal, t + 1, 1, problem.threshold) for t in range(20)]
    assert np.diff(tails).max() > 0.01
    upper = cb.still_running(problem, 0, 20).upper
    assert list(upper) == pytest.approx(np.minimum.accumulate(tails))


@pytest.mark.parametrize("graph", [nx.karate_club_graph(), random_graph("directed", 1)[0]])
def test_more_steps_only_add_rows(graph):
    problem = cb.Problem(cb.Network(graph), cb.Gaussian(0, 0.5))
    long = cb.still_running(problem, 3, limits.BOUND_STEPS)
    for steps in (1, 2, 7, 300):
        assert cb.still_running(problem, 3, steps).equals(long[:steps])
    assert (long.lower.iloc[-1] > 0) == (cb.bounds(problem, 3).lower == math.inf)


def test_without_a_rival_or_with_an_infinite_divergence():
    for graph in (LINE, cb.Network(nx.path_graph(9))):
        alone, close = (cb.Problem(graph, GAUSSIAN, [0, 2], radius) for radius in (2, 1))
        assert not cb.still_running(alone, 0, 3).to_numpy().any()
        heavy = cb.Problem(graph, cb.Signal(stats.norm(), stats.cauchy()), range(3, 6))
        for table in (cb.still_running(close, 0, 3), cb.still_running(heavy, 4, 3)):
            assert not table.lower.any() and table.upper.between(1e-3, 1).all()


def test_a_competitor_that_no_reading_tells_apart_is_never_beaten():
    graph = nx.Graph([(0, 1, {"hours": 1e-12}), (1, 2, {"hours": 1})])
    for signal in (GAUSSIAN, SKEWED, COUNTS[0]):
        problem = cb.Problem(cb.Network(graph, travel_time="hours"), signal, radius_in="hops")
        assert list(cb.still_running(problem, 0, 5).upper) == [1] * 5


@pytest.mark.parametrize(
    "problem, source",
    [
        (cb.Problem(LINE, GAUSSIAN, [0, 1], speeds=[1, 2]), 0),
        (cb.Problem(LINE, GAUSSIAN, [0, 1], starts="any"), 0),
        (cb.Problem(LINE, {0: GAUSSIAN}, [0, 1]), 0),
        (cb.Problem(LINE, GAUSSIAN, [0, 1]), 5),
        (cb.Problem(LINE, cb.Gaussian(0, 1e-7), [0, 1]), 0),
        (cb.Problem(cb.Network(nx.path_graph(3)), cb.Gaussian(0, 1e-7)), 0),
        (cb.Problem(SQUARE, cb.Gaussian(0, 1e-4), [(0, 0), (0, 1)]), (0, 0)),
        (cb.Problem(cb.Network(nx.path_graph(2)), cb.Baseline([[0, 0]] * 30)), 0),
        ("a problem", 0),
    ],
    ids=range(9),
)
def test_it_refuses_what_bounds_does(problem, source):
    with pytest.raises(cb.InputError) as theirs:
        cb.bounds(problem, source)
    with pytest.raises(cb.InputError) as ours:
        cb.still_running(problem, source, 5)
    assert str(ours.value).replace("still_running", "bounds") == str(theirs.value)


@pytest.mark.parametrize("steps", [0, -1, 2.5, True, None, "9", math.inf, 10**6 + 1, 10**400])
def test_a_bad_number_of_steps_is_refused(steps):
    with pytest.raises(cb.InputError, match="steps"):
        cb.still_running(cb.Problem(LINE, GAUSSIAN, [0, 1]), 0, steps)
