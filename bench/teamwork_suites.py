"""Longo's first claim: a default team beside the best of its members, on a file of every family."""

import tomllib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from itertools import product
from math import inf
from pathlib import Path
from statistics import mean

from harness import Bench, ateam, header, percent, row
from question_suites import Options

SEEDS = range(1, 6)
# Each run has one thread, and one of the two cores.
AT_ONCE = 2
# A first answer and a dual, without which most agents cannot start.
SUPPORT = {"greedy", "seed", "cmp", "grasp", "subgradient"}
# These only bound, or only combine what others have found.
NO_RIVALS = {"cutting-planes", "bound-search", "tree-decomposition", "bitset-search", "clique-search", "max-sat"}
NO_RIVALS |= {"branch-and-bound", "mip", "merge", "smoothing", "program", "cover-bound", "cores", "relink", "consensus"}
NO_RIVALS |= {"regions"}


@dataclass(frozen=True)
class Case:
    file: str
    team: str
    options: Options = field(default_factory=dict)


# Of each pair, the first may be used in tuning, and the second is held out.
CASES = [
    Case("cover/rail/rail507", "cover"),
    Case("cover/crew/sasjump.sc", "cover"),
    Case("cover/orlib/scpcyc09.txt", "cover"),
    Case("cover/orlib/scpnrg2.txt", "cover"),
    Case("pace-heuristic/private_heuristic_043.gr.gz", "dominating-set"),
    Case("cover/pace/heuristic_011.hgr.gz", "hitting-set"),
    Case("miplib/eilB101.mps.gz", "partition"),
    Case("partition/air05.mps.gz", "partition"),
    Case("miplib/cdc7-4-3-2.mps.gz", "packing"),
    Case("miplib/cod105.mps.gz", "packing"),
    Case("sites/manhattan.csv", "max-cover", {"radius": 400, "max_sets": 90}),
    Case("cover/orlib/scpnrg1.txt", "multicover", {"times": 2}),
    Case("siting/pcb3038.csv.gz", "p-median", {"max_sets": 100}),
    Case("siting/pcb3038.csv.gz", "p-center", {"max_sets": 50}),
    Case("marxan/tasmania-2/input.dat", "reserve", {"blm": 500}),
    Case("marxan/british-columbia/input.dat", "reserve", {"blm": 1e6}),
    Case("tsplib/pr1002.tsp", "md-mst", {"min_degree": 5}),
    Case("tsplib/pr2392.tsp", "gmst", {"grid": 5}),
]


def alone(case: Case, folder: Path) -> dict[str, Path]:
    """For each member, a team in which it starts at once, with only the support beside it."""
    agents = tomllib.loads(ateam("teams", case.team, "--set", f"problem='{case.team}'"))["agent"]
    teams = {}
    for name in sorted(set(agents) - SUPPORT - NO_RIVALS):
        others = "".join(f"agent.{other}.enabled = false\n" for other in set(agents) - SUPPORT - {name})
        teams[name] = folder / f"{name}.toml"
        teams[name].write_text(f"extends = '{case.team}'\nagent.{name}.after = 0\n{others}")
    return teams


def costs(bench: Bench, case: Case, teams: list[object], seconds: float, seeds: range) -> list[float]:
    """Each team's mean, as a minimisation. It is infinite if some run has no answer."""

    def cost(job: tuple[int, object]) -> float:
        run = bench.solve(bench.instance(case.file), seconds, seed=job[0], team=job[1], threads=1, **case.options)
        sign = -1 if case.team in ("packing", "max-cover") else 1
        return inf if run["objective"] is None else sign * abs(float(run["objective"]))

    with ThreadPoolExecutor(AT_ONCE) as pool:
        found = list(pool.map(cost, product(seeds, teams)))
    return [mean(found[place :: len(teams)]) for place in range(len(teams))]


def behind(own: float, other: float) -> str:
    if inf in (own, other):
        return "neither has an answer" if own == other else "no answer" if own == inf else "only it has an answer"
    return percent((own - other) / abs(other))


def teamwork(bench: Bench, budget: float, screening: float, finalists: int) -> None:
    header("file", "problem", "held out", "best member", "team behind it", "behind it at half the time")
    for place, case in enumerate(CASES):
        members = alone(case, bench.scratch)
        screened = sorted(zip(costs(bench, case, [*members.values()], screening, range(1)), members, strict=True))
        names = [name for _, name in screened[:finalists]]
        team, *rivals = costs(bench, case, [case.team, *map(members.get, names)], budget, SEEDS)
        member, name = min(zip(rivals, names, strict=True))
        # Half the time can only make the member worse.
        hurried = behind(team, *costs(bench, case, [members[name]], budget / 2, SEEDS)) if team > member else None
        title = Path(case.file.removesuffix("/input.dat")).name
        row(title, case.team, bool(place % 2), name, behind(team, member), hurried)


def synergy(bench: Bench) -> None:
    """10 s on one thread. Another seed and 3 s pick the member, which meets the team on five seeds."""
    teamwork(bench, 10, screening=3, finalists=1)


def short_runs(bench: Bench) -> None:
    """1 s and 0.1 s, as in sweeps and loops. Another seed picks two members, and the better on five counts."""
    for budget in (1, 0.1):
        teamwork(bench, budget, screening=budget, finalists=2)


SUITES = {"synergy": synergy, "short-runs": short_runs}
