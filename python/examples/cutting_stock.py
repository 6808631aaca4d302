"""Cuts rolls into the widths that are ordered, from as few rolls as can be (Gilmore and Gomory, 1961)."""

import math

import numpy as np
from numpy.typing import NDArray

import ateam

ROLL = 5600
WIDTHS = [1380, 1520, 1560, 1710, 1820, 1880, 1930, 2000, 2050, 2100, 2140, 2150, 2200]
ORDERS = [22, 25, 12, 14, 18, 18, 20, 10, 12, 14, 16, 18, 20]


def cost(pattern: list[int]) -> float:
    """A pattern lists the widths that one roll is cut into, and takes that one roll."""
    return 1 if sum(WIDTHS[row] for row in pattern) <= ROLL else math.inf


def price(prices: NDArray[np.float64]) -> list[int]:
    """The pattern that is worth the most: a knapsack, by the best pattern for each length that is used."""
    best: dict[int, tuple[float, list[int]]] = {0: (0.0, [])}
    for row, width in enumerate(WIDTHS):
        for _ in range(ROLL // width):
            for used, (worth, pattern) in list(best.items()):
                if used + width <= ROLL and worth + prices[row] > best.get(used + width, (0.0,))[0]:
                    best[used + width] = (worth + prices[row], [*pattern, row])
    return max(best.values())[1]


problem = ateam.Columns(ORDERS, price=price, cost=cost, exact=True, least_cost=1, step=1)
result = ateam.solve(problem, time=60)
print(f"{result.status}: {result.objective} rolls, and none can do with fewer than {result.bound}")
for _, (times, pattern) in result.to_frame()[["times", "rows"]].iterrows():
    print(f"{times:3.0f} x", [WIDTHS[int(row)] for row in pattern])
