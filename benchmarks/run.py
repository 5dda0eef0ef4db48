"""Print the figures in docs/performance.md. Name sections as arguments to run only those."""

import math
import resource
import subprocess
import sys
import time
import tracemalloc

import finding
import numpy as np
import records
import size_limits
import sources
import workloads as w

import cascadebook as cb
from cascadebook.model.problem import hypotheses_of


def seconds(work):
    begin = time.perf_counter()
    result = work()
    return time.perf_counter() - begin, result


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def readings(problem, trials):
    """Count a value for every vertex within t of a candidate, at each step up to each stop."""
    times = trials.times[trials.stopped].astype(int)
    balls = map(hypotheses_of(problem).balls, range(times.max() + 1))
    return int(np.cumsum([np.diff(b.cuts) @ b.covered for b in balls])[times].sum())


def seconds_per_draw():
    rng, buffer = np.random.default_rng(0), np.empty(100_000)
    return seconds(lambda: [rng.standard_normal(out=buffer) for _ in range(200)])[0] / 2e7


def against_floor(make, count, rule="msprt"):
    """Return the median and range of five ratios to the floor, and a time. Caches start empty."""
    ratios = []
    for seed in range(5):
        problem, source = make()
        took, trials = seconds(lambda: cb.simulate(problem, source, count, rule, rng=seed))  # noqa: B023
        ratios.append(took / (readings(problem, trials) * seconds_per_draw()))
    return f"{np.median(ratios):.2f}", f"{min(ratios):.2f} to {max(ratios):.2f}", f"{took:.2f} s"


def floor():
    for name, make, count in [
        ("line, n = 499", w.line, 5000),
        ("the same as a `Network`", lambda: w.line(finite=True), 5000),
        ("line, n = 499, R = 5 log n", lambda: w.line(radius=5 * math.log(499)), 10_000),
        ("32,767-vertex tree as a `Network`, n = 16,000", w.finite_tree, 2000),
        ("infinite 3-regular tree, n = 16,000", w.infinite_tree, 2000),
        ("Z², n = 10,000", w.square, 1000),
        ("ky4", w.water, 3000),
    ]:
        row(name, count, *against_floor(make, count))
    for rule in ("weighted", "posterior"):
        row(f"line, n = 499, {rule}", 5000, *against_floor(w.line, 5000, rule))


def pairwise_trial(distance, rng):
    """The MSPRT as the paper writes it: every Z_vu, from N_v \\ N_u, by one matrix product."""
    n = len(distance)
    z = np.where(np.eye(n), np.inf, 0)
    for t in range(250):
        inside = distance <= t
        ell = 0.5 * (rng.standard_normal(1000) + 0.5 * inside[0]) - 0.125
        only_v = (inside * ell) @ (1.0 - inside.T)
        z += only_v - only_v.T
        if z.min(axis=1).max() >= math.log(n / 0.2):
            return


def pairwise():
    (problem, source), rng = w.line(finite=True), np.random.default_rng(0)
    distance = np.abs(np.subtract.outer(problem.candidates, problem.graph.vertices))
    slow = seconds(lambda: [pairwise_trial(distance, rng) for _ in range(20)])[0] / 20
    fast = seconds(lambda: cb.simulate(problem, source, 5000, rng=0))[0] / 5000
    row("against the pairwise rule", f"{slow / fast:.0f} times faster")


def workers():
    problem, source = w.line()
    one, first, later = (
        seconds(lambda k=k: cb.simulate(problem, source, 60_000, rng=0, workers=k))[0]
        for k in (1, 2, 2)
    )
    row("two workers", f"{one / later:.2f} times faster", f"{one / first:.2f} with start-up")


def locate_alone(name, steps):
    """Runs in a new process, so that its peak memory is its own."""
    rng = np.random.default_rng(0)
    matrix = getattr(w, name)(rng)
    record = rng.standard_normal((steps, matrix.shape[0]))  # all rows are used: stop=False

    def work():
        try:
            cb.locate(cb.Problem(cb.Network(matrix), w.WEAK), record, stop=False)
        except cb.InputError:
            return "refused"
        return "done"

    took, outcome = seconds(work)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    return f"{matrix.shape[0]:,}", steps, outcome, f"{took:.1f} s", f"{peak:.1f} GB"


def locate():
    for name, steps in [("power_grid", 30), ("grid", 11), ("roads", 11), ("small_world", 10)]:
        row(name, *w.alone(locate_alone, name, steps))


def cost(make, count, seed):
    problem, source = make()
    took, trials = seconds(lambda: cb.simulate(problem, source, count, rng=seed))
    return np.array([readings(problem, trials), took])


def peak_memory(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def simulation_memory(make, count):
    return peak_memory(lambda: cb.simulate(*make(), count, rng=0))


def scaling():
    for name, small, large in [
        ("trials, line", (w.line, 2000), (w.line, 20_000)),
        ("n, line", (lambda: w.line(2000), 500), (lambda: w.line(20_000), 500)),
        ("n, tree", (w.infinite_tree, 500), (lambda: w.infinite_tree(160_000), 500)),
        ("n, Z²", (lambda: w.square(5000), 200), (lambda: w.square(50_000), 200)),
    ]:
        work, took = np.transpose([cost(*large, seed) / cost(*small, seed) for seed in range(5)])
        memory = simulation_memory(*large) / simulation_memory(*small)
        spread = f"{took.min():.1f} to {took.max():.1f}"
        row(name, f"{np.median(work):.1f}", f"{np.median(took):.1f}", spread, f"{memory:.1f}")


def bound_cost(function, side, signal, *arguments):
    """Return the least of three times from the centre of a new grid, the peak, and the answer."""

    def call():
        problem = cb.Problem(cb.Network(w.grid(None, side)), signal)
        centre = side * (side // 2) + side // 2
        return seconds(lambda: function(problem, centre, *arguments))

    times, answers = zip(*(call() for _ in range(3)), strict=True)
    return min(times), peak_memory(call), answers[0]


def bounds():
    """Set `still_running` beside `bounds`, which counts as far as Theorem 2's expression."""
    for side in (100, 317):
        for signal in (w.WEAK, cb.Bernoulli(0.1, 0.3), cb.Poisson(2, 3)):
            took, peak, limits = bound_cost(cb.bounds, side, signal)
            steps = limits.theorem2 + 1
            ours, our_peak, _ = bound_cost(cb.still_running, side, signal, steps)
            costs = f"{took:.1f} s, {peak / 1e6:.0f} MB", f"{ours:.1f} s, {our_peak / 1e6:.0f} MB"
            row(f"{side**2:,}", signal, steps, *costs)


def imports():
    command = [sys.executable, "-c", "import cascadebook"]
    row("import", f"{min(seconds(lambda: subprocess.run(command))[0] for _ in range(3)):.2f} s")


SECTIONS = {f.__name__: f for f in (floor, pairwise, workers, locate, scaling, bounds, imports)}
SECTIONS |= {"find": finding.main, "watch": finding.watch, "season": finding.season}
# These are slow, or need a folder, so they run only by name.
EXTRA = {"accuracy": sources.main, "limits": size_limits.main, "records": records.main}

if __name__ == "__main__":
    for section in sys.argv[1:] or SECTIONS:
        print(f"\n{section}")
        (SECTIONS | EXTRA)[section]()
