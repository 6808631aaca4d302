"""The user's keys, and values that are given for them by label or by position."""

import math
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._doubts import Doubts
from .errors import InputError

Keys = Sequence[Hashable]


def letters(heading: object) -> str:
    return re.sub(r"[\W_]", "", str(heading)).lower()


def is_frame(data: object) -> bool:
    return hasattr(data, "to_csv") and hasattr(data, "columns")


def is_series(data: object) -> bool:
    return hasattr(data, "to_dict") and hasattr(data, "index") and not is_frame(data)


def is_keyed(data: object) -> bool:
    """Whether it is a mapping or a pandas series."""
    return isinstance(data, Mapping) or is_series(data)


def is_flag(value: object) -> bool:
    return isinstance(value, bool | np.bool_)


def unmasked(name: str, data: Any) -> Any:
    """numpy drops a mask without a word, and uses what lies under it."""
    if np.ma.is_masked(data):
        raise InputError(f"{name} has masked values; say what they are with .filled(value)")
    return data


def items(name: str, keyed: Any) -> list[tuple[Hashable, Any]]:
    """The labels and values of a mapping or a series, in which no label may repeat."""
    if is_series(keyed) and keyed.index.has_duplicates:
        raise InputError(f"{name} has the label {keyed.index[keyed.index.duplicated()][0]!r} more than once")
    return list(keyed.items())


class Positions:
    """Finds the position, from 1, of each of the user's keys. A range of keys takes no memory.

    A range stands for an array or a list, whose members have no labels.
    """

    def __init__(self, keys: Keys, what: str, doubts: Doubts) -> None:
        self.keys, self.what, self.doubts = keys, what, doubts
        self.found: dict[Hashable, int] = {}

    def __call__(self, key: Hashable) -> int:
        if not self.found:
            self.found = {known: position for position, known in enumerate(self.keys, 1)}
        # To Python, True is 1.
        if key not in self.found or is_flag(key) != is_flag(self.keys[self.found[key] - 1]):
            raise InputError(f"{key!r} is not one of the {self.what}")
        return self.found[key]

    def goes_by_label(self, name: str, given: Any) -> bool:
        """Beside an array, a whole series counts in the order that it stands in, as the array does."""
        if not (is_series(given) and isinstance(self.keys, range) and len(given) == len(self.keys)):
            return is_keyed(given)
        labels = given.index.tolist()
        if labels != list(self.keys) and set(labels) == set(self.keys):
            cause = f"the labels of {name} are the positions of the {self.what}, in another order"
            meanings = {"order": f"{name} goes by its order", "labels": f"{name} goes by its labels"}
            return self.doubts.ask(cause, meanings) == "labels"
        return False

    def pairs(self, name: str, given: Any) -> list[tuple[int, Any]]:
        """Each value of a mapping or a sequence, after its position."""
        if self.goes_by_label(name, given):
            return [(self(key), value) for key, value in items(name, given)]
        values = list(unmasked(name, given))
        if len(values) != len(self.keys):
            raise InputError(f"{name} has {len(values)} values, but there are {len(self.keys)} {self.what}")
        return list(enumerate(values, 1))

    def chosen(self, name: str, given: Any) -> list[int]:
        """The positions of some keys, or of those at which a mask is true."""
        if isinstance(given, str) or not isinstance(given, Iterable):
            return [self(given)]
        values = list(given.values() if isinstance(given, Mapping) else unmasked(name, given))
        if values and all(map(is_flag, values)) and not any(map(is_flag, self.keys[:2])):
            return [position for position, is_set in self.pairs(name, given if is_keyed(given) else values) if is_set]
        return [self(key) for key in (given if isinstance(given, Mapping) else values)]

    def numbers(self, name: str, given: Any, default: float | None = None) -> NDArray[np.float64]:
        """One number for each key, from a mapping, a sequence or one number. NaN stands for a key left out."""
        pairs = self.pairs(name, given) if self.goes_by_label(name, given) else None
        places = np.arange(len(self.keys)) if pairs is None else np.array([place - 1 for place, _ in pairs], np.intp)
        given = unmasked(name, given) if pairs is None else [value for _, value in pairs]
        try:
            values = np.asarray(given, dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise InputError(f"{name}: {error}") from None
        if values.ndim > 0 and values.shape != places.shape:
            raise InputError(f"{name} has the shape {values.shape}, but there are {len(self.keys)} {self.what}")
        values = np.broadcast_to(values, places.shape)
        if not np.isfinite(values).all():
            first = int(np.argmin(np.isfinite(values)))
            raise InputError(f"{name} of {self.keys[int(places[first])]!r} is {values[first]}")
        aligned = np.full(len(self.keys), math.nan if default is None else default)
        aligned[places] = values
        return aligned

    def complete_numbers(self, name: str, given: Any) -> NDArray[np.float64]:
        values = self.numbers(name, given)
        if np.isnan(values).any():
            raise InputError(f"{name} has no value for {self.keys[int(np.argmax(np.isnan(values)))]!r}")
        return values
