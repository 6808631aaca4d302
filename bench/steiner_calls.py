"""Times `ateam.steiner_tree` and `ateam.pcst` beside networkx and pcst-fast2, and prints the tables as JSON."""

import csv
import gzip
import json
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median, quantiles
from typing import Any

import ateam
import networkx
import numpy
from pcst_fast import pcst_fast

Table = list[list[object]]
HEADINGS: list[object] = ["file", "edges", "peer's seconds", "our share of that", "our share of its cost"]


def timed(action: Callable[[], Any], repeats: int = 3) -> tuple[float, Any]:
    """The least time of a few calls, and the last result."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        result = action()
        times.append(time.perf_counter() - began)
    return min(times), result


def lines(file: Path, key: str) -> numpy.ndarray:
    with gzip.open(file, "rt") as text:
        return numpy.array([words[1:] for words in map(str.split, text) if words[:1] == [key]], float)


def beside_networkx(folder: Path) -> Table:
    def compare(name: str, graph: networkx.Graph, terminals: list[Any]) -> list[object]:
        seconds, theirs = timed(lambda: networkx.approximation.steiner_tree(graph, terminals), 2)
        own, ours = timed(lambda: ateam.steiner_tree(graph, terminals, time=0, threads=2), 2)
        return [name, graph.size(), seconds, own / seconds, f"{ours.size('weight') / theirs.size('weight'):.4f}"]

    graph = networkx.Graph()
    with (folder / "berlin.csv").open() as streets, (folder / "berlin.vertices.csv").open() as junctions:
        graph.add_weighted_edges_from((own["from"], own["to"], float(own["cost"])) for own in csv.DictReader(streets))
        terminals = [own["vertex"] for own in csv.DictReader(junctions) if own["required"] == "1"]
    table = [HEADINGS, compare("berlin", graph, terminals)]
    for file in sorted(folder.glob("pace3-*")):
        graph = networkx.Graph()
        graph.add_weighted_edges_from((int(a), int(b), cost) for a, b, cost in lines(file, "E").tolist())
        table.append(compare(file.name, graph, lines(file, "T").ravel().astype(int).tolist()))
    return table


def value(prizes: numpy.ndarray, costs: numpy.ndarray, tree: tuple[numpy.ndarray, numpy.ndarray]) -> float:
    return float(costs[tree[1]].sum() + prizes.sum() - prizes[tree[0]].sum())


def beside_pcst_fast(folder: Path) -> Table:
    table = [HEADINGS]
    for file in sorted(folder.glob("prize-*")):
        edges, prized, roots = lines(file, "E"), lines(file, "TP"), lines(file, "RootP")
        ends, costs, prizes = (
            edges[:, :2].astype(int) - 1,
            edges[:, 2].copy(),
            numpy.zeros(int(lines(file, "Nodes")[0, 0])),
        )
        prizes[prized[:, 0].astype(int) - 1] = prized[:, 1]
        root = int(roots[0, 0]) - 1 if roots.size else -1
        seconds, theirs = timed(partial(pcst_fast, ends, prizes, costs, root, 1, "strong", 0))
        own, ours = timed(partial(ateam.pcst, ends, prizes, costs, root, time=0, threads=2))
        share = value(prizes, costs, ours) / value(prizes, costs, theirs)
        table.append([file.name, len(ends), seconds, own / seconds, f"{share:.4f}"])
    return table


def in_a_loop() -> Table:
    """Random graphs of 1,000 edges. As in graph retrieval, the prizes fall by rank, and all edges cost the same."""
    table: Table = [["call", "median ms", "90th percentile", "most", "mean share of the peer's cost"]]
    times: dict[str, list[tuple[float, float]]] = {"pcst": [], "steiner_tree": []}
    for seed in range(200):
        rng, graph = numpy.random.default_rng(seed), networkx.gnm_random_graph(500, 501, seed=seed)
        networkx.add_path(graph, rng.permutation(500).tolist())
        ends, prizes, ranked = numpy.array(graph.edges), numpy.zeros(500), rng.choice(500, 15, replace=False)
        costs, prizes[ranked] = numpy.full(len(ends), 0.5), numpy.arange(15, 0, -1)
        seconds, ours = timed(partial(ateam.pcst, ends, prizes, costs, threads=2), 1)
        theirs = pcst_fast(ends, prizes, costs, -1, 1, "strong", 0)
        times["pcst"].append((seconds, value(prizes, costs, ours) / value(prizes, costs, theirs)))
        networkx.set_edge_attributes(graph, {edge: rng.random() for edge in graph.edges}, "weight")
        seconds, ours = timed(partial(ateam.steiner_tree, graph, ranked.tolist(), threads=2), 1)
        theirs = networkx.approximation.steiner_tree(graph, ranked.tolist())
        times["steiner_tree"].append((seconds, ours.size("weight") / theirs.size("weight")))
    for name, runs in times.items():
        own = [1000 * run[0] for run in runs]
        table.append([name, median(own), quantiles(own, n=10)[-1], max(own), sum(run[1] for run in runs) / len(runs)])
    return table


if __name__ == "__main__":
    print(json.dumps([beside_networkx(Path(sys.argv[1])), beside_pcst_fast(Path(sys.argv[1])), in_a_loop()]))
