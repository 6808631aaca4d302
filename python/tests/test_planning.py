"""Siting and reserves."""

import itertools
import math
import pickle

import geopandas
import pandas
import pandas as pd
import pytest
import shapely

import ateam

TOWNS = {"a": (0, 0), "b": (1, 0), "c": (5, 0), "d": (6, 1), "e": (9, 9)}
PEOPLE = {"a": 5, "b": 1, "c": 2, "d": 7, "e": 3}


def travel(sites):
    return sum(PEOPLE[town] * min(math.dist(TOWNS[town], TOWNS[site]) for site in sites) for town in TOWNS)


def median(most, **options):
    return ateam.Places(TOWNS, weights=PEOPLE, problem="p-median", max_sets=most, **options)


def test_a_sweep_of_medians_matches_enumeration():
    table = ateam.sweep(median, [1, 2, 3], threads=1)
    best = [min(map(travel, itertools.combinations(TOWNS, most))) for most in (1, 2, 3)]
    assert table["objective"].tolist() == pytest.approx(best)
    assert table["result"][2].assignment == {"a": "a", "b": "a", "c": "d", "d": "d", "e": "e"}


def test_groups_and_conflicts_go_by_key():
    sides = {"a": "west", "b": "west", "c": "east", "d": "east", "e": "east"}
    result = ateam.solve(median(3, group_of=sides, groups={"east": (None, 1)}, conflicts=[("a", "d")]))
    choices = (sites for size in (1, 2, 3) for sites in itertools.combinations(TOWNS, size))
    allowed = [sites for sites in choices if len(set(sites) & set("cde")) <= 1 and not {"a", "d"} <= set(sites)]
    assert result.objective == pytest.approx(min(map(travel, allowed)))


def test_a_cover_with_capacities_and_groups():
    sets = {"big": [1, 2, 3], "left": [1, 2], "right": [2, 3]}
    result = ateam.solve(ateam.Cover(sets, [1, 2, 3], capacities={"big": 2, "left": 4, "right": 4}, loads=2))
    assert (result.objective, result.assignment) == (3, {1: "left", 2: "left", 3: "big"})
    grouped = ateam.Cover(sets, [1, 2, 3], group_of={"big": "x", "left": "y", "right": "y"}, per_group=(1, None))
    assert ateam.solve(grouped).selected == ["big", "left"]


def test_a_geodataframe_comes_back_in_its_own_crs(tmp_path):
    points = [shapely.Point(530_000 + 100 * x, 180_000 + 100 * y) for x, y in TOWNS.values()]
    towns = geopandas.GeoDataFrame({"people": PEOPLE, "code": dict.fromkeys(TOWNS, "=007")}, geometry=points, crs=27700)
    result = ateam.solve(
        pickle.loads(pickle.dumps(ateam.Places(towns, weights="people", problem="p-median", max_sets=3)))
    )
    sites, trips = result.to_frame(), result.to_frame("assignment")
    assert sites.crs == trips.crs == towns.crs
    assert sites.geometry.tolist() == towns.geometry[["a", "d", "e"]].tolist()
    assert (sites["serves"][0], sites["people served"][0], sites["code"][0]) == (["a", "b"], 6, "=007")
    assert trips["distance"][1] == pytest.approx(100, rel=0.01)
    with pytest.warns(ateam.AteamWarning, match="longitude and latitude"):
        ateam.solve(median(2)).save(tmp_path / "plain.geojson")


def bricks():
    """Rows of bricks, each row shifted and the whole turned, so that corners meet the middles of edges."""
    shapes = [shapely.box(2 * x + y % 2, y, 2 * x + y % 2 + 2, y + 1) for y in range(3) for x in range(3)]
    columns = {
        "cost": [3, 1, 4, 1, 5, 9, 2, 6, 5],
        "oak": [1, 0, 2, 0, 1, 0, 3, 0, 1],
        "elk": [0, 2, 0, 1, 0, 3, 0, 1, 1],
    }
    units = geopandas.GeoDataFrame(columns, index=list("abcdefghi"), geometry=shapes, crs=32633)
    return units, units.set_geometry(units.rotate(33, origin=(0, 0)))


@pytest.mark.parametrize("blm", [0, 0.5, 3])
def test_a_reserve_of_polygons_matches_enumeration(blm):
    straight, turned = bricks()
    choices = (straight.iloc[list(rows)] for size in range(1, 10) for rows in itertools.combinations(range(9), size))
    enough = (units for units in choices if units["oak"].sum() >= 4 and units["elk"].sum() >= 4)
    best = min(units["cost"].sum() + blm * units.union_all().length for units in enough)
    result = ateam.solve(ateam.Reserve(turned, ["oak", "elk"], shares=0.5, blm=blm))
    assert result.objective == pytest.approx(best)
    assert result.boundary == pytest.approx(straight.loc[result.selected].union_all().length)
    assert result.to_frame().crs == turned.crs
    assert result.to_frame("features")[["feature", "met"]].to_numpy().tolist() == [["oak", "yes"], ["elk", "yes"]]


def test_boundaries_in_degrees_are_metres():
    units = geopandas.GeoDataFrame({"oak": [1, 1]}, geometry=[shapely.box(x, 0, x + 1, 1) for x in (0, 1)], crs=4326)
    result = ateam.solve(ateam.Reserve(units, "oak", targets=2, blm=1))
    assert result.boundary == pytest.approx(6 * 111_000, rel=0.01)


def test_faulty_units_are_named():
    units, _ = bricks()
    with pytest.raises(ateam.InputError, match="'a' and 'b' overlap"):
        ateam.Reserve(units.set_geometry(units.buffer(0.1)), ["oak"], targets=1)
    with pytest.raises(ateam.InputError, match="no value for 'b'"):
        ateam.Reserve(units, pandas.DataFrame({"oak": {"a": 1}}), targets=1)


def test_alternatives_differ():
    sets = {f"{element}{copy}": [element] for element in "abcd" for copy in range(3)}
    result = ateam.solve(ateam.Cover(sets), solutions=3, min_difference=1)
    assert len({key for answer in [result, *result.alternatives] for key in answer.selected}) == 12


def test_a_result_tells_what_the_command_does_in_the_users_own_keys(tmp_path):
    towns = pd.DataFrame({"x": [0, 1, 10, 12, 30], "y": 0, "people": [10, 10, 30, 20, 5]}, index=list("mfghp"))
    problem = ateam.Places(towns, weights="people", problem="p-median", require=["m"], max_new=1)
    result = pickle.loads(pickle.dumps(ateam.solve(problem, baseline=["m", "p"], solutions=2)))
    assert (result.selected, result.headline) == (["m", "g"], "2 sites serve all 5 places")
    assert result.headline in str(result) and "worse off: 1 place (5 people)" in str(result)
    assert (result.figures["mean distance"], result.figures["greatest distance"]) == (2, 20)
    assert result.to_frame("changes")[["place", "site before", "site now"]].values.tolist()[0] == ["p", "p", "g"]
    assert result.to_frame("alternatives")["drops"].tolist() == [[], ["g"]]
    for table in result.tables:
        result.save(tmp_path / f"plan_{table}.csv")
        saved, frame = pd.read_csv(tmp_path / f"plan_{table}.csv"), result.to_frame(table)
        assert saved.iloc[:, 0].tolist() == frame.iloc[:, 0].tolist() and list(saved) == list(frame)[: saved.shape[1]]
    result.save(tmp_path / "map.svg")
    assert ">g</text>" in (tmp_path / "map.svg").read_text()
    with pytest.raises(ateam.InputError, match="'z'"):
        ateam.solve(problem, baseline=["z"])


def test_a_sweep_is_sorted_and_says_which_sites_change():
    table = ateam.sweep(median, [2, 1], threads=1)
    first, second = table["result"]
    assert table["value"].tolist() == [1, 2] and table["mean distance"].is_monotonic_decreasing
    assert set(first.selected) - set(table["drops"][1]) | set(table["adds"][1]) == set(second.selected)


def test_a_reserve_of_polygons_has_a_map(tmp_path):
    result = ateam.solve(ateam.Reserve(bricks()[0], ["oak"], shares=0.5, blm=1, forbid=["b"]))
    result.save(tmp_path / "map.svg")
    picture = (tmp_path / "map.svg").read_text()
    assert picture.count("<polygon") == 9 and "locked out" in picture and "<title>b</title>" in picture
