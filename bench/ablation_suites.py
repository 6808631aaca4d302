"""What each agent adds to its default team."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from statistics import fmean, geometric_mean

from harness import BINARY, Bench, Result, ateam, header, percent, row
from question_suites import Options
from teamwork_suites import AT_ONCE

SECONDS = 2
# Each team has about this many pairs of runs for each agent: with few files, on more seeds.
PAIRS = 6
# An agent with less of a run's time than this, and no improvement, was not at work in it.
LEAST_SHARE = 0.01
Case = tuple[Path, Options]


def generated(bench: Bench, problem: str, suffix: str, **sizes: int) -> Case:
    file = bench.scratch / f"{problem}-{sizes['vertices']}{suffix}"
    ateam("generate", problem, *(f"--{name}={size}" for name, size in sizes.items()), "-o", file)
    sides = {name: file.with_suffix(f".{name}.csv") for name in ("prizes", "quotas", "centrals")}
    return file, {name: side for name, side in sides.items() if side.exists()}


def cases(bench: Bench) -> dict[str, list[Case]]:
    """For each default team, files of the kinds that it meets, of which some end in a proof."""

    def files(*names: str, **options: object) -> list[Case]:
        return [(bench.instance(name), options) for name in names]

    def clustered(problem: str) -> list[Case]:
        sizes = [(200, 20), (600, 60), (2000, 200)]
        return [generated(bench, problem, ".gtsp", vertices=count, clusters=parts) for count, parts in sizes]

    models = "c20400 cap6000 chromaticindex512-7 graph20-20-1rand misc07 n2seq36q n3div36 neos-1437164 neos-538867"
    models += " neos-787933 neos-825075 opm2-z7-s2 p0548 tanglegram4"
    holmberg: Options = {side: bench.instance(f"siting/holmberg56.{side}.csv") for side in ("sets", "elements")}
    return {
        "cover": files("cover/rail/rail582", "cover/crew/sasd9imp2.sc", "cover/orlib/scpnrg1.txt")
        + files("cover/orlib/scpd1.txt", "cover/steiner/stein405.sc", "cover/orlib/scpcyc09.txt")
        + files("pace-exact/exact_019.gr.gz", "pace-heuristic/private_heuristic_043.gr.gz"),
        "partition": files(*(f"miplib/{name}.mps.gz" for name in ("eilB101", "eil33-2", "irp", "t1717")))
        + files("partition/air04.mps.gz", "partition/air05.mps.gz"),
        "packing": files(*(f"miplib/{name}.mps.gz" for name in ("cdc7-4-3-2", "cod105", "m100n500k4r1", "sorrell8"))),
        "max-cover": files("sites/manhattan.csv", radius=400, max_sets=90)
        + files("cover/orlib/scpnrg1.txt", budget=100)
        + files("cover/orlib/scp41.txt", budget=200),
        "multicover": files("cover/orlib/scpnrg1.txt", "cover/orlib/scpa1.txt", times=2)
        + files("cover/orlib/scpd1.txt", "cover/rail/rail582", coverage="90%"),
        "binary": files(*(f"binary/{name}.mps.gz" for name in models.split())),
        "reserve": files("marxan/tasmania-2/input.dat", blm=500)
        + files("marxan/tasmania-1/input.dat", blm=5000)
        + files("marxan/british-columbia/input.dat", blm=1e6),
        "p-median": files("siting/pcb3038.csv.gz", "siting/fl1400.csv.gz", max_sets=100)
        + files("siting/SJC3a.csv", max_sets=25),
        "facility-location": files("siting/holmberg56.csv.gz", **holmberg),
        "p-center": files("siting/pcb3038.csv.gz", "siting/u1817.csv.gz", "siting/fl1400.csv.gz", max_sets=50),
        "dc-mst": files("degree/alm/tb2ct500_1.txt") + files("tsplib/pr2392.tsp", "tsplib/rat783.tsp", max_degree=2),
        "md-mst": files("tsplib/pr1002.tsp", "degree/crd/crd501", "degree/alm/tb1ct300_1.txt", min_degree=5),
        "mdf-mst": [
            generated(bench, "mdf-mst", ".tsp", vertices=count, centrals=centrals)
            for count, centrals in [(146, 60), (402, 200), (722, 300)]
        ],
        "gmst": files("tsplib/pr2392.tsp", "tsplib/u724.tsp", "tsplib/pr439.tsp", grid=5),
        **{problem: clustered(problem) for problem in ("l-gmst", "pc-gmst", "p-gmst")},
    }


def loss(whole: Result, rest: Result) -> float:
    """By what share the answer is worse without the agent. Having none counts as 1."""
    if None in (whole["objective"], rest["objective"]):
        return float(rest["objective"] is None) - float(whole["objective"] is None)
    size = max(abs(whole["objective"]), abs(rest["objective"]), 1e-9)
    sign = -1 if whole["problem"] in ("packing", "max-cover") else 1
    return float(sign * (rest["objective"] - whole["objective"]) / size)


def gap(run: Result) -> float:
    return 1.0 if run["gap"] is None else min(1.0, float(run["gap"]))


@cache
def can_go(team: str, agent: str) -> bool:
    """A team is refused if some agent needs a memory that nobody fills."""
    return subprocess.run([BINARY, "teams", team, "--without", agent], check=False, capture_output=True).returncode == 0


def ablate(bench: Bench, team: str, files: list[Case]) -> None:
    jobs = [(case, seed) for case in files for seed in range(1, 1 + max(1, round(PAIRS / len(files))))]
    # A linear model's own form picks its problem.
    problem: Options = {} if team in ("cover", "multicover", "binary") else {"problem": team}

    def solve(job: tuple[Case, int], **more: object) -> Result:
        (file, options), seed = job
        return bench.solve(file, SECONDS, threads=1, seed=seed, **problem, **options, **more)

    with ThreadPoolExecutor(AT_ONCE) as pool:
        pairs: dict[str, list[tuple[Result, Result]]] = {}
        pending = [
            (agent["name"], whole, pool.submit(solve, job, without=agent["name"]))
            for job, whole in zip(jobs, list(pool.map(solve, jobs)), strict=True)
            for agent in whole["agents"]
            if (agent["improvements"] or agent["seconds"] > LEAST_SHARE * whole["seconds"])
            and can_go(team, agent["name"])
        ]
        for name, whole, rest in pending:
            pairs.setdefault(name, []).append((whole, rest.result()))
    for name, runs in sorted(pairs.items()):
        losses = [loss(whole, rest) for whole, rest in runs]
        proved = [rest["seconds"] / whole["seconds"] for whole, rest in runs if not (gap(whole) and gap(rest))]
        own = [next(agent for agent in whole["agents"] if agent["name"] == name) for whole, _ in runs]
        row(
            team,
            name,
            len(runs),
            percent(fmean(agent["seconds"] / whole["seconds"] for agent, (whole, _) in zip(own, runs, strict=True))),
            sum(agent["improvements"] for agent in own),
            sum(share > 0 for share in losses),
            sum(share < 0 for share in losses),
            percent(fmean(losses)),
            percent(fmean(gap(rest) - gap(whole) for whole, rest in runs)),
            geometric_mean(proved) if proved else None,
        )


def ablation(bench: Bench) -> None:
    """Each default team for 2 s on one thread, and again without each agent that was at work in that run."""
    agent = ("runs", "its time", "its improvements")
    header("team", "agent", *agent, "worse without", "better without", "dearer by", "gap wider by", "time to proof")
    for team, files in cases(bench).items():
        ablate(bench, team, files)


SUITES = {"ablation": ablation}
