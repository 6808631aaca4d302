"""Each problem at about ten times the size of its usual benchmark files."""

import json
import random
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from harness import Bench, header, percent, row
from question_suites import Options

SIDE = 10_000
Case = tuple[str, Path, Options]


def saved(path: Path, lines: Iterable[str]) -> Path:
    path.write_text("\n".join(lines) + "\n")
    return path


def places(path: Path, count: int, draws: random.Random, more: str = "", value: str = "") -> Path:
    points = (f"{draws.uniform(0, SIDE):.1f},{draws.uniform(0, SIDE):.1f}{value}" for _ in range(count))
    return saved(path, ["x,y" + more, *points])


def duties(path: Path, trips: int, count: int, draws: random.Random) -> Path:
    """Runs of trips that lie near one another in time, and a dear duty for each trip alone."""
    lines = [f"only {trip},500,t{trip}" for trip in range(trips)]
    for duty in range(count):
        first = draws.randrange(trips)
        own = {(first + step) % trips for step in draws.sample(range(40), draws.randint(3, 8))}
        lines.append(f"d{duty},{200 + 20 * len(own) + draws.randrange(100)}," + ";".join(f"t{trip}" for trip in own))
    return saved(path, ["set,cost,elements", *lines])


def clauses(variables: int, count: int, draws: random.Random) -> Iterator[list[int]]:
    """Of three literals each, and all met by one hidden assignment."""
    hidden = [draws.random() < 0.5 for _ in range(variables + 1)]
    while count:
        clause = [draws.choice((-1, 1)) * variable for variable in draws.sample(range(1, variables + 1), 3)]
        if any((literal > 0) == hidden[abs(literal)] for literal in clause):
            count -= 1
            yield clause


def covering_cases(folder: Path, draws: random.Random) -> Iterator[Case]:
    crews = duties(folder / "duties.csv", 3000, 500_000, draws)
    yield "cover, 500,000 sets", crews, {}
    yield "the same, each twice", crews, {"times": 2}
    yield "partition, 500,000 sets", crews, {"problem": "partition"}
    yield "the same, with a limit", crews, {"problem": "partition", "max_sets": 2000}
    edges = {tuple(sorted(draws.sample(range(1, 200_001), 2))) for _ in range(800_000)}
    graph = saved(folder / "graph.gr", [f"p ds 200000 {len(edges)}", *(f"{a} {b}" for a, b in edges)])
    yield "independent-set, 200,000 vertices", graph, {"problem": "independent-set"}
    yield "max-cover, 50,000 places", places(folder / "a.csv", 50_000, draws), {"radius": 200, "max_sets": 300}


def linear_cases(folder: Path, draws: random.Random) -> Iterator[Case]:
    hard = [" ".join(map(str, clause)) + " 0" for clause in clauses(200_000, 1_000_000, draws)]
    weighted = (f"{'h' if line < 600_000 else draws.randint(1, 9)} {text}" for line, text in enumerate(hard))
    yield "WCNF, a million clauses", saved(folder / "clauses.wcnf", weighted), {}
    costs = " ".join(f"+{draws.randint(1, 9)} x{variable}" for variable in range(1, 100_001))
    rows = (
        " ".join(f"+1 {'~' * (literal < 0)}x{abs(literal)}" for literal in clause) + " >= 1 ;"
        for clause in clauses(100_000, 300_000, draws)
    )
    yield "binary, 300,000 rows", saved(folder / "rows.opb", [f"min: {costs} ;", *rows]), {}


def siting_cases(folder: Path, draws: random.Random) -> Iterator[Case]:
    many, some = places(folder / "b.csv", 20_000, draws), places(folder / "c.csv", 5000, draws)
    yield "p-center, 20 of 20,000", many, {"problem": "p-center", "max_sets": 20}
    yield "p-center, 500 of 20,000", many, {"problem": "p-center", "max_sets": 500}
    yield "p-center, 20 of 200,000", places(folder / "d.csv", 200_000, draws), {"problem": "p-center", "max_sets": 20}
    yield "p-median, 5,000 with spacing", some, {"problem": "p-median", "max_sets": 8, "min_spacing": SIDE / 4}
    yield "p-center, likewise", some, {"problem": "p-center", "max_sets": 8, "min_spacing": SIDE / 4}
    priced = places(folder / "e.csv", 50_000, draws, ",cost", ",50000")
    yield "facility-location, 50,000", priced, {"problem": "facility-location"}
    limited = places(folder / "f.csv", 5000, draws, ",capacity", ",110")
    yield "p-median, 5,000 with capacities", limited, {"problem": "p-median", "max_sets": 50}
    yield "p-center, likewise", limited, {"problem": "p-center", "max_sets": 50}


def tree_cases(folder: Path, draws: random.Random) -> Iterator[Case]:
    towns = places(folder / "g.csv", 10_000, draws)
    yield "dc-mst, 100,000 points", places(folder / "h.csv", 100_000, draws), {"problem": "dc-mst", "max_degree": 3}
    yield "md-mst, 10,000 points", towns, {"problem": "md-mst", "min_degree": 5}
    for problem in ("gmst", "l-gmst"):
        yield f"{problem}, 10,000 points", towns, {"problem": problem, "grid": 5}


def sparse_reserve(folder: Path, draws: random.Random) -> Iterator[Case]:
    """A square of units, of which only a few clumps hold anything."""
    side, amounts = 117, {}
    for feature in range(4):
        for _ in range(6):
            unit = draws.randrange(2 * side, side * (side - 2))
            for _ in range(8):
                amounts[feature, unit + draws.randint(-2, 2) * side + draws.randint(0, 2)] = draws.randint(1, 99)
    units = range(side * side)
    pairs = [(unit, unit + 1) for unit in units if (unit + 1) % side] + [(unit, unit + side) for unit in units[:-side]]
    tables: Options = {
        "sets": saved(folder / "pu.dat", ["id,cost", *(f"{unit},{draws.randint(1, 9)}" for unit in units)]),
        "elements": saved(folder / "spec.dat", ["id,prop", *(f"{feature},0.3" for feature in range(4))]),
        "boundaries": saved(folder / "bound.dat", ["id1,id2,boundary", *(f"{a},{b},1" for a, b in pairs)]),
    }
    held = (f"{feature},{unit},{amount}" for (feature, unit), amount in amounts.items())
    yield (
        "reserve, 13,689 units, few with amounts",
        saved(folder / "puvspr.dat", ["species,pu,amount", *held]),
        {**tables, "blm": 5},
    )


def written(cases: Callable[[Path, random.Random], Iterator[Case]], folder: Path) -> list[Case]:
    return list(cases(folder, random.Random(1)))


def tenfold(bench: Bench) -> None:
    """Generated cases for 10 s: when the first answer comes, and what the team then makes of it."""
    header("case", "first answer", "then better by", "proven gap", "seconds", "MB")
    trace = bench.scratch / "trace.jsonl"
    for cases in (covering_cases, linear_cases, siting_cases, sparse_reserve, tree_cases):
        # A run's peak memory starts from that of this process, so another one writes the files.
        with ProcessPoolExecutor(1) as writer:
            files = writer.submit(written, cases, bench.scratch).result()
        for name, file, options in files:
            trace.write_text("")
            run = bench.solve(file, 10, trace=trace, **options)
            events = map(json.loads, trace.read_text().splitlines())
            first = next((event for event in events if event["objective"]), None)
            gain = first and abs(run["objective"] / first["objective"] - 1)
            row(name, first and first["seconds"], percent(gain), percent(run["gap"]), run["wall"], run["megabytes"])


SUITES = {"tenfold": tenfold}
