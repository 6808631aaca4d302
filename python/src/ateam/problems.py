"""Problems, from containers, graphs, coordinates, tables and files.

Each takes the command line's options as keywords, with `_` for `-`: `problem`, `max_sets`, `min_degree`.
"""

import os
import warnings
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from . import _inputs, _native
from ._inputs import Keys, Positions, complete_numbers, numbers, table
from .errors import AteamWarning, InputError

# The tree problems' side files: each option's heading of values, and what a key of it is.
_TREE_TABLES = {
    "centrals": ("vertex", "min_degree"),
    "degrees": ("vertex", "max_degree"),
    "prizes": ("vertex", "prize"),
}


def _rebuild(kind: type["Problem"], arguments: tuple[Any, ...], keywords: dict[str, Any]) -> "Problem":
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AteamWarning)
        return kind(*arguments, **keywords)


class Problem:
    """An instance that is ready to solve."""

    _instance: _native.Instance
    _made_from: tuple[tuple[Any, ...], dict[str, Any]]
    # The user's keys by position, where answers come as positions; or by name, where they come as names.
    _choice_keys: Keys | None = None
    _element_keys: Keys | None = None
    _named_keys: dict[str, Hashable] | None = None

    def __new__(cls, *arguments: Any, **keywords: Any) -> "Problem":
        problem = super().__new__(cls)
        problem._made_from = (arguments, keywords)
        return problem

    def __reduce__(self) -> tuple[object, ...]:
        return _rebuild, (type(self), *self._made_from)

    def __repr__(self) -> str:
        return f"<ateam.{type(self).__name__}: {self._instance.describe().removeprefix('read ')}>"

    @property
    def name(self) -> str:
        """The problem's name, such as `max-cover`."""
        return self._instance.problem()

    def _adopt(self, instance: _native.Instance) -> None:
        self._instance = instance
        for warning in instance.warnings():
            warnings.warn(warning, AteamWarning, stacklevel=3)


def _demand_columns(elements: Positions, weights: Any, times: Any, penalties: Any) -> dict[str, Iterable[object]]:
    columns: dict[str, Iterable[object]] = {}
    if weights is not None:
        columns["weight"] = complete_numbers("weights", weights, elements).tolist()
    if times is not None:
        columns["times"] = numbers("times", times, elements, default=1).tolist()
    if penalties is not None:
        columns["penalty"] = numbers("penalties", penalties, elements).tolist()
    return columns


def _positions(keys: Iterable[Hashable], positions: Positions) -> list[int]:
    return [positions(key) for key in ([keys] if isinstance(keys, str) else keys)]


class Cover(Problem):
    """The cheapest sets that cover every element; with `budget` or `max_sets`, the most weight covered.

    `sets` is a mapping from a key to its elements, a list of such lists, or a numpy or scipy.sparse
    matrix whose rows are elements and whose columns are sets. `elements` lists all elements, if some
    may be in no set. `costs` is by set, and `weights`, `times` and `penalties` are by element: each a
    mapping, a sequence or one number. With `problem="hitting-set"` the costs are by element.
    """

    _kind: str | None = None

    def __init__(
        self,
        sets: Any,
        costs: Any = None,
        *,
        elements: Iterable[Hashable] | None = None,
        weights: Any = None,
        times: Any = None,
        penalties: Any = None,
        require: Iterable[Hashable] = (),
        forbid: Iterable[Hashable] = (),
        **options: Any,
    ) -> None:
        if elements is None and _inputs.is_keyed(weights) and _inputs.is_keyed(sets):
            # An element that has a weight exists, though no set may hold it.
            held = _inputs.lines(sets, None).element_keys
            elements = [*held, *weights.keys()]
        lines = _inputs.lines(sets, elements)
        options.setdefault("problem", self._kind)
        if options["problem"] == "hitting-set":
            lines.set_keys, lines.element_keys = lines.element_keys, lines.set_keys
            lines.by_element = not lines.by_element
            options["problem"] = "cover"
        if not len(lines.set_keys) or not len(lines.element_keys):
            raise InputError("there are no sets, or no elements")
        self._choice_keys, self._element_keys = lines.set_keys, lines.element_keys
        choices, targets = Positions(lines.set_keys, "sets"), Positions(lines.element_keys, "elements")

        demands = _demand_columns(targets, weights, times, penalties)
        count = len(lines.element_keys)
        tables = {"elements": table({"element": range(1, count + 1), **demands})} if demands else {}
        options |= {"require": _positions(require, choices), "forbid": _positions(forbid, choices)}
        all_costs = complete_numbers("costs", 1 if costs is None else costs, choices)
        native_options = _inputs.options(options, tables)
        self._adopt(
            _native.Instance.from_matrix(
                count, all_costs, lines.by_element, lines.starts, lines.entries, native_options
            )
        )


class Partition(Cover):
    """The cheapest sets that cover every element exactly once. It takes what `Cover` takes."""

    _kind = "partition"


class Packing(Cover):
    """The most valuable sets that share no element. It takes what `Cover` takes, with values as `costs`."""

    _kind = "packing"


def _tree_tables(options: dict[str, Any], vertices: Positions) -> dict[str, str]:
    """Takes the options that give a value for each vertex or cluster out of `options`, as tables."""

    def take(option: str) -> Any:
        value = options.get(option)
        is_values = value is not None and not isinstance(value, str | os.PathLike) and not _inputs.is_frame(value)
        return options.pop(option) if is_values else None

    tables = {}
    for option, (key_heading, heading) in _TREE_TABLES.items():
        if (given := take(option)) is not None:
            values = numbers(option, given, vertices)
            known = np.flatnonzero(~np.isnan(values))
            tables[option] = table({key_heading: (known + 1).tolist(), heading: values[known].tolist()})
    if (given := take("clusters")) is not None:
        labels = (
            {vertices(key): label for key, label in given.items()}
            if _inputs.is_keyed(given)
            else dict(enumerate(given, 1))
        )
        clusters = Positions(list(dict.fromkeys(labels.values())), "clusters")
        tables["clusters"] = table({"vertex": labels, "cluster": map(clusters, labels.values())})
        if (given := take("quotas")) is not None:
            quotas = complete_numbers("quotas", given, clusters)
            tables["quotas"] = table({"cluster": range(1, len(quotas) + 1), "quota": quotas.tolist()})
    return tables


class Graph(Problem):
    """A tree problem, `dominating-set`, `vertex-cover` or `independent-set` on a networkx graph.

    `weight` names the attribute that holds the edges' costs in a tree, or else the vertices' weights.
    `centrals`, `degrees`, `prizes` and `clusters` map vertices, and `quotas` clusters, to their values.
    """

    def __init__(self, graph: Any, problem: str, *, weight: str | None = "weight", **options: Any) -> None:
        if graph.is_directed() or graph.is_multigraph():
            raise InputError("the graph must be simple and undirected: pass networkx.Graph(graph)")
        self._choice_keys = self._element_keys = list(graph)
        vertices = Positions(self._choice_keys, "vertices")
        edges = Positions(list(graph.edges), "edges")
        is_tree = problem.endswith("mst")
        holders, attributes = (edges, graph.edges) if is_tree else (vertices, graph.nodes)
        given = {key: attributes[key][weight] for key in holders.keys if weight in attributes[key]}
        if is_tree and weight is not None and not given:
            warnings.warn(f"no edge has a `{weight}`, so each is taken to cost 1", AteamWarning, stacklevel=2)
        values = complete_numbers(str(weight), given or 1, holders).tolist()

        text = [f"p edge {len(graph)} {len(edges.keys)}"]
        if not is_tree:
            text += [f"n {vertex} {value!r}" for vertex, value in enumerate(values, 1)]
            for option in {"require", "forbid"} & set(options):
                options[option] = _positions(options[option], vertices)
        costs = values if is_tree else [1] * len(edges.keys)
        text += [f"e {vertices(a)} {vertices(b)} {cost!r}" for (a, b), cost in zip(graph.edges, costs, strict=True)]
        if problem != "dominating-set":
            self._element_keys = None
        tables = _tree_tables(options, vertices)
        native_options = _inputs.options({**options, "problem": problem}, tables)
        self._adopt(_native.Instance.from_text("graph", "\n".join(text), native_options))


def _coordinates(name: str, points: Any, geographic: bool) -> tuple[Keys, dict[str, Iterable[object]]]:
    try:
        array = np.array(
            [point for _, point in points.items()]
            if _inputs.is_keyed(points) and not _inputs.is_frame(points)
            else points,
            dtype=np.float64,
        )
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: {error}") from None
    if _inputs.is_frame(points):
        raise InputError("a data frame is a table: use ateam.read(frame, radius=...)")
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(f"{name} has the shape {array.shape}, but each point needs two coordinates")
    keys = list(points.keys()) if _inputs.is_keyed(points) else range(len(array))
    if not np.isfinite(array).all():
        raise InputError(f"{name}: the point {keys[int(np.argmin(np.isfinite(array).all(axis=1)))]!r} is not finite")
    return keys, dict(zip(("lat", "lon") if geographic else ("x", "y"), array.T.tolist(), strict=True))


class Places(Problem):
    """Siting within a `radius`, or a tree problem, on coordinates.

    `points` and `sites` are arrays of pairs, or mappings from a key to a pair: x and y, or with
    `geographic` latitude and longitude, in that order. The sites are the points unless given.
    Other arguments are as in `Cover` and `Graph`.
    """

    def __init__(
        self,
        points: Any,
        *,
        geographic: bool = False,
        sites: Any = None,
        costs: Any = None,
        weights: Any = None,
        times: Any = None,
        penalties: Any = None,
        **options: Any,
    ) -> None:
        self._element_keys, columns = _coordinates("points", points, geographic)
        targets = Positions(self._element_keys, "points")
        columns |= _demand_columns(targets, weights, times, penalties)
        tables = _tree_tables(options, targets)

        self._choice_keys, site_columns = (
            (self._element_keys, columns) if sites is None else _coordinates("sites", sites, geographic)
        )
        choices = Positions(self._choice_keys, "sites")
        if costs is not None:
            site_columns["cost"] = complete_numbers("costs", costs, choices).tolist()
        if sites is not None:
            tables["sets"] = table(site_columns)
        for option in {"require", "forbid"} & set(options):
            options[option] = _positions(options[option], choices)
        self._adopt(_native.Instance.from_text("points", table(columns), _inputs.options(options, tables)))


def _cell_keys(frame: Any) -> dict[str, Hashable]:
    """The labels and cells of a table that are not text, by the text that stands for them."""
    keys: dict[str, Hashable] = {}
    columns = [frame.iloc[:, column] for column in range(frame.shape[1])]
    for values in [frame.index, frame.columns, *(column for column in columns if column.dtype.kind != "f")]:
        for value in values.tolist():
            members = value if isinstance(value, list | set) else [value]
            keys.update((str(member).strip(), member) for member in members if isinstance(member, Hashable))
    return keys


class _Table(Problem):
    def __init__(self, source: Any, sheet: str | int | None, options: dict[str, Any]) -> None:
        frames = [value for value in [*options.values(), source] if _inputs.is_frame(value)]
        self._named_keys = {text: key for frame in frames for text, key in _cell_keys(frame).items()}
        native_options = _inputs.options(options, {})
        if _inputs.is_frame(source):
            self._instance = _native.Instance.from_text("data frame", _inputs.frame_text(source), native_options)
        else:
            self._instance = _native.Instance.from_file(source, None if sheet is None else str(sheet), native_options)


def read(source: Any, *, sheet: str | int | None = None, **options: Any) -> Problem:
    """Reads any file that the command takes, or a pandas data frame by the rules for a CSV file.

    An option that names a file takes a data frame too. Where the input has no names, answers hold
    indices from 0.
    """
    problem = _Table(source, sheet, options)
    problem._adopt(problem._instance)
    return problem
