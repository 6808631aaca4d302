"""A solver for Pyomo: after `import ateam.pyomo`, `SolverFactory("ateam")` gives it."""

import datetime
import math
import time
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap
from pyomo.common.config import ConfigValue
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.base import Availability, LegacySolverWrapper, SolverBase
from pyomo.contrib.solver.common.config import BranchAndBoundConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader
from pyomo.core.staleflag import StaleFlagManager
from pyomo.repn import generate_standard_repn

from ._arrays import Arrays, OrderedSet, compressed, distinct
from ._native import __version__
from .linear import Posed, log_of
from .result import Result
from .run import solve

# Pyomo's own default is no limit, but a team that cannot prove its answer would then never return.
_DEFAULT_SECONDS = 60
# Pyomo's word for our status, or else for what ended the run.
_ENDINGS = {
    "optimal": TerminationCondition.convergenceCriteriaSatisfied,
    "gap": TerminationCondition.convergenceCriteriaSatisfied,
    "infeasible": TerminationCondition.provenInfeasible,
    "unbounded": TerminationCondition.unbounded,
    "time": TerminationCondition.maxTimeLimit,
    "steps": TerminationCondition.iterationLimit,
    "target": TerminationCondition.objectiveLimit,
    "signal": TerminationCondition.interrupted,
}
_KNOWN_PARTS = {pyo.Block, pyo.Constraint, pyo.Objective, pyo.SOSConstraint, pyo.Suffix}


class _Reading:
    """A model's variables and rows in the solver's order, and its arrays."""

    def __init__(self, model: Any) -> None:
        for kind in model.collect_ctypes(active=True) - _KNOWN_PARTS:
            if hasattr(kind, "deactivate"):
                raise util.IncompatibleModelError(f"ateam solves linear models; transform each {kind.__name__} first")
        objectives = list(model.component_data_objects(pyo.Objective, active=True))
        if len(objectives) > 1:
            raise util.IncompatibleModelError("ateam solves one objective; deactivate the others")
        self.positions = ComponentMap()
        self.has_objective = bool(objectives)
        costs, offset = self._terms(objectives[0].expr, objectives[0]) if objectives else ([], 0)
        self.rows = list(model.component_data_objects(pyo.Constraint, active=True))
        lines, sides = [], []
        for row in self.rows:
            lower, body, upper = row.to_bounded_expression(evaluate_bounds=True)
            terms, constant = self._terms(body, row)
            lines.append(terms)
            sides.append(
                [-math.inf if lower is None else lower - constant, math.inf if upper is None else upper - constant]
            )
        sets: list[OrderedSet] = [
            (own.name, own.level, [(self._position(member), pyo.value(weight)) for member, weight in own.get_items()])
            for own in model.component_data_objects(pyo.SOSConstraint, active=True)
        ]
        cost_at = dict(costs)
        table = [[cost_at.get(position, 0), *self._domain(variable)] for variable, position in self.positions.items()]
        names, row_names = distinct(own.name for own in self.positions), distinct(row.name for row in self.rows)
        maximise = any(own.sense == pyo.maximize for own in objectives)
        self.arrays = Arrays(names, table, row_names, sides, compressed(lines), maximise, offset, sets=sets)

    def _position(self, variable: Any) -> int:
        return int(self.positions.setdefault(variable, len(self.positions)))

    def _terms(self, expression: Any, owner: Any) -> tuple[list[tuple[int, float]], float]:
        own = generate_standard_repn(expression, quadratic=False)
        if not own.is_linear():
            raise util.IncompatibleModelError(f"ateam solves linear models, and {owner.name} is not linear")
        return list(zip(map(self._position, own.linear_vars), own.linear_coefs, strict=True)), own.constant

    @staticmethod
    def _domain(variable: Any) -> list[float]:
        if variable.fixed:
            return [variable.value, variable.value, 0]
        if not variable.is_integer() and not variable.is_continuous():
            raise util.IncompatibleModelError(f"{variable.name} is neither continuous nor an integer")
        lower, upper = variable.bounds
        return [-math.inf if lower is None else lower, math.inf if upper is None else upper, variable.is_integer()]


class _Loader(SolutionLoader):  # type: ignore[misc]
    def __init__(self, model: Any, reading: _Reading, posed: Posed, result: Result) -> None:
        self._pyomo_model, self._reading, self._posed, self._result = model, reading, posed, result

    def _by_variable(self, numbers: list[float], wanted: Sequence[Any] | None) -> Any:
        positions = self._reading.positions
        return ComponentMap(
            (own, numbers[positions[own]]) for own in (positions if wanted is None else wanted) if own in positions
        )

    @cached_property
    def _prices(self) -> tuple[list[float], list[float]] | None:
        return self._posed.prices(self._result)

    def _values(self) -> list[float]:
        values = self._posed.values(self._result)
        if values is None:
            raise util.NoSolutionError()
        return values

    def get_number_of_solutions(self) -> int:
        return int(self._result.values is not None)

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        return self._by_variable(self._values(), vars_to_load)

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> dict[Any, float]:
        if self._prices is None:
            raise util.NoDualsError()
        duals = dict(zip(self._reading.rows, self._prices[0], strict=True))
        return duals if cons_to_load is None else {row: duals[row] for row in cons_to_load}

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        if self._prices is None:
            raise util.NoReducedCostsError()
        return self._by_variable(self._prices[1], vars_to_load)

    def load_import_suffixes(self) -> None:
        """Only the optimum of a plain LP has any, and a model that asks for them is solved all the same."""
        try:
            super().load_import_suffixes()
        except (util.NoDualsError, util.NoReducedCostsError):
            self._collect_and_clear_import_suffixes()


class Ateam(SolverBase):  # type: ignore[misc]
    """Solves a linear model, with its special ordered sets.

    `time_limit` is in seconds, and 60 unless given. It also takes `rel_gap`, `abs_gap`, `threads` and `warmstart`.
    `solver_options` are the keywords of `ateam.solve`, such as `team` and `seed`. After a solve, `result` has any
    `conflict`.
    """

    CONFIG = BranchAndBoundConfig()
    CONFIG.declare("warmstart", ConfigValue(domain=bool, default=False, description="Start from the present values"))
    result: Result | None = None
    # Pyomo's older interface reports a model with no solution, and its newer one raises an error.
    _raises_without_solution = True

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, __version__.split(".")))

    def solve(self, model: Any, **changes: Any) -> Any:
        began, timestamp = time.perf_counter(), datetime.datetime.now(datetime.timezone.utc)
        config = self.config(value=changes, preserve_implicit=True)
        StaleFlagManager.mark_all_as_stale()
        reading = _Reading(model)
        posed = Posed(reading.arrays)
        settings = {"time": _DEFAULT_SECONDS if config.time_limit is None else config.time_limit}
        settings |= {"threads": config.threads or None, "gap": config.rel_gap, "absolute_gap": config.abs_gap}
        settings |= {"start": posed.start([own.value for own in reading.positions]) if config.warmstart else None}
        self.result = result = solve(
            posed.problem, progress=bool(config.tee), **settings | config.solver_options.value()
        )

        results = Results()
        results.solver_name, results.solver_version, results.solver_config = self.name, self.version(), config
        results.solver_log = log_of(result)
        for stream in config.tee:
            stream.write(results.solver_log)
        ending = result.status if result.status in _ENDINGS else result.stopped_by or ""
        results.termination_condition = _ENDINGS.get(ending, TerminationCondition.unknown)
        is_done = ending in ("optimal", "gap")
        if result.values is not None:
            results.solution_status = SolutionStatus.optimal if is_done else SolutionStatus.feasible
        if reading.has_objective:
            results.incumbent_objective, results.objective_bound = result.objective, result.bound
        results.solution_loader = _Loader(model, reading, posed, result)
        results.timing_info.start_timestamp, results.timing_info.wall_time = timestamp, time.perf_counter() - began
        if config.raise_exception_on_nonoptimal_result and not is_done:
            raise util.NoOptimalSolutionError()
        if config.load_solutions and result.values is not None:
            results.solution_loader.load_solution()
        elif config.load_solutions and self._raises_without_solution:
            raise util.NoFeasibleSolutionError()
        return results


class _Older(LegacySolverWrapper, Ateam):  # type: ignore[misc]
    """The same in the interface of `pyomo.environ.SolverFactory`."""

    _raises_without_solution = False

    def warm_start_capable(self) -> bool:
        return True

    def solve(self, model: Any, *, warmstart: bool = False, **changes: Any) -> Any:
        self.config.warmstart = warmstart
        return super().solve(model, **changes)


SolverFactory.register("ateam", doc="The ateam optimiser")(Ateam, _Older)
