"""General 0-1 models, and models with other variables, beside HiGHS and CP-SAT."""

import csv
import gzip
import subprocess
from pathlib import Path
from statistics import mean

from harness import HERE, Bench, Result, header, row

SECONDS = 10
Peers = tuple[str, ...]
PEERS = ("highs", "cp-sat")


def primal_gap(objective: float | None, best: float) -> float:
    """The distance to the best known value over the larger of the two, and 1 with no solution."""
    if objective is None:
        return 1.0
    return (
        0.0 if objective <= best + 1e-6 * abs(best) else min(1.0, (objective - best) / max(abs(objective), abs(best)))
    )


def contest(bench: Bench, file: Path, seconds: float, peers: Peers = PEERS, **options: object) -> dict[str, Result]:
    own = bench.solve(file, seconds, **options)
    model = bench.scratch / "model.mps"
    text = gzip.decompress(file.read_bytes())
    # The peers do not read the comment in which PuLP says that it maximises.
    model.write_bytes(text.replace(b"ROWS", b"OBJSENSE\n    MAX\nROWS", 1) if text.startswith(b"*SENSE:Max") else text)
    return {"ateam": {**own, "optimal": own["status"] == "optimal"}} | {
        peer: bench.peer(peer, model, seconds) for peer in peers
    }


def library(bench: Bench, variables: str) -> list[tuple[Path, float]]:
    """The files with such variables, each with its best known value."""
    lines = [line for line in bench.reference("binary.csv") if line["variables"] == variables]
    return [(bench.instance(f"binary/{line['file']}"), float(line["best_known"])) for line in lines]


def table(
    bench: Bench, files: list[tuple[Path, float]], peers: Peers = PEERS, problem: str | None = None
) -> list[dict[str, Result]]:
    solvers = ("ateam", *peers)
    header("file", *(f"{solver} {what}" for solver in solvers for what in ("gap", "proof")))
    contests = []
    for file, best in files:
        results = contest(bench, file, SECONDS, peers, **({"problem": problem} if problem else {}))
        for result in results.values():
            result["primal_gap"] = primal_gap(result["objective"], best)
        contests.append(results)
        row(
            file.name,
            *(
                cell
                for each in results.values()
                for cell in (each["primal_gap"], each["seconds"] if each["optimal"] else None)
            ),
        )
    return contests


def totals(contests: list[dict[str, Result]]) -> None:
    header("solver", "found a solution", "proved", "mean primal gap")
    for solver in contests[0]:
        own = [results[solver] for results in contests]
        found = sum(result["objective"] is not None for result in own)
        row(solver, found, sum(result["optimal"] for result in own), mean(result["primal_gap"] for result in own))


def binary(bench: Bench) -> None:
    """Forty 0-1 models of MIPLIB: the primal gap, and the seconds to a proof."""
    totals(table(bench, library(bench, "binary"), problem="binary"))


def integer(bench: Bench) -> None:
    """Six models of MIPLIB with general integers or continuous variables."""
    totals(table(bench, library(bench, "other")))


def districts(bench: Bench) -> None:
    """A siting model with district and spacing rows, as PuLP wrote it."""
    header("solver", "objective", "proved", "seconds")
    for solver, result in contest(bench, bench.instance("sites/manhattan-districts.mps.gz"), 60).items():
        row(solver, result["objective"], result["optimal"], result["seconds"])


def claims(_: Bench) -> None:
    """50,000 small 0-1 models with equalities against enumeration. HiGHS with its presolve is the control."""
    command = ["cargo", "bench", "--quiet", "--package=ateam-cli", "--features=highs", "--bench=claims"]
    table = subprocess.run(command, cwd=HERE.parent, check=True, stdout=subprocess.PIPE, text=True).stdout
    names, *lines = csv.reader(table.splitlines())
    header(*names)
    for line in lines:
        row(*line)


SUITES = {"claims": claims, "binary": binary, "integer": integer, "districts": districts}
