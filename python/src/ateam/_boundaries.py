"""The lengths that polygons share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

# Edges closer than this share of a typical unit's width are one edge: files round their coordinates.
_TOLERANCE = 1e-6
# Two units may overlap in this share of the smaller one, as rounding leaves slivers.
_MOST_OVERLAP = 1e-4


def _lengths(lines: Any, crs: Any) -> NDArray[np.float64]:
    """In the CRS's own unit, or in metres where that is degrees."""
    import shapely

    if crs is None or not crs.is_geographic:
        return np.asarray(shapely.length(lines))
    parts, owners = shapely.get_parts(lines, return_index=True)
    points, part = shapely.get_coordinates(parts, return_index=True)
    steps = np.flatnonzero(part[1:] == part[:-1])
    metres = crs.get_geod().inv(*points[steps].T, *points[steps + 1].T)[2]
    return np.asarray(np.bincount(owners[part[steps]], metres, len(lines)), np.float64)


def boundaries(geometry: Any) -> tuple[list[int], list[int], list[float]]:
    """Pairs of positions from 1, and their lengths. A unit beside itself has its outer edge."""
    import shapely

    is_area = geometry.geom_type.isin(["Polygon", "MultiPolygon"]) & geometry.is_valid & ~geometry.is_empty
    if not is_area.all():
        raise InputError(f"the unit {geometry.index[~is_area][0]!r} is no valid polygon")
    shapes = geometry.to_numpy()
    areas = shapely.area(shapes)
    tolerance = _TOLERANCE * float(np.sqrt(np.median(areas)))
    pairs = shapely.STRtree(shapes).query(shapes, "dwithin", tolerance)
    first, second = pairs[:, pairs[0] < pairs[1]]
    overlaps = shapely.area(shapely.intersection(shapes[first], shapes[second]))
    for pair in np.flatnonzero(overlaps > _MOST_OVERLAP * np.minimum(areas[first], areas[second]))[:1]:
        raise InputError(f"the units {geometry.index[first[pair]]!r} and {geometry.index[second[pair]]!r} overlap")

    edges = shapely.boundary(shapes)
    # Each takes the other's corners, so that the edge between them is the same line in both.
    own = shapely.snap(edges[first], edges[second], tolerance)
    shared = _lengths(shapely.intersection(own, shapely.snap(edges[second], own, tolerance)), geometry.crs)
    around = _lengths(edges, geometry.crs)
    outer = around - np.bincount(first, shared, len(shapes)) - np.bincount(second, shared, len(shapes))
    units = np.arange(len(shapes))
    first, second, lengths = np.r_[first, units], np.r_[second, units], np.r_[shared, outer]
    counts = lengths > 10 * _TOLERANCE * around[first]
    return (first[counts] + 1).tolist(), (second[counts] + 1).tolist(), lengths[counts].tolist()
