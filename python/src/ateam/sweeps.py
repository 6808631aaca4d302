"""One question under a range of values."""

from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any

from .problems import Problem
from .result import Result
from .run import solve

_FIGURES = ["status", "objective", "bound", "gap", "seconds"]
# Only some problems have these.
_PARTS = ["cost", "boundary", "patches"]


def _only_in(own: Result, other: Result) -> list[Any]:
    others = set(other.edges or other.selected or [])
    return [choice for choice in own.edges or own.selected or [] if choice not in others]


def sweep(pose: Callable[[Any], Problem], values: Iterable[Any], **settings: Any) -> Any:
    """Solves `pose(value)` for each value, starting from the answer before, with the settings of `solve`.

    Numbers are taken from the least up. Returns a data frame with a row for each value: the result's `figures`,
    what it `adds` to the answer before and what it `drops`, and the `result` itself. Ctrl-C ends the sweep and
    keeps the rows so far.
    """
    import pandas

    rows = []
    start = settings.pop("start", None)
    last: Result | None = None
    values = list(values)
    for value in sorted(values) if all(isinstance(value, Real) for value in values) else values:
        result = solve(pose(value), start=last or start, **settings)
        row = {"value": value, **{name: getattr(result, name) for name in _FIGURES}, **result.figures}
        row |= {name: getattr(result, name) for name in _PARTS if getattr(result, name) is not None}
        if last is not None and result.selected is not None:
            row |= {"adds": _only_in(result, last), "drops": _only_in(last, result)}
        rows.append(row | {"result": result})
        if result.interrupted:
            break
        last = last if result.selected is None else result
    return pandas.DataFrame(rows)
