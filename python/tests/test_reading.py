"""Containers and frames mean what their owner sees in them."""

import json
import os
import pickle
import subprocess
import sys
import warnings

import geopandas
import highspy
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely

import ateam

SETS = {"a": [1, 2], "b": [2, 3], "c": [1, 2, 3]}
TOWNS = pd.DataFrame(
    {"lat": [53.0, 53.001, 54.0, 55.0], "lon": [-1.0, -1.0, -1.0, -1.0], "people": [5, 6, 100, 7]},
    index=["p", "q", "r", "s"],
)


@pytest.fixture(autouse=True)
def nothing_is_warned_of():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield


def solve(problem):
    return ateam.solve(problem, threads=1)


def offers(make):
    with pytest.raises(ateam.InputError) as refusal:
        make()
    return list(refusal.value.advice.values())


def test_a_shuffled_series_beside_an_array_may_go_by_its_order_or_its_labels():
    towns = TOWNS.reset_index().sort_values("people")
    points = towns[["lat", "lon"]].to_numpy()

    def make(**told):
        return ateam.Places(points, geographic="latlon", weights=towns.people, radius=500, max_sets=1, **told)

    assert towns.iloc[solve(make(**offers(make)[0])).selected[0]]["index"] == "r"


def test_a_mask_chooses_sets_and_is_no_list_of_keys():
    for mask in ([False, False, True], np.array([False, False, True])):
        assert solve(ateam.Cover(list(SETS.values()), costs=[1, 1, 9], require=mask)).selected == [2]


def test_false_entries_of_a_nested_mapping_are_no_members():
    sets = {"a": {"x": True, "y": False}, "b": {"x": False, "y": True}}
    assert solve(ateam.Cover(sets)).objective == 2


def test_masked_and_repeated_entries_are_not_dropped():
    matrix = np.ma.array([[1, 1], [1, 0]], mask=[[True, False], [False, False]])
    for arguments in [(matrix,), (SETS, pd.Series([1, 2, 3, 4], index=list("abca")))]:
        with pytest.raises(ateam.InputError):
            ateam.Cover(*arguments)


def test_a_numpy_false_turns_no_flag_on():
    frame = pd.DataFrame({"set": ["x", "y", "z"], "a": [1, 1, 0], "b": [1, 0, 1]})
    assert solve(ateam.read(frame, transpose=np.False_)).selected == ["x"]


def test_a_pickle_holds_the_problem_as_it_was_made():
    costs = np.array([1.0, 1.0, 9.0])
    problem = ateam.Cover(list(SETS.values()), costs)
    costs[2] = 0.5
    assert solve(pickle.loads(pickle.dumps(problem))).objective == 2


def test_the_cheapest_of_parallel_edges_counts():
    graph = nx.MultiGraph([(1, 2, {"weight": 1}), (1, 2, {"weight": 8}), (2, 3, {"weight": 2})])
    assert solve(ateam.Graph(graph, "dc-mst", max_degree=2)).objective == 3


def test_places_take_a_frame_and_a_geo_frame_in_any_system():
    geometry = geopandas.points_from_xy(TOWNS.lon, TOWNS.lat)
    degrees = geopandas.GeoDataFrame(TOWNS[["people"]], geometry=geometry, crs=4326)
    for frame in (TOWNS, degrees, degrees.to_crs(3857), degrees.to_crs(27700)):
        assert solve(ateam.Places(frame, weights="people", radius="150m", max_sets=2)).covered_weight == 111


def test_other_shapes_lie_at_their_centres():
    squares = [shapely.box(x, 53, x + 0.001, 53.001) for x in (0, 0.001, 1)]
    problem = ateam.Places(geopandas.GeoDataFrame(geometry=squares, crs=4326), radius="100m")
    assert solve(problem).objective == 2


def test_an_array_of_degrees_must_say_which_column_is_the_latitude():
    points = TOWNS[["lat", "lon"]].to_numpy()
    assert {"geographic": "latlon"} in offers(lambda: ateam.Places(points, geographic=True, radius=150))
    assert solve(ateam.Places(points[:, ::-1], geographic="lonlat", radius=150)).objective == 3


def test_a_sheet_is_named_after_its_workbook_and_hidden_rows_are_a_question(tmp_path):
    book = openpyxl.Workbook()
    for row in [("set", "elements"), ("a", "x;y"), ("b", "x"), ("c", "y")]:
        book.active.append(row)
    book.active.title = "Reach"
    costs = book.create_sheet("Costs")
    for row in [("set", "cost"), ("a", 9), ("b", 1), ("c", 2)]:
        costs.append(row)
    path = tmp_path / "book.xlsx"
    book.save(path)
    assert solve(ateam.read(f"{path}#Reach", sets=f"{path}#Costs")).objective == 3
    assert 3 in [solve(ateam.read(path, **offer)).objective for offer in offers(lambda: ateam.read(path))[:3]]
    book["Reach"].row_dimensions[3].hidden = True
    book.save(path)
    with pytest.raises(ateam.InputError, match="hidden"):
        ateam.read(path, sheet="Reach")


def test_reading_obeys_the_time_limit(tmp_path):
    os.mkfifo(tmp_path / "slow.csv")
    writer = os.open(tmp_path / "slow.csv", os.O_RDWR)
    with pytest.raises(ateam.ReadingTimeout):
        ateam.read(tmp_path / "slow.csv", time=0.1)
    os.close(writer)


def run(folder, *arguments):
    return subprocess.run(
        [sys.executable, "-m", *arguments], cwd=folder, check=True, capture_output=True, text=True
    ).stdout


def test_highs_reads_what_convert_writes(tmp_path):
    names = ["RHS", "BOUND", "Name", "a;b", "$x", "*y", "two words", "MARKER"]
    sets = [{"name": name, "cost": place + 1, "elements": [name, names[place - 1]]} for place, name in enumerate(names)]
    (tmp_path / "odd.json").write_text(json.dumps({"sets": sets}))
    run(tmp_path, "ateam", "convert", "odd.json", "odd.mps")
    highs = highspy.Highs()
    highs.readModel(str(tmp_path / "odd.mps"))
    highs.run()
    assert (highs.getNumCol(), highs.getNumRow(), highs.getObjectiveValue()) == (8, 8, 16)
