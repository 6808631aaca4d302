"""Covering, partitioning and packing on families beyond OR-Library: MIPLIB and PACE 2025."""

import random
import re
from pathlib import Path
from statistics import geometric_mean, mean

from harness import Bench, Result, first_time, header, percent, row


def miplib(bench: Bench, kind: str) -> list[tuple[Path, float]]:
    lines = (line for line in bench.reference("miplib.csv") if line["kind"] == kind)
    return [(bench.instance(line["file"]), float(line["best_known"])) for line in lines]


def figure(value: float | None) -> str:
    return "none" if value is None else f"{value:.8g}"


def pair(run: Result) -> list[str]:
    return [figure(run["objective"]), figure(run.get("bound"))]


def long_columns(bench: Bench) -> None:
    """MIPLIB's partitions, until the best known cost or 60 s."""
    header("file", "best known", "first, s", "cost", "bound", "excess", "found, s")
    for file, best in miplib(bench, "partition"):
        trace = bench.scratch / "trace.jsonl"
        run = bench.solve(file, 60, target=best * (1 + 1e-8), trace=trace)
        excess = percent(abs(run["objective"] / best - 1))
        row(file.name, figure(best), first_time(trace, "objective"), *pair(run), excess, run["seconds_to_best"])


def packings(bench: Bench) -> None:
    """MIPLIB's packings after 15 s, beside HiGHS."""
    header("file", "best known", "value", "bound", "found, s", "HiGHS value", "HiGHS bound")
    for file, best in miplib(bench, "packing"):
        run, peer = bench.solve(file, 15), bench.peer("highs", file, 15)
        # Some files minimise the negated values.
        ours, theirs = ([text.removeprefix("-") for text in pair(result)] for result in (run, peer))
        row(file.name, figure(best), *ours, run["seconds_to_best"], *theirs)


def cover_bounds(bench: Bench) -> None:
    """Bounds after 15 s, beside HiGHS and CP-SAT."""
    header("file", "cost", "bound", "HiGHS cost", "HiGHS bound", "CP-SAT cost", "CP-SAT bound")
    for file, _ in [*miplib(bench, "cover"), *bench.covers(r"scpnr(e1|f1|g3|h1)|stein81")]:
        run, model = bench.solve(file, 15), bench.as_mps(file)
        row(file.name, *pair(run), *pair(bench.peer("highs", model, 15)), *pair(bench.peer("cp-sat", model, 15)))


def dense_graph(file: Path, vertices: int, density: float) -> Path:
    draws = random.Random(1)
    edges = [(a, b) for a in range(1, vertices + 1) for b in range(1, a) if draws.random() < density]
    file.write_text(f"p ds {vertices} {len(edges)}\n" + "".join(f"{a} {b}\n" for a, b in edges))
    return file


def pace_exact(bench: Bench) -> None:
    """Proofs on PACE's exact track in 60 s, and on dense random graphs in 10 s."""
    lines = bench.reference("pace-exact.csv")
    runs = [bench.solve(bench.instance(line["file"]), 60) for line in lines]
    for line, run in zip(lines, runs, strict=True):
        assert not line["optimum"] or run["bound"] <= int(line["optimum"]) <= run["objective"], f"a fault on {line}"
    seconds = [run["wall"] for run in runs if run["status"] == "optimal"]
    left = [
        f"{Path(line['file']).name} {percent(run['gap'])}" for line, run in zip(lines, runs, strict=True) if run["gap"]
    ]
    header("files", "proved", "geometric mean, s", "slowest, s", "gaps left")
    row(len(runs), len(seconds), geometric_mean(seconds), max(seconds), ", ".join(left))
    print()
    header("density of 400 vertices", "cost", "bound", "seconds")
    for density in (0.45, 0.5):
        run = bench.solve(dense_graph(bench.scratch / "dense.gr", 400, density), 10)
        row(density, *pair(run), run["seconds"])


def pace_heuristic(bench: Bench) -> None:
    """Large unit-cost covers, until the best known cost or the budget: 30 s for the private files, and else 60 s."""
    private = [
        (bench.instance(line["file"]), int(line["best_known"])) for line in bench.reference("pace-heuristic.csv")
    ]
    header("file", "best known", "cost", "bound", "excess", "seconds")
    for files, budget in [(private, 30), (bench.covers("pace/heuristic"), 60)]:
        excesses = []
        for file, best in files:
            run = bench.solve(file, budget, target=best)
            excesses.append(run["objective"] / best - 1)
            row(re.sub(r"\..*", "", file.name), best, *pair(run), percent(excesses[-1]), run["seconds"])
        row("mean", None, None, None, percent(mean(excesses)), None)


SUITES = {
    suite.__name__.replace("_", "-"): suite
    for suite in [long_columns, packings, cover_bounds, pace_exact, pace_heuristic]
}
