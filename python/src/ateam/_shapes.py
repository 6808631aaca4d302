"""A GeoDataFrame's geometry as the columns of a table."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._doubts import Doubts
from ._keys import letters
from .errors import InputError

_COORDINATES = {"lat", "latitude", "lon", "lng", "long", "longitude", "x", "y", "xloc", "yloc", "easting", "northing"}


def without_coordinates(frame: Any) -> Any:
    """A GeoDataFrame's other columns. Its geometry says where its rows lie, whatever is left of earlier systems."""
    shapes = [heading for heading, kind in frame.dtypes.items() if kind.name == "geometry"]
    return frame.drop(columns=[*shapes, *(heading for heading in frame.columns if letters(heading) in _COORDINATES)])


def _check_unit(crs: Any, doubts: Doubts, options: Mapping[str, Any]) -> None:
    """Distances will be metres on the earth, and a bare number may be meant in the feet of the frame's own system."""
    unit = crs.axis_info[0]
    for keyword in ("radius", "min_spacing"):
        is_bare = options.get(keyword) is not None and not str(options[keyword]).strip()[-1:].isalpha()
        if is_bare and crs.is_projected and unit.unit_conversion_factor != 1:
            cause = f"{keyword} has no unit, and the CRS is in {unit.unit_name}"
            if not doubts.is_told("metres"):
                metres = float(options[keyword]) * unit.unit_conversion_factor
                meanings = [(f"it is in {unit.unit_name}", f"{metres}m"), ("it is in metres", f"{options[keyword]}m")]
                raise InputError(cause, meanings=[(meaning, [(keyword, value)]) for meaning, value in meanings])
            doubts.ask(cause, {"metres": "it is in metres"})


def with_coordinates(frame: Any, doubts: Doubts, options: Mapping[str, Any]) -> Any:
    """A GeoDataFrame as a plain one, in degrees if it has a CRS, as pyproj knows every system. Any other stays."""
    geometry = getattr(frame, "geometry", None) if hasattr(frame, "to_crs") else None
    if geometry is None:
        return frame
    import shapely

    plain = without_coordinates(frame)
    if frame.crs is not None:
        _check_unit(frame.crs, doubts, options)
    has_lines = geometry.geom_type.isin(["LineString", "MultiLineString"]).any() and not doubts.is_told("centres")
    spans = np.subtract(*shapely.bounds(geometry.to_numpy()).T[[2, 0]])
    if has_lines or frame.crs is not None and frame.crs.is_geographic and (spans > 180).any():
        # The reader knows roads, and shapes that are cut at 180°.
        system, shapes = ("", geometry) if frame.crs is None else ("SRID=4326;", geometry.to_crs(4326))
        texts = shapely.to_wkt(shapes.to_numpy(), rounding_precision=-1)
        return plain.assign(geometry=[text and system + text for text in texts])
    if (is_missing := geometry.isna() | geometry.is_empty).any():
        raise InputError(f"the row {frame.index[is_missing][0]!r} has no geometry")
    if geometry.has_z.any():
        plain = plain.assign(z=shapely.get_z(geometry.to_numpy()))
    # Checkpoints are tied to every bit of these centres, so the reader's own sums cannot take their place.
    centres = type(geometry)(shapely.centroid(geometry.to_numpy()), crs=frame.crs)
    if frame.crs is None:
        return plain.assign(x=centres.x.to_numpy(), y=centres.y.to_numpy())
    centres = centres.to_crs(4326)
    return plain.assign(longitude=centres.x.to_numpy(), latitude=centres.y.to_numpy())
