"""Places on the earth, in degrees and in other systems, by pyproj."""

import json

import pyproj

from .case import Case, by_columns, median, reading, written

# A town, and the codes of some systems that hold there: in degrees, on true maps, and on maps that stretch.
REGIONS = [
    ((-1.5, 53.8), [4326, 4258, 27700, 32630, 3857]),
    ((-47.9, -15.8), [4674, 31983]),
    ((24.9, 60.2), [3067, 3857, 3395, 4087]),
]
# Our sphere and a true map differ by less than this.
TOLERANCE = 0.011


def town(rng):
    """Some longitudes and latitudes, their populations, the best p-median in metres, and a system for them."""
    (east, north), codes = rng.choice(REGIONS)
    points = [(east + rng.uniform(0, 0.05), north + rng.uniform(0, 0.05)) for _ in range(7)]
    people = [rng.randint(20, 4000) for _ in points]
    distances = [[pyproj.Geod(ellps="WGS84").inv(*site, *place)[2] for place in points] for site in points]
    return points, people, median(distances, people, 2), rng.choice(codes)


def in_system(points, code):
    return list(pyproj.Transformer.from_crs(4326, code, always_xy=True).itransform(points))


def places(rng, folder):
    points, people, optimum, code = town(rng)
    form = rng.choice(["degrees", "x and y", "WKT", "EWKT", "GeoJSON", "stale x and y"])
    columns = {rng.choice(["name", "Ort"]): [f"p{number}" for number in range(len(points))], "population": people}
    columns |= rng.choice(
        [{}, {"address": [f"{own} Mill Lane" for own in people]}, {"postcode": [4000 + own for own in people]}]
    )
    if form in ("degrees", "x and y", "stale x and y"):
        columns |= zip(["lon", "lat"] if form == "degrees" else "xy", zip(*points, strict=True), strict=True)
        if form == "degrees" and rng.random() < 0.5:
            columns["population"] = [f"{own:,}" for own in people]
    if form in ("WKT", "EWKT", "stale x and y"):
        system, own = ("", points) if form == "WKT" else (f"SRID={code};", in_system(points, code))
        columns["geom"] = [f"{system}POINT({x!r} {y!r})" for x, y in own]
    source = written(rng, by_columns(columns), folder / "places")
    if form == "GeoJSON":
        header, *rows = by_columns(columns)
        features = [
            {
                "type": "Feature",
                "properties": dict(zip(header, row, strict=True)),
                "geometry": {"type": "Point", "coordinates": point},
            }
            for row, point in zip(rows, in_system(points, code), strict=True)
        ]
        crs = {"type": "name", "properties": {"name": f"urn:ogc:def:crs:EPSG::{code}"}}
        (source := folder / "places.geojson").write_text(
            json.dumps({"type": "FeatureCollection", "crs": crs, "features": features})
        )
    about = {"form": form, "code": code, "header": list(columns)}
    return Case(reading(source), {"problem": "p-median", "max_sets": 2}, optimum, about, tolerance=TOLERANCE)
