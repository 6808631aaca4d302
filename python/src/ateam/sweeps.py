"""One question under a range of values."""

from collections.abc import Callable, Iterable
from typing import Any

from .problems import Problem
from .result import Result
from .run import solve

_FIGURES = ["status", "objective", "bound", "gap", "seconds"]
# Only some problems have these.
_PARTS = ["cost", "boundary", "patches"]


def sweep(pose: Callable[[Any], Problem], values: Iterable[Any], **settings: Any) -> Any:
    """Solves `pose(value)` for each value, starting from the answer before, with the settings of `solve`.

    Returns a data frame with a row for each value, whose column `result` holds its `Result`. Ctrl-C
    ends the sweep and keeps the rows so far.
    """
    import pandas

    rows = []
    start: Result | None = settings.pop("start", None)
    for value in values:
        result = solve(pose(value), start=start, **settings)
        parts = {name: getattr(result, name) for name in _PARTS if getattr(result, name) is not None}
        rows.append({"value": value, **{name: getattr(result, name) for name in _FIGURES}, **parts, "result": result})
        if result.interrupted:
            break
        start = start if result.selected is None else result
    return pandas.DataFrame(rows)
