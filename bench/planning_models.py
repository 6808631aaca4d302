"""The textbook models of siting and reserves, for the peers. They share no code with ateam."""

from pathlib import Path
from typing import Any, TypeAlias

# The types of numpy, scipy and highspy, which live in the peers' environment.
Array: TypeAlias = Any
Model: TypeAlias = Any


def distances(file: str) -> Array:
    """All pairs: along the roads of a network, or between points and rounded down."""
    import numpy
    import pandas
    from scipy.sparse import coo_array, csgraph
    from scipy.spatial import distance_matrix

    table = pandas.read_csv(file)
    if "x" in table:
        return numpy.floor(distance_matrix(table[["x", "y"]], table[["x", "y"]]))
    ends, names = pandas.factorize(pandas.concat([table["from"], table["to"]]))
    roads = coo_array((table["distance"], ends.reshape(2, -1)), shape=(len(names), len(names)))
    return csgraph.shortest_path(roads.tocsr(), directed=False)


def program(
    costs: Array, bounds: tuple[Array, Array], integers: int, matrix: Array, limits: tuple[Array, Array]
) -> Model:
    """A model of highspy's, whose first variables are the integers."""
    import highspy

    model, columns = highspy.HighsLp(), matrix.tocsc()
    model.num_row_, model.num_col_ = columns.shape
    model.col_cost_ = costs
    model.col_lower_, model.col_upper_ = bounds
    model.row_lower_, model.row_upper_ = limits
    model.a_matrix_.start_, model.a_matrix_.index_ = columns.indptr, columns.indices
    model.a_matrix_.value_ = columns.data
    kinds = highspy.HighsVarType
    model.integrality_ = [kinds.kInteger] * integers + [kinds.kContinuous] * (len(costs) - integers)
    return model


def median(lengths: Array, sites: int) -> Model:
    """ReVelle and Swain's model: a variable for each site, and one for each trip."""
    import numpy
    from scipy.sparse import block_array, eye_array, kron

    count = len(lengths)
    each, all_of = eye_array(count), numpy.ones((1, count))
    matrix = block_array([[all_of, None], [None, kron(each, all_of)], [-kron(all_of.T, each), eye_array(count**2)]])
    upper = numpy.r_[sites, numpy.ones(count), numpy.zeros(count**2)]
    lower = numpy.r_[upper[: count + 1], numpy.full(count**2, -numpy.inf)]
    costs = numpy.r_[numpy.zeros(count), lengths.ravel()]
    return program(costs, (numpy.zeros(len(costs)), numpy.ones(len(costs))), count, matrix, (lower, upper))


def reserve(project: str, blm: float) -> Model:
    """A variable for each unit, and one for each two neighbours that are both chosen (Beyer and others)."""
    import numpy
    import pandas
    from scipy.sparse import block_array, coo_array, eye_array

    settings = dict(words for line in Path(project).read_text().splitlines() if len(words := line.split()) == 2)
    units, features, held, edges = (
        pandas.read_csv(Path(project).parent / settings["INPUTDIR"] / settings[key], sep=None, engine="python")
        for key in ("PUNAME", "SPECNAME", "PUVSPRNAME", "BOUNDNAME")
    )
    unit, feature = pandas.Index(units["id"]).get_indexer, pandas.Index(features["id"]).get_indexer
    shape = (len(features), len(units))
    amounts = coo_array((held["amount"], (feature(held["species"]), unit(held["pu"]))), shape=shape)
    targets = features["prop"] * amounts.sum(axis=1) if "prop" in features else features["target"]
    first, second, prices = unit(edges["id1"]), unit(edges["id2"]), blm * edges["boundary"].to_numpy()
    inner = first != second
    count, size = int(inner.sum()), len(units)
    own = units["cost"] + numpy.bincount(first, prices, size) + numpy.bincount(second[inner], prices[inner], size)
    ends = [coo_array((numpy.ones(count), (range(count), end[inner])), shape=(count, size)) for end in (first, second)]
    matrix = block_array([[amounts, None], *([end, -eye_array(count)] for end in ends)])
    bounds = numpy.r_[units["status"] == 2, numpy.zeros(count)], numpy.r_[units["status"] != 3, numpy.ones(count)]
    lower = numpy.r_[targets, numpy.zeros(2 * count)]
    return program(numpy.r_[own, -2 * prices[inner]], bounds, size, matrix, (lower, numpy.full(len(lower), numpy.inf)))
