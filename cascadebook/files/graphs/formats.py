"""Read the graph formats: GML, GraphML, GEXF, Matrix Market and GAL."""

import inspect
import io
import re
from itertools import chain, islice
from typing import Any
from xml.etree import ElementTree

import networkx as nx
import numpy as np
from scipy.io import mmread
from scipy.sparse import coo_array

from ... import limits
from ..text.decimals import is_number
from ..text.decoding import File
from ..text.splitting import words
from ..text.text_table import Row

# scipy 1.18 warns unless it is told which sparse type to return; the oldest cannot be told.
AS_ARRAY = {"spmatrix": False} if "spmatrix" in inspect.signature(mmread).parameters else {}
# A GML key that networkx refuses, such as _pos or road-type, unless it is in a value or a comment.
ODD_KEY = re.compile(
    r'"[^"]*"|#.*|\b(?:id|label|source|target)\s+[^\s"]+'
    r"|(?<![^\s\[\]])(_[\w.-]*|[A-Za-z]\w*[.-][\w.-]*)(?=[\s\[])"
)


def gml(file: File, text: str, travel_time: str | None) -> Any:
    """Mend what networkx would refuse or misread, and let it parse the rest."""
    text = text.encode("ascii", "xmlcharrefreplace").decode()
    # It refuses a repeated edge unless the file says multigraph.
    text = re.sub(r"(?m)^\s*multigraph\s+\d", "", text)
    opening = r"(?m)^((?:[^\"\n#]|\"[^\"\n]*\")*?\bgraph\s*\[)"
    text = re.sub(opening, r"\1 multigraph 1 ", text, count=1)
    # It takes 1e-05 for the number 1 and a key called e. Write 1.0e-05, except within quotes.
    quoted_or_mantissa = r'("[^"]*")|(?<=\s)([+-]?\d+)(?=[eE][+-]?\d)'
    text = re.sub(quoted_or_mantissa, lambda found: found[1] or f"{found[2]}.0", text)
    # It drops the zeros of a label such as 007, unless that is quoted.
    text = re.sub(r"(?m)^(\s*label\s+)(0\d+)\s*$", r'\1"\2"', text)
    # Odd keys go by other names while it parses, since labels= or travel_time= may ask for them.
    stand_ins = {key: f"key{key.encode().hex()}" for key in ODD_KEY.findall(text) if key}
    text = ODD_KEY.sub(lambda found: stand_ins.get(found[1], found[0]), text)
    graph = nx.parse_gml(text, label=None)
    keys = {stand_in: key for key, stand_in in stand_ins.items()}
    for *_, data in chain(graph.nodes(data=True), graph.edges(data=True)):
        data.update({keys[name]: value for name, value in data.items() if name in keys})
    return graph


def xml(file: File, text: str, travel_time: str | None) -> Any:
    """Read GraphML or GEXF. networkx drops nested graphs and defaults, and refuses mixed edges."""
    if "<!ENTITY" in text:
        raise file.error("it defines XML entities, which can expand without limit. Remove them.")
    root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*\?>", "", text))
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]  # without its namespace
    if len(root.findall("graph")) != 1 or root.find(".//hyperedge") is not None:
        raise file.error("it must hold one graph, with no hyperedges.")
    graph = nx.MultiDiGraph()
    names, defaults = _declared_attributes(root, "node")
    for node in root.iter("node"):
        graph.add_nodes_from([(node.attrib["id"], defaults | _attributes(node, names))])
    names, defaults = _declared_attributes(root, "edge")
    directed = False
    for part in root.iter("graph"):  # GraphML's nested graphs each have a default of their own
        usual = part.get("edgedefault", part.get("defaultedgetype", "undirected"))
        if usual == "directed":
            directed = True
        for edge in part.findall("edge") + part.findall(".//edges/edge"):
            v, u = edge.attrib["source"], edge.attrib["target"]
            data = defaults | _attributes(edge, names)
            time = str(data.get(travel_time)).strip()
            if is_number(time):
                data[travel_time] = float(time)
            graph.add_edges_from([(v, u, data)])
            if edge.get("directed", edge.get("type", usual)) in ("directed", "true", "1"):
                directed = True
            else:
                graph.add_edges_from([(u, v, data)])
    return graph if directed else undirected(graph, keep_all=travel_time is not None)


def _declared_attributes(root: Any, kind: str) -> tuple[dict[Any, Any], dict[Any, Any]]:
    """Return the names of the nodes' or the edges' attributes by id, and their defaults by name."""
    keys = [key for key in root.findall("key") if key.get("for", "all") in (kind, "all")]
    for group in root.iter("attributes"):  # GEXF's way
        if group.get("class") in (kind, "all"):
            keys.extend(group)
    names = {}
    defaults = {"weight": 1} if (root.tag, kind) == ("gexf", "edge") else {}
    for key in keys:
        name = key.get("attr.name", key.get("title"))
        names[key.get("id")] = name
        if key.findtext("default"):
            defaults[name] = key.findtext("default")
    return names, defaults


def _attributes(item: Any, names: dict[Any, Any]) -> dict[Any, Any]:
    """Return the attributes that a node or an edge states for itself."""
    found = {name: value for name, value in item.items() if name in ("label", "weight")}
    for drawn in item.findall("data//Geometry"):  # yEd keeps places and labels in its drawing
        found.update(x=drawn.get("x"), y=drawn.get("y"), label=item.findtext("data//NodeLabel"))
    for each in item.findall("data") + item.findall("attvalues/attvalue"):
        name = names.get(each.get("key", each.get("for", each.get("id"))))
        if name:
            found[name] = each.get("value", each.text)
    return found


def undirected(graph: Any, keep_all: bool) -> Any:
    """Unlike networkx's to_undirected, keep both of two opposite edges, for the faster to count."""
    both_ways = nx.MultiGraph() if keep_all else nx.Graph()
    both_ways.add_nodes_from(graph.nodes(data=True))
    both_ways.add_edges_from(graph.edges(data=keep_all))
    return both_ways


def gal(file: File, text: str, travel_time: str | None) -> Any:
    """After a count of the regions, each has its label, its number of neighbours, and theirs."""
    top, _, body = text.strip().partition("\n")
    cells = iter(words(body))
    neighbours = {}
    for label in cells:
        count = int(next(cells, ""))
        neighbours[label] = list(islice(cells, count))
        if len(neighbours[label]) < count:
            raise file.error(f"it ends within the neighbours of {label!r}.")
    graph = nx.DiGraph(neighbours)
    if len(graph) != len(neighbours) or str(len(graph)) not in top.split()[:2]:
        raise file.error("its first line, its regions and their neighbours do not agree.", 1)
    mutual = all(graph.has_edge(u, v) for v, u in graph.edges)
    return graph.to_undirected() if mutual else graph


def declared_vertices(file: File, count: int, line: int) -> range:
    """Return the numbers of the vertices that a file declares by their count."""
    if count > limits.DECLARED_VERTICES:
        raise file.error(
            f"it declares more than the limit of {limits.DECLARED_VERTICES:,} vertices.", line
        )
    return range(1, count + 1)


def matrix_market(file: File, text: str, travel_time: str | None) -> Any:
    """Mend the banner and the size line, and let scipy parse the rest."""
    lines = text.split("\n")
    banners = [line for line in lines if line.lstrip("% ").lower().startswith("matrixmarket")]
    if not banners:
        raise file.error("it has no %%MatrixMarket line. For an edge list, pass format='edges'.")
    kind = " ".join(banners[0].lower().split()[1:])
    rows = [Row(number, line.split()) for number, line in enumerate(lines, 1)]
    rows = [row for row in rows if row.cells and not row.cells[0].startswith(("%", "#"))]
    if "coordinate" in kind:
        rows = _with_size_line(file, rows)
    line, size = rows[0]
    # A symmetric array lists about half of its entries, and so safely over a third.
    if "coordinate" not in kind and len(rows) < int(size[0]) ** 2 / 3:
        raise file.error("it has fewer entries than its size promises.", line)
    if size[0] != size[1]:
        raise file.error(f"the matrix is {size[0]} by {size[1]}, and must be square.", line)
    vertices = declared_vertices(file, int(size[0]), line)
    mended = f"%%MatrixMarket {kind}\n" + "".join(" ".join(row.cells) + "\n" for row in rows)
    entries = coo_array(mmread(io.BytesIO(mended.encode()), **AS_ARRAY))
    matrix = entries.tocsr()  # which sums repeated entries
    if travel_time and matrix.nnz < entries.nnz:
        raise file.error("an entry is given twice, so its travel time is unclear. Keep one.")
    matrix.data[np.isinf(matrix.data)] = 0  # both mean no edge
    matrix.eliminate_zeros()
    used = matrix if travel_time else matrix.astype(bool)
    symmetric = (used != used.T).nnz == 0
    graph = nx.from_scipy_sparse_array(matrix, create_using=nx.Graph if symmetric else nx.DiGraph)
    nx.set_node_attributes(graph, dict(enumerate(vertices)), "label")
    return graph


def _with_size_line(file: File, rows: list[Row]) -> list[Row]:
    """Return a sparse matrix's rows, headed by the line of sizes that some archives drop."""
    line, first = rows[0]
    below = len(rows) - 1
    if len(first) == 3 and all(map(str.isdecimal, first)):
        if int(first[2]) == below:
            return rows
        if first[0] == first[1]:
            raise file.error(f"it promises {first[2]} entries and has {below}.", line)
    largest = max(int(number) for row in rows for number in row.cells[:2])
    return [Row(line, [str(largest), str(largest), str(len(rows))]), *rows]
