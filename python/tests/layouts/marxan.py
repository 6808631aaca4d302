"""Marxan's projects, scored as its source scores them."""

from dataclasses import dataclass

from .case import Case, reading, subsets

WIDTH, UNITS = 3, 9


@dataclass
class Landscape:
    """A grid of unit squares."""

    costs: list
    statuses: list
    amounts: list
    targets: list
    blm: int

    @classmethod
    def random(cls, rng):
        amounts = [[rng.randint(1, 9) for _ in range(UNITS)] for _ in range(2)]
        statuses = rng.sample([2, 3] + [0] * (UNITS - 2), UNITS)
        return cls(
            [rng.randint(2, 20) for _ in range(UNITS)],
            statuses,
            amounts,
            [sum(own) // 3 for own in amounts],
            rng.randint(1, 4),
        )

    def neighbours(self):
        across = [(unit, unit + 1) for unit in range(UNITS) if (unit + 1) % WIDTH]
        return across + [(unit, unit + WIDTH) for unit in range(UNITS - WIDTH)]

    def optimum(self):
        def is_allowed(choice):
            keeps_locks = all((unit in choice) == (status == 2) for unit, status in enumerate(self.statuses) if status)
            held = (sum(amounts[unit] for unit in choice) for amounts in self.amounts)
            return keeps_locks and all(own >= target for own, target in zip(held, self.targets, strict=True))

        def score(choice):
            inner = sum(a in choice and b in choice for a, b in self.neighbours())
            return sum(self.costs[unit] for unit in choice) + self.blm * (4 * len(choice) - 2 * inner)

        return min(map(score, filter(is_allowed, subsets(UNITS))))


def project(rng, folder):
    land = Landscape.random(rng)
    quirks = {
        "both ways",
        "CM",
        "repeated key",
        "other headings",
        "unlisted",
        "foreign folder",
        "capitals",
        "spf 0",
        "no header",
    }
    quirks, mark = set(rng.sample(sorted(quirks), 3)), rng.choice([",", "\t", " "])
    pairs = [(a + 1, b + 1, 1) for a, b in land.neighbours()]
    outer = [(unit, unit, 4 - sum(unit in pair[:2] for pair in pairs)) for unit in range(1, UNITS + 1)]
    pairs += [(b, a, length) for a, b, length in pairs] if "both ways" in quirks else []
    held = [(feature + 1, unit + 1, own[unit]) for unit in range(UNITS) for feature, own in enumerate(land.amounts)]
    held += [(8, 1, 5)] if quirks & {"unlisted", "spf 0"} else []
    features = [(feature + 1, target, 10) for feature, target in enumerate(land.targets)] + [(8, 5, 0)] * (
        "spf 0" in quirks
    )
    is_other = "other headings" in quirks
    tables = {
        "pu": [("id", "cost", "status"), *zip(range(1, UNITS + 1), land.costs, land.statuses, strict=True)],
        "spec": [("id", "target", "spf"), *features],
        "puvspr": [("spid", "planning_unit_id", "area") if is_other else ("species", "pu", "amount"), *held],
        "bound": [("left", "right", "shared") if is_other else ("id1", "id2", "boundary"), *pairs, *outer][
            "no header" in quirks :
        ],
    }
    (folder / "input").mkdir(exist_ok=True)
    for name, rows in tables.items():
        (folder / "input" / f"{name}.dat").write_text("".join(mark.join(map(str, row)) + "\n" for row in rows))
    key = "CM" if "CM" in quirks else "BLM"
    settings = [f"{key} 99"] * ("repeated key" in quirks) + [f"{key} {land.blm}"]
    settings += ["INPUTDIR " + ("C:\\Users\\My Projects\\coast\\input" if "foreign folder" in quirks else "input")]
    names = {
        "PUNAME": "PU" if "capitals" in quirks else "pu",
        "SPECNAME": "spec",
        "PUVSPRNAME": "puvspr",
        "BOUNDNAME": "bound",
    }
    (folder / "input.dat").write_text("\n".join([*settings, *(f"{key} {name}.dat" for key, name in names.items())]))
    return Case(reading(folder / "input.dat"), {}, land.optimum(), {"quirks": quirks, "mark": mark})
