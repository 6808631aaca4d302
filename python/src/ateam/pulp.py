"""A solver for PuLP 3 and 4: `model.solve(ateam.pulp.ATEAM(timeLimit=10))`."""

import math
from pathlib import Path
from typing import Any

import pulp

from ._arrays import Arrays, OrderedSet, compressed, distinct
from .errors import InputError, TeamError
from .linear import Posed, log_of, steps_for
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
    "unbounded": ("LpStatusUnbounded", "LpSolutionUnbounded"),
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
# PuLP's options that tell another solver where it is, or how to search. They change no answer.
_ADVICE = ["cuts", "maxMemory", "path", "presolve", "strong", "timeMode"]


def _constraints(model: Any) -> list[tuple[str, Any]]:
    if _IS_PULP_4:
        return [(row.name, row) for row in model.constraints()]
    # The last versions of PuLP 3 warn of the public mapping.
    return list((model._constraints if hasattr(model, "_constraints") else model.constraints).items())


def _identity(variable: Any) -> int:
    """`==` on variables makes a constraint, and PuLP 4 makes a new object each time that it gives one."""
    return int(variable.id) if _IS_PULP_4 else id(variable)


def _sets(model: Any) -> list[OrderedSet]:
    """With each member's identity in place of its position."""
    if _IS_PULP_4:
        return [(str(name), width, members) for width, name, members in model._model.sos_export()]
    return [
        (str(name), width, [(id(variable), weight) for variable, weight in members.items()])
        for width, sets in [(1, model.sos1), (2, model.sos2)]
        for name, members in sets.items()
    ]


def _variables(model: Any) -> list[Any]:
    if _IS_PULP_4:
        return list(model.exported_variables())
    in_sets = [variable for members in [*model.sos1.values(), *model.sos2.values()] for variable in members]
    return list({id(variable): variable for variable in [*model.variables(), *in_sets]}.values())


def _arrays(model: Any, variables: list[Any], is_relaxed: bool) -> Arrays:
    positions = {_identity(variable): position for position, variable in enumerate(variables)}
    objective = model.objective if model.objective is not None else pulp.LpAffineExpression()
    costs = {_identity(variable): cost for variable, cost in objective.items()}
    table = [
        [
            costs.get(_identity(variable), 0),
            -math.inf if variable.lowBound is None else variable.lowBound,
            math.inf if variable.upBound is None else variable.upBound,
            variable.cat != pulp.LpContinuous and not is_relaxed,
        ]
        for variable in variables
    ]
    constraints = _constraints(model)
    sides = [
        [
            -math.inf if row.sense == pulp.LpConstraintLE else -row.constant,
            math.inf if row.sense == pulp.LpConstraintGE else -row.constant,
        ]
        for _, row in constraints
    ]
    rows = compressed([(positions[_identity(own)], value) for own, value in row.items()] for _, row in constraints)
    names, row_names = distinct(own.name for own in variables), distinct(name for name, _ in constraints)
    arrays = Arrays(names, table, row_names, sides, rows, model.sense == pulp.LpMaximize, objective.constant)
    for name, width, members in [] if is_relaxed else _sets(model):
        arrays.sets.append((name, width, [(positions[member], weight) for member, weight in members]))
    return arrays


class ATEAM(pulp.LpSolver):  # type: ignore[misc]
    """Solves any of PuLP's models, and takes the options of its other solvers.

    `timeLimit` is in seconds, and 60 unless given. `gapRel` and `gapAbs` are the proven gaps at which to stop. With
    `warmStart` the variables' present values are the first solution, and without `mip` none need be whole. `logPath`
    gets each improvement, and `keepFiles` saves the model and the result. `options` change the team as `--set` does.
    Other keywords, such as `team` and `seed`, are those of `ateam.solve`. After a solve, `result` has the bound, and
    any `conflict`.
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
        is_proved = result.status in ("optimal", "infeasible", "unbounded")
        status = pulp.LpSolveStatus[
            result.status.title() if is_proved else _STOPS.get(result.stopped_by or "", "Stopped")
        ]
        return self.buildStats(lp, status, result.values is not None, start=began, best_bound=result.bound)

    def _settings(self) -> dict[str, Any]:
        """Those of `ateam.solve`."""
        own = {name: value for name, value in self.optionsDict.items() if name not in _ADVICE}
        for name in ["keepFiles", "logPath", "warmStart"]:
            own.pop(name, None)
        renamed = {
            "gap": min(own.pop("gapRel"), 1) if "gapRel" in own else None,
            "absolute_gap": own.pop("gapAbs", None),
            "max_steps": steps_for(own.pop("maxNodes", None)),
            "time": _DEFAULT_SECONDS if self.timeLimit is None else self.timeLimit,
            "set": self.options,
            "threads": own.pop("threads", None) or None,
        }
        return renamed | own

    def _solve(self, lp: Any) -> Result:
        """Solves, and gives the variables and the rows their values."""
        variables, given = _variables(lp), self.optionsDict
        try:
            posed = Posed(_arrays(lp, variables, is_relaxed=not self.mip))
            start = posed.start([own.varValue for own in variables]) if given.get("warmStart") else None
            self.result = result = solve(
                posed.problem, progress=None if self.msg else False, start=start, **self._settings()
            )
        except (InputError, TeamError) as error:
            raise pulp.PulpSolverError(str(error)) from error
        values, prices = posed.values(result), posed.prices(result)
        for position, variable in enumerate(variables):
            variable.varValue = None if values is None else values[position]
            variable.dj = None if prices is None else prices[1][position]
        for position, (_, row) in enumerate(_constraints(lp)):
            row.slack = None if values is None else -row.value()
            row.pi = None if prices is None else prices[0][position]
        if given.get("logPath"):
            Path(given["logPath"]).write_text(log_of(result), encoding="utf-8")
        if given.get("keepFiles"):
            lp.writeLP(f"{lp.name}-pulp.lp")
            Path(f"{lp.name}-pulp.json").write_text(result.to_json(), encoding="utf-8")
        return result


# So that `pulp.getSolver("ATEAM")` finds it, and a solver saved as JSON opens.
getattr(pulp.apis, "_all_solvers", []).append(ATEAM)
