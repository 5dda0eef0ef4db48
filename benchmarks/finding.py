"""What `find_source` and a `Monitor` cost. Each job runs in a new process, for its peak memory."""

import pickle
import resource
import time

import networkx as nx
import numpy as np
import sources
import workloads as w

import cascadebook as cb

ROWS = 70


def case(kind, size, rng):
    """Return a graph, its travel time's name, and which vertices have sensors."""
    if kind == "ky4":
        graph, injections = sources.injections("ky4", 1, rng)
        return graph, "hours", np.isin(list(graph), injections[0][1].columns)
    graph = w.planar(size, 0.25, rng) if kind == "roads" else w.small_world(rng, size)
    return graph, None, np.ones(size, bool)


def find(kind, size, shift, law, cascade):
    """Return the rows used, the processor's seconds, and the peak memory in GB."""
    rng = np.random.default_rng(0)
    graph, travel_time, has_sensor = case(kind, size, rng)
    readings = rng.standard_normal((ROWS, size))
    if cascade:  # from row 50, at half speed
        distances = cb.Network(graph, travel_time).distances(size // 2)
        readings += shift * (distances <= (np.arange(ROWS)[:, None] - 50) / 2)
    readings[:, ~has_sensor] = np.nan
    history = rng.standard_normal((100, size)) if law == "`Baseline`" else None
    begin = time.process_time()
    signal = cb.Gaussian(0, shift) if history is None else cb.Baseline(history)
    found = cb.find_source(cb.Network(graph, travel_time), readings, signal)
    seconds = time.process_time() - begin
    return found.steps, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


JOBS = [
    ("roads", 1200, 1, "known", True),
    ("roads", 12_000, 1, "known", True),
    ("roads", 12_000, 1, "known", False),
    ("roads", 120_000, 1, "known", True),
    ("roads", 12_000, 1, "`Baseline`", False),
    ("roads", 12_000, 0.3, "known", False),
    ("small world", 5000, 1, "known", False),
    ("ky4", 964, 1, "known", False),
    ("ky4", 964, 1, "`Baseline`", False),
]


def main(jobs=JOBS):
    for job in jobs:
        rows, seconds, gigabytes = w.alone(find, *job)
        kind, size, shift, law, cascade = job
        what = f"{kind} | {size:,} | {shift} | {law} | {'cascade' if cascade else 'quiet'}"
        print(f"| {what} | {rows} | {seconds:.1f} s | {gigabytes:.2f} GB |", flush=True)


def watch():
    """Time a quiet row once the window is full, and again much later on a small graph."""
    rng = np.random.default_rng(0)
    roads = cb.Network(w.planar(10_000, 0.25, rng))
    town = cb.Network(nx.grid_2d_graph(20, 20))
    for network, rows in [(roads, 100), (town, 100), (town, 3000)]:
        size = len(network.vertices)
        problem = cb.find_source(network, np.zeros((1, size)), cb.Gaussian(0, 1)).problem
        monitor = cb.Monitor(problem, "posterior", stop=False)
        for _ in range(rows):
            monitor.update(rng.standard_normal(size))
        begin = time.process_time()
        for _ in range(50):
            monitor.update(rng.standard_normal(size))
        each = (time.process_time() - begin) / 50
        state = len(pickle.dumps(monitor)) / 1e6
        print(
            f"| {size:,} | after row {rows:,} | {1e3 * each:.0f} ms | {state:.0f} MB |", flush=True
        )


def season():
    """Time the rows of a rise at every sensor, which refutes no hypothesis."""
    rng = np.random.default_rng(0)
    roads = cb.Network(w.planar(10_000, 0.25, rng))
    baseline = cb.Baseline(rng.standard_normal((100, 10_000)))
    problem = cb.find_source(roads, rng.standard_normal((1, 10_000)), baseline).problem
    monitor, seconds = cb.Monitor(problem, "posterior", stop=False), []
    for _ in range(50):
        begin = time.process_time()
        monitor.update(1 + rng.standard_normal(10_000))
        seconds.append(time.process_time() - begin)
    print(f"| a row | mean {np.mean(seconds):.1f} s | longest {max(seconds):.1f} s |", flush=True)
