"""Turns Python's containers into what the solver takes: sparse lines, tables as text, and options."""

import csv
import io
import math
import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import InputError

Keys = Sequence[Hashable]


def is_frame(data: object) -> bool:
    return hasattr(data, "to_csv") and hasattr(data, "columns")


def is_keyed(data: object) -> bool:
    """Whether it is a mapping or a pandas series."""
    return isinstance(data, Mapping) or hasattr(data, "to_dict") and hasattr(data, "index")


class Positions:
    """Finds the position, from 1, of each of the user's keys. A range of keys takes no memory."""

    def __init__(self, keys: Keys, what: str) -> None:
        self.keys, self.what = keys, what
        self.found: dict[Hashable, int] = {}

    def __call__(self, key: Hashable) -> int:
        if not self.found:
            self.found = {known: position for position, known in enumerate(self.keys, 1)}
        if key not in self.found:
            raise InputError(f"{key!r} is not one of the {self.what}")
        return self.found[key]


def numbers(name: str, given: Any, positions: Positions, default: float | None = None) -> NDArray[np.float64]:
    """One number for each key, from a mapping, a sequence or one number. NaN stands for a key left out."""
    keys = positions.keys
    try:
        if is_keyed(given):
            places = np.array([positions(key) - 1 for key, _ in given.items()], dtype=np.intp)
            values = np.array([value for _, value in given.items()], dtype=np.float64)
        else:
            places, values = np.arange(len(keys)), np.asarray(given, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: {error}") from None
    if values.ndim > 0 and values.shape != places.shape:
        raise InputError(f"{name} has the shape {values.shape}, but there are {len(keys)} {positions.what}")
    values = np.broadcast_to(values, places.shape)
    if not np.isfinite(values).all():
        first = int(np.argmin(np.isfinite(values)))
        raise InputError(f"{name} of {keys[places[first]]!r} is {values[first]}")
    aligned = np.full(len(keys), math.nan if default is None else default)
    aligned[places] = values
    return aligned


def complete_numbers(name: str, given: Any, positions: Positions) -> NDArray[np.float64]:
    values = numbers(name, given, positions)
    if np.isnan(values).any():
        raise InputError(f"{name} has no value for {positions.keys[int(np.argmax(np.isnan(values)))]!r}")
    return values


def cell(value: object) -> object:
    """A number with an exponent, which no reader can take for one with a separator of thousands."""
    if not isinstance(value, float):
        return value
    return "" if math.isnan(value) else int(value) if value.is_integer() else f"{value:.16e}"


def table(columns: Mapping[str, Iterable[object]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(map(cell, row) for row in zip(*columns.values(), strict=True))
    return text.getvalue()


@dataclass
class Lines:
    """A matrix of zeros and ones, compressed."""

    set_keys: Keys
    element_keys: Keys
    by_element: bool
    starts: NDArray[np.uint32]
    entries: NDArray[np.uint32]


def _unsigned(indices: NDArray[Any]) -> NDArray[np.uint32]:
    if len(indices) and not 0 <= indices.min() <= indices.max() < 2**32:
        raise InputError("the matrix has an index that is negative or too large")
    return np.ascontiguousarray(indices.view(np.uint32) if indices.dtype == np.int32 else indices, dtype=np.uint32)


def _check_binary(values: NDArray[Any]) -> None:
    is_binary = (values == 0) | (values == 1)
    if not is_binary.all():
        raise InputError(f"the matrix holds {values[~is_binary][0]}, where only 0 and 1 have a meaning")


def _sparse_lines(matrix: Any) -> Lines:
    if matrix.ndim != 2:
        raise InputError(f"the matrix needs two dimensions, not {matrix.ndim}")
    if matrix.format not in ("csr", "csc"):
        matrix = matrix.tocsc()
    if not matrix.has_canonical_format or not (matrix.data == 1).all():
        matrix = matrix.copy()
        _check_binary(matrix.data)
        matrix.eliminate_zeros()
        matrix.sum_duplicates()
    rows, columns = matrix.shape
    return Lines(
        range(columns), range(rows), matrix.format == "csr", _unsigned(matrix.indptr), _unsigned(matrix.indices)
    )


def _dense_lines(matrix: NDArray[Any]) -> Lines:
    if matrix.ndim != 2:
        raise InputError(f"the matrix needs two dimensions, not {matrix.ndim}")
    _check_binary(matrix)
    ones = np.asarray(matrix == 1)
    starts = np.concatenate([[0], np.cumsum(ones.sum(axis=1))])
    return Lines(range(ones.shape[1]), range(ones.shape[0]), True, _unsigned(starts), _unsigned(ones.nonzero()[1]))


def _listed_lines(sets: Mapping[Hashable, Iterable[Hashable]], elements: Iterable[Hashable] | None) -> Lines:
    known = {element: index for index, element in enumerate(dict.fromkeys(() if elements is None else elements))}
    starts: list[int] = [0]
    entries: list[int] = []
    for key, members in sets.items():
        if isinstance(members, str | bytes) or not isinstance(members, Iterable):
            raise InputError(f"the set {key!r} must be a list of elements, not {members!r}")
        line = set()
        for member in members:
            if member is None or member != member:
                raise InputError(f"the set {key!r} holds {member!r}")
            if elements is not None and member not in known:
                raise InputError(f"the set {key!r} holds {member!r}, which is not among the elements")
            line.add(known.setdefault(member, len(known)))
        entries.extend(sorted(line))
        starts.append(len(entries))
    return Lines(list(sets), list(known), False, np.array(starts, np.uint32), np.array(entries, np.uint32))


def lines(sets: Any, elements: Iterable[Hashable] | None) -> Lines:
    if is_keyed(sets) and not is_frame(sets) and not hasattr(sets, "tocsc"):
        return _listed_lines(dict(sets.items()), elements)
    if isinstance(sets, list | tuple):
        if len(sets) > 1 and all(isinstance(row, list) and len(row) > 2 and set(row) <= {0, 1} for row in sets):
            raise InputError("a list of lists is read as sets of elements; if this is a matrix, pass numpy.array(it)")
        return _listed_lines(dict(enumerate(sets)), elements)
    if is_frame(sets):
        raise InputError("a data frame is a table: use ateam.read(frame), or pass frame.to_numpy() as a matrix")
    if elements is not None:
        raise InputError("the elements of a matrix are its rows")
    return _sparse_lines(sets) if hasattr(sets, "tocsc") else _dense_lines(np.asarray(sets))


def frame_text(frame: Any) -> str:
    """A data frame as its CSV file. Its index is a column, unless it only numbers the rows."""
    has_labels = any(frame.index.names) or frame.index.dtype.kind != "i"
    return str(frame.to_csv(index=has_labels, float_format=lambda value: str(cell(float(value)))))


def options(given: Mapping[str, Any], tables: Mapping[str, str]) -> tuple[dict[str, list[str]], dict[str, str]]:
    """Keywords as the command line's options, and the texts of those that are tables."""
    values, texts = {}, dict(tables)
    for keyword, value in given.items():
        name = keyword.replace("_", "-")
        if is_frame(value):
            texts[name] = frame_text(value)
        elif isinstance(value, list | tuple | set | frozenset | range | np.ndarray):
            values[name] = [str(each) for each in value]
        elif isinstance(value, Mapping):
            raise InputError(f"{keyword} takes a file or a data frame here")
        elif value is not None and value is not False:
            values[name] = ["" if value is True else os.fspath(value) if isinstance(value, os.PathLike) else str(value)]
    return values, texts
