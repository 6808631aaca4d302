"""Models from arrays, against HiGHS through scipy."""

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
        ({"A": [[2, 3], [3, 2]], "lower": 1, "integer": False, "names": "ab"}, "`a` is continuous"),
    ],
)
def test_bad_models_are_refused(arguments, words):
    with pytest.raises(ateam.InputError, match=words):
        ateam.Linear([1, 2], **arguments)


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
