"""Runs one peer and prints its result as JSON: peers.py NAME FILE SECONDS [VALUE].

The file is MPS, except for the peers of planning, which also take a number of sites or a BLM.
"""

import json
import math
import sys
import time
from collections.abc import Callable

import planning_models
from planning_models import Array, Model

# The objective, if any; whether that is proved optimal; and the bound, if the peer gives one.
Ending = tuple[float | None, bool, float | None]
# Solves the loaded model.
Solve = Callable[[], Ending]


def highs(model: Model, seconds: float) -> Solve:
    """The model is a file's name, or a model of highspy's."""
    import highspy

    solver = highspy.Highs()
    for option, value in {"output_flag": False, "threads": 2, "mip_rel_gap": 0.0, "time_limit": seconds}.items():
        solver.setOptionValue(option, value)
    (solver.readModel if isinstance(model, str) else solver.passModel)(model)

    def solve() -> Ending:
        solver.run()
        found = solver.getInfo().primal_solution_status == 2
        optimal = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return (solver.getObjectiveValue() if found else None), optimal, solver.getInfo().mip_dual_bound

    return solve


def scip(model: str, seconds: float) -> Solve:
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(model)
    solver.setParam("limits/time", seconds)

    def solve() -> Ending:
        solver.optimize()
        return (
            (solver.getObjVal() if solver.getNSols() else None),
            solver.getStatus() == "optimal",
            solver.getDualbound(),
        )

    return solve


def read_cover(model: str) -> list[tuple[float, list[int]]]:
    """The sets of a covering model as `ateam convert` writes it: a cost line, then a line for each row."""
    rows: dict[str, int] = {}
    sets: list[tuple[float, list[int]]] = []
    with open(model) as lines:
        for fields in map(str.split, lines):
            if fields[0] == "RHS":
                break
            if fields[0] == "G" and len(fields) == 2:
                rows[fields[1]] = len(rows)
            elif len(fields) == 3 and fields[1] == "COST":
                sets.append((float(fields[2]), []))
            elif len(fields) == 3 and fields[1] in rows:
                sets[-1][1].append(rows[fields[1]])
    return [entry for entry in sets if entry[1]]


def cp_sat(model: str, seconds: float) -> Solve:
    from ortools.linear_solver.python import model_builder

    program, solver = model_builder.Model(), model_builder.Solver("sat")
    program.import_from_mps_file(model)
    # Its full portfolio needs eight workers, whatever the number of cores.
    solver.set_solver_specific_parameters("num_workers:8")
    solver.set_time_limit_in_seconds(seconds)

    def solve() -> Ending:
        status = solver.solve(program)
        optimal = status == model_builder.SolveStatus.OPTIMAL
        found = optimal or status == model_builder.SolveStatus.FEASIBLE
        return (solver.objective_value, optimal, solver.best_objective_bound) if found else (None, False, None)

    return solve


def cft(model: str, seconds: float) -> Solve:
    import pycft

    solver = pycft.SetCoverSolver()
    for cost, rows in read_cover(model):
        solver.add_set(rows, cost)

    def solve() -> Ending:
        solver.solve(time_limit=seconds, verbose=0)
        return solver.get_cost(), False, None

    return solve


def spopt(distances: Array, sites: int, seconds: float) -> Solve:
    import numpy
    import pulp
    from spopt.locate import PMedian

    model = PMedian.from_cost_matrix(distances, numpy.ones(len(distances)), sites).problem

    def solve() -> Ending:
        model.solve(pulp.PULP_CBC_CMD(msg=False, timeLimit=seconds, threads=2))
        found = model.sol_status in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible)
        return (model.objective.value() if found else None), model.sol_status == pulp.LpSolutionOptimal, None

    return solve


def faster_pam(distances: Array, sites: int) -> Solve:
    import kmedoids

    return lambda: (float(kmedoids.fasterpam(distances, sites, random_state=1, n_cpu=2).loss), False, None)


def load(name: str, file: str, seconds: float, value: str = "") -> Solve:
    if name == "highs-reserve":
        return highs(planning_models.reserve(file, float(value)), seconds)
    if not value:
        return {"highs": highs, "scip": scip, "cp-sat": cp_sat, "pycft": cft}[name](file, seconds)
    distances = planning_models.distances(file)
    if name == "highs":
        return highs(planning_models.median(distances, int(value)), seconds)
    return spopt(distances, int(value), seconds) if name == "spopt" else faster_pam(distances, int(value))


def tidy(value: float | None) -> float | None:
    """Without the noise of a solver's tolerances."""
    if value is None or not math.isfinite(value):
        return None
    return round(value, None if abs(value - round(value)) < 1e-6 else 6)


def main() -> None:
    solve = load(sys.argv[1], sys.argv[2], float(sys.argv[3]), *sys.argv[4:])
    began = time.perf_counter()
    objective, optimal, bound = solve()
    seconds_taken = time.perf_counter() - began
    print(
        json.dumps({"objective": tidy(objective), "optimal": optimal, "bound": tidy(bound), "seconds": seconds_taken})
    )


if __name__ == "__main__":
    main()
