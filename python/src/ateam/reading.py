"""How a file or a data frame is read, and why."""

import json
from dataclasses import dataclass
from typing import Any

from .errors import in_keywords, listed, with_settings
from .problems import _Table


@dataclass(frozen=True)
class Reading:
    """What `ateam inspect` shows.

    Each of the `decisions` has a `finding` and its `ground`: `told`, `headed` or `forced`.
    `ateam.read(source, **options)` reads the same. `alternatives` maps each other meaning that a
    decision could have had to the options for it.
    """

    format: str
    problem: str
    size: str
    decisions: list[dict[str, Any]]
    assumptions: list[str]
    warnings: list[str]
    sample: list[str]
    options: dict[str, Any]
    alternatives: dict[str, dict[str, Any]]

    def __str__(self) -> str:
        decisions = [f"{decision['ground']:8} {decision['finding']}" for decision in self.decisions]
        others = [f"if {meaning}: {options}" for meaning, options in self.alternatives.items()]
        head = f"{self.format}: {self.problem}, {self.size}"
        return "\n".join([head, *decisions, *self.sample, f"options: {self.options}", *others])


def inspect(source: Any, *, sheet: str | int | None = None, **options: Any) -> Reading:
    """Says how `read` would read something. It gives no warnings: they are part of the reading."""
    fields = json.loads(_Table(source, sheet, options)._instance.reading())
    given = options if sheet is None else {**options, "sheet": sheet}
    alternatives = {
        advice["meaning"]: with_settings(_without(given, decision["options"]), advice["options"])
        for decision in fields["decisions"]
        for advice in decision["alternatives"]
    }
    del fields["command"]
    worded = {name: list(map(in_keywords, fields[name])) for name in ("assumptions", "warnings")}
    return Reading(**fields | worded | {"options": given, "alternatives": alternatives})


def _without(keywords: dict[str, Any], settings: list[list[str]]) -> dict[str, Any]:
    """Some keywords, less those that tell a decision."""
    rest = dict(keywords)
    for option, value in settings:
        others = [own for own in listed(rest.pop(option.replace("-", "_"), None)) if str(own) != value and value]
        rest |= {option.replace("-", "_"): others} if others else {}
    return rest
