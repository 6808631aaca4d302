"""Models from arrays, against HiGHS through scipy."""

import pickle

import numpy as np
import pytest
from scipy import optimize, sparse

import ateam


@pytest.mark.parametrize("seed", range(60))
def test_integer_models_agree_with_highs(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(2, 9)
    lower = rng.integers(-3, 2, count) * (seed % 2)
    upper = lower + rng.integers(1, 2 + 7 * (seed % 2), count)
    costs, matrix = rng.integers(-9, 10, count), rng.integers(-3, 5, (4, count))
    middle = matrix @ rng.integers(lower, upper + 1) + rng.integers(0, 2, 4)
    least, most = middle - rng.integers(0, 3, 4), np.where(rng.random(4) < 0.5, middle, np.inf)
    rows = sparse.csc_array(matrix) if seed % 3 else matrix
    model = ateam.Linear(costs, rows, lower=least, upper=most, bounds=np.column_stack([lower, upper]), maximise=True)
    result = ateam.solve(model, threads=1)
    expected = optimize.milp(-costs, constraints=(matrix, least, most), bounds=(lower, upper), integrality=1)
    if expected.x is None:
        assert result.status == "infeasible" and set(result.conflict) <= set("0123") and result.conflict
    else:
        assert (result.status, result.objective) == ("optimal", round(-expected.fun))
        assert sum(costs[index] * value for index, value in result.values.items()) == result.objective


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"A": [[1, 1, 1]], "lower": 1}, "shape"),
        ({"A": [[1, 1]]}, "need `lower`"),
        ({"A": [[1, 1]], "lower": np.nan}, "NaN"),
        ({"A": [[1, np.nan]], "lower": 1}, "no usable number"),
        ({"A": [[2, 3]], "lower": 1, "indicators": {0: ("c", 1)}, "names": "ab"}, "no variable 'c'"),
        ({"A": [[2, 3]], "lower": 1, "indicators": {0: (0, 1)}, "bounds": (0, 5)}, "must be declared binary"),
        ({"A": [[2, 3]], "lower": 1, "sos1": [[0, 0]]}, "lists a variable twice"),
    ],
)
def test_bad_models_are_refused(arguments, words):
    with pytest.raises(ateam.InputError, match=words):
        ateam.Linear([1, 2], **arguments)


def test_indicators_semi_variables_and_sets_hold():
    model = {"bounds": [(0, 1), (0, None), (4, 9)], "integer": [1, 0, 0], "names": ["open", "made", "bought"]}
    model |= {"A": [[0, 1, 1], [0, 1, 0]], "lower": [2.5, None], "upper": [None, 0], "row_names": ["need", "shut"]}

    def best(opening, **rules):
        return ateam.solve(ateam.Linear([opening, 1, 3], **model, **rules)).values

    shut = {"indicators": {"shut": ("open", 0)}}
    assert best(5, **shut) == {"bought": 4}
    assert best(5, **shut, semi=[0, 0, 1]) == {"open": 1, "made": 2.5}
    assert best(10, **shut, semi=[0, 0, 1]) == best(5, **shut, semi=[0, 0, 1], sos1=[["open", "made"]]) == {"bought": 4}


def test_either_team_takes_a_model_of_integers():
    for most in (7, 100_000):
        model = ateam.Linear([3, 4], [[2, 3]], lower=most, bounds=(0, most))
        results = [ateam.solve(pickle.loads(pickle.dumps(model)), team=team) for team in ("integer", "mixed")]
        assert [(each.status, each.objective) for each in results] == [("optimal", -(-4 * most // 3))] * 2


def test_an_agent_in_python_gets_the_bits_of_a_model():
    widths = []

    def look(model, cx):
        widths.append(len(model.costs))
        return "sleep"

    # Large enough that no proof ends the run before the agent's turn.
    draw = np.random.default_rng(1).integers
    model = {"c": draw(20, 40, 30), "A": draw(1, 30, (20, 30)), "lower": draw(3000, 4000, 20), "bounds": (0, 50)}
    assert ateam.solve(ateam.Linear(**model), agents=[look], threads=1, max_steps=50).objective and widths[0] == 6 * 30
    with pytest.raises(ateam.TeamError, match="cannot be spelt"):
        ateam.solve(ateam.Linear(**model, integer=False), agents=[look])


def test_sets_repeat():
    result = ateam.solve(
        ateam.Cover(
            {"early": ["a", "b"], "late": ["b", "c"]},
            repeat=True,
            times={"a": 3, "b": 7, "c": 2},
            costs={"early": 2, "late": 3},
        )
    )
    assert (result.objective, result.values) == (16, {"early": 5, "late": 2})
