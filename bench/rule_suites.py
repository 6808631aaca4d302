"""Covers and partitions under further rules."""

from pathlib import Path
from statistics import fmean

from harness import Bench, header, percent, row
from question_suites import Options, beside_peers

# The first two were used in tuning.
PLAIN = [
    ("cover/rail/rail582", "cover"),
    ("partition/air05.mps.gz", "partition"),
    ("cover/rail/rail507", "cover"),
    ("cover/crew/sasd9imp2.sc", "cover"),
    ("partition/air04.mps.gz", "partition"),
    ("miplib/eilB101.mps.gz", "partition"),
    ("miplib/eilA101-2.mps.gz", "partition"),
]
SEEDS = (1, 2, 3)


def slack_rules(bench: Bench) -> None:
    """The mean cost in 3 s, with and without a limit on the sets that no good answer comes near."""
    header("file", "plain", "with --max-sets 1000", "dearer by")
    for name, problem in PLAIN:
        costs: list[float | None] = []
        rules: list[Options] = [{}, {"max_sets": 1000}]
        for rule in rules:
            found = [bench.solve(bench.instance(name), 3, problem=problem, seed=seed, **rule) for seed in SEEDS]
            costs.append(fmean(run["objective"] for run in found) if all(run["solution"] for run in found) else None)
        plain, ruled = costs
        row(Path(name).name, plain, ruled, percent(plain and ruled and ruled / plain - 1))


def binding_rules(bench: Bench) -> None:
    """Rules that the best plain answer breaks, beside the peers."""
    groups = {"group_column": "type", "groups": bench.instance("crews/saturday.groups.csv")}
    cases: list[tuple[str, Options]] = [
        ("crews/saturday.csv.gz", {"problem": "partition", **groups}),
        ("cover/rail/rail582", {"problem": "cover", "max_sets": 135}),
        ("partition/air05.mps.gz", {"problem": "partition", "max_sets": 58}),
        ("cover/rail/rail507", {"problem": "cover", "max_sets": 100}),
        ("partition/air04.mps.gz", {"problem": "partition", "max_sets": 97}),
    ]
    beside_peers(bench, [(Path(name).name, bench.instance(name), options) for name, options in cases], maximises=False)


SUITES = {"slack-rules": slack_rules, "binding-rules": binding_rules}
