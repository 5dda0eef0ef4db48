"""Travel times such as 0.1 add up with rounding errors, which must not move a vertex."""

import networkx as nx
import numpy as np

import cascadebook as cb

SIGNAL = cb.Gaussian(0, 1)


def path(*hours):
    edges = [(v, v + 1, {"hours": each}) for v, each in enumerate(hours)]
    return cb.Network(nx.Graph(edges), travel_time="hours")


def test_a_vertex_at_the_radius_is_in_the_ball_and_is_no_competitor():
    network = path(*[0.1] * 9)
    assert network.distance(0, 3) > 0.3
    assert list(network.ball(0, 0.3)) == [0, 1, 2, 3]
    assert cb.hardest_pair(network, 1, 0.3, candidates=[0, 3]) is None
    assert cb.bounds(cb.Problem(network, SIGNAL, [0, 3], 0.3), 0) == cb.Bounds(0, 0, 0, 0)
    assert cb.bounds(cb.Problem(network, SIGNAL, [0, 3], 0.15), 0).theorem1 == 0


def test_a_vertex_at_the_radius_counts_as_a_right_answer():
    network = path(0.1, 0.1, 0.1, *[1] * 9)
    at, beyond = (cb.Problem(network, SIGNAL, radius=radius) for radius in (0.3, 0.31))
    assert cb.bounds(at, 0) == cb.bounds(beyond, 0) and cb.bounds(at, 0).lower > 0


def test_a_vertex_is_reached_at_the_step_that_its_times_add_up_to():
    network = path(0.1, 2.7, 0.2, 9)
    assert network.distance(0, 3) > 3
    assert cb.growth(network, 0, 4).f(range(4)).tolist() == [1, 3, 5, 9]
    assert cb.growth(network, 3, 0).f(range(4)).tolist() == [1, 3, 5, 5]
    loud = cb.Problem(network, cb.Gaussian(0, 100))
    affected = cb.sample_readings(loud, 0, 4, rng=0)[3] > 50
    assert np.array_equal(affected, [False, False, False, True])
