"""Limits on size. Input past one gets an `InputError` before the memory or the time is taken."""

# Files
FILE_BYTES = 200_000_000  # after decompression
FILE_CELLS = 30_000_000
FILE_STEPS = 10_000_000  # rows on a file's clock
DECLARED_VERTICES = 5_000_000  # that a file may declare without listing them

# Problems
VERTICES = 20_000_000  # in any list of vertices
HYPOTHESES = 50_000_000  # candidates times listed timings
ALIVE = 200_000_000  # scores held at once with any start
EARLIEST_START = -1e9  # so that ages stay exact, as 64-bit ints and as floats
GRID_VALUES = 1_000_000  # in one list of starts or speeds
NEAR_PAIRS = 500_000_000  # between the candidates near one, and those near them

# Balls
KEY = 2**62  # a vertex's number on a tree or lattice
RUNS = 30_000_000  # on a tree or lattice
SPARSE_ENTRIES = 330_000_000  # held while searching a network
BITS = 3_200_000_000  # candidates times vertices, where the balls are too ragged for runs
TRAVEL_TIMES = 100_000_000  # candidates times vertices

# Simulation
TRIALS = 100_000_000
READINGS = 100_000_000  # in one sampled record
DRAWS = 50_000_000  # in one step of one trial, where readings cannot be drawn as totals

# Theory
BOUND_STEPS = 1_000_000
COUNTED_STEPS = 5000  # on a graph with no closed form
TREE_STEP = 100_000  # where f has some 30,000 digits or more
TREE_DIGITS = 4250  # of (k - 1)^(distance / 2) in a closed form; Python prints no int past 4,300
ALL_PAIRS = 5000  # vertices in a search for the hardest pair
SPHERE = 100_000  # vertices just beyond the radius, in the same search
OFFSET = 1000  # the length of an offset on a lattice of two dimensions or more
DIMENSION = 30  # of a lattice with closed forms

# Plots
LAYOUT = 2000  # vertices that are laid out when a network has no coordinates
