"""Column generation with a pricer in Python, and duties from frames."""

import datetime
import itertools
import math
import pickle
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import ateam


def test_the_cutting_stock_example_proves_the_known_optimum():
    example = Path(__file__).parents[1] / "examples/cutting_stock.py"
    printed = subprocess.run([sys.executable, example], capture_output=True, text=True, check=True).stdout
    assert printed.startswith("optimal: 73 rolls") and " x [" in printed
    assert len(example.read_text().splitlines()) <= 40


def pair_cost(column):
    return 2 if len(set(column)) == len(column) <= 2 else math.inf


def price_pairs(prices, together, apart):
    columns = [*itertools.combinations(range(len(prices)), 2), *((row,) for row in range(len(prices)))]
    columns = [own for own in columns if all((a in own) == (b in own) for a, b in together)]
    return [own for own in columns if not any(a in own and b in own for a, b in apart)]


def test_branching_on_pairs_closes_the_gap_that_an_odd_number_leaves():
    problem = ateam.Columns(5, price=price_pairs, cost=pair_cost, exactly=True, exact=True, pairs=True)
    result = ateam.solve(pickle.loads(pickle.dumps(problem)), time=600)
    assert (result.status, result.objective) == ("optimal", 6)
    assert sorted(row for column in result.selected for row in column) == list(range(5))
    assert set(result.values.values()) == {1} and "3 columns are taken" in str(result)


@pytest.mark.parametrize(
    ("price", "options", "message"),
    [
        (lambda prices: 1 / 0, {}, "ZeroDivisionError"),
        (lambda prices: [0, 1, 2], {}, "fails its check"),
        (lambda prices: [0], {"step": 0.75}, "no multiple of the step"),
    ],
)
def test_a_faulty_pricer_is_named_and_proves_nothing(price, options, message):
    with pytest.warns(ateam.AteamWarning, match=message):
        result = ateam.solve(ateam.Columns(3, price=price, cost=pair_cost, exact=True, **options), time=600)
    assert (result.status, result.bound) == ("unknown", 0)


TRIPS = pd.DataFrame({"trip": [7, 8, 9], "block": "bus", "from": ["A", "B", "A"], "to": ["B", "A", "A"]})
MINUTES = pd.DataFrame({"start": [1380, 1450, 300], "end": [1440, 1500, 660]})


@pytest.mark.parametrize(
    "convert",
    [
        lambda minutes: f"{minutes // 60}:{minutes % 60:02}",
        lambda minutes: pd.Timedelta(minutes=minutes),
        lambda minutes: datetime.datetime(2027, 1, 4) + datetime.timedelta(minutes=minutes),
    ],
)
def test_duties_take_frames_and_give_the_users_keys(convert, tmp_path):
    rules = {"limits": {"driving": "5:00"}, "pay": {"work": 1, "trip_left_out": 1000}}
    stops = pd.DataFrame({"stop": ["A", "B"], "sign_on": 10, "sign_off": 5})
    transfers = pd.DataFrame({"from": ["A"], "to": ["A"], "minutes": [5]})
    problem = ateam.Duties(TRIPS.join(MINUTES.map(convert)), rules=rules, stops=stops, transfers=transfers)
    result = ateam.solve(pickle.loads(pickle.dumps(problem)), time=600)
    assert (result.status, result.objective, result.selected, result.uncovered) == ("optimal", 1135, [(7, 8)], [9])
    assert result.to_frame()[["trip", "start"]].values.tolist() == [[7, "23:00"], [8, "24:10"]]
    assert "above the limit of 5 h on driving" in result.to_frame("left_out").reason[0]
    result.save(tmp_path / "run_events.txt")
    assert pd.read_csv(tmp_path / "run_events.txt").start_time.tolist()[:2] == ["22:50:00", "23:00:00"]
