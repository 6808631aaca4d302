"""A problem whose sets are too many to list, defined by a pricer in Python."""

import math
import threading
import traceback
from collections.abc import Callable, Iterable
from functools import partial
from numbers import Integral
from typing import Any

import numpy as np

from . import _native
from .agents import indices_of
from .errors import InputError
from .problems import Problem

Price = Callable[..., Iterable[Any] | None]
Cost = Callable[[list[int]], float]

# What stands between two columns in an answer to the solver.
_SEPARATOR = 2**32 - 1


class Columns(Problem):
    """The cheapest columns that meet every row. A column is a list of rows, numbered from 0, and may repeat one.

    `rows` is their number, or how many times each is needed: at least, or with `exactly=True` just so often.
    `cost(column)` checks a column, and gives its cost from 0 up, or infinity if it is not allowed.

    `price(prices)` gets an array with a price for each row, and returns a column that is worth more than it costs,
    or a list of such columns. Others do no harm. A row whose price is minus infinity is full.
    `exact=True` promises that it returns the column that is worth the most beyond its cost, if there is one. Only
    then is there a bound, which is only as right as that promise. The bound is stronger if no column costs less than
    `least_cost`, and if all costs are multiples of `step`.

    With `pairs=True` it is called as `price(prices, together, apart)`, with two lists of pairs of rows. A column has
    both rows of a pair in `together` or neither, and never both of one in `apart`. Where each row is needed exactly
    once, the team then proves the optimum.

    The functions are called one at a time, on a thread of their own.
    """

    def __init__(
        self,
        rows: int | Iterable[int],
        *,
        price: Price,
        cost: Cost,
        exactly: bool = False,
        exact: bool = False,
        pairs: bool = False,
        least_cost: float = 0,
        step: float | None = None,
    ) -> None:
        demands = np.ones(max(rows, 0)) if isinstance(rows, int | np.integer) else np.array(list(rows), dtype=float)
        if demands.ndim != 1 or not demands.size or not all((demands >= 0) & (demands <= 1e9) & (demands % 1 == 0)):
            raise InputError("rows is a number of rows from 1, or a whole number from 0 to 1e9 for each row")
        if not callable(price) or not callable(cost):
            raise InputError("price and cost are functions")
        if not 0 <= least_cost < math.inf or step is not None and not 0 < step < math.inf:
            raise InputError("least_cost is a number from 0 up, and step is one above 0")
        whole = demands.astype(int).tolist()
        options = {"exactly": bool(exactly), "exact": bool(exact), "least_cost": least_cost, "step": step}
        self._arguments: dict[str, Any] = {"rows": whole, "price": price, "cost": cost, "pairs": pairs, **options}
        self._instance, questions = _native.Instance.columns({"demands": whole, **options})
        arguments = (questions, price, cost, pairs)
        threading.Thread(target=_answer, args=arguments, name="ateam problem", daemon=True).start()

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Columns, **self._arguments), ()


def _flattened(found: Iterable[Any] | None) -> list[int]:
    """One column or many, as one list."""
    columns = [] if found is None else list(found)
    if columns and isinstance(columns[0], Integral):
        columns = [columns]
    return [row for column in columns for row in [*indices_of(list(column)).tolist(), _SEPARATOR]]


def _answer(questions: _native.Questions, price: Price, cost: Cost, takes_pairs: bool) -> None:
    while question := questions.next():
        what, rows, together, _, prices = question
        try:
            if what == "cost":
                questions.answer([], float(cost(rows)))
                continue
            pairs = list(zip(rows[::2], rows[1::2], strict=True))
            branching = (pairs[:together], pairs[together:]) if takes_pairs else ()
            questions.answer(_flattened(price(np.array(prices), *branching)), 0)
        except BaseException:
            questions.fail(traceback.format_exc())
