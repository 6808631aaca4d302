"""Steiner trees, called as networkx's and pcst_fast's are. `Graph(graph, "steiner")` gives the whole result."""

import json
import sys
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from .errors import InputError
from .problems import Problem
from .run import Run

# Long enough that only a hard graph waits for it, and short enough for a loop.
_SECONDS = 1.0
# What a first tree may take, where `time` is too short for it.
_PATIENCE = 60.0


def _refuse_unusable(name: str, values: NDArray[np.float64], owner: Any) -> None:
    """`owner` says whose a value is, by its position."""
    if (unusable := np.flatnonzero(~(np.isfinite(values) & (values >= 0)))).size:
        first = int(unusable[0])
        raise InputError(f"the {name} of {owner(first)} must be a number from 0 up, not {values[first]}")


def _tree(instance: _native.Instance, time: float, settings: dict[str, Any]) -> tuple[Any, Any] | None:
    """The vertices and the edges of the best tree, from 0; or `None` if there is no tree."""
    problem = Problem()
    problem._instance = instance
    first = {**settings, "time": _PATIENCE, "target": sys.float_info.max}
    for own in [first] if time == 0 else [{**settings, "time": time}, first]:
        result = json.loads(Run(problem, **own)._text())
        if tree := result["solution"]:
            return np.array(tree["vertices"], np.int64) - 1, np.array(tree["edges"], np.int64).reshape(-1, 2) - 1
        if result["status"] == "infeasible":
            break
    return None


def steiner_tree(
    G: Any,
    terminals: Iterable[Hashable] | None = None,
    weight: str | None = "weight",
    method: str | None = None,
    *,
    terminal_nodes: Iterable[Hashable] | None = None,
    time: float = _SECONDS,
    **settings: Any,
) -> Any:
    """The cheapest tree that joins the terminals, as a view of the networkx graph `G`.

    It is called as networkx's function of this name, whose `method` is not used. An edge that lacks the attribute
    `weight` costs 1. It returns once the tree is proved best, or after `time` seconds; `time=0` gives the first tree.
    Other keywords are those of `solve`.
    """
    if G.is_directed():
        raise InputError("a Steiner tree needs an undirected graph; see `G.to_undirected()`")
    given = terminal_nodes if terminals is None else terminals
    if given is None:
        raise TypeError("steiner_tree() needs `terminals`")
    keys = [key for key, _ in G.adjacency()]
    numbers = dict(zip(keys, range(len(keys)), strict=True))
    try:
        required = [numbers[terminal] for terminal in given]
    except KeyError as unknown:
        raise InputError(f"the terminal {unknown} is no vertex of the graph") from None
    if not required:
        return G.subgraph([])

    def cheapest(parallel: Any) -> Hashable:
        key: Hashable = min(parallel, key=lambda key: parallel[key].get(weight, 1))
        return key

    neighbours = [own if type(own) is dict else dict(own) for _, own in G.adjacency()]
    if G.is_multigraph():
        neighbours = [{head: parallel[cheapest(parallel)] for head, parallel in own.items()} for own in neighbours]
    ends, costs = _native.edges_of(neighbours, numbers, weight)
    _refuse_unusable(repr(weight), costs, lambda edge: f"the edge {(keys[ends[2 * edge]], keys[ends[2 * edge + 1]])}")
    tree = _tree(_native.Instance.from_edges(len(keys), ends, costs, required, None, None), time, settings)
    if tree is None:
        raise InputError("no path joins some of the terminals")

    edges: list[tuple[Hashable, ...]] = [(keys[a], keys[b]) for a, b in tree[1].tolist()]
    if G.is_multigraph():
        edges = [(a, b, cheapest(G[a][b])) for a, b in edges]
    return G.edge_subgraph(edges) if edges else G.subgraph([keys[required[0]]])


def pcst(
    edges: ArrayLike,
    prizes: ArrayLike,
    costs: ArrayLike,
    root: int | None = -1,
    num_clusters: int = 1,
    pruning: str = "gw",
    verbosity_level: int = 0,
    *,
    time: float = _SECONDS,
    **settings: Any,
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The tree with the least sum of its edges' costs and of the prizes that it leaves out.

    It is called as pcst_fast is, whose `pruning` and `verbosity_level` are not used. `edges` has a row of two vertices
    for each cost, and vertices count from 0. With no `root`, `num_clusters` allows up to so many trees. Returns the
    vertices, and the positions of the edges in `edges`. `time` and other keywords are as for `steiner_tree`.
    """
    pairs, worths, lengths = np.asarray(edges), np.array(prizes, np.float64), np.array(costs, np.float64)
    order, root = worths.size, -1 if root is None else int(root)
    pairs = pairs if pairs.size else np.empty((0, 2), np.int64)
    if worths.ndim != 1 or lengths.ndim != 1 or pairs.shape != (lengths.size, 2):
        shapes = f"{pairs.shape}, {worths.shape} and {lengths.shape}"
        raise InputError(f"edges, prizes and costs need the shapes (m, 2), (n,) and (m,), not {shapes}")
    has_fractions = pairs.dtype.kind == "f" and (pairs % 1).any()
    if pairs.size and (has_fractions or pairs.min() < 0 or pairs.max() >= order):
        raise InputError(f"the ends of the edges must be whole numbers from 0 to {order - 1}")
    if not -1 <= root < order or num_clusters < 1 or (root >= 0 and num_clusters != 1):
        raise InputError(f"root must be -1 or below {order}, and num_clusters 1, or more where there is no root")
    _refuse_unusable("prize", worths, "vertex {}".format)
    _refuse_unusable("cost", lengths, "edge {}".format)
    if order == 0:
        return np.empty(0, np.int64), np.empty(0, np.int64)

    ends = pairs.astype(np.uint32)
    if num_clusters == 1:
        instance = _native.Instance.from_edges(order, ends.ravel(), lengths, [root] * (root >= 0), worths, None)
    else:
        # The trees hang for nothing on one more vertex, whose degree is limited.
        hooks = np.array([(order, vertex) for vertex in np.flatnonzero(worths)], np.uint32).ravel()
        all_ends, all_costs = np.append(ends, hooks), np.append(lengths, np.zeros(len(hooks) // 2))
        degrees = [order] * order + [min(num_clusters, order)]
        instance = _native.Instance.from_edges(order + 1, all_ends, all_costs, [order], np.append(worths, 0), degrees)
    tree = _tree(instance, time, settings)
    assert tree is not None, "one vertex is a tree"
    vertices, chosen = tree[0][tree[0] < order], tree[1][tree[1][:, 1] < order]

    # Of several edges between two vertices, the tree has the cheapest.
    is_inside = np.zeros(order, bool)
    is_inside[vertices] = True
    inner = np.flatnonzero(is_inside[ends[:, 0]] & is_inside[ends[:, 1]])
    tails, heads = ends[inner].astype(np.int64).T
    codes = np.minimum(tails, heads) * order + np.maximum(tails, heads)
    ranked = np.lexsort((lengths[inner], codes))
    return vertices, np.sort(inner[ranked[np.searchsorted(codes[ranked], chosen[:, 0] * order + chosen[:, 1])]])
