"""Roads with one-way streets, as OSMnx, pgRouting, GMNS, TNTP and GIS programs write them."""

import itertools
import json
from functools import partial

import geopandas
import networkx as nx
import pandas as pd
import pyproj
import shapely

import ateam

from .case import Case, by_columns, median, reading, written
from .places import TOLERANCE


def _town(rng):
    """Junctions with coordinates, and streets: their ends, their lengths, and whether they are one-way.

    A ring joins all the junctions, so that each can be reached from each.
    """
    names = rng.sample(range(10**6, 10**9), 7)
    spots = {name: (round(-1.3 + rng.uniform(0, 0.02), 7), round(52.1 + rng.uniform(0, 0.02), 7)) for name in names}
    ring = list(zip(names, names[1:] + names[:1], strict=True))
    chords = [ends for ends in itertools.combinations(names, 2) if ends not in ring and ends[::-1] not in ring]

    def street(a, b):
        return a, b, round(pyproj.Geod(ellps="WGS84").inv(*spots[a], *spots[b])[2], 1), rng.random() < 0.4

    return spots, [street(*ends) for ends in ring + rng.sample(chords, 3)]


def _layouts(rng, folder, spots, streets, graph):
    """For each writer, a function that gives the way in and any further options."""
    arcs = [(a, b, own["length"], own["oneway"]) for a, b, own in graph.edges(data=True)]
    nodes = [["node_id", "x_coord", "y_coord"], *([name, *spot] for name, spot in spots.items())]

    def line(a, b):
        return shapely.LineString([spots[a], spots[b]])

    def table(header, rows, **options):
        return reading(written(rng, [header.split(), *rows], folder / "roads")), options

    def text(content):
        (folder / "roads.txt").write_text(content)
        return reading(folder / "roads.txt"), {}

    def lines():
        shapes = [
            (shapely.geometry.mapping(line(a, b)), "yes" if is_one_way else "no") for a, b, _, is_one_way in streets
        ]
        features = [{"type": "Feature", "geometry": shape, "properties": {"oneway": word}} for shape, word in shapes]
        door, _ = text(json.dumps({"type": "FeatureCollection", "features": features}))
        return door, {"network": True}

    def frame():
        index = pd.MultiIndex.from_tuples([(a, b, 0) for a, b, *_ in arcs], names=["u", "v", "key"])
        columns = {"osmid": range(len(arcs)), "oneway": [arc[3] for arc in arcs], "length": [arc[2] for arc in arcs]}
        edges = geopandas.GeoDataFrame(columns, index, geometry=[line(a, b) for a, b, *_ in arcs], crs=4326)
        return reading(edges.to_crs(rng.choice([4326, 27700]))), {}

    osmnx = [
        [a, b, 0, 77 + own, "residential", is_one_way, False, length, line(a, b).wkt]
        for own, (a, b, length, is_one_way) in enumerate(arcs)
    ]
    routed = [
        [own, a, b, length, -1 if is_one_way else length] for own, (a, b, length, is_one_way) in enumerate(streets)
    ]
    routed = [row if rng.random() < 0.5 else [row[0], row[2], row[1], row[4], row[3]] for row in routed]
    gmns = [[own, a, b, is_one_way, length, 1800, 2] for own, (a, b, length, is_one_way) in enumerate(streets)]
    tntp = "".join(f"\t{a}\t{b}\t9000\t{length}\t{length / 800}\t0.15\t4\t0\t0\t1\t;\n" for a, b, length, _ in arcs)
    return {
        "OSMnx": lambda: table("u v key osmid highway oneway reversed length geometry", osmnx),
        "OSMnx GraphML": lambda: text("\n".join(nx.generate_graphml(graph))),
        "OSMnx graph": lambda: (partial(ateam.Graph, graph), {}),
        "OSMnx frame": frame,
        "pgRouting": lambda: table(
            "id source target cost reverse_cost", routed, vertices=written(rng, nodes, folder / "nodes")
        ),
        "GMNS": lambda: table(
            "link_id from_node_id to_node_id directed length capacity lanes",
            gmns,
            vertices=written(rng, nodes, folder / "nodes"),
        ),
        "lines": lines,
        "TNTP": lambda: text(
            f"<NUMBER OF NODES> 7\n<NUMBER OF LINKS> {len(arcs)}\n<END OF METADATA>\n\n~ links\n{tntp}"
        ),
    }


def roads(rng, folder):
    spots, streets = _town(rng)
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from((name, {"x": x, "y": y, "street_count": 3}) for name, (x, y) in spots.items())
    for own, (a, b, length, is_one_way) in enumerate(streets):
        graph.add_edges_from([(a, b), (b, a)][: 2 - is_one_way], osmid=own, oneway=is_one_way, length=length)
    layouts = _layouts(rng, folder, spots, streets, graph)
    form = rng.choice(list(layouts))
    door, options = layouts[form]()
    tolerance = TOLERANCE if form == "lines" else 1e-9
    if rng.random() < 0.3:
        options.pop("network", None)
        optimum = nx.minimum_spanning_tree(graph.to_undirected(), "length").size("length")
        return Case(
            door, {"problem": "dc-mst", "max_degree": 7, **options}, optimum, {"form": form}, tolerance=tolerance
        )

    travel = rng.choice(["to-sites", "from-sites"])
    distances = nx.floyd_warshall_numpy(graph, weight="length")
    distances, weights = distances.T if travel == "to-sites" else distances, [1] * len(spots)
    options |= {"travel": travel} if rng.random() < 0.7 else {}
    if form != "TNTP" and rng.random() < 0.5:
        homes, weights = [rng.randrange(len(spots)) for _ in range(9)], [rng.randint(10, 500) for _ in range(9)]
        east, north = zip(*(list(spots.values())[home] for home in homes), strict=True)
        columns = {"name": range(1, 10), "lon": [x + 1e-6 for x in east], "lat": north, "population": weights}
        options["elements"], distances = written(rng, by_columns(columns), folder / "homes"), distances[:, homes]
    options |= {"problem": "p-median", "max_sets": 2}
    return Case(door, options, median(distances, weights, 2), {"form": form}, tolerance=tolerance)
