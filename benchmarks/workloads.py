"""The graphs and problems that the benchmarks run on."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import networkx as nx
import numpy as np
from scipy import sparse, spatial

import cascadebook as cb

WEAK = cb.Gaussian(0, 0.5)


def line(n=499, radius=0, finite=False):
    graph = cb.Network(nx.path_graph(range(-499, 501))) if finite else cb.Lattice(1)
    return cb.Problem(graph, WEAK, graph.nearest(0, n), radius, alpha=0.2), 0


def finite_tree():
    return cb.Problem(cb.Network(nx.balanced_tree(2, 14)), cb.Gaussian(0, 2), range(16_000)), 0


def infinite_tree(n=16_000):
    return cb.Problem(cb.RegularTree(3), cb.Gaussian(0, 2), range(n)), 0


def square(n=10_000, signal=WEAK):
    return cb.Problem(cb.Lattice(2), signal, cb.Lattice(2).nearest((0, 0), n)), (0, 0)


def water():
    import wntr

    network = cb.Network(wntr.network.WaterNetworkModel("ky4").to_graph().to_undirected())
    return cb.Problem(network, cb.Gaussian(0, 1)), "J-500"


def planar(n, extra, rng):
    """Random points, joined by their shortest spanning tree and some other short links."""
    points = rng.random((n, 2))
    corners = spatial.Delaunay(points).simplices
    v, u = np.sort([corners.ravel(), np.roll(corners, 1, axis=1).ravel()], axis=0)
    v, u = np.divmod(np.unique(v.astype(np.int64) * n + u), n)
    length = np.hypot(*(points[v] - points[u]).T)
    tree = sparse.csgraph.minimum_spanning_tree(sparse.coo_matrix((length, (v, u)), shape=(n, n)))
    keep = (rng.random(len(v)) < extra) & (length < 4 / n**0.5)
    links = tree + sparse.coo_matrix((length[keep], (v[keep], u[keep])), shape=(n, n))
    return sparse.csr_array(links + links.T)


def power_grid(rng):
    """Mostly local, with a few long lines: mean degree about 2.7."""
    long_lines = sparse.coo_array((np.ones(150), rng.integers(5000, size=(2, 150))), (5000, 5000))
    return planar(5000, 0.15, rng) + long_lines + long_lines.T


def roads(rng):
    return planar(10**6, 0.25, rng)


def grid(rng, side=1000):
    path = sparse.diags_array([np.ones(side - 1), np.ones(side - 1)], offsets=[-1, 1])
    return sparse.csr_array(sparse.kronsum(path, path))


def small_world(rng, n=30_000):
    return nx.to_scipy_sparse_array(nx.barabasi_albert_graph(n, 3, seed=0))


def alone(job, *arguments):
    """Run a job in a process of its own. A spawned one would inherit this one's peak memory."""
    with ProcessPoolExecutor(1, get_context("forkserver")) as pool:
        return pool.submit(job, *arguments).result()
