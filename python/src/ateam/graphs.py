"""Problems on graphs: from networkx, scipy and numpy."""

import json
import math
import os
import unicodedata
from collections.abc import Hashable, Mapping
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from . import _tables
from ._doubts import Doubts
from ._keys import Keys, Positions, is_flag, is_frame, is_keyed, letters, unmasked
from ._points import coordinates
from ._rules import rule_tables
from ._shapes import with_coordinates
from ._tables import columns_of, table
from .errors import InputError
from .problems import Problem, _read_text, _tree_tables, is_tree

_OF_NEIGHBOURS = ("dominating-set", "vertex-cover", "independent-set")
_NAMING = ("vertex", "node", "junction", "site", "set", "element", "place", "name", "id", "terminal", "central")


def _labels(keys: Keys) -> list[str]:
    """What the reader calls each vertex: its key as text, or its position from 1 where two would be alike."""
    labels = [unicodedata.normalize("NFC", str(key)).strip() for key in keys]
    return labels if len(set(labels) - {""}) == len(keys) else [str(number) for number in range(1, len(keys) + 1)]


def _value(value: Any) -> Any:
    if value is None or is_flag(value):
        return value if value is None else bool(value)
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real | Decimal):
        return float(value) if math.isfinite(value) else None if value != value else str(value)
    return str(value)


def _item(names: dict[str, str], attributes: Mapping[Any, Any]) -> str:
    """A vertex or an edge as a line of JSON."""
    fields = {f"{name}_" if name in names else str(name): _value(value) for name, value in attributes.items()}
    if isinstance(attributes.get("pos"), tuple | list | np.ndarray):
        fields["pos"] = list(map(_value, attributes["pos"]))
    return json.dumps(fields | names)


def _node_link(graph: Any, label: Mapping[Hashable, str]) -> tuple[str, list[str]]:
    """networkx's own JSON, and what each of its lines is about."""
    crs = graph.graph.get("crs")
    head = json.dumps({"directed": graph.is_directed(), "graph": {"crs": crs and str(crs)}})[:-1]
    nodes = [_item({"id": label[key]}, attributes) for key, attributes in graph.nodes.items()]
    edges = [_item({"source": label[a], "target": label[b]}, attributes) for a, b, attributes in graph.edges(data=True)]
    about = ["", *(f"the vertex {key!r}" for key in graph), *(f"the edge {ends[:2]!r}" for ends in graph.edges)]
    text = ",\n".join(nodes) + '], "edges": [\n' + ",\n".join(edges)
    return f'{head}, "nodes": [\n{text}]}}', about


def _sparse_text(matrix: Any) -> str:
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    lines = zip(
        (entries.row + 1).tolist(), (entries.col + 1).tolist(), entries.data.astype(float).tolist(), strict=True
    )
    head = f"%%MatrixMarket matrix coordinate real general\n{matrix.shape[0]} {matrix.shape[1]} {entries.nnz}\n"
    return head + "\n".join(f"{row} {column} {value!r}" for row, column, value in lines)


def _dense_text(matrix: Any, labels: list[str]) -> str:
    columns = dict(zip(labels, np.asarray(matrix, dtype=np.float64).T.tolist(), strict=True))
    return table({"": labels, **columns})


def _keys(graph: Any) -> Keys:
    if hasattr(graph, "is_directed"):
        return list(graph)
    shape = np.shape(graph)
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"a graph's matrix is square, and this has the shape {shape}; a table of edges is for read()")
    if is_frame(graph) and set(graph.index) != set(graph.columns):
        raise InputError("a graph's matrix has the same labels on its rows and its columns")
    return graph.index.tolist() if is_frame(graph) else range(shape[0])


def _weight_options(graph: Any, weight: str | None, problem: str, options: dict[str, Any]) -> dict[str, str]:
    """The columns that `weight` names. Where the usual attribute is absent, the reader looks for others."""
    of_tree = is_tree(problem)
    of_edges = "cost_column" if of_tree else "distance_column"
    if weight is None:
        return {of_edges: "none"} if of_tree else {"weight_column": "none"}
    is_measured = problem not in _OF_NEIGHBOURS or options.get("radius") is not None
    on_edges = is_measured and any(weight in attributes for *_, attributes in graph.edges(data=True))
    on_vertices = not of_tree and any(weight in attributes for attributes in graph.nodes.values())
    if weight != "weight" and not on_edges and not on_vertices:
        raise InputError(f"nothing in the graph that bears on {problem} has the attribute {weight!r}")
    named = {of_edges: on_edges and "cost_column" not in options, "weight_column": on_vertices}
    return {keyword: str(weight) for keyword, is_named in named.items() if is_named}


def _naming(frame: Any, vertices: Positions) -> list[Any]:
    """The column that holds vertices, if there is one."""
    known = set(vertices.keys)
    return [name for name in frame.columns if letters(name) in _NAMING and known.issuperset(frame[name])][:1]


def _vertex_table(option: str, given: Any, vertices: Positions, labels: list[str], options: dict[str, Any]) -> str:
    """A table about some vertices, which it calls as the reader does."""
    if is_frame(given):
        frame = with_coordinates(given, vertices.doubts, options)
        naming = _naming(frame, vertices)
        keys, columns = frame[naming[0]] if naming else frame.index, columns_of(frame.drop(columns=naming))
    elif option == "vertices":
        keys, columns = coordinates(option, given, options.pop("geographic", False), vertices.doubts, options)
        keys = keys if is_keyed(given) else [vertices.keys[place - 1] for place, _ in vertices.pairs(option, given)]
    else:
        keys, columns = [vertices.keys[place - 1] for place in vertices.chosen(option, given)], {}
    return table({"vertex": [labels[vertices(key) - 1] for key in keys], **columns})


def _has_coordinates(frame: Any) -> bool:
    headings = set(map(letters, frame.columns)) if is_frame(frame) else set()
    return bool(headings & {"geometry", "x", "lat", "latitude"})


def _side_tables(options: dict[str, Any], vertices: Positions, numbers: list[str]) -> dict[str, str]:
    """Takes a tree's terminals, its existing edges and its frames about vertices out of `options`, as tables of
    positions. Rows that have only coordinates stay, to join the nearest vertex."""
    tables = {}
    for option in ("terminals", "prizes", "degrees", "centrals", "clusters"):
        given = options.get(option)
        is_list = option == "terminals" and not is_frame(given) and not isinstance(given, str | os.PathLike | None)
        if is_list or is_frame(given) and (_naming(given, vertices) or not _has_coordinates(given)):
            tables[option] = _vertex_table(option, options.pop(option), vertices, numbers, options)
    if not isinstance(edges := options.get("existing"), str | os.PathLike | None):
        pairs = edges.itertuples(index=False) if is_frame(edges) else getattr(edges, "edges", edges)
        ends = [(vertices(edge[0]), vertices(edge[1])) for edge in pairs]
        tables["existing"] = table({"from": [a for a, _ in ends], "to": [b for _, b in ends]})
        del options["existing"]
    if options.get("root") is not None:
        options["root"] = vertices(options["root"])
    return tables


class Graph(Problem):
    """A tree problem, a siting problem, `dominating-set`, `vertex-cover` or `independent-set` on a graph.

    `graph` is a networkx graph, or a square matrix: scipy's, numpy's or a data frame. The attributes of the
    vertices and the edges follow the rules for the columns of a file. `weight` names the attribute that holds
    the edges' costs or lengths, or the vertices' weights. Of several edges between two vertices, the cheapest counts.

    `vertices` gives their coordinates, as `Places` takes points, or is a data frame about them.
    `centrals`, `degrees`, `prizes` and `clusters` map vertices, and `quotas` clusters, to their values.
    A Steiner tree takes `terminals` and `root` as vertices, and `existing` as pairs of them or as a graph.
    In siting, `sets` and `elements` list the vertices that are sites and places, or are data frames of them;
    rows with coordinates join the nearest vertex.
    """

    def __init__(self, graph: Any, problem: str, *, weight: str | None = "weight", **options: Any) -> None:
        doubts, keys = Doubts(options), _keys(graph)
        about: list[str] = []
        vertices, numbers = Positions(keys, "vertices", doubts), [str(place + 1) for place in range(len(keys))]
        labels = numbers if hasattr(graph, "tocoo") else _labels(keys)
        if hasattr(graph, "is_directed"):
            text, about = _node_link(graph, dict(zip(keys, labels, strict=True)))
            options = {"format": "node-link", **_weight_options(graph, weight, problem, options), **options}
        elif hasattr(graph, "tocoo"):
            text = _sparse_text(graph)
        else:
            text = _dense_text(graph[keys] if is_frame(graph) else unmasked("the matrix", graph), labels)
            options["format"] = "csv-matrix"

        # Sites and places may be some of the vertices, and go by name. Any other answer goes by position.
        is_siting = problem not in _OF_NEIGHBOURS and not is_tree(problem)
        tables, names = _tree_tables(options, vertices), labels if is_siting else numbers
        tables |= _side_tables(options, vertices, numbers) if is_tree(problem) else {}
        self._named_keys = {}
        for option in ("vertices", "sets", "elements"):
            given = options.get(option)
            if option != "vertices" and _has_coordinates(given):
                self._named_keys |= _tables.cell_keys(given)
            elif not isinstance(given, str | os.PathLike | None):
                own = labels if option == "vertices" else names
                tables[option] = _vertex_table(option, options.pop(option), vertices, own, options)
        for option in ("require", "forbid"):
            if options.get(option) is not None and not (is_siting and "sets" in options):
                options[option] = [names[place - 1] for place in vertices.chosen(option, options[option])]
        if is_siting:
            self._named_keys = dict(zip(labels, keys, strict=True)) | self._named_keys
            options["network"] = True
        else:
            self._choice_keys, self._element_keys = keys, keys if problem == "dominating-set" else None
            tables |= {} if is_tree(problem) else rule_tables(options, vertices)
            options["name_column"] = "none"
        try:
            self._adopt(_read_text("graph", text, {**options, "problem": problem}, tables, doubts))
        except InputError as refusal:
            if refusal.file != "graph" or not refusal.line:
                raise
            place = about[refusal.line - 1] if refusal.line <= len(about) else None
            raise InputError(refusal.reason, place or "graph", None, refusal.meanings) from None
