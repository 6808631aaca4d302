"""Single-commodity flow models of the tree problems in LP format, for HiGHS to solve beside the team."""

import csv
import math
from pathlib import Path


def read_side_file(path: Path) -> dict[int, int]:
    with path.open() as table:
        return {int(key): int(value) for key, value in list(csv.reader(table))[1:]}


def section(text: str, name: str, end: str) -> list[int]:
    return [int(word) for word in text.split(name)[1].split(end)[0].split()]


def write(path: Path, objective: list[str], rows: list[str], binaries: list[str]) -> Path:
    lines = ["Minimize", " obj:", *objective, "Subject To", *rows, "Binary", *binaries, "End"]
    path.write_text("\n".join(lines) + "\n")
    return path


def total(terms: list[str], sign: str = "+") -> str:
    return "".join(f" {sign} {term}\n" for term in terms)


def fixed_centrals(graph: Path, path: Path) -> Path:
    """The flow model of Dias, Campêlo, Souza and Andrade, as Oliveira (2017) states it."""
    numbers = section(graph.read_text(), "NODE_COORD_SECTION", "EOF")
    points = {numbers[at]: numbers[at + 1 : at + 3] for at in range(0, len(numbers), 3)}
    centrals = read_side_file(graph.with_suffix(".centrals.csv"))
    root = min(centrals)
    arcs = [(tail, head) for tail in centrals for head in points if head not in (tail, root)]
    objective = [f" + {int(math.dist(points[tail], points[head]) + 0.5)} x{tail}_{head}" for tail, head in arcs]
    rows = [f"{total([f'x{tail}_{head}' for tail in centrals if tail != head])} = 1" for head in points if head != root]
    for vertex, degree in centrals.items():
        leaving = [f"x{vertex}_{head}" for head in points if head not in (vertex, root)]
        rows.append(f"{total(leaving)} >= {degree - (vertex != root)}")
        if vertex != root:
            tails = [tail for tail in centrals if tail != vertex]
            onward = [f"f{vertex}_{head}" for head in tails if head != root]
            rows.append(f"{total([f'f{tail}_{vertex}' for tail in tails])}{total(onward, '-')} = 1")
            rows += [f" f{tail}_{vertex} - x{tail}_{vertex} >= 0" for tail in tails]
            rows += [f" f{tail}_{vertex} - {len(centrals) - 1} x{tail}_{vertex} <= 0" for tail in tails]
    return write(path, objective, rows, [f" x{tail}_{head}" for tail, head in arcs])


def clustered(problem: str, graph: Path, path: Path) -> Path:
    """A tree from a source `0` through one vertex of the first cluster, with a unit of flow to each chosen vertex."""
    text = graph.read_text()
    clusters = [
        [int(word) for word in line.split()[1:-1]] for line in text.split("GTSP_SET_SECTION\n")[1].splitlines()[:-1]
    ]
    cluster_of = {vertex: number for number, members in enumerate(clusters) for vertex in members}
    order, takes_one = len(cluster_of), problem == "pc-gmst"
    pairs = [(low, high) for low in range(1, order + 1) for high in range(low + 1, order + 1)]
    costs = dict(zip(pairs, section(text, "EDGE_WEIGHT_SECTION", "GTSP_SET_SECTION"), strict=True))
    costs = {pair: cost for pair, cost in costs.items() if not takes_one or cluster_of[pair[0]] != cluster_of[pair[1]]}
    arcs = {
        **costs,
        **{(high, low): cost for (low, high), cost in costs.items()},
        **{(0, top): 0 for top in clusters[0]},
    }
    prizes = read_side_file(graph.with_suffix(".prizes.csv")) if problem != "l-gmst" else {}

    objective = [f" + {cost} x{tail}_{head}" for (tail, head), cost in arcs.items()]
    objective += [f" - {prize} y{vertex}" for vertex, prize in prizes.items() if takes_one]
    rows = [f"{total([f'x0_{top}' for top in clusters[0]])} = 1"]
    rows += [f"{total([f'y{vertex}' for vertex in members])} {'=' if takes_one else '>='} 1" for members in clusters]
    if problem == "p-gmst":
        for number, quota in read_side_file(graph.with_suffix(".quotas.csv")).items():
            rows.append(f"{total([f'{prizes[vertex]} y{vertex}' for vertex in clusters[number - 1]])} >= {quota}")
    for vertex in cluster_of:
        entering = [f"{tail}_{vertex}" for tail in range(order + 1) if (tail, vertex) in arcs]
        leaving = [f"f{vertex}_{head}" for head in cluster_of if (vertex, head) in arcs]
        rows.append(f"{total([f'x{arc}' for arc in entering])} - y{vertex} = 0")
        rows.append(f"{total([f'f{arc}' for arc in entering])}{total(leaving, '-')} - y{vertex} = 0")
    rows += [f" f{tail}_{head} - {len(clusters) if takes_one else order} x{tail}_{head} <= 0" for tail, head in arcs]
    rows += [f" x{low}_{high} + x{high}_{low} - y{end} <= 0" for low, high in costs for end in (low, high)]
    return write(
        path, objective, rows, [f" x{tail}_{head}" for tail, head in arcs] + [f" y{vertex}" for vertex in cluster_of]
    )
