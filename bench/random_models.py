"""Random mixed models that minimise, most of them around a known solution."""

import itertools
import math
import random
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from exact_lp import Row

# Small whole numbers; rows and variables in units up to 10,000 times larger or smaller; each number so by itself; and
# switches of up to a billion.
SCALINGS = ["plain", "units", "wild", "big-m"]
TOLERANCE = 1e-6
# Variables with their values.
Fixings = list[tuple[int, int]]


@dataclass
class Variable:
    cost: Decimal
    lower: Decimal | None
    upper: Decimal | None
    is_whole: bool
    is_semi: bool
    planted: Decimal


@dataclass
class Constraint:
    terms: dict[int, Decimal]
    relation: str
    side: Decimal
    condition: tuple[int, int] | None = None


@dataclass
class Model:
    scaling: str
    variables: list[Variable] = field(default_factory=list)
    rows: list[Constraint] = field(default_factory=list)
    sets: list[tuple[int, list[int]]] = field(default_factory=list)

    def text(self) -> str:
        """As an LP file."""

        def added(terms: dict[int, Decimal]) -> str:
            return " ".join(f"{value:+f} x{column}" for column, value in terms.items())

        def names(wanted: str) -> list[str]:
            return [f" x{column}" for column, own in enumerate(self.variables) if getattr(own, wanted)]

        lines = ["Minimize", " cost: " + added(dict(enumerate(own.cost for own in self.variables))), "Subject To"]
        for number, row in enumerate(self.rows):
            condition = f"x{row.condition[0]} = {row.condition[1]} -> " if row.condition else ""
            lines.append(f" r{number}: {condition}{added(row.terms)} {row.relation} {row.side:f}")
        lines.append("Bounds")
        for column, own in enumerate(self.variables):
            lower, upper = (
                "-inf" if own.lower is None else f"{own.lower:f}",
                "inf" if own.upper is None else f"{own.upper:f}",
            )
            lines.append(f" {lower} <= x{column} <= {upper}")
        binaries = {f" x{row.condition[0]}" for row in self.rows if row.condition}
        lines += [
            "Binaries",
            *sorted(binaries),
            "Generals",
            *(name for name in names("is_whole") if name not in binaries),
        ]
        lines += ["Semi-continuous", *names("is_semi"), "SOS"]
        for number, (width, members) in enumerate(self.sets):
            lines.append(
                f" s{number}: S{width}:: " + " ".join(f"x{own}:{place}" for place, own in enumerate(members, 1))
            )
        return "\n".join([*lines, "End\n"])

    def holds(self, named: dict[str, float], objective: float) -> bool:
        """Whether some values are a solution, within the manual's tolerance, and have this objective."""
        values = [named.get(f"x{column}", 0.0) for column in range(len(self.variables))]
        for own, value in zip(self.variables, values, strict=True):
            is_low = own.lower is not None and value < float(own.lower) - TOLERANCE
            is_high = own.upper is not None and value > float(own.upper) + TOLERANCE
            if own.is_whole and value % 1 or (is_low or is_high) and not (own.is_semi and abs(value) <= TOLERANCE):
                return False
        for row in self.rows:
            terms = [float(value) * values[column] for column, value in row.terms.items()]
            excess = math.fsum([*terms, -float(row.side)])
            miss = {"<=": excess, ">=": -excess, "=": abs(excess)}[row.relation]
            is_due = row.condition is None or values[row.condition[0]] == row.condition[1]
            if is_due and miss > TOLERANCE + 1e-14 * sum(map(abs, [*terms, *map(float, row.terms.values())])):
                return False
        for width, members in self.sets:
            used = [place for place, own in enumerate(members) if abs(values[own]) > TOLERANCE]
            if used and used[-1] - used[0] >= width:
                return False
        terms = [float(own.cost) * value for own, value in zip(self.variables, values, strict=True)]
        return abs(math.fsum(terms) - objective) <= 1e-9 * (1 + sum(map(abs, terms)))

    def choice_at(self, named: dict[str, float]) -> Fixings:
        """The integers of some values, and the variables that they leave out."""
        values = [named.get(f"x{column}", 0.0) for column in range(len(self.variables))]
        fixings = [(column, round(values[column])) for column, own in enumerate(self.variables) if own.is_whole]
        semis = [(column, float(own.lower or 0)) for column, own in enumerate(self.variables) if own.is_semi]
        fixings += [(column, 0) for column, lower in semis if values[column] < lower / 2]
        for width, members in self.sets:
            first = max((sum(abs(values[own]) for own in members[at : at + width]), at) for at in range(len(members)))[
                1
            ]
            fixings += [(member, 0) for member in members[:first] + members[first + width :]]
        return fixings

    def choices(self) -> Iterator[Fixings]:
        """Each way to settle the indicators, the semi-continuous variables and the sets."""
        indicators = {row.condition[0] for row in self.rows if row.condition}
        ways: list[list[Fixings]] = [[[(column, 0)], [(column, 1)]] for column in indicators]
        ways += [[[], [(column, 0)]] for column, own in enumerate(self.variables) if own.is_semi]
        for width, members in self.sets:
            ways.append([[(own, 0) for own in members[:at] + members[at + width :]] for at in range(len(members))])
        return (sum(parts, []) for parts in itertools.product(*ways))

    def lp(self, fixings: Fixings) -> tuple[list[Fraction], list[Row]]:
        """The LP that is left by some fixings, which settle all those."""
        rows = [row for row in self.rows if row.condition is None or row.condition in fixings]
        rows += [Constraint({column: Decimal(1)}, "=", Decimal(value)) for column, value in fixings]
        for column, own in enumerate(self.variables):
            for relation, bound in [(">=", own.lower), ("<=", own.upper)]:
                if bound is not None and not (own.is_semi and (column, 0) in fixings):
                    rows.append(Constraint({column: Decimal(1)}, relation, bound))
        limited = [
            (
                [sign * Fraction(row.terms.get(column, 0)) for column in range(len(self.variables))],
                sign * Fraction(row.side),
            )
            for row in rows
            for sign in {"<=": [1], ">=": [-1], "=": [1, -1]}[row.relation]
        ]
        return [Fraction(own.cost) for own in self.variables], limited


def draw(seed: int) -> Model:
    rng = random.Random(seed)
    model = Model(SCALINGS[seed % len(SCALINGS)])

    def size(scaling: str) -> Decimal:
        return Decimal(10) ** (rng.randint(-4, 4) if model.scaling == scaling else 0)

    def number() -> Decimal:
        return Decimal(rng.choice([-1, 1]) * rng.randint(1, 9)) / rng.choice([1, 1, 1, 4, 10]) * size("wild")

    count, openness = rng.choice([3, 5, 8, 12, 20]), rng.choice([0, 0.1, 0.5])
    whole_share, has_choices = rng.choice([0, 0.3, 0.6, 0.6, 1]), rng.random() < 0.4
    units = []
    for _ in range(count):
        is_whole, is_semi = rng.random() < whole_share, has_choices and rng.random() < 0.15
        lower, width = (rng.randint(1, 4) if is_semi else rng.choice([0, 0, -3])), rng.choice([1, 1, 4, 10, 1000])
        units.append(unit := Decimal(1) if is_whole else size("units"))
        planted = lower + Decimal(rng.randint(0, 4 * min(width, 10))) / 4
        model.variables.append(
            Variable(
                number() / unit * (rng.random() < 0.8),
                None if not is_semi and rng.random() < openness / 2 else lower * unit,
                None if not is_semi and rng.random() < openness else (lower + width) * unit,
                is_whole,
                is_semi,
                (round(planted) if is_whole else planted) * unit,
            )
        )
    binaries = [
        column for column, own in enumerate(model.variables) if own.is_whole and own.lower == 0 and own.upper == 1
    ]
    for _ in range(rng.randint(0, 2) * has_choices):
        width, members = rng.randint(1, 2), rng.sample(range(count), 3)
        model.sets.append((width, members))
        for own in (model.variables[member] for member in members[width:]):
            own.planted = Decimal(0)
    for _ in range(rng.randint(1, count)):
        unit, columns = size("units"), rng.sample(range(count), rng.randint(1, min(count, 6)))
        terms = {column: number() * unit / units[column] for column in columns}
        switch = rng.choice(binaries) if binaries and rng.random() < 0.5 else None
        if switch is not None and model.scaling == "big-m":
            terms[switch] = rng.choice([-1, 1]) * Decimal(10) ** rng.randint(3, 9)
        relation = rng.choice(["<=", "<=", ">=", ">=", "="])
        slack = {"<=": 1, ">=": -1, "=": 0}[relation] * rng.choice([0, 1, 1, 3]) * abs(number()) * unit
        side = sum(value * model.variables[column].planted for column, value in terms.items()) + slack
        condition = (switch, rng.randint(0, 1)) if switch is not None and has_choices and switch not in terms else None
        model.rows.append(Constraint(terms, relation, side + number() * unit * (rng.random() < 0.05), condition))
    return model
