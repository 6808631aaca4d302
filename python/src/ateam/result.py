"""What a run found."""

import csv
import html
import io
import json
import os
from base64 import b64encode
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from ._keys import Keys
from .errors import InputError
from .problems import Problem

# A notebook shows this many of the chosen keys.
_MOST_SHOWN = 30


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


def _key(problem: Problem, keys: Keys | None, label: str | int) -> Hashable:
    """The user's key for a name, or for a position from 1."""
    if isinstance(label, str):
        return (problem._named_keys or {}).get(label, label)
    return label - 1 if keys is None else keys[label - 1]


def _answer(problem: Problem, objective: float, solution: dict[str, Any]) -> Answer:
    if problem.name == "custom":
        return Answer(objective, solution["values"], None, None, None, None)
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
    )


class Result:
    """The best answer of a run, checked against the problem, with a proven bound.

    `status` is `optimal`, `feasible`, `infeasible` (with a `reason` and a `conflict`) or `unknown`.
    `selected` holds the chosen sets or vertices, or the solution of a custom problem, and `values` maps
    each to its value or its count. A tree has `edges`, and a cover that may leave elements out has
    `uncovered`, `cost` and `covered_weight`. Where there are distances or capacities, `assignment` maps
    each element to the set that serves it. `stopped_by` says what ended the run, and `agents` what each
    agent contributed.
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
        self.gap: float | None = fields["gap"]
        self.seconds: float = fields["seconds"]
        self.warnings: list[str] = fields["warnings"]
        self.assumptions: list[str] = fields.get("assumptions", [])
        self.agents: list[dict[str, Any]] = fields["agents"]
        self.alternatives = [_answer(problem, each["objective"], each["solution"]) for each in fields["alternatives"]]

        best = _answer(problem, fields["objective"], fields["solution"]) if fields["solution"] else None
        self.selected = best.selected if best else None
        self.values = best.values if best else None
        self.edges = best.edges if best else None
        self.uncovered = best.uncovered if best else None
        self.cost = best.cost if best else None
        self.covered_weight = best.covered_weight if best else None

    def __repr__(self) -> str:
        return f"<ateam.Result: {self.status}, objective {self.objective}, bound {self.bound}>"

    def to_json(self) -> str:
        """The result as `ateam solve --json` prints it."""
        return self._text

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the result as JSON, or its solution as `.csv`, `.xlsx`, `.svg`, `.geojson` or `.sol`."""
        if not self.problem._instance.save(self._text, path):
            raise InputError("there is no solution to save")

    def _rows(self) -> list[dict[str, str]]:
        text = self.problem._instance.render(self._text, "csv")
        if text is None and self.selected is not None:
            raise InputError("this problem's solution is no table; it is in `selected`")
        if text is None:
            raise InputError(f"there is no solution: the status is {self.status}")
        return list(csv.DictReader(io.StringIO(text)))

    def to_frame(self) -> Any:
        """A pandas data frame with a row for each chosen set, or for each edge of a tree."""
        import pandas

        rows = self._rows()
        if self.edges is not None:
            frame = pandas.DataFrame(self.edges, columns=["from", "to"])
            return frame.assign(cost=[float(row["cost"]) for row in rows])
        headings = [heading for heading in (rows[0] if rows else {"set": ""}) if heading != "position"]
        figures = {heading: [float(row[heading]) for row in rows] for heading in headings[1:]}
        return pandas.DataFrame({headings[0]: self.selected, **figures})

    def to_graph(self) -> Any:
        """A tree as a networkx graph, with the costs as `weight`."""
        import networkx

        if self.edges is None:
            raise InputError("only a tree turns into a graph")
        graph = networkx.Graph()
        graph.add_nodes_from(self.selected)
        graph.add_weighted_edges_from(
            (a, b, float(row["cost"])) for (a, b), row in zip(self.edges, self._rows(), strict=True)
        )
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
        chosen = self.edges or self.selected or []
        shown = ", ".join(map(str, chosen[:_MOST_SHOWN])) + (f", … ({len(chosen)})" if chosen[_MOST_SHOWN:] else "")
        gap = None if self.gap is None else f"{self.gap:.2%}"
        facts = {self.problem.name: self.status, "reason": self.reason, "objective": self.objective}
        facts |= {"bound": self.bound, "gap": gap, "seconds": f"{self.seconds:.3g}", "selected": shown or None}
        cells = ((html.escape(name), html.escape(str(fact))) for name, fact in facts.items() if fact is not None)
        page = "<table>" + "".join(f"<tr><th>{name}</th><td>{fact}</td></tr>" for name, fact in cells) + "</table>"
        if picture := self.problem._instance.render(self._text, "svg"):
            page += (
                f'<img alt="map" width="480" src="data:image/svg+xml;base64,{b64encode(picture.encode()).decode()}">'
            )
        return page
