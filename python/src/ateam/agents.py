"""Agents written in Python.

An agent is a function `step(model, cx)`, or an object with such a method. It is called again and
again on a thread of its own. It may return `"sleep"`, to wait for news, or `"done"`.
"""

import threading
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from .teams import Ported

Indices = NDArray[np.uint32]
Reals = NDArray[np.float64]

THREAD = "ateam agent"
_CUT_FAMILIES = ("zero-half", "balas-ng", "clique", "bellmore-ratliff")


@dataclass(frozen=True)
class Model:
    """What presolve left of the problem, as read-only arrays in a numbering of its own. It minimises.

    `indptr`, `indices` and `data` are a matrix in scipy's CSR form. If `kind` is `cover`, `partition` or
    `packing`, its rows are elements and its columns are sets with `costs`. If it is `binary`, each row
    is at least its entry in `demands`, and the first `equalities` rows are exactly that. If it is
    `tree`, row v has the costs of the cheapest edges at v, and the other fields are by vertex; in a Steiner
    tree, a required vertex has an infinite prize. If it is `custom`, the matrix is empty.
    """

    kind: str
    indptr: Indices
    indices: Indices
    data: Reals
    costs: Reals | None = None
    demands: Reals | None = None
    equalities: int = 0
    points: Reals | None = None
    min_degrees: Indices | None = None
    max_degrees: Indices | None = None
    clusters: Indices | None = None
    prizes: Reals | None = None

    @property
    def rows(self) -> int:
        """The number of rows."""
        return len(self.indptr) - 1

    def row(self, index: int) -> Indices:
        """The columns of a row."""
        return self.indices[self.indptr[index] : self.indptr[index + 1]]


def _model(arrays: dict[str, Any]) -> Model:
    arrays.setdefault("data", np.broadcast_to(1.0, len(arrays["indices"])))
    if "points" in arrays:
        arrays["points"] = arrays["points"].reshape(-1, 2)
    if "equalities" in arrays:
        arrays["equalities"] = int(arrays["equalities"][0])
    for array in arrays.values():
        if isinstance(array, np.ndarray):
            array.flags.writeable = False
    return Model(**arrays)


@dataclass(frozen=True)
class Solution:
    """The chosen columns, or a tree's edges as pairs; and its cost, with what presolve fixed."""

    chosen: Indices
    value: float


def indices_of(given: ArrayLike) -> NDArray[np.int64]:
    indices = np.asarray(list(given) if isinstance(given, set) else given)
    if indices.size and (indices.dtype.kind not in "iu" or indices.min() < 0 or indices.max() >= 2**32):
        raise ValueError("a solution is made of indices from 0; for a mask, pass numpy.flatnonzero(mask)")
    return indices.ravel().astype(np.int64)


class Context:
    """What the memories held when the step began. Writes go to them, to be checked, when it ends.

    `params` is the table of that name in the team.
    """

    def __init__(
        self,
        turn: _native.Turn,
        is_tree: bool,
        rng: np.random.Generator,
        params: Mapping[str, Any] | None = None,
        kind: str = "",
    ) -> None:
        self._turn, self._is_tree, self._kind = turn, is_tree, kind
        self._reply = SimpleNamespace(solutions=[], duals=[], cuts=[], next="continue", failure=None)
        self.params = params or {}
        self.rng = rng
        self.incumbent, self.bound = turn.incumbent, turn.bound

    def _solution(self, best: bool) -> Solution | None:
        stored = self._turn.solution(best)
        return stored and Solution(stored[0].reshape(-1, 2) if self._is_tree else stored[0], stored[1])

    def read(self) -> Solution | None:
        """A solution, picked by the agent's policy."""
        return self._solution(best=False)

    def best(self) -> Solution | None:
        """The best solution."""
        return self._solution(best=True)

    def read_dual(self) -> Reals | None:
        """The multipliers of the best dual, one for each row. Trees have none."""
        return self._turn.dual

    def write(self, chosen: ArrayLike) -> None:
        """Offers a solution: the indices of its columns, or its edges as pairs."""
        self._reply.solutions.append(indices_of(chosen).tolist())

    def write_dual(self, multipliers: ArrayLike) -> None:
        """Offers a multiplier for each row, or what a custom problem's `bound` takes. Its check works out the bound."""
        if self._is_tree:
            raise ValueError("the duals of trees cannot be written from Python")
        self._reply.duals.append(np.asarray(multipliers, dtype=np.float64).ravel().tolist())

    def write_cut(self, family: str, indices: ArrayLike, prices: ArrayLike = ()) -> None:
        """Offers a cut of a cover, a partition or a packing, as the recipe that proves it.

        `zero-half` and `balas-ng` take rows, `clique` takes columns, and `bellmore-ratliff` takes rows
        with a price for each. The inequality is worked out from the model, so no cut can be false.
        """
        rows, amounts = indices_of(indices).tolist(), np.asarray(prices, dtype=np.float64).ravel().tolist()
        if self._kind not in ("cover", "partition", "packing"):
            raise ValueError(f"a model of the kind {self._kind} takes no cuts from Python")
        if family not in _CUT_FAMILIES:
            raise ValueError(f"the family of a cut is one of {', '.join(_CUT_FAMILIES)}, not {family!r}")
        if len(amounts) != (len(rows) if family == "bellmore-ratliff" else 0):
            raise ValueError("a bellmore-ratliff cut has a price for each row, and other cuts have none")
        self._reply.cuts.append((family, rows, amounts))


def _step_of(agent: Any) -> Callable[[Model, Context], object]:
    instance = agent() if isinstance(agent, type) else agent
    step: Callable[[Model, Context], object] = getattr(instance, "step", instance)
    return step


def _serve(agent: Any, params: Mapping[str, Any], port: _native.Port, rng: np.random.Generator) -> None:
    """Takes the agent's steps until its port is closed."""
    step, model = None, None
    while turn := port.next():
        model = model or _model(turn.model or {})
        cx = Context(turn, model.kind == "tree", rng, params, model.kind)
        try:
            step = step or _step_of(agent)
            wish = step(model, cx)
            if wish not in (None, "continue", "sleep", "done"):
                raise ValueError(f"a step returns None, 'sleep' or 'done', not {wish!r}; solutions go to cx.write")
            cx._reply.next = wish or "continue"
        except BaseException:
            cx._reply.failure = traceback.format_exc()
        turn.reply(cx._reply)


def start_agents(agents: Ported, ports: Mapping[int, _native.Port], seed: int | None) -> None:
    """Gives each a thread, which ends when its port is closed."""
    for index, (port, (_, agent, params)) in enumerate(agents.items()):
        rng = np.random.default_rng(None if seed is None else [seed, index])
        threading.Thread(target=_serve, args=(agent, params, ports[port], rng), name=THREAD, daemon=True).start()
