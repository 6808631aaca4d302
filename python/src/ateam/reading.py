"""How a file or a data frame is read, and what is assumed about it."""

import json
from dataclasses import dataclass
from typing import Any

from .errors import with_settings
from .problems import _Table


@dataclass(frozen=True)
class Reading:
    """What `ateam inspect` shows.

    Each of the `decisions` has a `finding` and its `ground`: `told`, `headed`, `forced` or `assumed`.
    `ateam.read(source, **options)` reads the same and assumes nothing. `alternatives` maps each other
    likely meaning to the options for it.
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
        return "\n".join([head, *decisions, *self.sample, f"options that assume nothing: {self.options}", *others])


def inspect(source: Any, *, sheet: str | int | None = None, **options: Any) -> Reading:
    """Says how `read` would read something. It gives no warnings: they are part of the reading."""
    fields = json.loads(_Table(source, sheet, options)._instance.reading())
    given = options if sheet is None else {**options, "sheet": sheet}
    assumed = [decision for decision in fields["decisions"] if decision["ground"] == "assumed"]

    settling = [setting for decision in assumed for setting in decision["options"]]
    alternatives = {
        f"{advice['meaning']}, and not that {decision['finding']}": with_settings(given, advice["options"])
        for decision in assumed
        for advice in decision["alternatives"]
    }
    del fields["command"]
    return Reading(**fields | {"options": with_settings(given, settling), "alternatives": alternatives})
