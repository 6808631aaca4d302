"""Data frames and columns as the text of tables, and keywords as the command line's options."""

import csv
import io
import math
import os
import re
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from . import _native
from ._assumptions import Assumptions
from ._keys import is_flag, is_frame, is_series
from .errors import InputError

_COORDINATES = [({"lat", "latitude"}, {"lon", "lng", "long", "longitude"}), ({"x"}, {"y"})]


def cell(value: object) -> object:
    """A number with an exponent, which no reader can take for one with a separator of thousands."""
    if not isinstance(value, float):
        return value
    return "" if math.isnan(value) else int(value) if value.is_integer() else f"{value:.16e}"


def table(columns: Mapping[str, Iterable[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(cell, row) for row in zip(*columns.values(), strict=True))
    return text.getvalue()


def letters(heading: object) -> str:
    return re.sub(r"[\W_]", "", str(heading)).lower()


def with_coordinates(frame: Any, assumptions: Assumptions, radius: object) -> Any:
    """A GeoDataFrame as a plain one, with longitude and latitude in place of its geometry. Any other stays."""
    geometry = getattr(frame, "geometry", None) if hasattr(frame, "to_crs") else None
    if geometry is None:
        return frame
    import shapely

    shapes = [heading for heading, kind in frame.dtypes.items() if kind.name == "geometry"]
    plain = frame.drop(columns=shapes)
    headings = set(map(letters, plain.columns))
    if any(headings & first and headings & second for first, second in _COORDINATES):
        return plain
    if (is_missing := geometry.isna() | geometry.is_empty).any():
        raise InputError(f"the row {frame.index[is_missing][0]!r} has no geometry")
    if (geometry.geom_type != "Point").any():
        assumptions.add("centres", "a line, a polygon or a group of points lies at its centre", "pass points")
    centres = type(geometry)(shapely.centroid(geometry.to_numpy()), crs=frame.crs)
    if frame.crs is None:
        return plain.assign(x=centres.x.to_numpy(), y=centres.y.to_numpy())
    unit = frame.crs.axis_info[0]
    has_bare_radius = radius is not None and not str(radius).strip()[-1:].isalpha()
    if frame.crs.is_projected and unit.unit_conversion_factor != 1 and has_bare_radius:
        assumptions.add("metres", f"the radius is in metres, though the CRS is in {unit.unit_name}", "give it a unit")
    centres = centres.to_crs(4326)
    return plain.assign(longitude=centres.x.to_numpy(), latitude=centres.y.to_numpy())


def frame_text(frame: Any) -> str:
    """A data frame as its CSV file. Its index is a column, unless it only numbers the rows."""
    if frame.columns.nlevels > 1:
        raise InputError("the data frame's columns have several levels; keep one, as with frame.droplevel(0, axis=1)")
    has_labels = any(frame.index.names) or frame.index.dtype.kind != "i"
    return str(frame.to_csv(index=has_labels, float_format=lambda value: str(cell(float(value)))))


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


def options(given: Mapping[str, Any], tables: Mapping[str, str], assumptions: Assumptions) -> "_native.Options":
    """Keywords as the command line's options, the texts of those that are tables, and what was assumed."""
    values, texts = {}, dict(tables)
    for keyword, value in given.items():
        name = keyword.replace("_", "-")
        if is_frame(value):
            texts[name] = frame_text(with_coordinates(value, assumptions, given.get("radius")))
        elif value is not None and (listed := _values(keyword, value)):
            values[name] = listed
    return values, texts, assumptions.made
