"""`milp`, in place of `scipy.optimize.milp`."""

import math
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Arrays
from .linear import Posed, log_of, steps_for
from .result import Result
from .run import solve

# scipy's own default.
_GAP = 1e-4
_SCIPY_OPTIONS = {"disp", "presolve", "time_limit", "node_limit", "mip_rel_gap"}
_OWN_OPTIONS = {"mip_abs_gap": "absolute_gap", "seed": "seed", "team": "team", "threads": "threads"}
# scipy's status and the start of its message, by our status or else by what ended the run.
_ENDINGS = {
    "optimal": (0, "Optimization terminated successfully."),
    "gap": (0, "Optimization terminated successfully."),
    "time": (1, "Time limit reached."),
    "steps": (1, "Iteration limit reached."),
    "infeasible": (2, "The problem is infeasible."),
    "unbounded": (3, "The problem is unbounded."),
}
# Programs look for these words in scipy's errors, so each of ours starts with them.
_BAD_CONSTRAINTS = "`constraints` (or each element within `constraints`) must be"


def _variables(c: Any, integrality: Any, bounds: Any) -> NDArray[np.float64]:
    from scipy import optimize, sparse

    for name, given in [("c", c), ("integrality", integrality)]:
        if sparse.issparse(given):
            raise ValueError(f"`{name}` must be a dense array.")
    costs = np.atleast_1d(np.asarray(c, dtype=np.float64))
    if costs.ndim != 1 or not costs.size or not np.isfinite(costs).all():
        raise ValueError("`c` must be a one-dimensional array of finite numbers with one or more entries.")
    kinds = np.asarray(0 if integrality is None else integrality)
    if kinds.shape not in [(), (1,), costs.shape] or not np.isin(kinds, range(4)).all():
        raise ValueError("`integrality` must contain integers 0-3 and be broadcastable to `c.shape`.")
    if not isinstance(bounds, optimize.Bounds):
        try:
            bounds = optimize.Bounds(*((0, math.inf) if bounds is None else bounds))
        except TypeError as error:
            raise ValueError("`bounds` must be convertible into an instance of `Bounds`.") from error
    try:
        ends = [np.broadcast_to(np.asarray(end, dtype=np.float64), costs.shape) for end in (bounds.lb, bounds.ub)]
    except (TypeError, ValueError) as error:
        raise ValueError("`bounds.lb` and `bounds.ub` must contain reals and fit `c`.") from error
    return np.column_stack([costs, *ends, np.broadcast_to(kinds, costs.shape)])


def _constraints(given: Any) -> list[Any]:
    """One `LinearConstraint`, the arguments of one, or a sequence of either."""
    from scipy.optimize import LinearConstraint

    if isinstance(given, LinearConstraint):
        return [given]
    try:
        parts = [] if given is None else list(given)
        if len(parts) == 3 and not any(isinstance(part, LinearConstraint) for part in parts):
            try:
                return [LinearConstraint(*parts)]
            except (TypeError, ValueError):
                pass  # Then they are three constraints.
        return [part if isinstance(part, LinearConstraint) else LinearConstraint(*part) for part in parts]
    except (TypeError, ValueError) as error:
        raise ValueError(f"{_BAD_CONSTRAINTS} a `LinearConstraint`, or its arguments.") from error


def _arrays(table: NDArray[np.float64], constraints: list[Any]) -> Arrays:
    from scipy import sparse

    blocks = [sparse.csr_array(each.A, dtype=np.float64) for each in constraints]
    if len({block.shape[1] for block in blocks}) > 1:
        raise ValueError(f"{_BAD_CONSTRAINTS} over the same number of variables.")
    if any(block.shape[1] != len(table) for block in blocks):
        raise ValueError("The shape of `A` must be (len(b_l), len(c)).")
    matrix = sparse.vstack([sparse.csr_array((0, len(table))), *blocks], format="csr")
    matrix.sum_duplicates()
    sides = np.vstack([np.empty((0, 2)), *(np.column_stack([each.lb, each.ub]) for each in constraints)])
    names, row_names = (
        [f"{word}[{place}]" for place in range(count)] for word, count in [("x", len(table)), ("A", len(sides))]
    )
    return Arrays(names, table, row_names, sides, (matrix.indptr, matrix.indices, matrix.data))


def _fields(posed: Posed, result: Result) -> dict[str, Any]:
    ending = result.status if result.status in _ENDINGS else result.stopped_by or ""
    status, words = _ENDINGS.get(ending, (4, "The search stopped with no proof."))
    values = posed.values(result)
    fields = {"status": status, "success": status == 0, "message": f"{words} (ateam: {result.reason or result.status})"}
    fields |= dict.fromkeys(["x", "fun", "mip_node_count", "mip_dual_bound", "mip_gap"])
    if values is not None and result.objective is not None:
        fields |= {"x": np.array(values), "fun": float(result.objective)}
        fields["mip_node_count"] = sum(agent["steps"] for agent in result.agents)
        fields["mip_dual_bound"] = -math.inf if result.bound is None else float(result.bound)
        fields["mip_gap"] = math.inf if result.gap is None else float(result.gap)
    return fields


def milp(
    c: Any,
    *,
    integrality: Any = None,
    bounds: Any = None,
    constraints: Any = None,
    options: Mapping[str, Any] | None = None,
) -> Any:
    """The least `c @ x`, with the arguments, the defaults and the result of `scipy.optimize.milp`.

    So variables are continuous and not negative, there is no time limit, and a gap of 0.01% counts as success.
    `options` also takes `mip_abs_gap`, `threads`, `seed` and `team`. `presolve` has no effect, and `node_limit` and
    `mip_node_count` count the team's steps.
    """
    from scipy.optimize import OptimizeResult

    posed = Posed(_arrays(_variables(c, integrality, bounds), _constraints(constraints)))
    given = {name: value for name, value in (options or {}).items() if value is not None}
    if unknown := set(given) - _SCIPY_OPTIONS - set(_OWN_OPTIONS):
        warnings.warn(f"Unrecognized options detected: {unknown}. They have no effect.", RuntimeWarning, stacklevel=2)
    # A plain LP has no gap to stop at.
    gap = 0 if posed.arrays.problem() == "mixed" else min(given.get("mip_rel_gap", _GAP), 1)
    settings = {own: given[name] for name, own in _OWN_OPTIONS.items() if name in given}
    settings |= {"time": given.get("time_limit", math.inf), "gap": gap, "max_steps": steps_for(given.get("node_limit"))}
    result = solve(posed.problem, progress=bool(given.get("disp")), **settings)
    if result.interrupted:
        raise KeyboardInterrupt
    if given.get("disp"):
        print(log_of(result), end="")
    return OptimizeResult(_fields(posed, result))
