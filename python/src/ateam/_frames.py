"""The user's own data frames, kept so that their columns and shapes come back with an answer."""

from collections.abc import Container, Iterable
from typing import Any

from ._keys import is_frame


def kept(data: Any) -> Any:
    """A copy of a data frame, which later changes do not reach. Anything else is `None`."""
    if hasattr(data, "to_crs") and not is_frame(data):
        return data.to_frame("geometry")
    return data.copy() if is_frame(data) else None


def joined(table: Any, own: Any, positions: Iterable[int], carried: Container[str]) -> Any:
    """A table beside the rows of the user's frame that it is about. Its `carried` columns came from there as text."""
    if own is None:
        return table
    rows = own.iloc[list(positions)].reset_index(drop=True)
    for heading in rows.columns:
        if heading not in table or heading in carried:
            table[heading] = rows[heading]
        elif table[heading].tolist() != rows[heading].tolist():
            table[f"{heading} 2"] = rows[heading]
    return type(own)(table, geometry=own.geometry.name, crs=own.crs) if hasattr(own, "to_crs") else table
