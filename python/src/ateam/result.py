"""What a run found."""

import html
import json
import os
import warnings
from base64 import b64encode
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from . import _frames
from ._keys import Keys
from .errors import AteamWarning, InputError
from .problems import Problem


@dataclass(frozen=True)
class Improvement:
    """The objective and the bound, just after `agent` improved one of them."""

    seconds: float
    agent: str
    objective: float | None
    bound: float | None


@dataclass(frozen=True)
class Answer:
    """One checked solution, in the user's own keys."""

    objective: float
    selected: list[Hashable]
    edges: list[tuple[Hashable, Hashable]] | None
    uncovered: list[Hashable] | None
    cost: float | None
    covered_weight: float | None
    values: dict[Hashable, float] | None = None
    boundary: float | None = None
    patches: int | None = None


def _key(problem: Problem, keys: Keys | None, label: str | int) -> Hashable:
    """The user's key for a name, or for a position from 1."""
    if isinstance(label, str):
        return (problem._named_keys or {}).get(label, label)
    return label - 1 if keys is None else keys[label - 1]


def _answer(problem: Problem, objective: float, solution: dict[str, Any]) -> Answer:
    if problem.name == "custom":
        return Answer(objective, solution["values"], None, None, None, None)
    if problem.name == "columns":
        times: dict[Hashable, float] = dict(zip(map(tuple, solution["columns"]), solution["times"], strict=True))
        return Answer(objective, list(times), None, None, None, None, times)
    if problem.name == "duties":
        duties, left_out = solution.get("names", []), solution.get("left_out", [])
        trips: list[Hashable] = [tuple(_key(problem, None, name) for name in duty) for duty in duties]
        return Answer(objective, trips, None, [_key(problem, None, name) for name in left_out], None, None)
    positions = solution["columns" if "columns" in solution else "vertices"]
    has_names = problem._choice_keys is None and "names" in solution
    labels = solution["names"] if has_names else positions
    chosen = {
        position: _key(problem, problem._choice_keys, label) for position, label in zip(positions, labels, strict=True)
    }
    counts = solution.get("counts")
    if "values" in solution:
        counts = [solution["values"][name] for name in solution.get("names") or map(str, chosen.values())]
    edges, uncovered = solution.get("edges"), solution.get("uncovered")
    return Answer(
        objective,
        list(chosen.values()),
        None if edges is None else [(chosen[a], chosen[b]) for a, b in edges],
        None if uncovered is None else [_key(problem, problem._element_keys, label) for label in uncovered],
        solution.get("cost"),
        solution.get("covered_weight"),
        None if edges is not None else dict(zip(chosen.values(), counts or [1] * len(chosen), strict=True)),
        solution.get("boundary"),
        solution.get("patches"),
    )


class Result:
    """The best answer of a run, checked against the problem, with a proven bound.

    `status` is `optimal`, `feasible`, `infeasible` (with a `reason` and a `conflict`), `unbounded` or `unknown`.
    `selected` holds the chosen sets, vertices, columns or duties, or the solution of a custom problem, and
    `values` maps each to its value or its count. A tree has `edges`, and a cover that may leave elements out has
    `uncovered`, `cost` and `covered_weight`. Where there are distances or capacities, `assignment` maps
    each element to the set that serves it. A reserve has `cost`, `boundary` and `patches`. `stopped_by`
    says what ended the run, `agents` what each agent contributed, and `found_by` which of them led to the
    `solution` and to the `bound`.

    `print` shows it as the command does. `headline`, `figures` and `to_frame` give the same as data.
    """

    def __init__(self, problem: Problem, text: str, trace: list[Improvement], interrupted: bool) -> None:
        fields = json.loads(text)
        self.problem, self._text, self.trace, self.interrupted = problem, text, trace, interrupted
        self.status: str = fields["status"]
        self.reason: str | None = fields["reason"]
        self.conflict: list[str] = fields.get("conflict", [])
        self.stopped_by: str | None = fields.get("stopped_by")
        self.objective: float | None = fields["objective"]
        self.bound: float | None = fields["bound"]
        self.certified_bound: float | None = fields.get("certified_bound")
        self.gap: float | None = fields["gap"]
        self.seconds: float = fields["seconds"]
        self.warnings: list[str] = fields["warnings"]
        self.assumptions: list[str] = fields.get("assumptions", [])
        self.agents: list[dict[str, Any]] = fields["agents"]
        self.found_by: dict[str, list[dict[str, Any]]] = fields.get("found_by", {"solution": [], "bound": []})
        self.alternatives = [_answer(problem, each["objective"], each["solution"]) for each in fields["alternatives"]]

        best = _answer(problem, fields["objective"], fields["solution"]) if fields["solution"] else None
        self.selected = best.selected if best else None
        self.values = best.values if best else None
        self.edges = best.edges if best else None
        self.uncovered = best.uncovered if best else None
        self.cost = best.cost if best else None
        self.covered_weight = best.covered_weight if best else None
        self.boundary = best.boundary if best else None
        self.patches = best.patches if best else None

    @cached_property
    def _overview(self) -> dict[str, Any]:
        overview: dict[str, Any] = json.loads(self.problem._instance.overview(self._text))
        return overview

    @property
    def question(self) -> str:
        """What was asked, in words."""
        return str(self._overview["question"])

    @property
    def headline(self) -> str:
        """The answer in one sentence, or why there is none."""
        return str(self._overview["headline"] or self._overview["reason"] or self._overview["verdict"])

    @property
    def figures(self) -> dict[str, float]:
        """What the answer comes to beside its objective, such as its `mean distance`."""
        return {figure["name"]: figure["value"] for figure in self._overview["figures"]}

    @property
    def tables(self) -> list[str]:
        """The names that `to_frame` takes."""
        return [table["name"] for table in self._overview["tables"]]

    @property
    def assignment(self) -> dict[Hashable, Hashable | None] | None:
        """Each element's set, or `None` for one that is not served."""
        if "assignment" not in (json.loads(self._text)["solution"] or {}):
            return None
        elements, sets, *_ = self._table("assignment")[1].values()
        return dict(zip(elements, sets, strict=True))

    def __str__(self) -> str:
        return self.problem._labelled().summary(self._text).rstrip()

    def __repr__(self) -> str:
        return f"<ateam.Result: {self.status}, objective {self.objective}, bound {self.bound}>"

    def to_json(self) -> str:
        """The result as `ateam solve --json` prints it."""
        return self._text

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the result as JSON, or its solution as `.csv`, `.xlsx`, `.svg`, `.geojson` or `.sol`."""
        if not self.problem._labelled().save(self._text, path):
            raise InputError("there is no solution to save")
        if caveat := self.problem._instance.caveat(self._text, path):
            warnings.warn(caveat, AteamWarning, stacklevel=2)

    def _table(self, name: str) -> tuple[list[dict[str, Any]], dict[str, list[Any]]]:
        """What is said of a table's columns, and their cells in the user's own keys."""
        problem, text = self.problem, self.problem._instance.table(self._text, name)
        if self.selected is None:
            raise InputError(f"there is no solution: the status is {self.status}")
        if text is None and name == "solution":
            raise InputError("this problem's solution is no table; it is in `selected`")
        if text is None:
            raise InputError(f"this result has no table {name!r}; it has {', '.join(self.tables)}")
        sheet, has_names = json.loads(text), "names" in json.loads(self._text)["solution"]
        by_name = {str(key): key for key in problem._choice_keys or []} if problem._has_keys_as_names else {}

        def value(cell: Any, naming: str | None) -> Any:
            if cell == "" or naming is None:
                return None if cell == "" else cell
            if isinstance(cell, list):
                return [value(name, naming) for name in cell]
            if cell in by_name:
                return by_name[cell]
            keys = problem._element_keys if naming == "elements" else problem._choice_keys
            # Where there are keys, the solver's own names are positions.
            is_position = (
                not isinstance(cell, str) or cell.isdigit() and (keys or naming == "choices" and not has_names)
            )
            return _key(problem, keys, int(cell) if is_position else cell)

        return sheet["columns"], {
            column["heading"]: [value(row[place], column["naming"]) for row in sheet["rows"]]
            for place, column in enumerate(sheet["columns"])
        }

    def to_frame(self, table: str = "solution") -> Any:
        """A pandas data frame with a row for each chosen set, or for each edge of a tree; or another of the `tables`.

        The columns of the user's own frame come along, and so does its geometry. `attrs["units"]` has the units.
        """
        import pandas

        columns, cells = self._table(table)
        frame = pandas.DataFrame(cells)
        carried = {column["heading"] for column in columns if column["is_own"]}
        if table == "solution" and self.edges is not None:
            frame = frame.set_axis(["from", "to", "cost", *frame.columns[3:]], axis=1).iloc[: len(self.edges)]
        elif table == "solution" and self.problem._choice_frame is not None:
            positions = [position - 1 for position in json.loads(self._text)["solution"]["columns"]]
            frame = _frames.joined(frame, self.problem._choice_frame, positions[: len(frame)], carried)
        elif table == "assignment":
            frame = _frames.joined(frame, self.problem._element_frame, range(len(frame)), carried)
        frame.attrs["units"] = {name: each["unit"] for name, each in zip(frame, columns, strict=False) if each["unit"]}
        return frame

    def to_graph(self) -> Any:
        """A tree as a networkx graph, with the costs as `weight`."""
        import networkx

        if self.edges is None:
            raise InputError("only a tree turns into a graph")
        graph = networkx.Graph()
        graph.add_nodes_from(self.selected)
        _, _, costs, *_ = self._table("solution")[1].values()
        graph.add_weighted_edges_from((a, b, cost) for (a, b), cost in zip(self.edges, costs, strict=False))
        return graph

    def plot(self, axes: Any = None) -> Any:
        """Draws the objective and the bound over time with matplotlib, and returns the axes."""
        from matplotlib import pyplot

        axes = axes or pyplot.subplots()[1]
        for label in ("objective", "bound"):
            points = [(each.seconds, getattr(each, label)) for each in self.trace if getattr(each, label) is not None]
            points += [(self.seconds, value) for _, value in points[-1:]]
            axes.step([time for time, _ in points], [value for _, value in points], where="post", label=label)
        axes.set_xlabel("seconds")
        axes.legend()
        return axes

    def _repr_html_(self) -> str:
        page = f"<p><b>{html.escape(self.question)}</b></p><pre>{html.escape(str(self))}</pre>"
        if picture := self.problem._labelled().render(self._text, "svg"):
            page += (
                f'<img alt="map" width="640" src="data:image/svg+xml;base64,{b64encode(picture.encode()).decode()}">'
            )
        return page
