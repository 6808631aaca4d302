"""CP-SAT as a neighbourhood agent: `python cp_sat_agent.py FILE` solves a cover and shows what each agent added."""

import sys

import numpy as np
from ortools.sat.python import cp_model

import ateam


def cp_sat(model: ateam.Model, cx: ateam.Context) -> str | None:
    """Drops a third of a cover's sets, and lets CP-SAT cover what that leaves bare."""
    cover = cx.read()
    if cover is None or model.costs is None:
        return "sleep"
    kept = cover.chosen[cx.rng.random(len(cover.chosen)) > 1 / 3]
    is_kept = np.isin(np.arange(len(model.costs)), kept)
    bare = [columns for columns in map(model.row, range(model.rows)) if not is_kept[columns].any()]

    program = cp_model.CpModel()
    chosen = {column: program.new_bool_var("") for columns in bare for column in columns}
    for columns in bare:
        program.add_bool_or(chosen[column] for column in columns)
    program.minimize(sum(float(model.costs[column]) * variable for column, variable in chosen.items()))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = 0.5, 1
    if solver.solve(program) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        cx.write([*kept, *(column for column, variable in chosen.items() if solver.value(variable))])
    return None


if __name__ == "__main__":
    team = {"memory": {"covers": {"holds": "primal"}}, "agent": {"greedy": {"kind": "greedy", "writes": ["covers"]}}}
    result = ateam.solve(ateam.read(sys.argv[1]), team=team, agents=[cp_sat], time=5)
    print(result)
    for agent in result.agents:
        print("{name:8} {steps:6} steps {writes:6} writes {improvements:4} improvements".format(**agent))
