"""Read a network, whatever its format."""

import re
from collections import Counter
from collections.abc import Callable
from typing import Any, NamedTuple

import networkx as nx

from ...errors import InputError, warn
from ...model.graph import geometry_of
from ...model.network import Network
from ...tables.doubts import notice_a_complete_graph
from ...tables.frames import as_pandas
from ..text.decoding import MARK_BYTES, File, option, require_text
from ..text.splitting import read_table
from . import formats
from .edge_lists import adjacency_list, edge_list
from .pajek import pajek


class Format(NamedTuple):
    read: Callable[[File, str, str | None], Any]
    extension: str | None  # one that no other kind of file has
    mark: str | None  # a pattern that its text has near the top


FORMATS = {
    "graphml": Format(formats.xml, ".graphml", r"<graphml"),
    "gexf": Format(formats.xml, ".gexf", r"<gexf"),
    "mtx": Format(formats.matrix_market, None, r"(?i)%\s*MatrixMarket"),
    "pajek": Format(pajek, ".paj", r"(?im)^\s*\*vertices\s"),
    "gml": Format(formats.gml, ".gml", r"(?m)^\s*graph\s*\["),
    "gal": Format(formats.gal, ".gal", None),
}
# How other XML, JSON, DOT, GDF and graph6 files begin.
OTHER_FORMATS = re.compile(
    r"\s*(<[?!a-z]|\{|\[\s*[\[{]|(strict )?(di)?graph\b.*\{|nodedef>|>>\w+6<<)"
)
OTHER_EXTENSIONS = (".tgf", ".g6", ".s6", ".d6", ".graph6", ".sparse6")
# Files that need another call: what each is, its mark, and the line of code that reads it.
FOREIGN = [
    (
        "a DIMACS graph",
        rb"(?m)^p (sp|edge|col) +\d+ +\d+\s*$",
        "cb.read_network({}, format='edges', comments='cp', columns=(1, 2))",
    ),
    (
        "an EPANET model",
        rb"(?im)^\s*\[(JUNCTIONS|PIPES)\]",
        "cb.Network(wntr.network.WaterNetworkModel({}).to_graph().to_undirected())",
    ),
    (
        "the US Census county adjacency file",
        rb'\A"[^"]+"\t\d{5}\t"[^"]+"\t\d{5}\s*\n\t\t"',
        "cb.Network(pd.read_table({}, header=None, dtype=str, encoding='latin-1')[[1, 3]].ffill())",
    ),
]


def read_network(
    path: Any,
    *,
    format: str | None = None,
    directed: bool | None = None,
    travel_time: str | None = None,
    header: bool | None = None,
    columns: tuple[str | int, str | int] | None = None,
    labels: str | None = None,
    comments: str | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Network:
    """Read an edge or adjacency list, or a GML, GraphML, GEXF, Pajek, Matrix Market or GAL file.

    A list may be text, CSV or xlsx, an edge list also a DataFrame, and any file gzipped.
    Labels are text, as typed; an edge list's vertices are sorted,
    numbers first. Most files need only the path; where a file could mean two things, the error
    names the line and the argument that settles it. The limit is 200 MB uncompressed.

    Parameters
    ----------
    path : str, Path or DataFrame
    format : {"edges", "adjlist", "gml", "graphml", "gexf", "pajek", "mtx", "gal"}, optional
        By default it is recognised from the content.
    directed : bool, optional
        By default a list is undirected, and other formats are what they say they are.
    travel_time : str, optional
        The column or edge attribute with the steps needed to cross each edge. Without a header
        it is the column beside the ends; in Pajek and Matrix Market files it is called "weight".
    header : bool, optional
        Whether an edge list's first row is a header or a count, and so no edge.
    columns : pair of str or int, optional
        The two columns that hold an edge's ends: their names, or their places from 0. Unless the
        header names them they are the first two, with a warning if others could be meant.
    labels : str, optional
        The vertex attribute to use as the label, or "id". By default GML and Pajek use their
        labels, and GraphML and GEXF their ids.
    comments : str, optional
        The characters that begin a comment line; by default #, % and the pair //.
    decimal : {".", ","}, optional
    delimiter, encoding, sheet : str, optional

    Examples
    --------
    >>> path = folder / "borders.csv"
    >>> _ = path.write_text("From;To\\nNA;CE\\nNA;SA\\n")
    >>> cb.read_network(path).vertices
    ('CE', 'NA', 'SA')
    """
    option("format", format, (None, "edges", "adjlist", *FORMATS))
    option("directed", directed, (None, True, False))
    option("header", header, (None, True, False))
    option("decimal", decimal, (None, ".", ","))
    require_text(travel_time=travel_time, labels=labels, encoding=encoding)
    if columns is not None and not _is_pair_of_columns(columns):
        raise InputError(f"columns must be a pair of names or places, not {columns!r}.")
    source = as_pandas(path)
    file = File.read(source)
    if file.is_frame and source.index.names.count(None) > 1:  # columns= could not tell them apart
        source = source.reset_index()
    format = format or _format(file)
    if columns and format != "edges":
        warn(f"columns= is ignored in the format {format!r}. It needs format='edges'.")
    if format == "edges":
        table = read_table(file, source, encoding, delimiter, sheet, comments)
        graph = edge_list(table, header, columns, travel_time, decimal)
    elif format == "adjlist":
        table = read_table(file, source, encoding, delimiter, sheet, comments, ragged=True)
        graph = adjacency_list(table, header)
    else:
        graph = _read_format(file, format, file.text(encoding), travel_time)
        graph = _labelled(file, graph, labels, by_id=format in ("graphml", "gexf"))
    if directed is None:  # a list is undirected, and other formats are what they say they are
        directed = format in FORMATS and graph.is_directed()
    if directed and not graph.is_directed():
        raise file.error("its edges have no directions, so directed=True cannot apply.")
    if not directed and graph.is_directed():
        graph = formats.undirected(graph, keep_all=travel_time is not None)
    try:
        network = Network(graph, travel_time)
    except InputError as error:
        raise file.error(str(error)) from None
    if travel_time is None:
        notice_a_complete_graph(geometry_of(network).adjacency)
    return network


def _is_pair_of_columns(columns: Any) -> bool:
    if not isinstance(columns, tuple | list) or len(columns) != 2:
        return False
    return all(isinstance(each, str) or (type(each) is int and each >= 0) for each in columns)


def _format(file: File) -> str:
    """Recognise a file's format by its extension, or by a mark near its top."""
    file.refuse_foreign("read_network", *FOREIGN)
    # The marks are ASCII, so they show in any encoding once its zeros and its own mark are gone.
    head = file.data[:MARK_BYTES].replace(b"\0", b"").replace(b"\r", b"\n")
    text = head.lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    for name, known in FORMATS.items():
        if file.extension == known.extension or (known.mark and re.search(known.mark, text)):
            return name
    if OTHER_FORMATS.match(text) or file.extension in OTHER_EXTENSIONS:
        cure = "Load it with networkx or pandas, and give that to Network."
        raise file.error(f"its format is none of: edge list, {', '.join(FORMATS)}. {cure}")
    if _is_gal(file, text):
        return "gal"
    return "adjlist" if file.extension == ".adjlist" else "edges"


def _is_gal(file: File, head: str) -> bool:
    """A GAL file has no mark, but it begins with a count, and few other files parse as one."""
    if not re.match(r"\s*(\d+|0 \d+ .*)\s*\n", head):
        return False
    try:
        return formats.gal(file, file.data.decode("latin-1"), None).number_of_edges() > 0
    except ValueError:
        return False


def _read_format(file: File, format: str, text: str, travel_time: str | None) -> Any:
    try:
        return FORMATS[format].read(file, text, travel_time)
    except InputError:
        raise
    except Exception as error:  # these readers report a bad file in many ways
        raise file.error(f"it is not valid {format} ({error}). Check format=.") from None


def _labelled(file: File, graph: Any, attribute: str | None, by_id: bool) -> Any:
    """Relabel the vertices by the text of an attribute, or of their ids."""
    if attribute is None:
        complete = all("label" in data for data in graph.nodes.values())
        attribute = "label" if complete and not by_id else "id"
    names = {v: v if attribute == "id" else data.get(attribute) for v, data in graph.nodes.items()}
    if None in names.values():
        raise file.error(f"not every vertex has labels={attribute!r}.")
    names = {v: str(name) for v, name in names.items()}
    for name, uses in Counter(names.values()).most_common(1):
        if uses > 1:
            raise file.error(f"{uses} vertices are labelled {name!r}. Pass labels='id'.")
    return nx.relabel_nodes(graph, names)
