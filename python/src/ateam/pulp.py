"""A solver for PuLP 3 and 4: `model.solve(ateam.pulp.ATEAM(timeLimit=10))`."""

import json
import math
from typing import Any

import numpy as np
import pulp

from .errors import InputError
from .linear import Linear
from .result import Result
from .run import solve

# PuLP's own default is no limit, but a team that cannot prove its answer would then never return.
_DEFAULT_SECONDS = 60
# PuLP 4 keeps its models in Rust, and a solve returns statistics in place of a status.
_IS_PULP_4 = hasattr(pulp, "LpSolveStats")
# The names of PuLP 3's two statuses for each of ours.
_STATUSES = {
    "optimal": ("LpStatusOptimal", "LpSolutionOptimal"),
    # As PuLP's other solvers report a limit that was reached with a solution.
    "feasible": ("LpStatusOptimal", "LpSolutionIntegerFeasible"),
    "infeasible": ("LpStatusInfeasible", "LpSolutionInfeasible"),
    "unknown": ("LpStatusNotSolved", "LpSolutionNoSolutionFound"),
}
# The names of PuLP 4's statuses for what ended a run without a proof.
_STOPS = {
    "time": "TimeLimit",
    "steps": "IterationLimit",
    "gap": "GapLimit",
    "target": "GapLimit",
    "signal": "Interrupted",
}


def _constraints(model: Any) -> dict[str, Any]:
    if _IS_PULP_4:
        return _named(model.constraints())
    # The last versions of PuLP 3 warn of the public mapping.
    return dict(model._constraints if hasattr(model, "_constraints") else model.constraints)


def _identity(variable: Any) -> int:
    """`==` on variables makes a constraint, and PuLP 4 makes a new object each time that it gives one."""
    return int(variable.id) if _IS_PULP_4 else id(variable)


def _named(parts: list[Any]) -> dict[str, Any]:
    """PuLP lets variables share a name, and PuLP 4 rows too."""
    named: dict[str, Any] = {}
    for position, part in enumerate(parts):
        named[f"{part.name} ({position})" if part.name in named else part.name] = part
    return named


def _linear(model: Any, variables: dict[str, Any]) -> Linear:
    if model.has_sos() if _IS_PULP_4 else model.sos1 or model.sos2:
        raise InputError("special ordered sets are not modelled")
    positions = {_identity(variable): position for position, variable in enumerate(variables.values())}
    table = np.zeros((len(variables), 4))
    for line, variable in zip(table, variables.values(), strict=True):
        line[1] = -math.inf if variable.lowBound is None else variable.lowBound
        line[2] = math.inf if variable.upBound is None else variable.upBound
        line[3] = variable.cat != pulp.LpContinuous
    objective = model.objective if model.objective is not None else pulp.LpAffineExpression()
    for variable, cost in objective.items():
        table[positions[_identity(variable)], 0] = cost
    constraints = _constraints(model)
    starts, entries, limits = [0], [], np.zeros((len(constraints), 2))
    for limit, row in zip(limits, constraints.values(), strict=True):
        entries += sorted((positions[_identity(variable)], value) for variable, value in row.items())
        starts.append(len(entries))
        limit[0] = -math.inf if row.sense == pulp.LpConstraintLE else -row.constant
        limit[1] = math.inf if row.sense == pulp.LpConstraintGE else -row.constant
    problem = Linear.__new__(Linear)
    rows = (starts, [entry[0] for entry in entries], [entry[1] for entry in entries])
    names = list(variables)
    problem._state(names, table, list(constraints), limits, rows, model.sense == pulp.LpMaximize, objective.constant)
    return problem


def _warm_start(problem: Linear, variables: dict[str, Any]) -> Result:
    values = {name: variable.varValue for name, variable in variables.items() if variable.varValue}
    solution = {
        "columns": [place for place, name in enumerate(variables, 1) if name in values],
        "values": values,
    }
    fields = {"format_version": 1, "problem": problem.name, "status": "feasible", "solution": solution, "seconds": 0}
    fields |= dict.fromkeys(["reason", "objective", "bound", "gap"]) | dict.fromkeys(
        ["warnings", "agents", "alternatives"], []
    )
    return Result(problem, json.dumps(fields), [], False)


class ATEAM(pulp.LpSolver):  # type: ignore[misc]
    """Solves a model of whole numbers, and of continuous variables that follow from them.

    `timeLimit` is in seconds, and 60 unless given. `gapRel` is the proven gap at which to stop, and with
    `warmStart` the variables' present values are the first solution. Other keywords, such as `team` and
    `seed`, are those of `ateam.solve`. After a solve, `result` has the bound, and any `conflict`.
    """

    name = "ATEAM"

    def __init__(
        self,
        mip: bool = True,
        msg: bool = True,
        timeLimit: float | None = None,
        gapRel: float | None = None,
        threads: int | None = None,
        warmStart: bool = False,
        options: list[str] | None = None,
        **settings: Any,
    ) -> None:
        super().__init__(mip, msg, options, timeLimit, gapRel=gapRel, threads=threads, warmStart=warmStart, **settings)
        self.result: Result | None = None

    def available(self) -> bool:
        return True

    def actualSolve(self, lp: Any) -> Any:
        if not _IS_PULP_4:
            status, solution_status = (getattr(pulp, name) for name in _STATUSES[self._solve(lp).status])
            lp.assignStatus(status, solution_status)
            return status
        began = pulp.apis.core.clocks()
        result = self._solve(lp)
        is_proved = result.status in ("optimal", "infeasible")
        status = pulp.LpSolveStatus[
            result.status.title() if is_proved else _STOPS.get(result.stopped_by or "", "Stopped")
        ]
        return self.buildStats(lp, status, result.values is not None, start=began, best_bound=result.bound)

    def _solve(self, lp: Any) -> Result:
        """Solves, and gives the variables their values and the rows their slacks."""
        if not self.mip or self.options:
            raise pulp.PulpSolverError("ateam solves no relaxation, and takes its settings as keywords")
        variables = _named(lp.exported_variables() if _IS_PULP_4 else lp.variables())
        settings = dict(self.optionsDict)
        settings |= {
            "gap": settings.pop("gapRel", None),
            "time": _DEFAULT_SECONDS if self.timeLimit is None else self.timeLimit,
        }
        try:
            problem = _linear(lp, variables)
            start = _warm_start(problem, variables) if settings.pop("warmStart", False) else None
            self.result = result = solve(problem, progress=None if self.msg else False, start=start, **settings)
        except InputError as error:
            raise pulp.PulpSolverError(str(error)) from error
        for name, variable in variables.items():
            variable.varValue = None if result.values is None else float(result.values.get(name, 0))
        for row in _constraints(lp).values():
            row.slack = None if result.values is None else -row.value()
        return result


# So that `pulp.getSolver("ATEAM")` finds it, and a solver saved as JSON opens.
getattr(pulp.apis, "_all_solvers", []).append(ATEAM)
