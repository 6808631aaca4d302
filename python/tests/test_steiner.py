"""Steiner trees, beside networkx and against enumeration."""

from itertools import combinations

import networkx
import numpy
import pandas
import pytest

import ateam


def weighted(seed, order=9, size=16):
    graph, rng = networkx.gnm_random_graph(order, size, seed=seed), numpy.random.default_rng(seed)
    networkx.add_path(graph, range(order))
    networkx.set_edge_attributes(graph, {edge: rng.random() for edge in graph.edges}, "weight")
    return graph, rng


def trees(graph):
    """Each connected set of vertices, with the cost of its cheapest tree."""
    parts = (graph.subgraph(own) for size in range(1, len(graph) + 1) for own in combinations(graph, size))
    return [(set(p), networkx.minimum_spanning_tree(p).size("weight")) for p in parts if networkx.is_connected(p)]


@pytest.mark.parametrize("seed", range(8))
def test_both_calls_give_the_best_tree(seed):
    graph, rng = weighted(seed)
    every = trees(graph)
    named = networkx.relabel_nodes(graph, lambda vertex: ("v", vertex))
    tree = ateam.steiner_tree(named, [("v", 0), ("v", 4), ("v", 8)], time=60)
    assert networkx.is_tree(tree)
    assert tree.size("weight") == pytest.approx(min(cost for own, cost in every if own >= {0, 4, 8}))

    # Each edge comes again, turned round and dearer, and there is a loop.
    edges = numpy.array([*[(b, a) for a, b in graph.edges], *graph.edges, (2, 2)])
    costs = numpy.array([cost for *_, cost in graph.edges(data="weight")])
    costs, prizes = numpy.concatenate([costs + 1, costs, [0]]), rng.random(9) * (rng.random(9) < 0.6)
    for root in (-1, 3):
        vertices, chosen = ateam.pcst(edges, prizes, costs, root, 1, "gw", 0, time=60)
        best = min(cost - prizes[list(own)].sum() for own, cost in every if root in own | {-1})
        assert costs[chosen].sum() - prizes[vertices].sum() == pytest.approx(best)
        assert set(edges[chosen].ravel()) <= set(vertices) and len(chosen) == len(vertices) - 1

    vertices, chosen = ateam.pcst(edges, prizes, costs, -1, 2, time=60)
    gains = [(own, cost - prizes[list(own)].sum()) for own, cost in every]
    two = min(a + b for (one, a), (other, b) in combinations([*gains, (set(), 0)], 2) if not one & other)
    assert costs[chosen].sum() - prizes[vertices].sum() == pytest.approx(two)


def test_steiner_tree_is_called_as_networkx_is():
    graph = networkx.MultiGraph([("a", "b", {"km": 5}), ("a", "b", {"km": 2}), ("b", "c", {}), ("a", "c", {"km": 4})])
    ours = ateam.steiner_tree(graph, terminal_nodes=["a", "c"], weight="km", method="kou")
    assert sorted(ours.edges(keys=True)) == [("a", "b", 1), ("b", "c", 0)]
    assert list(ateam.steiner_tree(graph, ["b"])) == ["b"]
    assert len(ateam.steiner_tree(graph, [])) == 0
    large, _ = weighted(1, 2000, 6000)
    theirs = networkx.approximation.steiner_tree(large, range(0, 2000, 20))
    assert ateam.steiner_tree(large, range(0, 2000, 20), time=0).size("weight") <= theirs.size("weight")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: ateam.steiner_tree(networkx.path_graph(3), [0, 7]), "terminal 7"),
        (lambda: ateam.steiner_tree(networkx.DiGraph([(0, 1)]), [0]), "undirected"),
        (lambda: ateam.steiner_tree(networkx.Graph([(0, 1), (2, 3)]), [0, 3]), "no path"),
        (lambda: ateam.steiner_tree(networkx.Graph([("a", "b", {"weight": -1})]), "ab"), "'a', 'b'"),
        (lambda: ateam.steiner_tree(networkx.Graph([("a", "b", {"weight": None})]), "ab"), "'a', 'b'"),
        (lambda: ateam.pcst([[0, 2]], [1, 1], [1]), "from 0 to 1"),
        (lambda: ateam.pcst([[0, 0.5]], [1, 1], [1]), "whole numbers"),
        (lambda: ateam.pcst([[0, 1, 1], [1, 2, 0]], [1, 1, 1], [1, 1, 1]), "shapes"),
        (lambda: ateam.pcst([[0, 1]], [1, float("nan")], [1]), "vertex 1"),
        (lambda: ateam.pcst([[0, 1]], [1, 1], [1], root=2), "root"),
    ],
)
def test_bad_input_is_named(call, words):
    with pytest.raises(ateam.InputError, match=words):
        call()


def test_a_graph_takes_terminals_prizes_a_budget_and_existing_edges_by_its_keys():
    path = networkx.Graph()
    path.add_weighted_edges_from([(3, 1, 4), (1, 2, 5), (2, 0, 6)])
    assert ateam.solve(ateam.Graph(path, "steiner", terminals=[1, 0])).edges == [(1, 2), (2, 0)]
    frame = pandas.DataFrame({"vertex": [3, 2], "prize": [10, 11]})
    for prizes in ({3: 10, 2: 11}, frame, frame.set_index("vertex")):
        result = ateam.solve(ateam.Graph(path, "steiner", root=1, prizes=prizes, budget=5))
        assert (result.status, result.objective, set(result.selected)) == ("optimal", 11, {1, 2})
    result = ateam.solve(ateam.Graph(path, "steiner", root=1, prizes=frame, budget=5, existing=[(1, 3)]))
    assert (result.objective, result.to_graph().size("weight")) == (21, 5)
    assert list(result.to_frame()["existing"]) == ["yes", "no"]
    assert ateam.solve(ateam.Graph(path, "mst")).objective == 15


def test_a_python_agent_sees_the_terminals_and_writes_trees():
    def span(model, cx):
        graph = networkx.Graph((vertex, int(other)) for vertex in range(model.rows) for other in model.row(vertex))
        seen.append(int(numpy.isinf(model.prizes).sum()))
        cx.write(list(networkx.bfs_edges(graph, 0)))

    seen, cube = [], networkx.hypercube_graph(6)
    problem = ateam.Graph(cube, "steiner", terminals=[corner for corner in cube if sum(corner) % 2 == 0], weight=None)
    team = {"problem": "steiner", "memory": {"trees": {"holds": "primal"}}}
    (report,) = ateam.solve(problem, team=team, agents=[span], max_steps=2, threads=1, time=60).agents
    assert seen[0] == 32 and report["writes"] > 0 and report["rejected"] == 0
