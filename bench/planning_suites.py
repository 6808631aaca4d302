"""Siting and reserves."""

import random
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from harness import Bench, ateam, first_time, header, percent, row

# Published greatest distances have two decimals.
ROUNDING = 0.005


def cases(bench: Bench, pattern: str) -> list[tuple[str, Path, float, dict[str, Any]]]:
    found = []
    for line in bench.reference("siting.csv"):
        options: dict[str, Any] = dict(re.findall(r"--([\w-]+) ?((?!--)\S*)", line["arguments"]))
        for option in set(options) & {"sets", "elements"}:
            options[option] = bench.instance(f"siting/{options[option]}")
        options = {option: value or True for option, value in options.items()}
        name = f"{line['file'].split('.')[0]} {options['problem']} {options.get('max-sets', '')}".strip()
        if re.search(pattern, name):
            found.append((name, bench.instance(f"siting/{line['file']}"), float(line["best_known"]), options))
    return found


def published(summary: str, pattern: str, seconds: float, gap: float | None = None) -> Callable[[Bench], None]:
    """A suite in which each run ends at a proven gap, or at its time."""

    def suite(bench: Bench) -> None:
        header("case", "best known", "above it", "proven gap", "seconds", "MB")
        for name, file, best, options in cases(bench, pattern):
            run = bench.solve(file, seconds, **options, **({"gap": gap} if gap else {}))
            excess = 0 if abs(run["objective"] - best) <= ROUNDING else run["objective"] / best - 1
            row(name, str(best), f"{excess:.3%}", percent(run["gap"]), run["wall"], run["megabytes"])

    suite.__doc__ = f"{summary}, for {seconds} s" + (f" or until a proven gap of {gap:.2%}." if gap else ".")
    return suite


def median_peers(bench: Bench) -> None:
    """p-medians beside spopt with CBC, HiGHS and kmedoids' FasterPAM, for 10 s."""
    header("case", "solver", "above the best known", "proved", "seconds")
    for name, file, best, options in cases(bench, "^pmed(5|13|21) "):
        own = bench.solve(file, 10, **options)
        peers = {peer: bench.peer(peer, file, 10, 20, options["max-sets"]) for peer in ("spopt", "highs", "kmedoids")}
        for solver, run in ({"ateam": {**own, "optimal": own["status"] == "optimal"}} | peers).items():
            row(name, solver, percent(run["objective"] and run["objective"] / best - 1), run["optimal"], run["seconds"])


def large_medians(bench: Bench) -> None:
    """100,000 random places: 100 of 1,000 sites, and then 1,000 of all the places; until a gap of 2%, or for 60 s."""
    draws = random.Random(1)
    places, sites, trace = (bench.scratch / name for name in ("places.csv", "sites.csv", "trace.jsonl"))
    points = [f"{draws.uniform(0, 1e5):.0f},{draws.uniform(0, 1e5):.0f}" for _ in range(100_000)]
    places.write_text("x,y,weight\n" + "".join(f"{point},{draws.randint(1, 99)}\n" for point in points))
    sites.write_text("x,y\n" + "\n".join(points[:1000]))
    header("sites", "first answer", "proven gap", "seconds", "MB")
    few: dict[str, Any] = {"sets": sites, "max_sets": 100}
    for name, options in {"100 of 1000": few, "1000 of all": {"max_sets": 1000}}.items():
        run = bench.solve(places, 60, problem="p-median", gap=0.02, trace=trace, **options)
        row(name, first_time(trace, "objective"), percent(run["gap"]), run["wall"], run["megabytes"])


def reserves(bench: Bench) -> None:
    """Marxan projects for 10 s: cost and bound over HiGHS's in the same time, and over those listed for 60 s."""
    header("project", "BLM", "proven gap", "cost, 10 s", "bound, 10 s", "cost, 60 s", "bound, 60 s")
    for line in bench.reference("marxan.csv"):
        project = bench.instance(f"marxan/{line['project']}/input.dat")
        own, peer = bench.solve(project, 10, blm=line["blm"]), bench.peer("highs-reserve", project, 10, 5, line["blm"])
        others = [peer["objective"], peer.get("bound"), float(line["highs_objective"]), float(line["highs_bound"])]
        mine = 2 * [own["objective"], own["bound"]]
        ratios = [f"{a / b:.4f}" if b else None for a, b in zip(mine, others, strict=True)]
        row(line["project"], line["blm"], percent(own["gap"]), *ratios)


def large_reserves(bench: Bench) -> None:
    """Generated landscapes with 50 features, for 20 s."""
    trace = bench.scratch / "trace.jsonl"
    header("units", "first answer", "proven gap", "MB")
    for units in (100_000, 1_000_000):
        project = bench.scratch / f"land-{units}.csv"
        tables = {name: project.with_suffix(f".{name}.csv") for name in ("sets", "elements", "boundaries")}
        ateam("generate", "landscape", "--units", units, "--features", 50, "--output", project)
        run = bench.solve(project, 20, blm=10, trace=trace, **tables)
        row(units, first_time(trace, "objective"), percent(run["gap"]), run["megabytes"])


SUITES = {
    "road-medians": published("OR-Library's p-medians", "^pmed", 10),
    "point-medians": published("TSPLIB p-medians", r"^(fl|pcb|rl)\d+ p-median", 30, gap=0.0005),
    "usa-medians": published("p-medians of usa13509", "^usa", 120, gap=0.0005),
    "centers": published("p-centers", "p-center", 30),
    "capacities": published("Holmberg's and the SJC files", "^(holmberg|SJC)", 10),
    "median-peers": median_peers,
    "large-medians": large_medians,
    "reserves": reserves,
    "large-reserves": large_reserves,
}
