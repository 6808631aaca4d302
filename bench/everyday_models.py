"""Linear models of the kinds that planners write, drawn at random as LP files."""

import math
import random
from collections.abc import Callable, Iterable
from itertools import combinations, product

# The objective, the rows, and the whole variables.
Parts = tuple[str, list[str], list[str]]
# Draws a model of some size.
Kind = Callable[[random.Random, int], Parts]


def total(terms: Iterable[tuple[float, str]]) -> str:
    return " ".join(f"{value:+.6g} {name}" for value, name in terms)


def distances(rng: random.Random, sites: int, places: int) -> dict[tuple[int, int], float]:
    points = [(100 * rng.random(), 100 * rng.random()) for _ in range(sites + places)]
    return {(a, b): math.dist(points[a], points[sites + b]) for a, b in product(range(sites), range(places))}


def warehouses(rng: random.Random, size: int) -> Parts:
    """Sites with capacities and fixed costs, between which a demand may be split."""
    sites, places = range(10 * size), range(25 * size)
    far, needs = distances(rng, len(sites), len(places)), [rng.uniform(5, 35) for _ in places]
    costs = [(far[a, b] / 10, f"x{a}_{b}") for a, b in far] + [(rng.uniform(200, 400), f"y{a}") for a in sites]
    rows = [f"{total((1, f'x{a}_{b}') for a in sites)} = {needs[b]:.2f}" for b in places]
    rows += [f"{total((1, f'x{a}_{b}') for b in places)} - {rng.randint(80, 220)} y{a} <= 0" for a in sites]
    return total(costs), rows, [f"y{a}" for a in sites]


def lots(rng: random.Random, size: int) -> Parts:
    """Products with set-up costs and stocks, which share one line."""
    items, periods = range(4 * size), range(12)
    costs, rows = [], []
    for item, period in product(items, periods):
        own, before = f"{item}_{period}", f" + s{item}_{period - 1}" if period else ""
        costs += [(rng.randint(100, 400), f"y{own}"), (rng.uniform(1, 2), f"s{own}")]
        rows += [f"x{own} - s{own}{before} = {rng.uniform(20, 90):.1f}", f"x{own} - 10000 y{own} <= 0"]
    rows += [f"{total((1, f'x{item}_{period}') for item in items)} <= {90 * len(items)}" for period in periods]
    return total(costs), rows, [f"y{item}_{period}" for item, period in product(items, periods)]


def network(rng: random.Random, size: int) -> Parts:
    """A flow from one source, along arcs that each have a fixed cost."""
    nodes = range(25 * size)
    links = {(a, (a + 1) % len(nodes)) for a in nodes} | {(a, rng.choice(nodes)) for a in nodes}
    arcs = sorted({arc for a, b in links if a != b for arc in [(a, b), (b, a)]})
    needs = [rng.randint(1, 20) * (node % 3 == 1) for node in nodes]
    costs = [term for a, b in arcs for term in [(rng.randint(20, 100), f"y{a}_{b}"), (rng.random(), f"x{a}_{b}")]]
    rows = [f"x{a}_{b} - {sum(needs)} y{a}_{b} <= 0" for a, b in arcs]
    for node in nodes[1:]:
        rows.append(
            f"{total((1 if b == node else -1, f'x{a}_{b}') for a, b in arcs if node in (a, b))} = {needs[node]}"
        )
    return total(costs), rows, [f"y{a}_{b}" for a, b in arcs]


def generators(rng: random.Random, size: int) -> Parts:
    """Units with least outputs, ramps and costs of starting, over a day."""
    units, hours = range(8 * size), range(24)
    most, costs, rows = [rng.randint(50, 300) for _ in units], [], []
    for unit in units:
        fuel, idle, start = rng.uniform(15, 40), rng.uniform(100, 600), rng.uniform(200, 2000)
        for hour in hours:
            now, before = f"{unit}_{hour}", f"{unit}_{(hour - 1) % 24}"
            costs += [(fuel, f"p{now}"), (idle, f"u{now}"), (start, f"v{now}")]
            rows += [f"p{now} - {most[unit]} u{now} <= 0", f"p{now} - {0.3 * most[unit]:.1f} u{now} >= 0"]
            rows += [f"u{now} - u{before} - v{now} <= 0", f"p{now} - p{before} <= {0.5 * most[unit]}"]
    for hour in hours:
        rows.append(
            f"{total((1, f'p{unit}_{hour}') for unit in units)} = {sum(most) * (0.55 + 0.25 * math.sin(hour / 4)):.1f}"
        )
    return total(costs), rows, [f"u{unit}_{hour}" for unit, hour in product(units, hours)]


def jobs(rng: random.Random, size: int) -> Parts:
    """The shortest schedule of a job shop."""
    all_jobs, machines = range(4 + size), range(5)
    takes = {task: rng.uniform(1, 9) for task in product(all_jobs, machines)}
    rows, orders = [], []
    for job in all_jobs:
        route = rng.sample(machines, len(machines))
        starts = [*(f"t{job}_{machine}" for machine in route), "span"]
        rows += [f"{starts[at + 1]} - {starts[at]} >= {takes[job, machine]:.2f}" for at, machine in enumerate(route)]
    for (a, b), machine in product(combinations(all_jobs, 2), machines):
        orders.append(order := f"o{a}_{b}_{machine}")
        rows.append(f"t{a}_{machine} - t{b}_{machine} + 1000 {order} >= {takes[b, machine]:.2f}")
        rows.append(f"t{b}_{machine} - t{a}_{machine} - 1000 {order} >= {takes[a, machine] - 1000:.2f}")
    return "span", rows, orders


def centers(rng: random.Random, size: int) -> Parts:
    """Five sites, with the least greatest distance."""
    sites, places = range(10 * size), range(15 * size)
    far = distances(rng, len(sites), len(places))
    rows = [f"{total((1, f'y{a}') for a in sites)} = 5", *(f"x{a}_{b} - y{a} <= 0" for a, b in far)]
    rows += [f"{total((1, f'x{a}_{b}') for a in sites)} = 1" for b in places]
    rows += [f"{total((far[a, b], f'x{a}_{b}') for a in sites)} - radius <= 0" for b in places]
    return "radius", rows, [*(f"y{a}" for a in sites), *(f"x{a}_{b}" for a, b in far)]


def blend(rng: random.Random, size: int) -> Parts:
    """A plain LP: the cheapest amounts that meet many needs."""
    goods = range(600 * size)
    rows = [
        f"{total((rng.random(), f'x{good}') for good in rng.sample(goods, 12))} >= {rng.randint(5, 50)}"
        for _ in goods[::2]
    ]
    return total((rng.uniform(1, 9), f"x{good}") for good in goods), rows, []


def roster(rng: random.Random, most: int) -> Parts:
    """How many staff work each pattern of shifts, where each hour of a week has its need."""
    hours = range(168)
    patterns = [
        {(24 * (first + day) + start + hour) % len(hours) for day in range(rng.randint(3, 5)) for hour in range(length)}
        for first, start, length in product(range(7), range(0, 24, 2), (4, 6, 8, 10))
    ]
    needs = [round(most * rng.uniform(1.5, 2.5) * (1.5 + math.sin(hour * math.pi / 12))) for hour in hours]
    rows = [
        f"{total((1, f'n{at}') for at, own in enumerate(patterns) if hour in own)} >= {needs[hour]}" for hour in hours
    ]
    return (
        total((len(own) + rng.randint(3, 9), f"n{at}") for at, own in enumerate(patterns)),
        rows,
        [f"n{at}" for at in range(len(patterns))],
    )


def orders(rng: random.Random, most: int) -> Parts:
    """How many of each product to make from thirty scarce resources."""
    uses = [[rng.randint(1, 99) for _ in range(30)] for _ in range(150)]
    rows = [f"{total((own[part], f'n{at}') for at, own in enumerate(uses))} <= {2000 * most}" for part in range(30)]
    return (
        total((-sum(own) // 30 - rng.randint(1, 50), f"n{at}") for at, own in enumerate(uses)),
        rows,
        [f"n{at}" for at in range(len(uses))],
    )


def stock(rng: random.Random, most: int) -> Parts:
    """How many spares to keep at each depot, where each place needs some among the depots near it."""
    depots = range(600)
    rows = [f"{total((1, f'n{at}') for at in rng.sample(depots, 8))} >= {rng.randint(1, most)}" for _ in range(900)]
    return total((rng.randint(10, 20), f"n{at}") for at in depots), rows, [f"n{at}" for at in depots]


KINDS: list[Kind] = [warehouses, lots, network, generators, jobs, centers, blend]
# Their whole variables lie from 0 to the size.
WHOLE_KINDS: list[Kind] = [roster, orders, stock]


def text(kind: Kind, size: int, seed: int) -> str:
    objective, rows, whole = kind(random.Random(seed), size)
    named = [f" r{number}: {row}" for number, row in enumerate(rows)]
    bounds = [f" {name} <= {size if kind in WHOLE_KINDS else 1}" for name in whole]
    return "\n".join(
        ["Minimize", f" cost: {objective}", "Subject To", *named, "Bounds", *bounds, "Generals", *whole, "End\n"]
    )
