"""Steiner trees: PACE 2018, the prizes of DIMACS 11, and Berlin's streets. `steiner-calls` needs the Python package in
the peers' environment: pip install target/wheels/*.whl."""

import csv
import json
import random
import subprocess
from pathlib import Path
from statistics import mean

from harness import HERE, Bench, Result, header, percent, python, row


def files(bench: Bench, family: str) -> list[tuple[Path, dict[str, str], bool]]:
    """Each file with its published values, and whether it was held out of tuning, as every second one was."""
    lines = [line for line in bench.reference("steiner.csv") if line["file"].startswith(family)]
    return [(bench.instance(f"steiner/{line['file']}"), line, place % 2 == 1) for place, line in enumerate(lines)]


def above(result: Result, line: dict[str, str]) -> float:
    """How far above the best known value it is. A bound above that, or a tree below the published bound, is a fault."""
    best, least = float(line["best_known"]), float(line["lower_bound"] or 0)
    assert result["bound"] <= best * (1 + 1e-8) and result["objective"] >= least * (1 - 1e-8), line
    return float(result["objective"] / best - 1)


def run_families(bench: Bench, families: list[str], seconds: float) -> None:
    header("file", "held out", "status", "seconds", "above the best known", "gap", "MB")
    runs = []
    for family in families:
        for file, line, is_held_out in files(bench, family):
            result = bench.solve(file, seconds)
            excess = above(result, line)
            figures = (result["wall"], f"{100 * excess:.3f}%", percent(result["gap"]), result["megabytes"])
            row(line["file"], "yes" if is_held_out else "no", result["status"], *figures)
            runs.append((family, is_held_out, result["status"] == "optimal", excess))
    header("family", "held out", "files", "proved", "mean above the best known")
    for family in families:
        for is_held_out in (False, True):
            own = [run for run in runs if run[:2] == (family, is_held_out)]
            usual = f"{100 * mean(run[3] for run in own):.3f}%"
            row(family, "yes" if is_held_out else "no", len(own), sum(run[2] for run in own), usual)


def exact(bench: Bench) -> None:
    """PACE 2018's tracks with few terminals and with low treewidth, 30 s each."""
    run_families(bench, ["pace1", "pace2"], 30)


def large(bench: Bench) -> None:
    """PACE 2018's heuristic track, 30 s each."""
    run_families(bench, ["pace3"], 30)


def prizes(bench: Bench) -> None:
    """Trees that collect prizes, 10 s each."""
    run_families(bench, ["prize"], 10)


def berlin(bench: Bench) -> None:
    """Berlin's streets in 10 s: with its 300 terminals, also as clusters, and with 2,000 prizes drawn at random."""
    streets, junctions = bench.instance("steiner/berlin.csv"), bench.instance("steiner/berlin.vertices.csv")
    with junctions.open() as table:
        vertices = [(line["vertex"], line["required"] == "1") for line in csv.DictReader(table)]
    rng, terminals = random.Random(1), [name for name, is_required in vertices if is_required]

    def side(name: str, heading: str, values: dict[str, object]) -> Path:
        path = bench.scratch / f"{name}.csv"
        path.write_text(heading + "\n" + "".join(f"{key},{value}\n" for key, value in values.items()))
        return path

    drawn = side("drawn", "vertex,prize", {name: rng.randint(100, 1500) for name, _ in rng.sample(vertices, 2000)})
    clusters = side("clusters", "vertex,cluster", {name: name if own else "rest" for name, own in vertices})
    quotas = {
        "prizes": side("ones", "vertex,prize", dict.fromkeys(terminals, 1)),
        "quotas": side("quotas", "cluster,quota", dict.fromkeys(terminals, 1)),
    }
    questions: dict[str, dict[str, object]] = {
        "terminals": {"vertices": junctions},
        "terminals, degree 3": {"vertices": junctions, "max_degree": 3},
        "terminals as l-gmst": {"problem": "l-gmst", "clusters": clusters},
        "terminals as p-gmst": {"problem": "p-gmst", "clusters": clusters, **quotas},
        "prizes": {"prizes": drawn},
        "prizes, degree 3": {"prizes": drawn, "max_degree": 3},
    }
    for budget in (5_000, 50_000, 300_000):
        questions[f"prizes, a root, budget {budget}"] = {"prizes": drawn, "root": vertices[0][0], "budget": budget}
    header("question", "status", "seconds", "objective", "bound", "gap")
    for name, options in questions.items():
        result = bench.solve(streets, 10, **{"problem": "steiner", **options})
        row(name, result["status"], result["wall"], result["objective"], result["bound"], percent(result["gap"]))


def team(bench: Bench) -> None:
    """The team without each agent in turn, for 5 s, on a file of the sort that the agent is for."""
    header("without", "file", "seconds", "above the best known", "gap")
    lines = {line["file"]: line for line in bench.reference("steiner.csv")}
    for name, agents in [
        ("pace3-163.gr.gz", ["regions", "recombine", "shortest-paths", "dual-paths", "rounding"]),
        ("pace3-083.gr.gz", ["anneal", "subgradient"]),
        ("pace3-003.gr.gz", ["dijkstra-steiner"]),
        ("pace3-051.gr.gz", ["flow-lp"]),
        ("pace2-099.gr.gz", ["branch-and-cut"]),
        ("prize-D19-B.stp.gz", ["branch-and-reduce", "primal-dual"]),
    ]:
        for agent in [None, *agents]:
            result = bench.solve(bench.instance(f"steiner/{name}"), 5, **({"without": agent} if agent else {}))
            row(agent, name, result["wall"], f"{100 * above(result, lines[name]):.3f}%", f"{100 * result['gap']:.4f}%")


def calls(bench: Bench) -> None:
    """From Python, beside networkx and pcst-fast2 in one process: the first tree, and small graphs in a loop."""
    command = [python(), str(HERE / "steiner_calls.py"), str(bench.instance("steiner"))]
    for headings, *lines in json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout):
        header(*headings)
        for line in lines:
            row(*line)


SUITES = {
    "steiner-exact": exact,
    "steiner-large": large,
    "steiner-prizes": prizes,
    "steiner-calls": calls,
    "steiner-team": team,
    "berlin": berlin,
}
