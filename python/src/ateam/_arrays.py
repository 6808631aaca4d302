"""A linear model as the arrays that the solver reads."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

# The kinds of variable, as scipy numbers them. They add up.
WHOLE, SEMI = 1, 2
# Where each row starts, and then the variables and the coefficients of all rows.
Rows = tuple[Sequence[int] | NDArray[Any], Sequence[int] | NDArray[Any], Sequence[float] | NDArray[Any]]
# A name, how many neighbours may be other than 0, and the members with their weights.
OrderedSet = tuple[str, int, list[tuple[int, float]]]


def compressed(rows: Iterable[Iterable[tuple[int, float]]]) -> Rows:
    """Rows that each list distinct variables with their coefficients."""
    starts, entries = [0], []
    for row in rows:
        entries += sorted(row)
        starts.append(len(entries))
    return starts, [entry[0] for entry in entries], [entry[1] for entry in entries]


def distinct(names: Iterable[str]) -> list[str]:
    """Modelling tools let variables, or rows, share a name."""
    taken: dict[str, None] = {}
    for position, name in enumerate(names):
        taken[f"{name} ({position})" if name in taken else name] = None
    return list(taken)


@dataclass
class Arrays:
    """`table` has a cost, two bounds and a kind for each variable, and `sides` two limits for each row."""

    names: list[str]
    table: Any
    row_names: list[str]
    sides: Any
    rows: Rows
    maximise: bool = False
    offset: float = 0
    # Rows that hold only where a variable is true, or false.
    conditions: list[tuple[int, tuple[int, bool]]] = field(default_factory=list)
    sets: list[OrderedSet] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.variables, self.limits, self.values = (
            np.ascontiguousarray(each, dtype=np.float64).ravel() for each in (self.table, self.sides, self.rows[2])
        )
        self.starts, self.columns = (np.ascontiguousarray(each, dtype=np.uint32) for each in self.rows[:2])

    def problem(self) -> str:
        """The one to ask for. It is `mixed` too if its continuous variables do not follow from the others."""
        _, lower, upper, kinds = self.variables.reshape(-1, 4).T
        is_binary = (kinds == WHOLE) & (lower >= 0) & (upper <= 1) & (np.ceil(lower) <= np.floor(upper))
        if is_binary.size and is_binary.all() and not self.conditions and not self.sets:
            return "binary"
        return "integer" if (kinds % 2 == WHOLE).any() else "mixed"
