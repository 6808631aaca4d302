"""States one random covering question in many layouts, as people and their tools write them."""

import itertools
import random
from dataclasses import dataclass, field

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
class Layout:
    rows: list[list]
    """The header, and then the data."""
    options: dict
    """What any user would give: the question, and nothing about the layout."""
    costs: list[int]
    members: list[set[int]]
    elements: int
    about: dict = field(default_factory=dict)

    def optimum(self):
        choices = itertools.product([False, True], repeat=len(self.costs))
        covers = (choice for choice in choices if len(self.covered(choice)) == self.elements)
        return min(sum(itertools.compress(self.costs, choice)) for choice in covers)

    def covered(self, choice):
        return set().union(*itertools.compress(self.members, choice))

    def size(self):
        return f"{len(self.costs)} sets, {self.elements} elements"


def _question(rng):
    sets, elements = rng.randint(4, 6), rng.randint(7, 9)
    members = [set(rng.sample(range(elements), rng.randint(2, 4))) for _ in range(sets)]
    for element in set(range(elements)).difference(*members):
        rng.choice(members).add(element)
    return members, elements


def layout(seed):
    rng = random.Random(seed)
    members, elements = _question(rng)
    shape = rng.choice(["pairs", "lists", "lists of sets", "matrix", "distances", "distances", "distance matrix"])
    language, naming, mark = rng.choice(list(HEADINGS)), rng.choice(list(NAMES)), rng.choice(NO_ROUTE)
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
    rows = [order] + [[columns[name][row] for name in order] for row in range(length)]
    about = {"shape": shape, "language": language, "naming": naming, "turned": is_turned, "extra": extra}
    return Layout(rows, {"radius": RADIUS} if "distance" in shape else {}, costs, members, elements, about)
