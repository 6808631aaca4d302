"""`ateam.milp` beside scipy's, and under scipy's own tests."""

import numpy as np
import pytest
from scipy import optimize
from scipy.optimize.tests import test_milp as own_tests

import ateam

NOT_RUN = {
    "it looks for HiGHS's own words in the message or the log": "test_result test_milp_options test_milp_timeout_16545",
    "which gaps it ends at depends on timing, and it asks that they fall strictly": "test_mip_rel_gap_passdown",
    "it asks for a strict inequality, where the only solution meets a row exactly": "test_large_numbers_gh20116",
}


@pytest.mark.parametrize("name", [name for name in vars(own_tests) if name.startswith("test_")])
def test_with_scipys_own_tests(name, monkeypatch):
    for reason, names in NOT_RUN.items():
        if name in names.split():
            pytest.skip(reason)
    monkeypatch.setattr(own_tests, "milp", ateam.milp)
    monkeypatch.setattr(optimize, "milp", ateam.milp)
    getattr(own_tests, name)()


@pytest.mark.parametrize("seed", range(100))
def test_mixed_models_agree_with_scipy(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(2, 9)
    kinds = rng.choice([0, 0, 1, 1, 2, 3], count)
    lower = np.where(kinds > 1, 2, rng.integers(-3, 2, count))
    upper = lower + rng.choice([1, 5, 1000], count)
    matrix = rng.integers(-3, 5, (4, count)) / 2
    middle = matrix @ (lower + rng.integers(0, 2, count)) + rng.choice([0, 0, 0.25], 4)
    rows = optimize.LinearConstraint(
        matrix, middle - rng.integers(0, 3, 4), np.where(rng.random(4) < 0.5, middle, np.inf)
    )
    model = {"c": rng.normal(size=count), "constraints": rows, "bounds": (lower, upper), "integrality": kinds}
    own, other = (
        solve(**model, options={"mip_rel_gap": 0, "presolve": False}) for solve in (ateam.milp, optimize.milp)
    )
    assert (own.status, own.success, own.keys()) == (other.status, other.success, other.keys())
    if own.success:
        assert own.fun == pytest.approx(other.fun, abs=1e-4) and own.fun == pytest.approx(model["c"] @ own.x)
        assert np.all(np.concatenate(rows.residual(own.x)) > -1e-6) and np.all(own.x[kinds % 2 == 1] % 1 == 0)


def test_each_ending_has_scipys_status_and_words():
    matrix, sides, *_ = own_tests.magic_square(6)
    square = {"c": np.zeros(matrix.shape[1]), "constraints": (matrix, sides, sides), "bounds": (0, 1), "integrality": 1}
    for result, status, words in [
        (ateam.milp(**square, options={"time_limit": 0}), 1, "Time limit reached."),
        (ateam.milp(1, bounds=(1, -1)), 2, "The problem is infeasible."),
        (ateam.milp(-1), 3, "The problem is unbounded."),
    ]:
        assert (result.status, result.success) == (status, False) and result.message.startswith(words)
        assert result.fun is result.x is result.mip_gap is result.mip_dual_bound is result.mip_node_count is None


def test_a_limit_on_nodes_keeps_the_solution():
    matrix = np.random.default_rng(1).integers(0, 5, size=(100, 100))
    model = {"c": -np.ones(100), "constraints": (matrix, -np.inf, 25), "bounds": (0, 1), "integrality": 1}
    result = ateam.milp(**model, options={"node_limit": 1, "threads": 1})
    assert result.status == 1 and result.message.startswith("Iteration limit reached.")
    assert np.all(matrix @ result.x <= 25) and result.mip_dual_bound < result.fun < 0


def test_options_are_heard(capsys):
    with pytest.warns(RuntimeWarning, match="ekki"):
        result = ateam.milp([1, 2], constraints=([[2, 3]], 7, 9), integrality=1, options={"ekki": 1, "disp": True})
    assert (result.fun, result.mip_dual_bound, result.mip_gap) == (4, 4, 0) and "optimal" in capsys.readouterr().out
