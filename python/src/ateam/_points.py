"""Coordinates from arrays, mappings and data frames, as the columns of a table."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._assumptions import Assumptions
from ._keys import Keys, is_frame, is_keyed, items, unmasked
from ._tables import letters, with_coordinates
from .errors import InputError

Columns = dict[str, Iterable[object]]

_ORDERS = {"latlon": ("lat", "lon"), "lonlat": ("lon", "lat")}
# Answers hold a frame's labels, so its own names and ids play no part.
_NAMING = {"id", "fid", "objectid", "geoid", "name", "site", "place", "set", "element", "vertex", "node", "point"}
# Enough points to show whether the order of their coordinates matters.
_SAMPLED_POINTS = 30


def _haversines(latitudes: NDArray[np.float64], longitudes: NDArray[np.float64]) -> NDArray[np.float64]:
    up, across = (np.sin(np.radians(angles[:, None] - angles) / 2) ** 2 for angles in (latitudes, longitudes))
    widths = np.cos(np.radians(latitudes))
    return np.asarray(up + np.outer(widths, widths) * across)


def _order_matters(array: NDArray[np.float64]) -> bool:
    """Whether the second column could be the latitude too, and distances would then differ."""
    first, second = array[:: max(1, len(array) // _SAMPLED_POINTS)].T
    are_alike = len(array) > 1 and np.allclose(_haversines(first, second), _haversines(second, first), 1e-12, 0)
    return bool(np.abs(array[:, 1]).max(initial=0) <= 90 and not are_alike)


def _headings(geographic: Any, array: NDArray[np.float64], assumptions: Assumptions) -> tuple[str, str]:
    if isinstance(geographic, str):
        if letters(geographic) not in _ORDERS:
            raise InputError(f"geographic is 'latlon' or 'lonlat', not {geographic!r}")
        return _ORDERS[letters(geographic)]
    if geographic and _order_matters(array):
        advice = "pass geographic='lonlat', the order that geopandas gives; 'latlon' says the other"
        assumptions.add("latitude-first", "each point is a latitude and then a longitude", advice)
    return ("lat", "lon") if geographic else ("x", "y")


def _of_frame(name: str, frame: Any, assumptions: Assumptions, options: dict[str, Any]) -> tuple[Keys, Columns]:
    if frame.index.has_duplicates:
        raise InputError(f"{name} has the label {frame.index[frame.index.duplicated()][0]!r} more than once")
    frame = with_coordinates(frame, assumptions, options.get("radius"))
    named = {value for keyword, value in options.items() if keyword.endswith("_column") and isinstance(value, str)}
    columns: Columns = {}
    for heading, column in frame.items():
        is_name = letters(heading).removesuffix("id") in _NAMING | {""} or column.dtype.kind not in "biuf"
        is_coordinate = letters(heading) in ("lat", "latitude", "lon", "lng", "long", "longitude", "x", "y")
        if not is_name or is_coordinate or letters(heading) in ("status", "geometry", "wkt") or heading in named:
            columns[str(heading)] = column.astype(object).where(column.notna(), "").tolist()
    return frame.index.tolist(), columns


def coordinates(
    name: str, points: Any, geographic: Any, assumptions: Assumptions, options: dict[str, Any]
) -> tuple[Keys, Columns]:
    """The points' keys, and the columns that describe them."""
    if is_frame(points) or hasattr(points, "to_crs"):
        if geographic:
            options["geographic"] = True
        return _of_frame(name, points if is_frame(points) else points.to_frame("geometry"), assumptions, options)
    pairs = items(name, points) if is_keyed(points) else None
    listed = unmasked(name, points) if pairs is None else [point for _, point in pairs]
    try:
        array = np.array(listed, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: {error}") from None
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(f"{name} has the shape {array.shape}, but each point needs two coordinates")
    keys = range(len(array)) if pairs is None else [key for key, _ in pairs]
    if not np.isfinite(array).all():
        raise InputError(f"{name}: the point {keys[int(np.argmin(np.isfinite(array).all(axis=1)))]!r} is not finite")
    return keys, dict(zip(_headings(geographic, array, assumptions), array.T.tolist(), strict=True))
