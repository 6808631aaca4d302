"""The solver for Pyomo, and under Pyomo's own tests of its solvers."""

import inspect
import unittest

import pyomo.environ as pyo
import pytest
from pyomo.contrib.solver.common.util import IncompatibleModelError
from pyomo.contrib.solver.tests.solvers import test_solvers as own_tests

import ateam.pyomo

NOT_RUN = {
    "its model is not linear": "test_exp test_log test_fixed_vars_4 test_external_function "
    "test_mutable_quadratic_coefficient test_mutable_quadratic_objective_qcp test_mutable_quadratic_objective_qp",
    "it is about the presolve of Pyomo's writer of NL files": "test_presolve_with_zero_coef",
    "it sets an option of HiGHS": "test_node_limit",
}
# The tests of the older interface look for each solver under this name.
pyo.SolverFactory.register("ateam_v2")(pyo.SolverFactory.get_class("ateam"))
SUITES = [own_tests.TestDualSignConvention, own_tests.TestSolvers, own_tests.TestLegacySolverInterface]
# Pyomo makes a test of each function for each of its solvers, and keeps the function as `place_as`.
FUNCTIONS = {
    (suite, test.place_as.__name__): test.place_as
    for suite in SUITES
    for test in vars(suite).values()
    if hasattr(test, "place_as")
}


@pytest.mark.parametrize(("suite", "name"), FUNCTIONS, ids=[f"{suite.__name__}.{name}" for suite, name in FUNCTIONS])
def test_with_pyomos_own_tests(suite, name):
    for reason, names in NOT_RUN.items():
        if name in names.split():
            pytest.skip(reason)
    function = FUNCTIONS[suite, name]
    try:
        function(*[suite(), "ateam", ateam.pyomo.Ateam, None][: len(inspect.signature(function).parameters)])
    except unittest.SkipTest as skip:
        pytest.fail(f"a test may be skipped only by name: {skip}")


def test_pyomos_own_tests_are_found():
    assert len(FUNCTIONS) > 40 and set(" ".join(NOT_RUN.values()).split()) <= {name for _, name in FUNCTIONS}


def plants(need):
    model = pyo.ConcreteModel()
    model.open = pyo.Var(["York", "Hull"], domain=pyo.Binary)
    model.made = pyo.Var(["York", "Hull"], domain=pyo.NonNegativeReals)
    model.room = pyo.Constraint(["York", "Hull"], rule=lambda m, plant: m.made[plant] <= 5 * m.open[plant])
    model.need = pyo.Constraint(expr=model.made["York"] + model.made["Hull"] >= need)
    model.cost = pyo.Objective(
        expr=10 * pyo.quicksum(model.open.values()) + model.made["York"] + 2 * model.made["Hull"]
    )
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def test_the_factory_gives_a_solver_that_starts_warm():
    model, solver = plants(7.5), pyo.SolverFactory("ateam")
    pyo.assert_optimal_termination(solver.solve(model, timelimit=30))
    assert (model.cost(), model.made.extract_values()) == (30, {"York": 5, "Hull": 2.5})
    solver.solve(model, warmstart=True, options={"max_steps": 0, "threads": 1})
    assert solver.result.found_by["solution"][0]["agent"] == "start" and model.cost() == 30


def test_a_model_with_no_solution_is_reported_with_its_conflict():
    solver = pyo.SolverFactory("ateam")
    assert solver.solve(plants(11)).solver.termination_condition == pyo.TerminationCondition.infeasible
    assert solver.result.conflict == ["room[York]", "room[Hull]", "need"]


def test_what_is_not_linear_is_refused_by_name():
    model = plants(1)
    model.area = pyo.Constraint(expr=model.made["York"] * model.made["Hull"] >= 1)
    with pytest.raises(IncompatibleModelError, match="area"):
        pyo.SolverFactory("ateam").solve(model)
    model.area.deactivate()
    model.rule = pyo.LogicalConstraint(expr=pyo.BooleanVar())
    with pytest.raises(IncompatibleModelError, match="LogicalConstraint"):
        pyo.SolverFactory("ateam").solve(model)
