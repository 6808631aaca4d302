"""Groups and conflicts in Python's own terms, as the command line's options and tables."""

import os
from collections.abc import Mapping
from typing import Any

from ._keys import Positions, is_frame
from ._tables import table
from .errors import InputError


def _limits(name: str, given: Any) -> tuple[Any, Any]:
    """The least and the most, from one number or a pair, in which `None` is no limit."""
    if not isinstance(given, tuple | list):
        return given, given
    if len(given) != 2:
        raise InputError(f"{name} takes a number or a pair (min, max), not {given!r}")
    return given[0], given[1]


def rule_tables(options: dict[str, Any], choices: Positions) -> dict[str, str]:
    """Takes the rules that are given as Python's values out of `options`."""
    tables = {}
    if isinstance(options.get("per_group"), tuple | list):
        limits = _limits("per_group", options["per_group"])
        options["per_group"] = "..".join("" if limit is None else str(limit) for limit in limits)
    if isinstance(options.get("groups"), Mapping):
        groups = {group: _limits("groups", limits) for group, limits in options.pop("groups").items()}
        least, most = ([limits[side] for limits in groups.values()] for side in (0, 1))
        tables["groups"] = table({"group": groups, "min": least, "max": most})
    if not isinstance(options.get("conflicts"), str | os.PathLike | None):
        given = options.pop("conflicts")
        pairs = [list(map(choices, pair)) for pair in (given.itertuples(index=False) if is_frame(given) else given)]
        if any(len(pair) != 2 for pair in pairs):
            raise InputError("conflicts takes pairs of sets")
        if pairs:
            tables["conflicts"] = table({"a": [a for a, _ in pairs], "b": [b for _, b in pairs]})
    return tables
