"""Reserves, from polygons."""

from typing import Any

import numpy as np

from . import _frames
from ._boundaries import boundaries
from ._doubts import Doubts
from ._keys import Positions, is_frame, letters
from ._shapes import without_coordinates
from ._tables import Columns, columns_of, table
from .errors import InputError
from .problems import Problem, _column, _fix, _read_text, _with_columns


def _centres(shapes: Any) -> Columns:
    """Where the units lie, for their map."""
    import shapely

    centres = type(shapes)(shapely.centroid(shapes.to_numpy()), crs=shapes.crs)
    if centres.isna().any() or centres.is_empty.any():
        return {}
    if shapes.crs is None:
        return {"x": centres.x.tolist(), "y": centres.y.tolist()}
    centres = centres.to_crs(4326)
    return {"longitude": centres.x.tolist(), "latitude": centres.y.tolist()}


class Reserve(Problem):
    """The units that meet every target at the least cost plus `blm` times the length of their boundary.

    `units` is a GeoDataFrame of polygons. Lengths are in the unit of its CRS, or in metres if that is
    degrees. `features` lists its columns that hold each feature's amounts, or is a data frame of such
    columns with the same labels. `targets` gives the amounts to hold, or `shares` the parts of each
    total: by feature, or one number. `costs` is as in `Places`, and the other columns, such as `status` and
    `locked_out`, follow the rules for Marxan's table of units. `require`, `forbid`, `connected` and `budget` are
    the command line's.
    """

    def __init__(
        self,
        units: Any,
        features: Any,
        *,
        targets: Any = None,
        shares: Any = None,
        costs: Any = None,
        blm: float = 0,
        **options: Any,
    ) -> None:
        if not is_frame(units) or not hasattr(units, "to_crs") or units.index.has_duplicates or units.empty:
            raise InputError("units is a GeoDataFrame of polygons, each with its own label")
        if (targets is None) == (shares is None):
            raise InputError("give either targets or shares")
        doubts = Doubts(options)
        if not is_frame(features):
            headings = [features] if isinstance(features, str) else list(features)
            if missing := [heading for heading in headings if heading not in units.columns]:
                raise InputError(f"the data frame has no column {missing[0]!r}")
            features = units[headings]
        self._choice_keys, self._element_keys = units.index.tolist(), features.columns.tolist()
        self._choice_frame = _frames.kept(units)
        choices = Positions(self._choice_keys, "units", doubts)
        kinds = Positions(self._element_keys, "features", doubts)

        own = columns_of(without_coordinates(units).drop(columns=features.columns, errors="ignore"))
        own = {heading: column for heading, column in own.items() if letters(heading).removesuffix("id") != ""}
        if costs is not None:
            prices = choices.complete_numbers("costs", _column(units, costs, own)).tolist()
            own = _with_columns(own, {"cost": prices}, options)
        heading, wanted = ("target", targets) if shares is None else ("prop", shares)
        goals = kinds.complete_numbers("targets" if shares is None else "shares", wanted).tolist()
        amounts = np.array([choices.complete_numbers(str(name), column) for name, column in features.items()])
        feature, unit = np.nonzero(amounts)
        tables = {
            "sets": table({"id": range(1, len(units) + 1), **own, **_centres(units.geometry)}),
            "elements": table({"id": range(1, len(goals) + 1), heading: goals}),
            "boundaries": table(dict(zip(("id1", "id2", "boundary"), boundaries(units.geometry), strict=True))),
        }
        held = {"species": (feature + 1).tolist(), "pu": (unit + 1).tolist(), "amount": amounts[feature, unit].tolist()}
        _fix(options, choices)
        options |= {"format": "marxan", "blm": blm}
        self._adopt(_read_text("features", table(held), options, tables, doubts, {"sets": self._choice_keys}))
