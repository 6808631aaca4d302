"""What every maker gives, and the optima that they share."""

import csv
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import openpyxl
import pandas as pd

import ateam


@dataclass
class Case:
    door: Callable
    """It takes keywords, and gives a problem."""
    options: dict
    """What any user would give: the question, and nothing about the layout."""
    optimum: float | None
    """`None` where there is no solution."""
    about: dict
    size: str = ""
    tolerance: float = 1e-9


def as_file(rows, path, delimiter=","):
    with open(path.with_suffix(".csv"), "w", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return path.with_suffix(".csv")


def as_workbook(rows, path):
    workbook = openpyxl.Workbook()
    for row in rows:
        workbook.active.append(row)
    workbook.save(path.with_suffix(".xlsx"))
    return path.with_suffix(".xlsx")


def as_frame(rows, path):
    return pd.DataFrame(rows[1:], columns=rows[0])


def written(rng, rows, path):
    """A table, with its header first, as a file, a workbook or a data frame."""
    return rng.choice([as_file, as_file, partial(as_file, delimiter="\t"), as_workbook, as_frame])(rows, path)


def reading(source):
    return partial(ateam.read, source)


def by_columns(columns):
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def subsets(count):
    return (choice for size in range(count + 1) for choice in itertools.combinations(range(count), size))


def cheapest_cover(members, costs, elements):
    covers = (
        choice for choice in subsets(len(members)) if len(set().union(*(members[own] for own in choice))) == elements
    )
    least = min((sum(costs[own] for own in choice) for choice in covers), default=math.inf)
    return least if least < math.inf else None


def within(distances, radius):
    """For each site, the places that it reaches."""
    return [{place for place, distance in enumerate(row) if distance <= radius} for row in distances]


def least_travel(distances, weights, choices, costs=None):
    """`distances` has a row for each site."""

    def total(choice):
        travel = sum(weight * min(distances[site][place] for site in choice) for place, weight in enumerate(weights))
        return travel + sum(costs[site] for site in choice if costs)

    least = min(total(choice) for choice in choices if choice)
    return least if least < math.inf else None


def median(distances, weights, most):
    return least_travel(distances, weights, itertools.combinations(range(len(distances)), most))
