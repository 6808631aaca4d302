"""The solver for PuLP, and the files that PuLP writes. This runs under PuLP 4, and again under PuLP 3."""

import importlib
import itertools

import pulp
import pytest

import ateam

IS_PULP_4 = int(pulp.__version__.split(".")[0]) >= 4
OWN_TESTS = importlib.import_module("pulp.tests.solver_common" if IS_PULP_4 else "pulp.tests.test_pulp")


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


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
    ending = model.solve(ateam.pulp.ATEAM(msg=False, timeLimit=30))
    if IS_PULP_4:
        assert (ending.status, ending.objective, ending.best_bound) == (pulp.LpSolveStatus.Optimal, 23.5, 23.5)
    else:
        assert (ending, model.sol_status) == (pulp.LpStatusOptimal, pulp.LpSolutionOptimal)
    assert model.valid() and pulp.value(model.objective) == 23.5 and sum(start.value() for start in starts) == 23


def test_pulp_starts_warm():
    model, starts = roster()
    for start in starts:
        start.setInitialValue(6)
    ending = model.solve(ateam.pulp.ATEAM(msg=False, warmStart=True, max_steps=0, threads=1))
    if IS_PULP_4:
        assert (ending.status, ending.has_solution) == (pulp.LpSolveStatus.IterationLimit, True)
    else:
        assert model.sol_status == pulp.LpSolutionIntegerFeasible
    assert pulp.value(model.objective) == 42.5


def test_pulp_names_a_conflict():
    solver = pulp.getSolver(ateam.pulp.ATEAM.name, msg=False)
    ending = roster(most=18)[0].solve(solver)
    if IS_PULP_4:
        assert (ending.status, ending.has_solution) == (pulp.LpSolveStatus.Infeasible, False)
    else:
        assert ending == pulp.LpStatusInfeasible
    assert sorted(solver.result.conflict) == ["day_3", "desks"]


def test_pulp_gets_the_prices_of_a_plain_lp():
    model = pulp.LpProblem("diet")
    oats, milk, cake = foods = [model.add_variable(name, 0) for name in ["oats", "milk", "cake"]]
    model += 2 * oats + 3 * milk + 9 * cake
    model += oats + milk + cake >= 7.5, "energy"
    model += oats + 3 * milk >= 12, "protein"
    model.solve(ateam.pulp.ATEAM(msg=False))
    assert [food.value() for food in foods] == [5.25, 2.25, 0]
    rows = model.constraints() if IS_PULP_4 else model._constraints.values()
    assert [row.pi for row in rows] == pytest.approx([1.5, 0.5])
    assert [food.dj for food in foods] == pytest.approx([0, 0, 7.5])


def test_pulp_has_all_its_options(tmp_path):
    model, _ = roster()
    advice = {"presolve": False, "cuts": True, "strong": 5, "timeMode": "cpu", "path": "cbc", "maxNodes": 1000}
    solver = ateam.pulp.ATEAM(msg=False, gapAbs=1000, logPath=tmp_path / "log", keepFiles=True, threads=1, **advice)
    model.solve(solver)
    assert solver.result.stopped_by in ("gap", "proof") and model.valid()
    assert f"objective {pulp.value(model.objective)}" in (tmp_path / "log").read_text()
    assert ateam.solve(ateam.read("roster-pulp.lp")).objective >= 23
    model.solve(ateam.pulp.ATEAM(msg=False, mip=False, options=["agent.jump.share=2"]))
    assert pulp.value(model.objective) == pytest.approx(22 + 1 / 3 + 0.5)
    with pytest.raises(pulp.PulpSolverError):
        model.solve(ateam.pulp.ATEAM(msg=False, options=["sec 10"]))


@pytest.mark.parametrize(("width", "best"), [(1, 12), (2, 16)])
def test_pulp_keeps_special_ordered_sets(width, best):
    model = pulp.LpProblem("sets", pulp.LpMaximize)
    parts = [model.add_variable(name, 0, 4) for name in "abc"]
    model += pulp.lpDot([2, 1, 3], parts)
    members = dict(zip(parts, [1, 2, 3], strict=True))
    if IS_PULP_4:
        model.add_sos_group(getattr(pulp._rustcore.SosKind, f"Sos{width}"), "steps", members)
    else:
        getattr(model, f"sos{width}")["steps"] = members
    model.solve(ateam.pulp.ATEAM(msg=False))
    model.writeLP("model")
    assert pulp.value(model.objective) == ateam.solve(ateam.read("model")).objective == best


WRITERS = {
    "lp": lambda model: model.writeLP("model"),
    "mps": lambda model: model.writeMPS("model"),
    "mps with OBJSENSE": lambda model: model.writeMPS("model", with_objsense=True),
}


@pytest.mark.parametrize("writer", WRITERS)
@pytest.mark.parametrize("sense", [pulp.LpMaximize, pulp.LpMinimize])
@pytest.mark.parametrize("names", ["a b c", "bin gen end", "st max bounds", "general binary free", "semi sos Bin"])
def test_files_pose_the_model_that_was_written(writer, sense, names):
    model = pulp.LpProblem("shares", sense)
    variables = [model.add_variable(name, 0, 1.1 * 50 - 52, cat="Integer") for name in names.split()]
    worth = [5, -4, 30]
    model += pulp.lpDot(worth, variables)
    model += pulp.lpSum(variables) / 3 == 2
    WRITERS[writer](model)
    choices = [choice for choice in itertools.product(range(4), repeat=3) if sum(choice) == 6]
    values = [sum(each * count for each, count in zip(worth, choice, strict=True)) for choice in choices]
    best = max(values) if sense == pulp.LpMaximize else min(values)
    result = ateam.solve(ateam.read("model"))
    assert (result.status, result.objective) == ("optimal", best)
    model.solve(ateam.pulp.ATEAM(msg=False))
    assert pulp.value(model.objective) == best


NOT_SOLVED = {
    "it expects the error of a solver that reads files, where two variables have one name": "test_repeated_name",
}


@pytest.mark.filterwarnings("ignore")
class TestWithPulpsOwnTests(OWN_TESTS.BaseSolverTest.PuLPTest):
    solveInst = ateam.pulp.ATEAM

    def setUp(self):
        for reason, names in NOT_SOLVED.items():
            if self._testMethodName in names.split():
                pytest.skip(reason)
        super().setUp()
