"""Graphs as networkx, scipy, numpy and spreadsheets write them, for trees, siting and domination."""

import json

import networkx as nx
import numpy as np
import scipy.io

from .case import Case, cheapest_cover, median, reading, written

NAMES = [["Ash", "Elm", "Oak", "Yew", "Fir", "Box", "Bay"], list(range(7)), [907 + 31 * number for number in range(7)]]


def connected(rng, names, attribute="weight"):
    graph = nx.Graph()
    graph.add_nodes_from(names)
    ends = [(name, rng.choice(names[:place])) for place, name in enumerate(names) if place]
    ends += [rng.sample(names, 2) for _ in range(4)]
    graph.add_weighted_edges_from(((a, b, rng.randint(20, 400) / 10) for a, b in ends), attribute)
    return graph


def question(rng, graph, attribute):
    """The options of some problem on a graph, and its optimum."""
    problem = rng.choice(["dc-mst", "p-median", "dominating-set"])
    if problem == "dc-mst":
        return {"problem": problem, "max_degree": len(graph)}, nx.minimum_spanning_tree(graph, attribute).size(
            attribute
        )
    if problem == "p-median":
        distances = nx.floyd_warshall_numpy(graph, weight=attribute)
        return {"problem": problem, "max_sets": 2}, median(distances, [1] * len(graph), 2)
    members = [set(row.nonzero()[0]) for row in nx.to_numpy_array(graph, weight=None) + np.eye(len(graph))]
    return {"problem": problem}, cheapest_cover(members, [1] * len(graph), len(graph))


def graphs(rng, folder):
    attribute, path = rng.choice(["weight", "length", "cost"]), folder / "graph.txt"
    graph = connected(rng, rng.choice(NAMES), attribute)
    options, optimum = question(rng, graph, attribute)
    matrix, names = nx.to_numpy_array(graph, weight=attribute), list(graph)
    edges = [[a, b, cost] for a, b, cost in graph.edges(data=attribute)]
    header = rng.choice(
        [["from", "to", attribute], ["source", "target", attribute], ["u", "v", attribute], ["von", "nach", "km"]]
    )
    tables = {
        "edges": [header, *edges],
        "both ways": [header, *edges, *([b, a, cost * (1 + 2e-16)] for a, b, cost in edges)],
        "parallel": [["id", *header], *([own, *edge] for own, edge in enumerate([*edges, [*edges[0][:2], 99.0]]))],
        "matrix": [["", *names], *([name, *row] for name, row in zip(names, matrix.tolist(), strict=True))],
        "blank matrix": [
            ["", *names],
            *([name, *(own or "" for own in row)] for name, row in zip(names, matrix.tolist(), strict=True)),
        ],
    }
    files = {
        "GraphML": lambda: nx.write_graphml(graph, path),
        "GML": lambda: nx.write_gml(graph, path),
        "node-link": lambda: path.write_text(json.dumps(nx.node_link_data(graph))),
        "attributes": lambda: nx.write_edgelist(graph, path),
        "plain": lambda: nx.write_edgelist(graph, path, data=[attribute]),
        "dense": lambda: np.savetxt(path, matrix),
        "sparse": lambda: scipy.io.mmwrite(path.open("wb"), scipy.sparse.coo_array(matrix)),
    }
    form = rng.choice([*tables, *files])
    source = written(rng, tables[form], path) if form in tables else (files[form](), path)[1]
    # Only the formats that can hold nothing but a graph say by themselves that distances are paths.
    if options["problem"] == "p-median" and form not in ("GraphML", "GML", "node-link"):
        options["network"] = True
    return Case(reading(source), options, optimum, {"form": form, "header": header, "names": names[0]})
