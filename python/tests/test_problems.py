"""Every way in, against enumeration or an answer that is plain to see."""

import itertools
import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import ateam

DEPOTS = {"York": ["north", "east"], ("Hull", 2): ["west"], 7: ["north", "west"]}
COSTS = {"York": 2, ("Hull", 2): 2, 7: 3}


def test_answers_come_in_the_users_keys():
    result = ateam.solve(ateam.Cover(DEPOTS, costs=COSTS))
    assert (result.status, result.objective, result.bound, result.gap) == ("optimal", 4, 4, 0)
    assert result.selected == ["York", ("Hull", 2)]
    assert result.to_frame()["set"].tolist() == result.selected
    assert ateam.solve(ateam.Cover(DEPOTS, costs=COSTS, forbid=[("Hull", 2)])).selected == ["York", 7]


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, sparse.csc_matrix, sparse.coo_array, sparse.dok_array])
@pytest.mark.parametrize("seed", range(8))
def test_matrices_agree_with_enumeration(form, seed):
    rng = np.random.default_rng(seed)
    matrix, costs, weights = rng.random((7, 9)) < 0.4, rng.integers(1, 900, 9) / 8, rng.integers(1, 9, 7)
    choices = np.array(list(itertools.product([0, 1], repeat=9)))
    counts, totals = choices @ matrix.T, choices @ costs

    def solved(kind, **options):
        return ateam.solve(kind(form(matrix), costs, **options), threads=1).objective

    assert solved(ateam.Cover) == min(totals[(counts >= 1).all(axis=1)], default=None)
    assert solved(ateam.Cover, times=2) == min(totals[(counts >= 2).all(axis=1)], default=None)
    assert solved(ateam.Partition) == min(totals[(counts == 1).all(axis=1)], default=None)
    assert solved(ateam.Packing) == max(totals[(counts <= 1).all(axis=1)])
    assert solved(ateam.Cover, weights=weights, budget=90) == max(((counts >= 1) @ weights)[totals <= 90])


def test_what_is_left_out_is_named():
    weights = {"north": 5, "east": 1, "west": 2, "south": 9}
    result = ateam.solve(ateam.Cover(DEPOTS, weights=weights, max_sets=1), solutions=2)
    assert (result.selected, result.uncovered, result.covered_weight) == ([7], ["east", "south"], 7)
    assert [(other.selected, other.objective) for other in result.alternatives] == [(["York"], 6)]


def test_a_hitting_set_chooses_elements():
    problem = ateam.Cover([["a", "b"], ["b", "c"]], costs={"a": 1, "b": 3, "c": 1}, problem="hitting-set")
    assert ateam.solve(problem).selected == ["a", "c"]


@pytest.mark.parametrize(
    ("sets", "options", "message"),
    [
        (np.array([[1, np.nan]]), {}, "nan"),
        (sparse.csr_array(np.array([[1, 2]])), {}, "holds 2"),
        (np.ones(3), {}, "two dimensions"),
        (np.ones((2, 3)), {"costs": [1, 2]}, "shape"),
        (np.ones((2, 2)), {"costs": [1, np.nan]}, "costs of 1 is nan"),
        (np.ones((2, 2)), {"require": [-1]}, "-1 is not one of the sets"),
        (DEPOTS, {"costs": {"York": 1}}, "no value for"),
        ({"York": "north"}, {}, "list of elements"),
        ([[1, 0, 1], [0, 1, 1]], {}, "numpy.array"),
        (DEPOTS, {"max_set": 1}, "max-sets"),
    ],
)
def test_bad_data_is_a_clear_error(sets, options, message):
    with pytest.raises(ateam.InputError, match=message):
        ateam.Cover(sets, **options)


def test_a_data_frame_follows_the_rules_of_a_file():
    frame = pd.DataFrame({"set": [10, 20, 30], "cost": [1.125, 5, 1], "elements": [["a"], ["a", "b"], ["b"]]})
    result = ateam.solve(ateam.read(frame))
    assert (result.selected, result.objective) == ([10, 30], 2.125)
    with pytest.raises(ateam.InputError, match="no cost"):
        ateam.read(frame.assign(cost=[1, None, 1]))
    with pytest.raises(ateam.InputError, match="runtime") as caught:
        ateam.read(frame.assign(runtime=[3, 4, 5]))
    assert (caught.value.file, caught.value.line) == ("data frame", 1)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_files_are_read_and_written(tmp_path):
    (tmp_path / "towns.csv").write_text("name,x,y\n<a>,0,0\nb,1,0\nc,2,0\nd,3,0\n")
    result = ateam.solve(ateam.read(tmp_path / "towns.csv", problem="md-mst", min_degree=3))
    assert result.objective == 4 and nx.is_tree(result.to_graph()) and result.to_frame()["cost"].sum() == 4
    result.save(tmp_path / "tree.svg")
    assert "<svg" in (tmp_path / "tree.svg").read_text()
    assert "&lt;a&gt;" in result._repr_html_() and "<img" in result._repr_html_()
    assert len(result.plot().lines) == 2
    with pytest.raises(ateam.FileError):
        ateam.read(tmp_path / "missing.csv")


def test_graphs_keep_their_vertices():
    graph = nx.star_graph(["hub", 1, 2, (3, 3)])
    graph.add_node("alone")
    assert ateam.solve(ateam.Graph(graph, "dominating-set")).selected == ["hub", "alone"]
    assert ateam.solve(ateam.Graph(graph, "independent-set")).objective == 4

    path = nx.Graph([("a", "b", {"weight": 1}), ("b", "c", {"weight": 0.5}), ("c", "d", {"weight": 2})])
    clusters = {"a": "west", "b": "west", "c": "east", "d": "east"}
    assert ateam.solve(ateam.Graph(path, "gmst", clusters=clusters)).edges == [("b", "c")]
    quotas = ateam.Graph(path, "p-gmst", clusters=clusters, prizes={"a": 1, "b": 1}, quotas={"west": 2, "east": 0})
    assert ateam.solve(quotas).objective == 1.5


def test_coordinates_pose_siting_and_trees():
    points = {"a": (0, 0), "b": (1.125, 0), "c": (2, 0), "d": (9, 0)}
    result = ateam.solve(ateam.Places(points, weights=[1, 1, 1, 2], radius=1.2, max_sets=1))
    assert (result.selected, result.uncovered) == (["b"], ["d"])
    sited = ateam.Places(points, sites=[(1, 0), (5, 0), (8, 0)], costs=[1, 3, 1], radius=5)
    assert ateam.solve(sited).selected == [0, 2]
    assert ateam.solve(ateam.Places(points, problem="mdf-mst", centrals={"b": 3})).objective == 9.875
    assert ateam.solve(ateam.Places(points, problem="dc-mst", degrees={"b": 1})).objective == 9.875
    equator = ateam.Places([(0, 0), (0, 1)], geographic=True, problem="md-mst", min_degree=2)
    assert ateam.solve(equator).objective == pytest.approx(6_371_008.8 * np.pi / 180)
