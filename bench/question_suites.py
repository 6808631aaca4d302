"""Budgets, radii, demands and side rows, beside HiGHS and CP-SAT on the textbook model."""

import random
from pathlib import Path
from typing import Any

from harness import Bench, first_time, header, percent, row

PEERS = ["highs", "cp-sat"]
Options = dict[str, Any]


def siting_cases(bench: Bench) -> list[tuple[str, Path, int, Options]]:
    return [
        (
            f"{Path(line['file']).stem}, {line['sites']}",
            bench.instance(line["file"]),
            int(line["best_known"]),
            {"radius": line["radius_m"], "max_sets": line["sites"]},
        )
        for line in bench.reference("sites.csv")
    ]


def budget_cases(bench: Bench) -> list[tuple[str, Path, int, Options]]:
    return [
        (
            Path(line["file"]).name.removesuffix(".csv.gz"),
            bench.instance(line["file"]),
            int(line["best_known"]),
            {"budget": line["budget"], "elements": bench.instance(line["file"].replace(".csv.gz", ".elements.csv"))},
        )
        for line in bench.reference("budget.csv")
    ]


def to_best_known(bench: Bench, cases: list[tuple[str, Path, int, Options]], seconds: float) -> None:
    header("case", "best known", "objective", "short by", "seconds", "proven gap")
    for name, file, best, options in cases:
        run = bench.solve(file, seconds, target=best, **options)
        row(name, best, run["objective"], percent(1 - run["objective"] / best), run["seconds"], percent(run["gap"]))


def sites(bench: Bench) -> None:
    """The most people within a radius: 30 s, or until the best known value."""
    to_best_known(bench, siting_cases(bench), 30)


def budget(bench: Bench) -> None:
    """Budgeted maximum coverage: 10 s, or until the best known value."""
    to_best_known(bench, budget_cases(bench), 10)


def beside_peers(bench: Bench, cases: list[tuple[str, Path, Options]], maximises: bool) -> None:
    """Each solver gets 10 s. Then ateam runs again, until it is as good as the better peer was."""
    header("case", "ateam", "proven gap", *PEERS, "better peer, s", "ateam as good, s")
    for name, file, options in cases:
        run, model = bench.solve(file, 10, **options), bench.as_mps(file, **{"problem": None, **options})
        peers = [bench.peer(peer, model, 10) for peer in PEERS]
        found = [peer for peer in peers if peer["objective"] is not None]
        sign = -1 if maximises else 1
        better = min(found, key=lambda peer: (sign * peer["objective"], peer["seconds"]), default=None)
        seconds = None
        if better:
            race = bench.solve(file, 10, target=better["objective"], **options)
            is_level = race["solution"] and sign * (race["objective"] - better["objective"]) <= 1e-6
            seconds = race["wall"] if is_level else None
        objectives = [str(peer["objective"]) for peer in peers]
        row(name, str(run["objective"]), percent(run["gap"]), *objectives, better and better["seconds"], seconds)


def max_cover_peers(bench: Bench) -> None:
    """The first case of each city, and the first budget file, beside the peers."""
    cases = [*siting_cases(bench)[::6], budget_cases(bench)[0]]
    beside_peers(bench, [(name, file, options) for name, file, _, options in cases], maximises=True)


def demands(bench: Bench) -> None:
    """Multicover and partial cover on one file of each size, the reserve, and two 0-1 models of MIPLIB."""
    variants: list[Options] = [{"times": 2}, {"times": 5}, {"coverage": "90%"}]
    cases = [
        (f"{file.stem}, {' '.join(map(str, *options.items()))}", file, options)
        for file, _ in bench.covers(r"scp(41|c1|nrg1)\.")
        for options in variants
    ]
    models = ["reserve/pu.dat", "miplib/mod010.mps.gz", "miplib/cov1075.mps.gz"]
    beside_peers(bench, [*cases, *((name, bench.instance(name), {}) for name in models)], maximises=False)


def large_questions(bench: Bench) -> None:
    """Places with about 100 neighbours each, and hitting sets of 13 among 762 vertices; 10 s."""
    rng, trace = random.Random(1), bench.scratch / "trace.jsonl"
    header("case", "file, MB", "first answer, s", "peak, MB", "objective", "bound", "ended, s")

    def report(name: str, file: Path, **options: object) -> None:
        run = bench.solve(file, 10, trace=trace, **options)
        figures = [first_time(trace, "objective"), run["megabytes"], run["objective"], run["bound"], run["wall"]]
        row(name, file.stat().st_size / 1e6, *figures)

    places = bench.scratch / "places.csv"
    with places.open("w") as table:
        table.write("x,y,population\n")
        table.writelines(f"{rng.random()},{rng.random()},{rng.randint(1, 999)}\n" for _ in range(100_000))
    report("100000 places, 500 sites", places, radius=0.01784, max_sets=500)
    report("100000 places, all covered", places, radius=0.01784)

    pairs = bench.scratch / "pairs.csv"
    with pairs.open("w") as table:
        table.write("set,element\n")
        for site in range(100_000):
            table.writelines(f"site{site},line{line}\n" for line in rng.sample(range(20_000), 50))
    report("5000000 pairs in CSV", pairs)

    for sets in [508_000, 5_080_000]:
        hypergraph = bench.scratch / "dense.hgr"
        with hypergraph.open("w") as text:
            text.write(f"p hs 762 {sets}\n")
            text.writelines(" ".join(map(str, rng.sample(range(1, 763), 13))) + "\n" for _ in range(sets))
        report(f"{sets} sets to hit", hypergraph)


SUITES = {
    suite.__name__.replace("_", "-"): suite for suite in [sites, budget, max_cover_peers, demands, large_questions]
}
