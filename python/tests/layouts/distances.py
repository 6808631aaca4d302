"""Tables of distances: the textbook's matrices, and journeys among one group of places."""

import itertools
import math

from .case import Case, by_columns, cheapest_cover, least_travel, median, reading, subsets, within, written

SITES = [["North", "Quay", "Ridge", "Vale"], ["S1", "S2", "S3", "S4"], ["Site A", "Site B", "Site C", "Site D"]]
TOWNS = ["Ash", "Elm", "Oak", "Yew", "Fir", "Box", "Bay"]


def _shifts(rng, folder):
    hours, costs = 5, [rng.randint(60, 120) for _ in range(4)]
    spans, needed = [range(start, start + 2) for start in range(4)], [rng.randint(2, 5) for _ in range(hours)]
    plans = itertools.product(range(6), repeat=4)
    staffed = (
        plan for plan in plans if all(sum(plan[max(0, hour - 1) : hour + 1]) >= needed[hour] for hour in range(hours))
    )
    optimum = min(sum(count * cost for count, cost in zip(plan, costs, strict=True)) for plan in staffed)
    label, names = (
        rng.choice(["required", "Demand", "Staff needed", "Bedarf"]),
        [f"{6 + 2 * hour:02}:00" for hour in range(hours)],
    )
    rows = [["shift", "cost", *names]]
    rows += [[f"S{own}", costs[own], *(int(hour in span) for hour in range(hours))] for own, span in enumerate(spans)]
    options = {"repeat": True}
    if is_beside := rng.random() < 0.3:
        options["elements"] = written(rng, by_columns({"hour": names, label: needed}), folder / "needed")
    else:
        rows.append([label, "", *needed])
    return Case(reading(written(rng, rows, folder / "shifts")), options, optimum, {"label": label, "beside": is_beside})


def textbook(rng, folder):
    if rng.random() < 0.25:
        return _shifts(rng, folder)
    sites, places = rng.choice(SITES), rng.choice([TOWNS, [f"T{number}" for number in range(7)]])
    distances = [[rng.randint(3, 60) for _ in places] for _ in sites]
    weights, costs = [rng.randint(150, 900) for _ in places], [rng.randint(2000, 9000) for _ in sites]
    has_costs, is_turned = rng.random() < 0.5, rng.random() < 0.5
    demand, cost = rng.choice(["demand", "Population", "Einwohner"]), rng.choice(["cost", "Fixed cost", "fixed_cost"])
    corner = rng.choice(["", "customer", "DemandID", "town"] if is_turned else ["", "site", "warehouse", "Lager"])
    rows = [
        [corner, *places, cost],
        *([site, *row, own] for site, row, own in zip(sites, distances, costs, strict=True)),
    ]
    rows.append([demand, *weights, ""])
    rows = rows if has_costs else [row[:-1] for row in rows]
    source = written(rng, list(map(list, zip(*rows, strict=True))) if is_turned else rows, folder / "matrix")
    about = {"corner": corner, "demand": demand, "turned": is_turned, "costs": has_costs and cost}
    if has_costs:
        optimum = least_travel(distances, weights, subsets(len(sites)), costs)
        return Case(reading(source), {"problem": "facility-location"}, optimum, about, "4 sites, 7 places")
    return Case(
        reading(source),
        {"problem": "p-median", "max_sets": 2},
        median(distances, weights, 2),
        about,
        "4 sites, 7 places",
    )


def journeys(rng, folder):
    count, is_hilly, longest = len(TOWNS), rng.random() < 0.5, 30
    points = [(rng.uniform(0, 40), rng.uniform(0, 40)) for _ in TOWNS]
    heights = [rng.uniform(0, 12) * is_hilly for _ in TOWNS]

    def minutes(a, b):
        return 0 if a == b else math.ceil(math.dist(points[a], points[b]) + max(0, heights[b] - heights[a]))

    shape = rng.choice(["pairs", "cut off", "matrix", *([] if is_hilly else ["half", "triangle"])])
    names = rng.choice([TOWNS, list(range(101, 101 + count))])
    headings = rng.choice(
        [["from_id", "to_id", "travel_time_p50"], ["from", "to", "minutes"], ["origin", "destination", "time"]]
    )
    pairs = itertools.combinations(range(count), 2) if shape == "half" else itertools.product(range(count), repeat=2)
    rows = [["from", "to", "minutes"] if shape == "half" else headings]
    rows += [[names[a], names[b], minutes(a, b)] for a, b in pairs if shape != "cut off" or minutes(a, b) <= longest]
    if shape in ("matrix", "triangle"):
        rows = [["", *names]]
        rows += [
            [names[a], *(minutes(a, b) if shape == "matrix" or b <= a else "" for b in range(count))]
            for a in range(count)
        ]
    travel = rng.choice(["to-sites", "from-sites"])
    distances = [
        [minutes(place, site) if travel == "to-sites" else minutes(site, place) for place in range(count)]
        for site in range(count)
    ]
    options = {"travel": travel} if is_hilly and rng.random() < 0.5 else {}
    door, about = reading(written(rng, rows, folder / "times")), {"shape": shape, "hilly": is_hilly, "header": rows[0]}
    if shape == "cut off" or rng.random() < 0.5:
        return Case(door, {"radius": 18, **options}, cheapest_cover(within(distances, 18), [1] * count, count), about)
    return Case(door, {"problem": "p-median", "max_sets": 2, **options}, median(distances, [1] * count, 2), about)
