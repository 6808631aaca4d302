"""Learns a starting order for each class of instances. It needs the Python package, as `python_suites` does."""

import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from harness import Bench, header, python, row

BUDGET, RUN_SECONDS, SEEDS = 100, 1, 4


@dataclass(frozen=True)
class Class:
    """Instances that a model tells from others by its own features."""

    problem: str
    learnt_on: list[str]
    held_out: list[str]


CLASSES = {
    "covers of equal costs": Class(
        "cover",
        ["cover/orlib/scpcyc09.txt", "miplib/iis-bupa-cov.mps.gz"],
        ["cover/orlib/scpcyc10.txt", "miplib/glass-sc.mps.gz", "cover/orlib/scpclr12.txt"],
    ),
    "other covers": Class(
        "cover",
        ["cover/rail/rail507", "cover/orlib/scpnrg1.txt"],
        ["cover/crew/sasjump.sc", "cover/rail/rail582", "cover/orlib/scpnrh2.txt"],
    ),
    "partitions": Class(
        "partition",
        ["miplib/eilB101.mps.gz", "partition/air04.mps.gz"],
        ["partition/air05.mps.gz", "miplib/eil33-2.mps.gz", "miplib/irp.mps.gz"],
    ),
}


def learn(instances: Path, name: str) -> list[object]:
    import ateam

    own = CLASSES[name]
    learnt_on, held_out = ([instances / file for file in files] for files in (own.learnt_on, own.held_out))
    with ThreadPoolExecutor(2) as pool:
        shared = {"time": RUN_SECONDS, "threads": 1, "executor": pool, "problem": own.problem}
        team = ateam.tune(learnt_on, order=True, budget=BUDGET, workers=2, **shared)
        runs = ateam.compare(held_out, {"default": own.problem, "learnt": team}, seeds=SEEDS, **shared)
    order = ", ".join(f"{agent} {keys['after']}" for agent, keys in team.get("agent", {}).items())
    means = runs.groupby("team")[["primal_integral", "primal_dual_integral"]].agg(geometric_mean)
    return [name, order, *(means.loc["learnt"] / means.loc["default"])]


def orders(bench: Bench) -> None:
    """What `tune` would change in each class's order, and its integrals over the default's on files held out."""
    header("class", "changes", "primal integral", "primal-dual integral")
    for name in CLASSES:
        command = [python(), __file__, str(bench.instance("")), name]
        row(*json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout))


SUITES = {"orders": orders}

if __name__ == "__main__":
    print(json.dumps(learn(Path(sys.argv[1]), sys.argv[2])))
