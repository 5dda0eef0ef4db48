"""Try each size limit from just below and just above, in a process with capped memory and time.

This needs Linux.
"""

# ruff: noqa: E501

import resource
import subprocess
import sys

SETUP = """
import numpy as np, cascadebook as cb, pathlib, tempfile
from scipy import sparse
rng, signal, line = np.random.default_rng(0), cb.Gaussian(0, 0.5), cb.Lattice(1)
square, folder = cb.Lattice(2), tempfile.TemporaryDirectory()

def random(n):
    edges = sparse.coo_array((np.ones(3 * n), rng.integers(n, size=(2, 3 * n))), (n, n))
    return cb.Network(edges + edges.T)

def path(n):
    return cb.Network(sparse.diags_array([np.ones(n - 1)] * 2, offsets=[-1, 1]))

def timed(n):
    import networkx as nx
    graph = nx.path_graph(n)
    nx.set_edge_attributes(graph, 0.5, "hours")
    return cb.Network(graph, "hours")

def locate(network, rows, **options):
    readings = rng.standard_normal((rows, len(network.vertices)))
    cb.locate(cb.Problem(network, signal, **options), readings, stop=False)

def file(*parts, name="table.csv"):
    with open(path := pathlib.Path(folder.name, name), "w") as stream:
        for part in parts:
            stream.writelines(part)
    return path

def wide(rows, columns, cell):
    header = "time," + ",".join(f"v{i}" for i in range(columns)) + "\\n"
    return file([header], (f"{t}" + f",{cell}" * columns + "\\n" for t in range(rows)))
"""
# A title, a job of size N, and a size on each side of the limit.
LIMITS = [
    ("balls as bits, vertices", "locate(random(N), 7)", 56_000, 58_000),
    ("balls as runs, rows on 10⁶ random vertices", "locate(random(10**6), N)", 2, 4),
    ("travel times, vertices", "locate(timed(N), 5)", 10_000, 10_001),
    ("scores alive with any start, rows with no readings", "cb.find_source(path(40_000), np.full((N, 40_000), np.nan), signal, speeds=np.linspace(1, 2, 1000), extents=[np.inf])", 20, 45),
    ("a list of vertices", "line.nearest(0, N)", 20_000_000, 20_000_001),
    ("runs on Z², radius", "cb.simulate(cb.Problem(cb.Lattice(2), signal, cb.Lattice(2).nearest((0, 0), 10**5), starts=[-N]), (0, 0), 1, max_steps=1)", 149, 150),
    ("neighbours' pairs, radius on the line", "cb.locate(cb.Problem(path(70_000), signal, radius=N), 9.0 * (np.arange(70_000) == 35_000)[None])", 7800, 8000),
    ("`sample_readings`, rows of 10⁴", "cb.sample_readings(cb.Problem(path(10**4), signal), 0, N)", 10_000, 10_001),
    ("trials", "cb.simulate(cb.Problem(line, signal, [0]), 0, N)", 10**8, 10**8 + 1),
    ("a general signal's draws, levels", "from scipy.stats import norm; cb.simulate(cb.Problem(cb.RegularTree(3), cb.Signal(norm(0), norm(1)), [0], starts=[-N]), 0, 1)", 23, 24),
    ("a file's bytes, rows", "cb.read_readings(wide(N, 1000, '0.123456789012345678'))", 9500, 9600),
    ("a file's cells, rows", "cb.read_readings(wide(N, 1000, 1))", 29_900, 30_100),
    ("a file's steps", "cb.read_readings(file([f'time,a\\n0,1\\n{N},2\\n']), step=1)", 9_999_999, 10_000_001),
    ("declared vertices", "cb.read_network(file([f'*Vertices {N}\\n*Edges\\n1 2\\n'], name='a.net'))", 5_000_000, 5_000_001),
    ("`hardest_pair`, vertices", "cb.hardest_pair(path(N), 1)", 5000, 5001),
    ("`growth`, an offset's length", "cb.growth(cb.Lattice(2), (0, 0), (N - 1, 1))", 1000, 1001),
    ("`bounds` on the line, one over the divergence", "cb.bounds(cb.Problem(line, cb.Gaussian(0, N**-0.5), line.nearest(0, 499)), 0)", 10**11, 10**13),
    ("`bounds` on Z², the same", "cb.bounds(cb.Problem(square, cb.Gaussian(0, N**-0.5), square.nearest((0, 0), 25)), (0, 0))", 150_000, 170_000),
    ("`Growth.f` on a tree, the step", "cb.growth(cb.RegularTree(3), 0, 1).f(N)", 100_000, 100_001),
    ("`hardest_pair` on a tree, radius", "cb.hardest_pair(cb.RegularTree(3), 1, N)", 28_235, 28_236),
    ("`hardest_pair` on Z³, radius", "cb.hardest_pair(cb.Lattice(3), 1, N)", 157, 158),
    ("`growth`, dimension", "cb.growth(cb.Lattice(N), (0,) * N, (1,) + (0,) * (N - 1))", 30, 31),
    ("a list of speeds", "cb.locate(cb.Problem(path(9), signal, speeds=np.linspace(1, 2, N)), np.zeros((5, 9)))", 10**6, 10**6 + 1),
    ("levels of a tree", "cb.simulate(cb.Problem(cb.RegularTree(3), signal, [0, 1], starts=[-N]), 0, 1)", 59, 60),
    ("a map with no coordinates, vertices", "cb.plots.network(path(N))", 2000, 2001),
]  # fmt: skip
REPORT = """
try:
    {}
    print("done")
except cb.InputError:
    print("refused")
import resource
used = resource.getrusage(resource.RUSAGE_SELF)
# ru_maxrss would count the peak of the process that started this one.
peak = int(pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
print(f"{{used.ru_utime + used.ru_stime:.0f}} s, {{peak / 1e6:.1f}} GB")
"""


def attempt(job, size, gigabytes):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (gigabytes * 10**9,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (300, 300))

    code = f"{SETUP}\nN = {size}{REPORT.format(job)}"
    run = subprocess.run(
        [sys.executable, "-c", code], preexec_fn=cap, capture_output=True, text=True
    )
    outcome = run.stdout.splitlines() or ["FAILED", run.stderr[-80:].strip()]
    return f"{size:,}: {outcome[0]}, {outcome[1]}"


def main():
    for title, job, below, above in LIMITS:
        print(f"| {title} | {attempt(job, below, 8)} | {attempt(job, above, 4)} |", flush=True)
