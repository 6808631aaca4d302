"""Covering questions as pairs, lists and matrices."""

import itertools
import math
from dataclasses import dataclass

from .case import Case, as_file, by_columns, cheapest_cover, reading, written

HEADINGS = {
    "known": {"set": "site", "element": "customer", "list": "elements", "cost": "cost", "distance": "distance"},
    "unknown": {"set": "school", "element": "pupil", "list": "intake", "cost": "rent", "distance": "walk"},
    "foreign": {"set": "Standort", "element": "Kunde", "list": "Gebiet", "cost": "Miete", "distance": "Weg"},
    "ends": {"set": "to_id", "element": "from_id", "list": "reach", "cost": "cost", "distance": "duration"},
}
NAMES = {
    "text": lambda side, number: f"{side}{number}",
    "words": lambda side, number: {"s": "York Hull Leeds Derby Luton Bath", "e": "Ash Elm Oak Yew Fir Box Bay Fig Gum"}[
        side
    ].split()[number],
    "from zero": lambda side, number: number,
    "numbers": lambda side, number: {"s": 100, "e": 4900}[side] + 7 * number,
    "commas": lambda side, number: f"{side}{number}, UK",
    "colons": lambda side, number: f"{side}.py::t:{number}",
    "brackets": lambda side, number: f"{side}[{number},x]",
    "spaces": lambda side, number: f"Upper {side} {number}",
}
NO_ROUTE = ["", "NA", "NaN", "null", "None", "inf", -1]
RADIUS = 15


@dataclass
class _Layout:
    columns: dict
    sets: list
    elements: list
    costs: list[int]
    members: list[set[int]]
    owners: list[int] | None
    """The set of each line, unless a line is an element's."""
    about: dict

    def case(self, rng, folder, **options):
        options |= {"radius": RADIUS} if "distance" in self.about["shape"] else {}
        source = written(rng, by_columns(self.columns), folder / "table")
        optimum = cheapest_cover(self.members, self.costs, len(self.elements))
        sets, elements = ("sites", "places") if "radius" in options else ("sets", "elements")
        size = f"{len(self.sets)} {sets}, {len(self.elements)} {elements}"
        return Case(reading(source), options, optimum, self.about, size)


def question(rng):
    sets, elements = rng.randint(4, 6), rng.randint(7, 9)
    members = [set(rng.sample(range(elements), rng.randint(2, 4))) for _ in range(sets)]
    for element in set(range(elements)).difference(*members):
        rng.choice(members).add(element)
    return members, elements


def _layout(rng, languages):
    members, elements = question(rng)
    owners = None
    shape = rng.choice(["pairs", "lists", "lists of sets", "matrix", "distances", "distances", "distance matrix"])
    language, naming, mark = rng.choice(languages), rng.choice(list(NAMES)), rng.choice(NO_ROUTE)
    heading = HEADINGS[language]
    sets = [NAMES[naming]("s", number) for number in range(len(members))]
    names = [NAMES[naming]("e", number) for number in range(elements)]
    is_turned = shape == "lists of sets" or "matrix" in shape and rng.random() < 0.5
    # Among columns of distances that are headed by words, nothing could tell a column `rent` from a place.
    hides_costs = (shape, naming) == ("distance matrix", "words") and heading["cost"] != "cost"
    has_costs = not is_turned and rng.random() < 0.5 and not hides_costs
    costs = [rng.randint(20, 99) if has_costs else 1 for _ in sets]

    def entry(own, element):
        if "distance" not in shape:
            return int(element in members[own])
        return rng.randint(1, RADIUS) if element in members[own] else rng.choice([mark, rng.randint(RADIUS + 1, 40)])

    everything = list(itertools.product(range(len(sets)), range(elements)))
    if shape in ("pairs", "distances"):
        pairs = everything if shape == "distances" else [(own, e) for own, e in everything if e in members[own]]
        if rng.random() < 0.4:
            rng.shuffle(pairs)
        owners = [own for own, _ in pairs]
        columns = {heading["set"]: [sets[own] for own in owners], heading["element"]: [names[e] for _, e in pairs]}
        if shape == "distances":
            columns[heading["distance"]] = [entry(*pair) for pair in pairs]
    elif shape == "lists":
        owners = range(len(sets))
        separator = rng.choice([";", "|", "; "])
        lists = [separator.join(str(names[element]) for element in sorted(own)) for own in members]
        columns = {heading["set"]: sets, heading["list"]: lists}
    elif shape == "lists of sets":
        holders = [[str(sets[own]) for own in range(len(sets)) if e in members[own]] for e in range(elements)]
        columns = {heading["element"]: names, heading["set"] + "s": ["|".join(each) for each in holders]}
    elif is_turned:
        columns = {heading["element"]: names}
        columns |= {name: [entry(own, element) for element in range(elements)] for own, name in enumerate(sets)}
    else:
        owners = range(len(sets))
        columns = {heading["set"]: sets}
        columns |= {name: [entry(own, element) for own in owners] for element, name in enumerate(names)}
    if has_costs:
        columns[heading["cost"]] = [costs[own] for own in owners]

    order = list(columns)
    if "matrix" not in shape:
        rng.shuffle(order)
    length = len(columns[order[0]])
    extra = rng.choice([None, None, "id", "OBJECTID", "Nr", ""])
    if extra is not None:
        first = rng.choice([0, 1, 501]) if extra else 0
        columns[extra] = list(range(first, first + length))
        order.insert(rng.choice([0, len(order)]) if extra else 0, extra)
    about = {"shape": shape, "language": language, "naming": naming, "turned": is_turned, "extra": extra}
    return _Layout({name: columns[name] for name in order}, sets, names, costs, members, owners, about)


def known(rng, folder):
    return _layout(rng, ["known"]).case(rng, folder)


def unknown(rng, folder):
    return _layout(rng, ["unknown", "foreign", "ends"]).case(rng, folder)


def with_extras(rng, folder):
    """With side files, free text, states, totals, blanks or slips of spelling."""
    layout = _layout(rng, ["known", "known", "unknown"])
    while layout.owners is None or layout.about["extra"] is not None:
        layout = _layout(rng, [layout.about["language"]])
    columns, heading, options = layout.columns, HEADINGS[layout.about["language"]], {}
    has_costs, has_line_each = heading["cost"] in columns, len(layout.owners) == len(layout.sets)
    extras = ["side files", "address", "status", "closed"]
    extras += ["total", "no quote"] if heading["cost"] == "cost" and has_costs and has_line_each else []
    extras += ["capitals"] if layout.about["shape"] == "pairs" and layout.about["naming"] == "words" else []
    extra, unlucky = rng.choice(extras), rng.randrange(len(layout.sets))
    if extra == "side files":
        columns.pop(heading["cost"], None)
        costs = {heading["set"]: layout.sets, "region": ["north"] * len(layout.sets), "cost": layout.costs}
        options["sets"] = written(rng, by_columns(costs), folder / "sets")
        if rng.random() < 0.5:
            options["elements"] = as_file(by_columns({"element": layout.elements}), folder / "elements")
    elif extra == "address":
        columns["address"] = [f"{12 + own} High Street" for own in layout.owners]
    elif extra == "status":
        columns["status"] = ["inactive" if own == unlucky else "active" for own in layout.owners]
    elif extra == "closed":
        columns["status"] = ["closed" if own == unlucky else "open" for own in layout.owners]
    elif extra == "no quote":
        columns["cost"][unlucky] = ""
    elif extra == "capitals":
        names = columns[heading["element"]]
        names[-1] = names[-1].upper() if names.count(names[-1]) > 1 else names[-1]
    else:
        for name, cells in columns.items():
            is_summed = name == "cost" or "matrix" in layout.about["shape"] and name != heading["set"]
            figures = [cell for cell in cells if isinstance(cell, int)]
            columns[name] = [*cells, "Total" if name == heading["set"] else sum(figures) if is_summed else ""]
    if extra in ("status", "closed", "no quote"):
        layout.costs = [math.inf if own == unlucky else cost for own, cost in enumerate(layout.costs)]
    layout.about["extra"] = extra
    return layout.case(rng, folder, **options)
