"""A plan that the user brings, to start from or to compare with, as the solver reads it."""

import json
import os
from collections.abc import Hashable, Iterable
from typing import Any

from ._doubts import Doubts
from ._keys import Positions, is_frame
from ._tables import table
from .errors import InputError
from .problems import Problem
from .result import Result

Plan = Result | str | os.PathLike[str] | Iterable[Hashable]


def _renumbered(problem: Problem, earlier: Result) -> str:
    """An earlier result, renumbered by its keys if the problem has other keys: the data may have changed."""
    own = earlier.problem
    are_alike = (own._choice_keys, own._element_keys) == (problem._choice_keys, problem._element_keys)
    if problem._choice_keys is None or earlier.selected is None or own is problem or are_alike and earlier.assignment:
        return earlier.to_json()
    positions = {key: position for position, key in enumerate(problem._choice_keys, 1)}
    chosen = sorted(positions[key] for key in earlier.selected if key in positions)
    edges = [[positions[a], positions[b]] for a, b in earlier.edges or [] if a in positions and b in positions]
    solution: dict[str, Any] = {"columns": chosen} if earlier.edges is None else {"vertices": chosen, "edges": edges}
    fields = json.loads(earlier.to_json())
    if "values" in fields["solution"]:
        solution["values"] = fields["solution"]["values"]
    elif "counts" in fields["solution"] and earlier.values is not None:
        solution["counts"] = [earlier.values[problem._choice_keys[position - 1]] for position in chosen]
    return json.dumps({**fields, "solution": solution})


def _name(problem: Problem, positions: Positions | None, key: Hashable) -> object:
    """What the solver calls a key."""
    if positions is not None:
        return str(key) if problem._has_keys_as_names else positions(key)
    # Where a file has no names, the keys are indices from 0.
    return key + 1 if isinstance(key, int) and str(key) not in (problem._named_keys or {}) else str(key)


def native(option: str, problem: Problem, plan: Plan | None) -> Any:
    """A path, or a text with its name. Only a start may name what the problem no longer has."""
    if plan is None or isinstance(plan, str | os.PathLike):
        return plan
    keys = problem._choice_keys
    positions = None if keys is None else Positions(keys, "choices", Doubts({}))
    if isinstance(plan, Result):
        if option == "baseline" and positions is not None:
            positions.chosen(option, plan.selected or [])
        return None if option == "start" and plan.selected is None else (option, _renumbered(problem, plan))
    if problem.name.endswith("mst") or is_frame(plan):
        raise InputError(f"{option} is an earlier result or a path; or, but for a tree, a list of the chosen keys")
    chosen = plan if positions is None else [positions.keys[place - 1] for place in positions.chosen(option, plan)]
    return option, table({"set": [_name(problem, positions, key) for key in chosen]})
