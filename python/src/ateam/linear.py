"""Linear models from arrays."""

from collections.abc import Hashable, Iterable, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native, _tables
from ._doubts import Doubts
from ._keys import unmasked
from .errors import InputError
from .problems import Problem

# Where each row starts, and then the variables and the coefficients of all rows.
Rows = tuple[Sequence[int] | NDArray[Any], Sequence[int] | NDArray[Any], Sequence[float] | NDArray[Any]]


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


class Linear(Problem):
    """The least `c @ x`, or with `maximise` the greatest, where `lower <= A @ x <= upper`.

    `A` is a numpy or scipy.sparse matrix. `lower` and `upper` are one number or one for each row, and
    `None` is no limit. Variables are 0 or 1, unless `bounds` gives a pair for all or for each. They are
    whole, except where `integer` is false: such a variable must follow from the others. `names` are the
    variables' keys in a result's `values`, and `row_names` the rows' in its `conflict`.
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
        variables = [costs, *_bounds(bounds, len(costs)), _numbers("integer", integer, costs.shape)]
        keys = range(len(costs)) if names is None else list(names)
        labels = list(map(str, range(count) if row_names is None else row_names))
        if len(keys) != len(costs) or len(labels) != count:
            raise InputError(f"there are {len(costs)} variables and {count} rows, and each needs one name")
        self._state(keys, np.column_stack(variables), labels, np.column_stack(limits), rows, maximise, constant)

    def _state(
        self,
        keys: Sequence[Hashable],
        variables: NDArray[np.float64],
        row_names: list[str],
        limits: NDArray[np.float64],
        rows: Rows,
        maximise: bool,
        constant: float,
    ) -> None:
        """`variables` has a cost, two bounds and a flag for being whole in each line."""
        self._choice_keys = keys
        lower, upper, is_whole = variables[:, 1], variables[:, 2], variables[:, 3] != 0
        is_binary = is_whole & (lower >= 0) & (upper <= 1) & (np.ceil(lower) <= np.floor(upper))
        arrays = SimpleNamespace(
            maximise=bool(maximise),
            offset=float(constant),
            names=list(map(str, keys)),
            variables=np.ascontiguousarray(variables, dtype=np.float64).ravel(),
            row_names=row_names,
            limits=np.ascontiguousarray(limits, dtype=np.float64).ravel(),
            starts=np.ascontiguousarray(rows[0], dtype=np.uint32),
            columns=np.ascontiguousarray(rows[1], dtype=np.uint32),
            values=np.ascontiguousarray(rows[2], dtype=np.float64),
        )
        options = _tables.options({"problem": "binary" if is_binary.all() else "integer"}, {}, Doubts({}))
        self._adopt(_native.Instance.from_linear(arrays, options))
