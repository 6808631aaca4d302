"""A problem of your own, defined by Python functions."""

import math
import threading
import traceback
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from .agents import indices_of
from .errors import InputError
from .problems import Problem

Values = NDArray[np.int64]
Cost = Callable[[Values], float]
Start = Callable[[np.random.Generator], ArrayLike]
Move = Callable[[Values, int, np.random.Generator], ArrayLike | None]
Bound = Callable[[NDArray[np.float64]], float]


class Custom(Problem):
    """The least `cost(solution)`, where a solution is an array of whole numbers from 0.

    A solution that is not allowed costs infinity. `start(rng)` gives an allowed one. `move(solution,
    part, rng)` gets a copy and a position in it, and changes the copy at random or returns another
    array. With those two the generic agents search. Without them, pass your own `agents` to `solve`.

    `bound` is a number that no solution beats; or a function that gives such a number for any array of
    multipliers, which your agents offer by `cx.write_dual`. A proof is only as right as that.

    The functions are called one at a time, on a thread of their own.
    """

    def __init__(
        self,
        cost: Cost,
        *,
        start: Start | None = None,
        move: Move | None = None,
        maximise: bool = False,
        bound: float | Bound | None = None,
    ) -> None:
        if (start is None) != (move is None):
            raise InputError("give both start and move, or neither")
        self._functions: dict[str, Any] = {"cost": cost, "start": start, "move": move, "maximise": maximise}
        self._functions["bound"] = bound
        self._has_moves, self._checks_duals = start is not None, callable(bound)
        floor = None if bound is None or callable(bound) else float(bound)
        if floor is not None and not math.isfinite(floor):
            raise InputError(f"bound must be a finite number or a function, not {bound}")
        parts = 1 if start is None else len(indices_of(start(np.random.default_rng(0))))
        if not parts:
            raise InputError("start must give a solution of at least one number")
        self._instance, questions = _native.Instance.custom(parts, bool(maximise), floor)
        arguments = (questions, cost, start, move, bound)
        threading.Thread(target=_answer, args=arguments, name="ateam problem", daemon=True).start()

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Custom, **self._functions), ()


def _answer(questions: _native.Questions, cost: Cost, start: Start, move: Move, bound: float | Bound | None) -> None:
    bits = np.random.PCG64(0)
    rng, state = np.random.Generator(bits), bits.state
    while question := questions.next():
        what, given, part, seed, multipliers = question
        # Each agent brings its own seed, so that a run repeats.
        state["state"]["state"] = seed
        bits.state = state
        try:
            if what == "bound":
                if not callable(bound):
                    raise ValueError("this problem takes no duals, as its `bound` is no function")
                questions.answer([], float(bound(np.array(multipliers))))
                continue
            solution = np.array(given, dtype=np.int64)
            if what == "start":
                solution = indices_of(start(rng))
            elif what == "move":
                moved = move(solution, part, rng)
                solution = indices_of(solution if moved is None else moved)
            questions.answer(solution.tolist(), float(cost(solution)))
        except BaseException:
            questions.fail(traceback.format_exc())
