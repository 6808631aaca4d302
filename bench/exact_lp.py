"""A small LP in fractions, by the simplex method with Bland's rule."""

import math
from fractions import Fraction

# Its coefficients, and the most that it may come to.
Row = tuple[list[Fraction], Fraction]
Tableau = list[list[Fraction]]


def pivot(tableau: Tableau, basis: list[int], row: int, column: int) -> None:
    own = tableau[row] = [value / tableau[row][column] for value in tableau[row]]
    for number, other in enumerate(tableau):
        if number != row and (factor := other[column]):
            tableau[number] = [a - factor * b if b else a for a, b in zip(other, own, strict=True)]
    basis[row] = column


def is_bounded(tableau: Tableau, basis: list[int], costs: int, columns: int) -> bool:
    """Pivots until the row `costs` is least over the first columns."""
    while (column := next((each for each in range(columns) if tableau[costs][each] < 0), None)) is not None:
        rows = [row for row in range(len(basis)) if tableau[row][column] > 0]
        if not rows:
            return False
        pivot(
            tableau, basis, min((tableau[row][-1] / tableau[row][column], basis[row], row) for row in rows)[2], column
        )
    return True


def least_cost(costs: list[Fraction], rows: list[Row]) -> float:
    """Over free variables. It is infinite if there is no solution, or no least cost."""
    zero, count = Fraction(0), len(rows)
    # Each variable is a difference of two. Then come the slacks, one variable that relaxes every row, and the limits.
    tableau = [
        [*row, *(-value for value in row), *(Fraction(own == number) for own in range(count)), Fraction(-1), limit]
        for number, (row, limit) in enumerate(rows)
    ]
    relief = 2 * len(costs) + count
    tableau += [[*costs, *(-cost for cost in costs), *[zero] * (count + 2)], [*[zero] * relief, Fraction(1), zero]]
    basis = list(range(2 * len(costs), relief))
    if any(limit < 0 for _, limit in rows):
        pivot(tableau, basis, min(range(count), key=lambda row: rows[row][1]), relief)
        is_bounded(tableau, basis, -1, relief + 1)
        if tableau[-1][-1]:
            return math.inf
        if relief in basis:
            row = basis.index(relief)
            pivot(tableau, basis, row, next(column for column in range(relief) if tableau[row][column]))
    return float(-tableau[-2][-1]) if is_bounded(tableau, basis, -2, relief) else -math.inf
