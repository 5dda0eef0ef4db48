"""What the book proves: the count f, its inverse F, and the bounds on the stopping time.

Read `growth.py` first, then `inequalities.py`. `bounds.py` feeds those the counts of `on_trees.py`
or `on_graphs.py`, and `hardest.py` finds the pair in the theorems.

*Evidence* defines f and F; *No test is faster* and *The MSPRT is nearly that fast* derive the
bounds; and the chapters on trees, the line and lattices derive the closed forms in `symbolic.py`.
`inversion.py` solves those for F, `exact.py` makes the answers evaluate exactly, and `leading.py`
says what they do for large t and z.
"""
