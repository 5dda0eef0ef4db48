"""The maximum in both theorems: the pair of competitors with the largest F."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from .. import limits
from ..errors import LARGEST, InputError, collection, real_or_huge
from ..model.competitors import hops_beyond, is_beyond
from ..model.graph import Graph, geometry_of
from ..model.network import Network
from ..model.tree import RegularTree
from ..type_names import Floats, Vertex
from .first_step import is_sympy, whole_pairs
from .growth import Growth, growth
from .rivals import slowest


def hardest_pair(
    graph: Graph,
    z: float,
    radius: float = 0,
    *,
    candidates: Iterable[Vertex] | None = None,
    source: Vertex = None,
) -> Growth | None:
    """Return the pair farther apart than `radius` with the largest F_vu(z); None if there is none.

    This is the maximum in both theorems. The pair is sought among the `candidates`, by default
    in the whole graph, and with v = `source` if that is given. Ties go to the smaller f.

    Examples
    --------
    >>> cb.hardest_pair(cb.Lattice(2), z=100, radius=3).u
    (-2, -2)
    """
    z = real_or_huge("z", whole_pairs(z) if is_sympy(z) else z)
    radius = real_or_huge("radius", radius, 0)
    geometry = geometry_of(graph)
    sources = [] if source is None else [geometry.vertex(source)]
    if candidates is not None:
        vertices = list(map(geometry.vertex, collection("candidates", candidates, limits.VERTICES)))
    elif isinstance(graph, Network):
        vertices = list(graph.vertices)
    else:
        return _hardest_offset(graph, z, radius, source)
    if not sources and len(vertices) > limits.ALL_PAIRS:
        raise InputError(
            f"Searching all pairs is limited to {limits.ALL_PAIRS:,} vertices. Give source= or "
            "fewer candidates=."
        )
    radius = min(radius, LARGEST)  # a huge int must become a float, and is still past any distance
    vertices = list(dict.fromkeys(sources + vertices))  # without repeats, and the source first
    if not isinstance(graph, Network):
        return _hardest_listed(graph, z, radius, len(sources or vertices), vertices)
    z = min(max(z, 0), LARGEST)
    keys = geometry.keys(vertices)
    balls = geometry.balls(keys)
    pairs = {}
    for place, v in enumerate(sources or vertices):
        rivals = np.flatnonzero(is_beyond(geometry.separation(keys[place], keys), radius))
        if len(rivals) > 0:
            steps, tie_break, rival = slowest(balls, place, rivals, z)
            pairs[v, vertices[rival]] = (steps, tie_break)
    if not pairs:
        return None
    v, u = max(pairs, key=lambda pair: pairs[pair])
    return growth(graph, v, u)


def _hardest_offset(graph: Any, z: float, radius: float, v: Vertex) -> Growth:
    """All vertices are alike, and f grows with the offset: only the next sphere out matters."""
    geometry = geometry_of(graph)
    v = geometry.origin if v is None else geometry.vertex(v)
    if isinstance(graph, RegularTree):
        from .symbolic import refuse_far_on_tree

        refuse_far_on_tree(graph.degree, hops_beyond(radius))
    sphere = geometry.sphere(v, hops_beyond(radius))
    if not isinstance(v, tuple):  # on a tree or the line, only the distance matters
        return growth(graph, v, next(iter(sphere)))
    # Offsets that differ only in the order and signs of their coordinates have the same f.
    shapes: dict[tuple[int, ...], Vertex] = {}
    for u in collection("The sphere just beyond the radius", sphere, limits.SPHERE):
        shape = tuple(sorted(geometry.offset(v, u)))
        shapes.setdefault(shape, u)
    return _hardest((growth(graph, v, u) for u in shapes.values()), z)


def _hardest(pairs: Iterable[Growth], z: float) -> Growth:
    def hardness(pair: Growth) -> tuple[float, int]:
        steps = pair.F(z)
        return steps, -pair.f(steps)

    return max(pairs, key=hardness)


def _hardest_listed(
    graph: Any, z: float, radius: float, sources: int, vertices: list[Vertex]
) -> Growth | None:
    """On a tree or lattice f grows with the offset, so only the least offsets matter.

    The first so many vertices may be the source.
    """
    geometry = geometry_of(graph)
    keys = geometry.keys(vertices)
    points = np.array(vertices)
    found: dict[tuple[int, ...], tuple[Vertex, Vertex]] = {}
    for place in range(sources):
        distances = geometry.separation(keys[place], keys)
        rivals = np.flatnonzero(is_beyond(distances, radius))
        offsets = distances[rivals, None]  # on a tree or the line, only the distance matters
        if points.ndim == 2:
            offsets = np.sort(abs(points[rivals] - points[place]), axis=1)
        for row in least_rows(offsets):
            found.setdefault(tuple(offsets[row]), (vertices[place], vertices[rivals[row]]))
    if not found:
        return None
    pairs = list(found.values())
    least = [pairs[row] for row in least_rows(np.array(list(found)))]
    stand_ins = {_within_limit(graph, v, u): (v, u) for v, u in least}
    hardest = _hardest((growth(graph, v, u) for v, u in stand_ins), z)
    return growth(graph, *stand_ins[hardest.v, hardest.u])


def _within_limit(graph: Any, v: Vertex, u: Vertex) -> tuple[Vertex, Vertex]:
    """Bring u nearer if the offset is too long for a formula. That can only make it harder."""
    length = graph.distance(v, u)
    if not isinstance(v, tuple) or length <= limits.OFFSET:
        return v, u
    steps = geometry_of(graph).offset(v, u)
    return v, tuple(a + step * limits.OFFSET // length for a, step in zip(v, steps, strict=True))


def least_rows(offsets: Floats) -> Iterator[int]:
    """Yield the rows that are not at least as large as another in every coordinate.

    Of equal rows, only the first is yielded.
    """
    left = np.argsort(offsets.sum(axis=1), kind="stable")
    while len(left) > 0:
        yield int(left[0])
        left = left[(offsets[left] < offsets[left[0]]).any(axis=1)]
