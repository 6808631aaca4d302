"""Problems, from containers, coordinates, tables and files.

Each takes the command line's options as keywords, with `_` for `-`: `problem`, `max_sets`, `min_degree`.
`time` limits the seconds that reading may take, and `strict=True` makes any warning an error.
"""

import os
import warnings
from collections.abc import Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np

from . import _frames, _native, _tables
from ._doubts import Doubts
from ._keys import Keys, Positions, is_frame, is_keyed, letters
from ._lines import lines as compressed_lines
from ._points import coordinates, with_orders
from ._rules import rule_tables
from ._shapes import with_coordinates
from ._tables import Columns, table
from .errors import AteamWarning, InputError, in_keywords

# The tree problems' side files: each option's heading of values, and what a key of it is.
_TREE_TABLES = {
    "centrals": ("vertex", "min_degree"),
    "degrees": ("vertex", "max_degree"),
    "prizes": ("vertex", "prize"),
}


# What the first release took containers to mean.
_FIRST_READINGS = ["order", "marks", "undirected", "unit-costs", "all-edges", "latitude-first", "metres", "centres"]


def is_tree(problem: str) -> bool:
    return problem.endswith("mst") or problem == "steiner"


def __getattr__(name: str) -> Any:
    """Earlier pickles look for `Graph` here."""
    if name != "Graph":
        raise AttributeError(name)
    from .graphs import Graph

    return Graph


def _rebuild(kind: type["Problem"], arguments: tuple[Any, ...], keywords: dict[str, Any]) -> "Problem":
    """Opens what the first release pickled."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", AteamWarning)
        return kind(*arguments, **{"assume": _FIRST_READINGS, **keywords})


class Problem:
    """An instance that is ready to solve."""

    _instance: _native.Instance
    # The user's keys by position, where answers come as positions; or by name, where they come as names.
    _choice_keys: Keys | None = None
    _element_keys: Keys | None = None
    _named_keys: dict[str, Hashable] | None = None
    # Whether the solver calls the choices by their keys, and not by their positions.
    _has_keys_as_names = False
    # The user's frames with a row for each set, and for each element.
    _choice_frame: Any = None
    _element_frame: Any = None
    # Whether the default team can work on it.
    _has_moves = True
    # Whether it is a custom problem that takes duals.
    _checks_duals = False

    def __repr__(self) -> str:
        return f"<ateam.{type(self).__name__}: {self._instance.describe().removeprefix('read ')}>"

    @property
    def name(self) -> str:
        """The problem's name, such as `max-cover`."""
        return self._instance.problem()

    @property
    def assumptions(self) -> list[str]:
        """What `assume=` has settled about the data."""
        return list(map(in_keywords, self._instance.assumptions()))

    def _labelled(self) -> _native.Instance:
        """The instance, with reports that speak in the user's keys."""
        choices = None if self._has_keys_as_names else self._choice_keys
        return self._instance.with_aliases(list(map(str, choices or [])), list(map(str, self._element_keys or [])))

    def _adopt(self, instance: _native.Instance) -> None:
        self._instance = instance
        for warning in instance.warnings():
            warnings.warn(in_keywords(warning), AteamWarning, stacklevel=3)


def _demand_columns(elements: Positions, weights: Any, times: Any, penalties: Any, loads: Any) -> Columns:
    columns: Columns = {}
    if weights is not None:
        columns["weight"] = elements.complete_numbers("weights", weights).tolist()
    if times is not None:
        columns["times"] = elements.numbers("times", times, default=1).tolist()
    if penalties is not None:
        columns["penalty"] = elements.numbers("penalties", penalties).tolist()
    if loads is not None:
        columns["load"] = elements.complete_numbers("loads", loads).tolist()
    return columns


def _supply_columns(choices: Positions, capacities: Any, group_of: Any) -> Columns:
    columns: Columns = {}
    if capacities is not None:
        columns["capacity"] = choices.numbers("capacities", capacities).tolist()
    if group_of is not None:
        groups = dict(choices.pairs("group_of", group_of))
        columns["group"] = [groups.get(position) for position in range(1, len(choices.keys) + 1)]
    return columns


def _fix(options: dict[str, Any], choices: Positions) -> None:
    """Turns the keys or the masks under `require` and `forbid` into positions."""
    for option in ("require", "forbid"):
        if options.get(option) is not None:
            options[option] = choices.chosen(option, options[option])


@contextmanager
def _advising(options: dict[str, Any], rows: Mapping[str, Keys] | None = None) -> Iterator[None]:
    """Puts a refusal in the caller's terms. `rows` has the keys of the tables that were made of its containers."""
    try:
        yield
    except InputError as refusal:
        refusal.keep(options)
        if (keys := (rows or {}).get(refusal.file or "")) is not None and refusal.line:
            # Below the header, a row is known by its position.
            position, refusal.line = refusal.line - 1, None
            if 0 < position <= len(keys):
                key = repr(keys[position - 1])
                if f"`{position}`" in refusal.reason:
                    refusal.reason = refusal.reason.replace(f"`{position}`", key, 1)
                else:
                    refusal.file = f"{refusal.file}: {key}"
        raise


def _read_text(
    name: str,
    text: str,
    options: dict[str, Any],
    tables: dict[str, str],
    doubts: Doubts,
    rows: Mapping[str, Keys] | None = None,
) -> _native.Instance:
    seconds = options.pop("time", None)
    with _advising(options, rows):
        return _native.Instance.from_text(name, text, _tables.options(options, tables, doubts), seconds)


class Cover(Problem):
    """The cheapest sets that cover every element; with `budget` or `max_sets`, the most weight covered.

    `sets` is a mapping from a key to its elements, a list of such lists, or a numpy or scipy.sparse
    matrix whose rows are elements and whose columns are sets. `elements` lists all elements, if some
    may be in no set. `costs` is by set, and `weights`, `times` and `penalties` are by element: each a
    mapping, a sequence or one number. With `problem="hitting-set"` the costs are by element.
    `require` and `forbid` take keys, or a mask. A series goes by its labels, but beside a matrix or a
    list, which have none, by its order. If its labels are the positions in another order, say which you mean.

    `capacities` and `group_of` are by set, and `loads` by element. `per_group` is a number or a pair
    (min, max), `groups` maps a group to such a pair, and `conflicts` lists pairs of sets.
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
        capacities: Any = None,
        loads: Any = None,
        group_of: Any = None,
        require: Iterable[Hashable] = (),
        forbid: Iterable[Hashable] = (),
        **options: Any,
    ) -> None:
        doubts = Doubts(options)
        if elements is None and is_keyed(weights) and is_keyed(sets) and not hasattr(sets, "tocsc"):
            # An element that has a weight exists, though no set may hold it.
            held = compressed_lines(sets, None, Doubts(options)).element_keys
            elements = [*held, *weights.keys()]
        lines = compressed_lines(sets, elements, doubts)
        options.pop("time", None)
        options.setdefault("problem", self._kind)
        if options["problem"] == "hitting-set":
            lines.set_keys, lines.element_keys = lines.element_keys, lines.set_keys
            lines.by_element = not lines.by_element
            options["problem"] = "cover"
        if not len(lines.set_keys) or not len(lines.element_keys):
            raise InputError("there are no sets, or no elements")
        self._choice_keys, self._element_keys = lines.set_keys, lines.element_keys
        choices = Positions(lines.set_keys, "sets", doubts)
        targets = Positions(lines.element_keys, "elements", doubts)

        demands = _demand_columns(targets, weights, times, penalties, loads)
        count = len(lines.element_keys)
        tables = {"elements": table({"element": range(1, count + 1), **demands})} if demands else {}
        if supplies := _supply_columns(choices, capacities, group_of):
            tables["sets"] = table({"set": range(1, len(lines.set_keys) + 1), **supplies})
        tables |= rule_tables(options, choices)
        options |= {"require": require, "forbid": forbid}
        _fix(options, choices)
        all_costs = choices.complete_numbers("costs", 1 if costs is None else costs)
        native_options = _tables.options(options, tables, doubts)
        with _advising(options, {"sets": lines.set_keys, "elements": lines.element_keys}):
            matrix = (count, all_costs, lines.by_element, lines.starts, lines.entries)
            self._adopt(_native.Instance.from_matrix(*matrix, native_options))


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
        is_values = value is not None and not isinstance(value, str | os.PathLike) and not is_frame(value)
        return options.pop(option) if is_values else None

    tables = {}
    for option, (key_heading, heading) in _TREE_TABLES.items():
        if (given := take(option)) is not None:
            values = vertices.numbers(option, given)
            known = np.flatnonzero(~np.isnan(values))
            tables[option] = table({key_heading: (known + 1).tolist(), heading: values[known].tolist()})
    if (given := take("clusters")) is not None:
        labels = dict(vertices.pairs("clusters", given))
        clusters = Positions(list(dict.fromkeys(labels.values())), "clusters", vertices.doubts)
        tables["clusters"] = table({"vertex": labels, "cluster": map(clusters, labels.values())})
        if (given := take("quotas")) is not None:
            quotas = clusters.complete_numbers("quotas", given)
            tables["quotas"] = table({"cluster": range(1, len(quotas) + 1), "quota": quotas.tolist()})
    return tables


def _with_columns(own: Columns, given: Columns, options: dict[str, Any]) -> Columns:
    """A table's own columns, with those that were given as arguments in place of any for the same part."""
    rivals = {"weight": ("weight", "population", "pop", "demand"), "cost": ("cost", "costs", "price")}
    replaced = {rival for heading in given for rival in rivals.get(heading, (heading,))}
    kept = {heading: column for heading, column in own.items() if letters(heading) not in replaced}
    options.update({f"{heading}_column": heading for heading in given if heading != "cost"})
    return kept | given


class Places(Problem):
    """A cover within a `radius`, a siting `problem` such as `p-median`, or a tree problem, on coordinates.

    `points` and `sites` are arrays of pairs, mappings from a key to a pair, data frames or GeoDataFrames.
    Pairs are x and y, unless `geographic` is `"latlon"` or `"lonlat"`, which gives their order. A frame's
    keys are its labels, and its columns follow the rules for a file. The sites are the points
    unless given. An argument with a value for each site or point may also name a frame's column. Other
    arguments are as in `Cover` and `Graph`.
    """

    def __init__(
        self,
        points: Any,
        *,
        geographic: bool | str = False,
        sites: Any = None,
        costs: Any = None,
        weights: Any = None,
        times: Any = None,
        penalties: Any = None,
        capacities: Any = None,
        loads: Any = None,
        group_of: Any = None,
        **options: Any,
    ) -> None:
        doubts = Doubts(options)
        self._element_keys, columns = coordinates("points", points, geographic, doubts, options)
        targets = Positions(self._element_keys, "points", doubts)
        given = (_column(points, value, columns) for value in (weights, times, penalties, loads))
        columns = _with_columns(columns, _demand_columns(targets, *given), options)
        if isinstance(weights, str) and weights.isidentifier() and weights != "none":
            # Reports then call the weights as the user does.
            columns[weights], options["weight_column"] = columns.pop("weight"), weights
        tables = _tree_tables(options, targets)

        self._choice_keys, site_columns = (
            (self._element_keys, columns) if sites is None else coordinates("sites", sites, geographic, doubts, options)
        )
        choices = Positions(self._choice_keys, "sites", doubts)
        of_sites = points if sites is None else sites
        self._choice_frame, self._element_frame = _frames.kept(of_sites), _frames.kept(points)
        supplies = _supply_columns(choices, *(_column(of_sites, each, site_columns) for each in (capacities, group_of)))
        if costs is not None:
            supplies["cost"] = choices.complete_numbers("costs", _column(of_sites, costs, site_columns)).tolist()
        site_columns = _with_columns(site_columns, supplies, options)
        tables |= rule_tables(options, choices)
        if sites is not None:
            tables["sets"] = table(site_columns)
        _fix(options, choices)
        text = table(site_columns if sites is None else columns)
        try:
            rows = {"points": self._element_keys, "sets": self._choice_keys}
            self._adopt(_read_text("points", text, {"name_column": "none", **options}, tables, doubts, rows))
        except InputError as refusal:
            raise refusal if is_frame(points) or hasattr(points, "to_crs") else with_orders(refusal) from None


def _column(frame: Any, given: Any, columns: Columns) -> Any:
    """An argument that names a frame's column, or is one, takes that column's place."""
    heading = given if isinstance(given, str) else getattr(given, "name", None)
    if not is_frame(frame) or heading is None:
        return given
    if isinstance(given, str) and heading not in frame.columns:
        raise InputError(f"the data frame has no column {heading!r}")
    columns.pop(str(heading), None)
    return frame[heading] if isinstance(given, str) else given


class _Table(Problem):
    def __init__(
        self, source: Any, sheet: str | int | None, options: dict[str, Any], texts: dict[str, str] | None = None
    ) -> None:
        doubts = Doubts(options)
        options = dict(options)
        self._element_frame = _frames.kept(source) if hasattr(source, "to_crs") else None
        sites = options.get("sets", source)
        self._choice_frame = _frames.kept(sites) if hasattr(source, "to_crs") and hasattr(sites, "to_crs") else None
        source = with_coordinates(source, doubts, options)
        frames = [value for value in [*options.values(), source] if is_frame(value)]
        self._named_keys = {text: key for frame in frames for text, key in _tables.cell_keys(frame).items()}
        if is_frame(source):
            problem = "duties" if options.keys() & {"rules", "transfers"} else str(options.get("problem"))
            if not (is_tree(problem) or problem == "duties" or "terminals" in options or options.get("no_header")):
                options["header"] = True
            self._instance = _read_text("data frame", _tables.frame_text(source), options, texts or {}, doubts)
        else:
            seconds = options.pop("time", None)
            native_options = _tables.options(options, texts or {}, doubts)
            sheet = None if sheet is None else str(sheet)
            with _advising(options):
                self._instance = _native.Instance.from_file(source, sheet, native_options, seconds)


def read(source: Any, *, sheet: str | int | None = None, **options: Any) -> Problem:
    """Reads any file that the command takes, or a data frame or GeoDataFrame by the rules for a CSV file.

    An option that names a file takes a data frame too. Where the input has no names, answers hold
    indices from 0.
    """
    problem = _Table(source, sheet, options)
    problem._adopt(problem._instance)
    return problem
