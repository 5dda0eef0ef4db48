"""From any graph, matrix or table of edges that a user holds to one sparse matrix."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from scipy import sparse

from .. import limits
from ..errors import InputError, positive, warn
from ..type_names import Vertex
from .doubts import notice_a_complete_graph
from .endpoints import Pair, are_other_numbers, named_ends, usual_ends
from .frames import as_pandas, library
from .labels import spelling
from .squares import SMALLEST, is_a_matrix

Positions = dict[Vertex, tuple[float, float]]


def adjacency_of(
    graph: Any, travel_time: str | None
) -> tuple[dict[Vertex, int], Any, bool, Positions]:
    """Return each vertex's place, the edges' lengths, whether they are directed, and any map."""
    if not isinstance(travel_time, Hashable):
        raise InputError(f"travel_time must name one attribute or column, not {travel_time!r}.")
    positions: Positions = {}
    graph = as_pandas(graph)
    is_a_table = library(graph) != "igraph" and not hasattr(graph, "is_directed")
    if library(graph) == "igraph":
        graph = _from_igraph(graph)
    elif hasattr(graph, "columns") and not _is_matrix(graph):
        graph = _from_edges(graph, travel_time)
    if sparse.issparse(graph) or isinstance(graph, np.ndarray) or hasattr(graph, "columns"):
        matrix = _pattern(graph, travel_time)
        labels = graph.index if hasattr(graph, "columns") else range(matrix.shape[0])
        places = {v: i for i, v in enumerate(labels)}
        directed = bool((matrix != matrix.T).nnz)
    elif hasattr(graph, "adjacency") and hasattr(graph, "is_directed"):
        places = {v: i for i, v in enumerate(graph)}
        directed = graph.is_directed()
        positions = _positions(graph)
        matrix = _from_networkx(graph, places, travel_time)
    else:
        raise InputError(
            f"Network takes a networkx or igraph graph, an adjacency matrix or a DataFrame of "
            f"edges, not a {type(graph).__name__}. To read a file, use read_network."
        )
    if not places:
        raise InputError("The graph is empty: it has no vertices.")
    if is_a_table and travel_time is None:
        notice_a_complete_graph(matrix)
    return places, matrix, directed, positions


def _from_igraph(graph: Any) -> Any:
    """Copy an igraph graph. igraph's own conversion would merge vertices that share a name."""
    import networkx as nx

    names = _igraph_names(graph)
    copied = nx.MultiDiGraph() if graph.is_directed() else nx.MultiGraph()
    copied.add_nodes_from((names[v.index], v.attributes()) for v in graph.vs)
    copied.add_edges_from((names[e.source], names[e.target], e.attributes()) for e in graph.es)
    return copied


def _igraph_names(graph: Any) -> list[Vertex]:
    """Return the vertices' names, or the labels that they had in networkx, or their numbers."""
    attributes = graph.vs.attributes()
    if "name" in attributes and _are_distinct(graph.vs["name"]):
        names = graph.vs["name"]
        if "_nx_name" in attributes and graph.vs["_nx_name"] != names:
            _notice_other_names(names, "_nx_name")
        return names
    if "_nx_name" in attributes and _are_distinct(graph.vs["_nx_name"]):
        return graph.vs["_nx_name"]
    if "name" in attributes or "_nx_name" in attributes:
        raise InputError("The igraph graph's vertices must all have different names, or none.")
    # igraph's readers keep a file's labels aside. Its 2 must not pass for igraph's vertex 2.
    numbers = list(map(str, range(graph.vcount())))
    for attribute in ("label", "id"):
        if attribute in attributes and _are_distinct(graph.vs[attribute]):
            labels = list(map(spelling, graph.vs[attribute]))
            if labels != numbers and not set(labels).isdisjoint(numbers):
                _notice_other_names(range(graph.vcount()), attribute)
    return list(range(graph.vcount()))


def _notice_other_names(names: Any, attribute: str) -> None:
    warn(
        f"The igraph graph's vertices are taken as {list(names[:3])} and so on, but their "
        f"attribute {attribute!r} labels them differently. To use that instead, set "
        f"graph.vs['name'] = graph.vs[{attribute!r}]."
    )


def _are_distinct(names: list[Any]) -> bool:
    usable = all(name is not None and isinstance(name, Hashable) for name in names)
    return usable and len(set(names)) == len(names)


def _is_matrix(frame: Any) -> bool:
    """Whether a DataFrame has the same labels on both sides."""
    columns = list(map(spelling, frame.columns))
    if len(frame) != len(columns):
        return False
    rows = list(map(spelling, frame.index))
    if set(rows) != set(columns):
        return False
    if rows != columns or len(set(columns)) < len(columns):
        raise InputError("An adjacency matrix needs each label once, in one order on both sides.")
    if columns in (["0", "1"], ["0", "1", "2"]):
        raise InputError(
            "This DataFrame may be a matrix or a list of edges. Pass its to_numpy() if it is a "
            "matrix, or name two of its columns source and target."
        )
    return True


def _from_edges(frame: Any, travel_time: str | None) -> Any:
    import networkx as nx

    index_names = [name for name in frame.index.names if name not in (None, *frame.columns)]
    if not usual_ends(frame.columns) and usual_ends([*index_names, *frame.columns]):
        frame = frame.reset_index(index_names)  # the index holds an end
    if travel_time is not None and list(frame.columns).count(travel_time) != 1:
        raise InputError(f"travel_time={travel_time!r} must name one column of the DataFrame.")
    _require_no_matrix(frame)
    others = frame if travel_time is None else frame.drop(columns=[travel_time])
    ends = others.iloc[:, list(_end_columns(others))]
    if index_names and not usual_ends(frame.columns):
        cure = "To confirm or change that, call reset_index() and name the ends source and target."
        warn(f"The ends are read from {list(ends.columns)}, and not from the index. {cure}")
    blank = ends.isna().any(axis=1)
    if blank.any():
        cure = f"Drop such rows with dropna(subset={list(ends.columns)})."
        raise InputError(f"An edge needs two vertices, but row {blank.idxmax()} lacks one. {cure}")
    first_seen: dict[str, Vertex] = {}

    def vertex(label: Vertex) -> Vertex:
        """7 in one column is the same vertex as "7" in the other."""
        return first_seen.setdefault(spelling(label), label)

    pairs = zip(ends.iloc[:, 0].tolist(), ends.iloc[:, 1].tolist(), strict=True)
    edges = [(vertex(v), vertex(u)) for v, u in pairs]
    graph = nx.MultiGraph()
    if travel_time is None:
        graph.add_edges_from(edges)
    else:
        times = frame[travel_time].tolist()
        timed = zip(edges, times, strict=True)
        graph.add_edges_from((v, u, {travel_time: time}) for (v, u), time in timed)
    return graph


def _require_no_matrix(frame: Any) -> None:
    """Refuse a square of numbers whose labels are on one side only, or are in its first column."""
    size = len(frame)
    if size < SMALLEST or frame.shape[1] not in (size, size + 1):
        return
    try:
        values = frame.iloc[:, -size:].to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        return
    if not is_a_matrix(values, frame.columns):
        return
    if frame.shape[1] > size:
        cure = f"frame.set_index({frame.columns[0]!r})"
    elif list(frame.columns) == list(range(size)):
        cure = "frame.set_axis(frame.index, axis=1)"
    else:
        cure = "frame.set_axis(frame.columns)"
    raise InputError(
        f"This table looks like an adjacency matrix, which needs the same labels on both "
        f"sides. If it is one, pass {cure}, in pandas. If it lists edges, use read_network(frame, "
        "columns=...) to name their two ends."
    )


def _end_columns(frame: Any) -> Pair:
    def column(place: int) -> list[str]:
        cells = frame.iloc[:, place]
        texts = map(spelling, cells)
        return ["" if blank else text for text, blank in zip(texts, cells.isna(), strict=True)]

    if frame.shape[1] == 2:
        return usual_ends(frame.columns) or (0, 1)
    cure = (
        "Name them source and target, or use read_network(frame, columns=...). An adjacency "
        "matrix needs the same labels on both sides, and no other column."
    )
    doubt = f"It is unclear which of the columns {list(frame.columns[:12])} are an edge's ends."
    if not usual_ends(frame.columns):
        raise InputError(f"{doubt} {cure}")
    ends, are_sure = named_ends(frame.columns, column)
    if not are_sure:
        further = [column(place) for place in range(frame.shape[1]) if place not in ends]
        if len(further) > 1 or not are_other_numbers(further[0], column(ends[0]) + column(ends[1])):
            warn(f"{doubt} Only {list(frame.columns[list(ends)])} are used. {cure}")
    return ends


def _from_networkx(graph: Any, places: dict[Vertex, int], travel_time: str | None) -> Any:
    row_starts = [0]
    columns: list[int] = []
    lengths: list[float] = []
    for v, place in places.items():
        neighbors = [u for u in graph.adj[v] if places[u] != place]
        columns += [places[u] for u in neighbors]
        row_starts.append(len(columns))
        if travel_time is not None:
            lengths += [_fastest(graph, v, u, travel_time) for u in neighbors]
    data = np.ones(len(columns)) if travel_time is None else np.array(lengths, float)
    parts = (data, np.array(columns, np.int32), np.array(row_starts, np.int32))
    return sparse.csr_array(parts, shape=(len(places), len(places)))


def _fastest(graph: Any, v: Vertex, u: Vertex, travel_time: str) -> float:
    """Return the least travel time among the edges from v to u."""
    between = graph.adj[v][u]
    edges = between.values() if graph.is_multigraph() else [between]
    what = f"The travel time {travel_time!r} of the edge from {v!r} to {u!r}"
    return min(positive(what, edge.get(travel_time)) for edge in edges)


def _pattern(matrix: Any, travel_time: str | None) -> Any:
    """Return a matrix's edges as ones. Zero and infinity mean no edge, as in scipy's csgraph."""
    if travel_time is not None:
        raise InputError("travel_time names an edge attribute, so it needs a networkx graph.")
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"An adjacency matrix must be square, but its shape is {matrix.shape}.")
    if matrix.shape[0] > limits.VERTICES:
        raise InputError(f"The matrix is past the limit of {limits.VERTICES:,} vertices.")
    if not sparse.issparse(matrix):
        kind = complex if np.iscomplexobj(matrix) else float
        try:
            matrix = np.asarray(np.ma.filled(matrix, 0), kind)
        except (TypeError, ValueError):
            raise InputError("An adjacency matrix must hold numbers.") from None
    # Entries that are stored twice stand for their sum, which may be no edge.
    entries = sparse.coo_array(matrix)
    values = entries.data.astype(np.result_type(entries.dtype, float))
    entries = sparse.coo_array((values, (entries.row, entries.col)), matrix.shape, copy=True)
    entries.sum_duplicates()
    if np.isnan(entries.data).any():
        raise InputError("The adjacency matrix holds NaN; use 0 where there is no edge.")
    edge = (entries.data != 0) & np.isfinite(entries.data) & (entries.row != entries.col)
    places = (entries.row[edge].astype(np.int32), entries.col[edge].astype(np.int32))
    return sparse.csr_array((np.ones(edge.sum(), bool), places), shape=matrix.shape).astype(float)


def _positions(graph: Any) -> Positions:
    """Return the vertices' places on a map, or nothing unless every vertex has one."""
    positions = {}
    try:
        for v, data in graph.nodes.items():
            x, y = data["pos"] if "pos" in data else (data["x"], data["y"])
            positions[v] = (float(x), float(y))
    except (KeyError, TypeError, ValueError):
        return {}
    return positions
