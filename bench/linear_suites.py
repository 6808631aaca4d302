"""General 0-1 models, and models with other variables, beside HiGHS and CP-SAT."""

import csv
import gzip
import subprocess
from pathlib import Path
from statistics import mean

from harness import HERE, Bench, Result, header, row

SECONDS = 10
PEERS = ("highs", "cp-sat")


def primal_gap(objective: float | None, best: float) -> float:
    """The distance to the best known value over the larger of the two, and 1 with no solution."""
    if objective is None:
        return 1.0
    return (
        0.0 if objective <= best + 1e-6 * abs(best) else min(1.0, (objective - best) / max(abs(objective), abs(best)))
    )


def contest(bench: Bench, file: Path, seconds: float, **options: object) -> dict[str, Result]:
    own = bench.solve(file, seconds, **options)
    model = bench.scratch / "model.mps"
    text = gzip.decompress(file.read_bytes())
    # The peers do not read the comment in which PuLP says that it maximises.
    model.write_bytes(text.replace(b"ROWS", b"OBJSENSE\n    MAX\nROWS", 1) if text.startswith(b"*SENSE:Max") else text)
    return {"ateam": {**own, "optimal": own["status"] == "optimal"}} | {
        peer: bench.peer(peer, model, seconds) for peer in PEERS
    }


def table(bench: Bench, variables: str, **options: object) -> None:
    lines = [line for line in bench.reference("binary.csv") if line["variables"] == variables]
    solvers = ("ateam", *PEERS)
    header("file", *(f"{solver} {what}" for solver in solvers for what in ("gap", "proof")))
    contests = []
    for line in lines:
        results = contest(bench, bench.instance(f"binary/{line['file']}"), SECONDS, **options)
        for result in results.values():
            result["primal_gap"] = primal_gap(result["objective"], float(line["best_known"]))
        contests.append(results)
        row(
            line["file"],
            *(
                cell
                for each in results.values()
                for cell in (each["primal_gap"], each["seconds"] if each["optimal"] else None)
            ),
        )
    header("solver", "found a solution", "proved", "mean primal gap")
    for solver in solvers:
        own = [results[solver] for results in contests]
        found = sum(result["objective"] is not None for result in own)
        row(solver, found, sum(result["optimal"] for result in own), mean(result["primal_gap"] for result in own))


def binary(bench: Bench) -> None:
    """Forty 0-1 models of MIPLIB: the primal gap, and the seconds to a proof."""
    table(bench, "binary", problem="binary")


def integer(bench: Bench) -> None:
    """Six models of MIPLIB with general integers or continuous variables."""
    table(bench, "other")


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
