"""Models from arrays and from PuLP, against HiGHS through scipy."""

import numpy as np
import pulp
import pytest
from pulp.tests import test_pulp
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


def roster(most=None):
    model = pulp.LpProblem("roster")
    starts = [model.add_variable(f"start_{day}", 0, cat="Integer") for day in range(7)]
    model += pulp.lpSum(starts) + 0.5
    for day, need in enumerate([17, 13, 15, 19, 14, 16, 11]):
        model += pulp.lpSum(starts[day - back] for back in range(5)) >= need, f"day_{day}"
    if most:
        model += starts[3] + starts[2] + starts[1] + starts[0] + starts[6] <= most, "desks"
    return model, starts


def test_pulp_gets_status_values_and_slacks():
    model, starts = roster()
    assert model.solve(ateam.pulp.ATEAM(msg=False, timeLimit=30)) == pulp.LpStatusOptimal
    assert (model.sol_status, pulp.value(model.objective)) == (pulp.LpSolutionOptimal, 23.5)
    assert model.valid() and sum(start.value() for start in starts) == 23


def test_pulp_starts_warm_and_names_a_conflict():
    model, starts = roster()
    for start in starts:
        start.setInitialValue(6)
    model.solve(ateam.pulp.ATEAM(msg=False, warmStart=True, max_steps=0, threads=1))
    assert (model.sol_status, pulp.value(model.objective)) == (pulp.LpSolutionIntegerFeasible, 42.5)
    solver = ateam.pulp.ATEAM(msg=False)
    assert roster(most=18)[0].solve(solver) == pulp.LpStatusInfeasible
    assert sorted(solver.result.conflict) == ["day_3", "desks"]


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


@pytest.mark.filterwarnings("ignore")
class TestWithPulpsOwnTests(test_pulp.BaseSolverTest.PuLPTest):
    """Those that need a true LP, an unbounded model or duals end in a refusal, and are skipped."""

    solveInst = ateam.pulp.ATEAM

    def setUp(self):
        super().setUp()
        solve = self.solver.actualSolve

        def solve_or_skip(model, **options):
            try:
                return solve(model, **options)
            except pulp.PulpSolverError as refusal:
                if not any(
                    words in str(refusal) for words in ("is continuous", "unbounded", "no relaxation", "bound, given")
                ):
                    raise
                pytest.skip(str(refusal))

        self.solver.actualSolve = solve_or_skip

    @pytest.fixture(autouse=True)
    def in_a_scratch_folder(self, tmp_path, monkeypatch):
        monkeypatch.chdir(tmp_path)
