"""Linear models from arrays."""

import json
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native, _tables
from ._arrays import SEMI, WHOLE, Arrays, Rows
from ._doubts import Doubts
from ._keys import unmasked
from .errors import InputError
from .problems import Problem
from .result import Result


def _numbers(name: str, given: Any, shape: tuple[int, ...]) -> NDArray[np.float64]:
    """`None` becomes NaN."""
    try:
        return np.broadcast_to(np.array(unmasked(name, given), dtype=np.float64), shape)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers of the shape {shape}, or the same for all") from None


def _limits(name: str, given: Any, count: int, absent: float) -> NDArray[np.float64]:
    """Only `None` and infinity stand for no limit: a NaN is more likely a missing value."""
    is_many = isinstance(given, Iterable) and not isinstance(given, str) and getattr(given, "ndim", 1) != 0
    listed = unmasked(name, given) if is_many else [given]
    values = _numbers(name, [absent if value is None else value for value in listed], (count,))
    if np.isnan(values).any():
        raise InputError(f"{name} is NaN at index {int(np.argmax(np.isnan(values)))}; use None or inf for no limit")
    return values


def _bounds(given: Any, count: int) -> list[NDArray[np.float64]]:
    """One pair, a pair for each variable, or scipy's `Bounds`."""
    if hasattr(given, "lb"):
        lower, upper = given.lb, given.ub
    else:
        pairs = np.array(given, dtype=object)
        if pairs.shape not in ((2,), (count, 2)):
            raise InputError(f"bounds must be one pair (lower, upper), or one for each of the {count} variables")
        lower, upper = pairs.T
    return [_limits("a lower bound", lower, count, -np.inf), _limits("an upper bound", upper, count, np.inf)]


def _rows(matrix: Any, width: int) -> Rows:
    if hasattr(matrix, "tocsr"):
        sparse = matrix.tocsr(copy=True)
        sparse.sum_duplicates()
        shape, rows = sparse.shape, (sparse.indptr, sparse.indices, sparse.data)
    else:
        dense = _numbers("A", matrix, np.shape(matrix))
        dense = dense.reshape(0, width) if dense.size == 0 else np.atleast_2d(dense)
        starts = np.concatenate([[0], np.cumsum(np.count_nonzero(dense, axis=1))])
        shape, rows = dense.shape, (starts, np.nonzero(dense)[1], dense[dense != 0])
    if len(shape) != 2 or shape[1] != width:
        raise InputError(f"A has the shape {shape}, but c has {width} values")
    return rows


def _position(positions: Mapping[Any, int], key: Hashable, what: str) -> int:
    if key not in positions:
        raise InputError(f"there is no {what} {key!r}")
    return positions[key]


class Linear(Problem):
    """The least `c @ x`, or with `maximise` the greatest, where `lower <= A @ x <= upper`.

    `A` is a numpy or scipy.sparse matrix. `lower` and `upper` are one number or one for each row, and
    `None` is no limit. Variables are 0 or 1, unless `bounds` gives a pair for all or for each. They are
    whole, except where `integer` is false, and may also be 0 outside their bounds where `semi` is true. `names`
    are the variables' keys in a result's `values`, and `row_names` the rows' in its `conflict`.

    `indicators` maps a row to a 0-1 variable and the value at which the row must hold. Of each list of variables in
    `sos1`, only one may be other than 0; and of each in `sos2`, only two neighbours.
    """

    _has_keys_as_names = True

    def __init__(
        self,
        c: Any,
        A: Any,
        *,
        lower: Any = None,
        upper: Any = None,
        bounds: Any = (0, 1),
        maximise: bool = False,
        integer: Any = True,
        semi: Any = False,
        indicators: Mapping[str | int, tuple[Hashable, int]] | None = None,
        sos1: Iterable[Iterable[Hashable]] = (),
        sos2: Iterable[Iterable[Hashable]] = (),
        constant: float = 0,
        names: Iterable[Hashable] | None = None,
        row_names: Iterable[str] | None = None,
    ) -> None:
        costs = _numbers("c", c, (np.size(c),))
        rows = _rows(A, len(costs))
        count = len(rows[0]) - 1
        if count and lower is None and upper is None:
            raise InputError("the rows need `lower` or `upper`")
        limits = [_limits("lower", lower, count, -np.inf), _limits("upper", upper, count, np.inf)]
        is_whole, is_semi = _numbers("integer", integer, costs.shape) != 0, _numbers("semi", semi, costs.shape) != 0
        table = np.column_stack([costs, *_bounds(bounds, len(costs)), WHOLE * is_whole + SEMI * is_semi])
        keys = range(len(costs)) if names is None else list(names)
        labels = list(map(str, range(count) if row_names is None else row_names))
        if len(keys) != len(costs) or len(labels) != count:
            raise InputError(f"there are {len(costs)} variables and {count} rows, and each needs one name")
        arrays = Arrays(list(map(str, keys)), table, labels, np.column_stack(limits), rows, bool(maximise), constant)
        sos1, sos2 = list(sos1), list(sos2)
        positions = {key: position for position, key in enumerate(keys)} if indicators or sos1 or sos2 else {}
        row_positions = {label: position for position, label in enumerate(labels)} if indicators else {}
        for row, (key, value) in (indicators or {}).items():
            if value not in (0, 1):
                raise InputError(f"an indicator is 0 or 1, not {value!r}")
            condition = (_position(positions, key, "variable"), bool(value))
            arrays.conditions.append((_position(row_positions, str(row), "row"), condition))
        for width, sets in [(1, sos1), (2, sos2)]:
            for number, members in enumerate(sets):
                weighted = [(_position(positions, key, "variable"), float(place)) for place, key in enumerate(members)]
                arrays.sets.append((f"sos{width}[{number}]", width, weighted))
        self._state(keys, arrays)

    def _state(self, keys: Sequence[Hashable], arrays: Arrays) -> None:
        self._choice_keys = keys
        self._adopt(
            _native.Instance.from_linear(arrays, _tables.options({"problem": arrays.problem()}, {}, Doubts({})))
        )


class Posed:
    """Another tool's model, whose variables and rows it knows by their positions."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays, self.problem = arrays, Linear.__new__(Linear)
        self.problem._state(arrays.names, arrays)

    def start(self, values: Sequence[float | None]) -> Result:
        """What `solve` takes to start from these values."""
        given = {place: float(value) for place, value in enumerate(values) if value}
        named = {self.arrays.names[place]: value for place, value in given.items()}
        solution = {"columns": [place + 1 for place in given], "values": named}
        fields = {"format_version": 1, "problem": self.problem.name, "status": "feasible", "solution": solution}
        fields |= dict.fromkeys(["reason", "objective", "bound", "gap"]) | {"seconds": 0}
        fields |= dict.fromkeys(["warnings", "agents", "alternatives"], [])
        return Result(self.problem, json.dumps(fields), [], False)

    def values(self, result: Result) -> list[float] | None:
        """Each variable's, if there is a solution."""
        return None if result.values is None else [float(result.values.get(name, 0)) for name in self.arrays.names]

    def prices(self, result: Result) -> tuple[list[float], list[float]] | None:
        """The duals and the reduced costs, if the result is the optimum of a plain LP."""
        is_solved = result.status == "optimal" and self.arrays.problem() == "mixed"
        return _native.Instance.prices(self.arrays, self.values(result) or []) if is_solved else None


def steps_for(nodes: int | None) -> int | None:
    """What stands for another solver's limit on nodes. A team counts steps, and a root takes it about the first 200."""
    return None if nodes is None else 200 + int(nodes)


def log_of(result: Result) -> str:
    """Each improvement, and then the verdict."""
    lines = [
        f"{each.seconds:9.3f} s  objective {each.objective}  bound {each.bound}  {each.agent}" for each in result.trace
    ]
    return "\n".join([*lines, f"{result.status}: {result.headline}\n"])
