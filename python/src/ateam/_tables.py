"""Data frames and columns as the text of tables, and keywords as the command line's options."""

import csv
import io
import math
import os
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from . import _native
from ._doubts import Doubts
from ._keys import is_flag, is_frame, is_series
from ._shapes import with_coordinates
from .errors import InputError

Columns = dict[str, Iterable[object]]


def cell(value: object) -> object:
    """A number with an exponent, which no reader can take for one with a separator of thousands."""
    if not isinstance(value, float):
        return value
    return "" if math.isnan(value) else int(value) if value.is_integer() else f"{value:.16e}"


def table(columns: Mapping[str, Iterable[object]]) -> str:
    text = io.StringIO()
    # In quotes, no mark within a cell can pass for the delimiter.
    writer = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(columns)
    writer.writerows(map(cell, row) for row in zip(*columns.values(), strict=True))
    return text.getvalue()


def columns_of(frame: Any) -> Columns:
    """Every column of a data frame, whatever its type. The reader says what each is."""
    if frame.columns.nlevels > 1 or frame.columns.astype(str).has_duplicates:
        raise InputError("the data frame needs one heading of its own for each column")
    return {str(heading): column.astype(object).where(column.notna(), "").tolist() for heading, column in frame.items()}


def frame_text(frame: Any) -> str:
    """A data frame as its CSV file. Its index is a column, unless it only numbers the rows."""
    if frame.columns.nlevels > 1:
        raise InputError("the data frame's columns have several levels; keep one, as with frame.droplevel(0, axis=1)")
    has_labels = any(frame.index.names) or frame.index.dtype.kind != "i"
    options = {"index": has_labels, "quoting": csv.QUOTE_NONNUMERIC}
    return str(frame.to_csv(float_format=lambda value: str(cell(float(value))), **options))


def cell_keys(frame: Any) -> dict[str, Hashable]:
    """The labels and cells of a table that are not text, by the text that stands for them."""
    keys: dict[str, Hashable] = {}
    columns = [frame.iloc[:, column] for column in range(frame.shape[1])]
    for values in [frame.index, frame.columns, *(column for column in columns if column.dtype.kind != "f")]:
        for value in values.tolist():
            members = value if isinstance(value, list | set) else [value]
            keys.update((str(member).strip(), member) for member in members if isinstance(member, Hashable))
    return keys


def _values(keyword: str, value: Any) -> list[str]:
    if keyword.replace("_", "-") in _native.flags():
        if not is_flag(value) and value not in (0, 1, ""):
            raise InputError(f"{keyword} is True or False, not {value!r}")
        return [""] if value or value == "" else []
    if is_flag(value) and not value:
        return []
    if isinstance(value, Mapping):
        raise InputError(f"{keyword} takes a file or a data frame here")
    is_many = isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) != 0
    values = list(value) if is_many or isinstance(value, set | frozenset) or is_series(value) else [value]
    if any(map(is_flag, values)):
        raise InputError(f"{keyword} takes names or numbers here, not True or False")
    return [os.fspath(each) if isinstance(each, os.PathLike) else str(each) for each in values]


def options(given: Mapping[str, Any], tables: Mapping[str, str], doubts: Doubts) -> "_native.Options":
    """Keywords as the command line's options, the texts of those that are tables, and the settled doubts."""
    values, texts = {}, dict(tables)
    for keyword, value in given.items():
        name = keyword.replace("_", "-")
        if is_frame(value):
            texts[name] = frame_text(with_coordinates(value, doubts, given))
        elif value is not None and (listed := _values(keyword, value)):
            values[name] = listed
    return values, texts, doubts.settled
