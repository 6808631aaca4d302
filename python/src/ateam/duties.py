"""Crews' duties, from a timetable."""

from collections.abc import Mapping
from typing import Any

from .problems import _Table
from .teams import to_toml


class Duties(_Table):
    """Each trip in exactly one legal duty, at the least cost.

    `trips` is a data frame or a file with the columns `trip, block, from, to, start, end`, or the path of a GTFS feed,
    which takes `date` and `routes`. Times are text such as `25:10`, or pandas's times, dates and lengths of time.
    `transfers` and `stops` are frames or files too. `rules` is a built-in name, a file, TOML, or the same as a mapping.

    A result's `selected` has each duty as a tuple of its trips, and `uncovered` the trips that are left out. Its tables
    are `solution`, `duties`, `events`, `left_out` and `run_events`.
    """

    def __init__(self, trips: Any, *, rules: Any = None, sheet: str | int | None = None, **options: Any) -> None:
        text = to_toml(dict(rules)) if isinstance(rules, Mapping) else rules
        is_text = isinstance(text, str) and "\n" in text
        options |= {"problem": "duties", "rules": None if is_text else rules}
        super().__init__(trips, sheet, options, {"rules": text} if is_text else {})
        self._adopt(self._instance)
