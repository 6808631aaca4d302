"""Python's constructors, with the types that data frames and graphs really hold."""

import math
from decimal import Decimal
from functools import partial

import geopandas
import networkx as nx
import numpy as np
import pandas as pd
import scipy.sparse
import shapely

import ateam

from . import graphs, marxan, tables
from .case import Case, cheapest_cover, within
from .places import TOLERANCE, in_system, town

TYPES = [int, float, str, Decimal, np.float32]


def cover(rng, folder):
    members, elements = tables.question(rng)
    costs, keys = [rng.randint(20, 99) for _ in members], [f"s{own}" for own in range(len(members))]
    matrix = np.array([[int(element in own) for own in members] for element in range(elements)])
    by_key = pd.Series(list(map(rng.choice(TYPES), costs)), keys)
    forms = {
        "mapping": (dict(zip(keys, members, strict=True)), by_key.sample(frac=1, random_state=1)),
        "marks": (pd.DataFrame(matrix, columns=keys).to_dict(), by_key.to_dict()),
        "lists": (members, costs),
        "array": (matrix, by_key),
        "sparse": (scipy.sparse.csr_array(matrix), np.array(costs)),
        "sorted series": (matrix, pd.Series(costs).sort_values()),
    }
    form = rng.choice(list(forms))
    return Case(partial(ateam.Cover, *forms[form]), {}, cheapest_cover(members, costs, elements), {"form": form})


def _priced_places(rng):
    points = [(rng.randint(0, 30), rng.randint(0, 30)) for _ in range(7)]
    costs, required, kind = [rng.randint(20, 99) for _ in points], rng.randrange(7), rng.choice(TYPES)
    marks = rng.choice([("no", "yes"), (False, True), (0, 1), ("", "x")])
    columns = {"cost": list(map(kind, costs)), "required": [marks[own == required] for own in range(7)]}
    frame = pd.DataFrame(points, columns=["x", "y"], index=list("abcdefg")).assign(name="depot", **columns)
    members = within([[math.dist(a, b) for b in points] for a in points], 12.5)
    optimum = costs[required] + cheapest_cover(members, [cost * (own != required) for own, cost in enumerate(costs)], 7)
    return Case(partial(ateam.Places, frame), {"radius": 12.5}, optimum, {"type": kind, "marks": marks})


def places(rng, folder):
    if rng.random() < 0.3:
        return _priced_places(rng)
    points, people, optimum, code = town(rng)
    kind, options = rng.choice(TYPES), {"problem": "p-median", "max_sets": 2}
    plain = pd.DataFrame({"id": range(50, 57), "name": "school", "population": list(map(kind, people))})
    shapes = geopandas.GeoDataFrame(plain, geometry=shapely.points(in_system(points, code)), crs=code)
    east, north = np.transpose(points)
    forms = {
        "frame": plain.assign(lon=east, lat=north),
        "geometry": shapes,
        "stale x and y": shapes.assign(x=range(7), y=0),
        "polygons": shapes.set_geometry(shapely.buffer(shapes.geometry.to_numpy(), 1e-3), crs=code),
        "array": np.array(points),
    }
    form = rng.choice(list(forms))
    options |= {"weights": people} if form == "array" else {}
    return Case(partial(ateam.Places, forms[form]), options, optimum, {"form": form, "type": kind}, tolerance=TOLERANCE)


def graph(rng, folder):
    attribute = rng.choice(["weight", "length", "cost"])
    own = graphs.connected(rng, rng.choice([*graphs.NAMES, [(0, number) for number in range(7)]]), attribute)
    options, optimum = graphs.question(rng, own, attribute)
    if options["problem"] == "dominating-set" and rng.random() < 0.5:
        near = within(nx.to_numpy_array(own, weight=attribute, nonedge=99.0) * (1 - np.eye(7)), 20.05)
        options["radius"], optimum = 20.05, cheapest_cover(near, [1] * 7, 7)
    doubled = nx.MultiGraph(own)
    doubled.add_edge(*next(iter(own.edges)), **{attribute: 99})
    matrix = nx.to_numpy_array(own, weight=attribute)
    forms = {
        "graph": own,
        "directed": own.to_directed(),
        "multigraph": doubled,
        "array": matrix,
        "array with inf": np.where(matrix + np.eye(7) > 0, matrix, math.inf),
        "sparse": scipy.sparse.csr_array(matrix),
        "triangle": scipy.sparse.triu(scipy.sparse.coo_array(matrix)),
        "frame": pd.DataFrame(matrix, list("abcdefg"), list("abcdefg")),
    }
    form = rng.choice(list(forms))
    options |= {"vertices": np.arange(14).reshape(7, 2)} if rng.random() < 0.3 else {}
    return Case(partial(ateam.Graph, forms[form]), options, optimum, {"form": form, "attribute": attribute})


def reserve(rng, folder):
    land, kind = marxan.Landscape.random(rng), rng.choice(TYPES)
    cells = [shapely.box(x, y, x + 1, y + 1) for y in range(marxan.WIDTH) for x in range(marxan.WIDTH)]
    locks = {
        "status": {"status": land.statuses},
        "words": {"status": [{0: "available", 2: "locked in", 3: "locked out"}[own] for own in land.statuses]},
        "flags": {"locked_in": [own == 2 for own in land.statuses], "locked_out": [own == 3 for own in land.statuses]},
    }
    form, heading = rng.choice(list(locks)), rng.choice(["cost", "Cost", "price"])
    columns = {
        "id": range(70, 79),
        heading: list(map(kind, land.costs)),
        "area": 2.5,
        "oak": land.amounts[0],
        "elm": land.amounts[1],
    }
    units = geopandas.GeoDataFrame(columns | locks[form], geometry=cells)
    door = partial(ateam.Reserve, units, ["oak", "elm"], targets=land.targets, blm=land.blm)
    return Case(door, {}, land.optimum(), {"form": form, "heading": heading, "type": kind})
