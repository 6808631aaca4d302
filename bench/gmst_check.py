"""Decides whether a gridded TSPLIB file has a GMST of at most some cost: gmst_check.py FILE MU COST.

A directed-cut model in HiGHS that shares no code with the solver, for where a proven bound contradicts a
published cost. Prints its progress to standard error, then its LP bound and its verdict as JSON."""

import itertools
import json
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import highspy
import numpy as np
from scipy.sparse import csgraph, csr_array

Array = Any
# Maximum flows need whole capacities.
UNIT = 10_000_000


def read_points(file: Path) -> Array:
    lines = file.read_text().split("NODE_COORD_SECTION")[1].split("EOF")[0]
    return np.array(lines.split(), dtype=float).reshape(-1, 3)[:, 1:]


def grid_clusters(points: Array, mu: int) -> Array:
    for side in itertools.count(1):
        cells = np.minimum(side - 1, np.floor((points - points.min(0)) * side / np.ptp(points, axis=0)))
        clusters = np.unique(cells[:, 0] * side + cells[:, 1], return_inverse=True)[1]
        if (clusters.max() + 1) * mu >= len(points):
            return clusters


def useful_edges(costs: Array, clusters: Array) -> list[tuple[int, int]]:
    """No optimal tree has an edge whose ends are both nearer to every vertex of some third cluster."""
    farthest = np.stack([costs[:, clusters == cluster].max(1) for cluster in range(clusters.max() + 1)], 1)
    farthest[np.arange(len(costs)), clusters] = np.inf
    detours = np.stack([np.maximum(own, farthest).min(1) for own in farthest])
    useful = np.triu((costs <= detours) & (clusters[:, None] != clusters))
    return [(int(low), int(high)) for low, high in np.argwhere(useful)]


class Model:
    """An arborescence from cluster 0. The columns are the vertices, then the arcs."""

    def __init__(self, costs: Array, clusters: Array) -> None:
        self.clusters, order = clusters, len(clusters)
        arcs = [arc for edge in useful_edges(costs, clusters) for arc in (edge, edge[::-1]) if clusters[arc[1]] != 0]
        self.costs = np.array([0] * order + [costs[arc] for arc in arcs])
        # The network has a node for each cluster: the source for cluster 0, and a sink for each other.
        links = [(vertex, order + own) if own else (order, vertex) for vertex, own in enumerate(clusters)]
        self.tails, self.heads = np.array(links + arcs).T
        self.highs, self.columns = highspy.Highs(), np.arange(len(self.costs))
        self.highs.setOptionValue("output_flag", False)
        self.highs.addVars(len(self.costs), np.zeros(len(self.costs)), np.ones(len(self.costs)))
        self.highs.changeColsCost(len(self.costs), self.columns, self.costs)
        for cluster in range(clusters.max() + 1):
            self.add_row(1, 1, list(np.flatnonzero(clusters == cluster)))
        for vertex in np.flatnonzero(clusters):
            self.add_row(0, 0, list(np.flatnonzero(self.heads == vertex)), less=int(vertex))
        # A chosen vertex has at most one edge to each other cluster.
        self.bundles: dict[tuple[int, int], list[int]] = defaultdict(list)
        for column, (tail, head) in enumerate(arcs, order):
            self.bundles[tail, clusters[head]].append(column)
            self.bundles[head, clusters[tail]].append(column)

    def add_row(self, lower: float, upper: float, columns: list[int], less: int | None = None) -> None:
        terms = dict.fromkeys(columns, 1.0) | ({} if less is None else {less: -1.0})
        self.highs.addRow(lower, upper, len(terms), list(terms), list(terms.values()))

    def add_violated_rows(self) -> bool:
        values, before = np.array(self.highs.getSolution().col_value), self.highs.getNumRow()
        for (vertex, _), columns in self.bundles.items():
            if values[columns].sum() > values[vertex] + 1e-4:
                self.add_row(-np.inf, 0, columns, less=int(vertex))
        source = len(self.clusters)
        nodes = source + self.clusters.max() + 1
        # One more unit on each arc favours cuts with few arcs, which take far fewer rounds.
        capacities = (values.clip(0) * UNIT).astype(np.int32) + 1
        network = csr_array((capacities, (self.tails, self.heads)), shape=(nodes, nodes))
        for sink in range(source + 1, nodes):
            flow = csgraph.maximum_flow(network, source, sink)
            if flow.flow_value < 0.999 * UNIT:
                behind = np.zeros(nodes, dtype=bool)
                behind[csgraph.breadth_first_order((network - flow.flow > 0).T, sink, return_predecessors=False)] = True
                self.add_row(1, np.inf, list(np.flatnonzero(behind[self.heads] & ~behind[self.tails])))
        return bool(self.highs.getNumRow() > before)

    def solve(self, ceiling: float) -> bool:
        """Adds rows until none is violated, or the objective passes the ceiling. True if it stays below."""
        while True:
            self.highs.run()
            if self.highs.getModelStatus() == highspy.HighsModelStatus.kUnknown:
                self.highs.clearSolver()
                self.highs.run()
            status = self.highs.getModelStatus()
            if status == highspy.HighsModelStatus.kInfeasible:
                return False
            assert status == highspy.HighsModelStatus.kOptimal, status
            print(f"{self.highs.getNumRow()} rows: {self.highs.getObjectiveValue():.2f}", file=sys.stderr)
            if self.highs.getObjectiveValue() > ceiling:
                return False
            if not self.add_violated_rows():
                return True

    def make_whole(self, ceiling: float) -> None:
        """Drops the columns that the LP's reduced costs rule out, and makes the others integer."""
        dear = np.flatnonzero(np.array(self.highs.getSolution().col_dual) > ceiling - self.highs.getObjectiveValue())
        self.highs.changeColsBounds(len(dear), dear, np.zeros(len(dear)), np.zeros(len(dear)))
        self.highs.changeColsIntegrality(len(self.columns), self.columns, np.ones(len(self.columns), dtype=np.uint8))
        self.highs.setOptionValue("mip_rel_gap", 0.0)


def main() -> None:
    points, mu, ceiling = read_points(Path(sys.argv[1])), int(sys.argv[2]), int(sys.argv[3]) + 0.01
    costs = np.floor(np.linalg.norm(points[:, None] - points, axis=2) + 0.5)
    model = Model(costs, grid_clusters(points, mu))
    exists, bound = model.solve(ceiling), model.highs.getObjectiveValue()
    if exists:
        model.make_whole(ceiling)
        exists = model.solve(ceiling)
    print(json.dumps({"lp_bound": round(bound, 2), "exists": exists}))


if __name__ == "__main__":
    main()
