"""Coordinates from arrays, mappings and data frames, as the columns of a table."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._doubts import Doubts
from ._keys import Keys, is_frame, is_keyed, items, letters, unmasked
from ._shapes import with_coordinates
from ._tables import Columns, columns_of
from .errors import InputError

_ORDERS = {"latlon": ("lat", "lon"), "lonlat": ("lon", "lat")}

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


def _headings(geographic: Any, array: NDArray[np.float64], doubts: Doubts) -> tuple[str, str]:
    if isinstance(geographic, str):
        if letters(geographic) not in _ORDERS:
            raise InputError(f"geographic is 'latlon' or 'lonlat', not {geographic!r}")
        return _ORDERS[letters(geographic)]
    if geographic and _order_matters(array):
        cause, latitude_first = (
            "either coordinate could be the latitude",
            "each point is a latitude and then a longitude",
        )
        if not doubts.is_told("latitude-first"):
            meanings = [("each point is a longitude and then a latitude", "lonlat"), (latitude_first, "latlon")]
            raise InputError(cause, meanings=[(meaning, [("geographic", order)]) for meaning, order in meanings])
        doubts.ask(cause, {"latitude-first": latitude_first})
    return ("lat", "lon") if geographic else ("x", "y")


def _of_frame(name: str, frame: Any, doubts: Doubts, options: dict[str, Any]) -> tuple[Keys, Columns]:
    if frame.index.has_duplicates:
        raise InputError(f"{name} has the label {frame.index[frame.index.duplicated()][0]!r} more than once")
    return frame.index.tolist(), columns_of(with_coordinates(frame, doubts, options))


def with_orders(refusal: InputError) -> InputError:
    """The advice that an array holds degrees has to say which of its columns is the latitude."""
    meanings: list[tuple[str, Any]] = []
    for meaning, settings in refusal.meanings:
        others = [setting for setting in settings if setting[0] != "geographic"]
        orders = {"lonlat": "the longitude", "latlon": "the latitude"} if len(others) < len(settings) else {}
        offers = [
            (f"{meaning}, with {first} first", [*others, ("geographic", order)]) for order, first in orders.items()
        ]
        meanings += offers or [(meaning, settings)]
    return InputError(refusal.reason, refusal.file, refusal.line, meanings)


def coordinates(
    name: str, points: Any, geographic: Any, doubts: Doubts, options: dict[str, Any]
) -> tuple[Keys, Columns]:
    """The points' keys, and the columns that describe them."""
    if is_frame(points) or hasattr(points, "to_crs"):
        if geographic:
            options["geographic"] = True
        return _of_frame(name, points if is_frame(points) else points.to_frame("geometry"), doubts, options)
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
    return keys, dict(zip(_headings(geographic, array, doubts), array.T.tolist(), strict=True))
