"""Matrices, lists and mappings of sets as the compressed lines that the solver takes."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._doubts import Doubts
from ._keys import Keys, is_flag, is_frame, is_keyed, items, unmasked
from .errors import InputError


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


def _marked(key: Hashable, members: Any, doubts: Doubts) -> list[tuple[Hashable, bool]]:
    """Each element that a set names, and whether the set has it. A mapping may mark an element as absent."""
    if isinstance(members, str | bytes) or not isinstance(members, Iterable):
        raise InputError(f"the set {key!r} must be a list of elements, not {members!r}")
    # A series holds its elements as values, unless those are marks.
    if not is_keyed(members) or not isinstance(members, Mapping) and not all(value in (0, 1) for value in members):
        listed = list(unmasked(f"the set {key!r}", members))
        if listed and all(map(is_flag, listed)):
            raise InputError(f"the set {key!r} is a mask; pass numpy.flatnonzero(mask), or all masks as a matrix")
        return [(member, True) for member in listed]
    marks = []
    for member, mark in items(f"the set {key!r}", members):
        is_number = isinstance(mark, Real | np.bool_)
        is_absent = mark is None or is_number and (mark == 0 or mark != mark)
        if is_number and not is_absent and mark != 1 and not doubts.settled:
            cause = f"the set {key!r} gives {member!r} the number {mark}; list only its elements, or say what it means"
            doubts.ask(cause, {"marks": "a set simply has each element whose number is not 0"})
        marks.append((member, not is_absent))
    return marks


def _listed_lines(sets: list[tuple[Hashable, Any]], elements: Iterable[Hashable] | None, doubts: Doubts) -> Lines:
    known = {element: index for index, element in enumerate(dict.fromkeys(() if elements is None else elements))}
    starts: list[int] = [0]
    entries: list[int] = []
    for key, members in sets:
        line = set()
        for member, is_held in _marked(key, members, doubts):
            if member is None or member != member:
                raise InputError(f"the set {key!r} holds {member!r}")
            if elements is not None and member not in known:
                raise InputError(f"the set {key!r} holds {member!r}, which is not among the elements")
            index = known.setdefault(member, len(known))
            if is_held:
                line.add(index)
        entries.extend(sorted(line))
        starts.append(len(entries))
    return Lines(
        [key for key, _ in sets], list(known), False, np.array(starts, np.uint32), np.array(entries, np.uint32)
    )


def lines(sets: Any, elements: Iterable[Hashable] | None, doubts: Doubts) -> Lines:
    if is_keyed(sets) and not hasattr(sets, "tocsc"):
        return _listed_lines(items("sets", sets), elements, doubts)
    if isinstance(sets, list | tuple):
        is_row = (isinstance(row, list | tuple | np.ndarray) and len(row) > 2 and set(row) <= {0, 1} for row in sets)
        if len(sets) > 1 and all(is_row):
            raise InputError("a list of lists is read as sets of elements; if this is a matrix, pass numpy.array(it)")
        return replace(_listed_lines(list(enumerate(sets)), elements, doubts), set_keys=range(len(sets)))
    if is_frame(sets):
        raise InputError("a data frame is a table: use ateam.read(frame), with rows='sets' or 'elements' for a matrix")
    if elements is not None:
        raise InputError("the elements of a matrix are its rows")
    return _sparse_lines(sets) if hasattr(sets, "tocsc") else _dense_lines(np.asarray(unmasked("the matrix", sets)))
