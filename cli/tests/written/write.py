"""Writes the models of this folder: `python write.py pulp|pyomo|ortools`."""

import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

COSTS = {"north-gate": 3, "mill": 2, "old town": 2, "quay": 4}
COVERS = {"north-gate": "ab", "mill": "bc", "old town": "cd", "quay": "ade"}
WEIGHTS = {"a": 5, "b": 1, "c": 7, "d": 2, "e": 4}
Model = tuple[Any, list[Any]]


def near(sites: dict[str, Any], element: str) -> Iterable[Any]:
    return (sites[name] for name in COSTS if element in COVERS[name])


def cover(variable: Callable[[str], Any]) -> Model:
    sites = {name: variable(name) for name in COSTS}
    rows = [sum(near(sites, element)) >= 1 for element in "abcd"]
    return 10 + sum(COSTS[name] * sites[name] for name in COSTS), [*rows, sites["north-gate"] == 1, sites["mill"] == 1]


def max_cover(variable: Callable[[str], Any]) -> Model:
    sites = {name: variable(name) for name in COSTS}
    met = {element: variable(f"met_{element}") for element in WEIGHTS}
    rows = [sum(near(sites, element)) >= met[element] for element in WEIGHTS]
    return sum(WEIGHTS[element] * met[element] for element in WEIGHTS), [*rows, sum(sites.values()) <= 2]


def with_pulp(build: Callable[..., Model], stem: str, maximise: bool) -> None:
    import pulp

    problem = pulp.LpProblem("sites", pulp.LpMaximize if maximise else pulp.LpMinimize)
    objective, rows = build(lambda name: problem.add_variable(name, cat="Binary"))
    # PuLP leaves a bare constant out of its files, so its users write a fixed variable.
    constant = objective.constant
    problem += objective - constant + constant * problem.add_variable("one", 1, 1)
    for row in rows:
        problem += row
    problem.writeLP(f"{stem}.lp")
    problem.writeMPS(f"{stem}.mps")


def with_pyomo(build: Callable[..., Model], stem: str, maximise: bool) -> None:
    import pyomo.environ as pyo

    model = pyo.ConcreteModel()
    model.x = pyo.Var(pyo.Any, dense=False, domain=pyo.Binary)
    objective, rows = build(lambda name: model.x[name])
    model.goal = pyo.Objective(expr=objective, sense=pyo.maximize if maximise else pyo.minimize)
    model.rows = pyo.ConstraintList()
    for row in rows:
        model.rows.add(row)
    for extension in ("lp", "mps"):
        model.write(f"{stem}.{extension}", io_options={"symbolic_solver_labels": True})


def with_ortools(build: Callable[..., Model], stem: str, maximise: bool) -> None:
    from ortools.linear_solver import pywraplp

    solver = pywraplp.Solver.CreateSolver("SAT")
    objective, rows = build(solver.BoolVar)
    (solver.Maximize if maximise else solver.Minimize)(objective)
    for row in rows:
        solver.Add(row)
    Path(f"{stem}.lp").write_text(solver.ExportModelAsLpFormat(False))
    Path(f"{stem}.mps").write_text(solver.ExportModelAsMpsFormat(False, False))


if __name__ == "__main__":
    tool = sys.argv[1]
    write = {"pulp": with_pulp, "pyomo": with_pyomo, "ortools": with_ortools}[tool]
    write(cover, f"{tool}-cover", False)
    write(max_cover, f"{tool}-max-cover", True)
