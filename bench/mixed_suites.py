"""Mixed models beside HiGHS and SCIP."""

import json
import subprocess
from pathlib import Path
from statistics import median

import everyday_models
from harness import BINARY, HERE, Bench, header, python, row
from linear_suites import library, primal_gap, table, totals

AGENTS = ["jump", "local-mip", "propagate", "dive", "pump", "rebranch", "lns", "mip"]


def files(bench: Bench) -> list[tuple[Path, float]]:
    return [
        (bench.instance(f"mixed/{line['file']}"), float(line["best_known"])) for line in bench.reference("mixed.csv")
    ]


def drawn(bench: Bench, kind: everyday_models.Kind, size: int, seed: int) -> Path:
    file = bench.scratch / "model.lp"
    file.write_text(everyday_models.text(kind, size, seed))
    return file


def mixed(bench: Bench) -> None:
    """Mixed models of MIPLIB: the primal gap, and the seconds to a proof. Last come those held out of tuning."""
    contests = table(bench, files(bench), ("highs", "scip"))
    totals(contests)
    totals(contests[1::2])


def everyday(bench: Bench) -> None:
    """Generated models that HiGHS proves within a second: the median of three times. Seed 1 was used for tuning."""
    header("model", "size", "seed", "ateam", "highs", "excess")
    for kind in everyday_models.KINDS:
        for size, seed in [(size, seed) for size in (1, 2, 3) for seed in (2, 3)]:
            file = drawn(bench, kind, size, seed)
            if not (first := bench.peer("highs", file, 1))["optimal"]:
                continue
            others = [first, *(bench.peer("highs", file, 10) for _ in range(2))]
            runs = [bench.solve(file, 10, seed=run) for run in (1, 2, 3)]
            if any(abs(run["objective"] - first["objective"]) > 1e-5 * abs(first["objective"]) for run in runs):
                raise SystemExit(f"{kind.__name__} {size} {seed}: the objectives differ")
            own, other = median(run["wall"] for run in runs), median(run["seconds"] for run in others)
            row(kind.__name__, size, seed, own, other, own - other)


def claims(bench: Bench) -> None:
    """Random mixed models against SCIP: 10,000 for the team, and others for HiGHS alone, which need not decide them."""
    alone = bench.scratch / "mip.toml"
    alone.write_text("problem = 'mixed'\nmemory.m.holds = 'primal'\nagent.mip = { kind = 'mip', writes = ['m'] }")
    verdicts = ["decided", "open", "warned", "false"]
    header("team", "scaling", *verdicts)
    for team, first, last in [("mixed", 100_001, 110_000), (str(alone), 110_001, 115_000)]:
        arguments = [BINARY, str(first), str(last), "--threads=2", f"--team={team}"]
        output = subprocess.run([python(), HERE / "mixed_claims.py", *arguments], check=True, stdout=subprocess.PIPE)
        for scaling, counts in json.loads(output.stdout).items():
            row(Path(team).stem, scaling, *(counts.get(verdict, 0) for verdict in verdicts))


def forms(bench: Bench) -> None:
    """Models that can be spelt in bits, under each team for 3 s: the primal gap, and the seconds to a proof."""
    header("model", "default", *(f"{form} {what}" for form in ("bits", "mixed") for what in ("gap", "proof")))

    def compare(name: str, file: Path, best: float | None) -> None:
        default = (
            "mixed"
            if any(own["name"] == "local-mip" for own in bench.solve(file, 1, max_steps=0)["agents"])
            else "bits"
        )
        refusal = subprocess.run(
            bench.command(file, 1, max_steps=0, team="integer"), capture_output=True, check=False
        ).stderr
        teams = ["integer-cover" if b"integer-cover" in refusal else "integer", "mixed"]
        results = [bench.solve(file, 3, team=team) for team in teams]
        if best is None:
            best = min(result["objective"] for result in results)
        cells = [
            (primal_gap(own["objective"], best), own["seconds"] if own["status"] == "optimal" else None)
            for own in results
        ]
        row(name, default, *(cell for pair in cells for cell in pair))

    for file, best in library(bench, "other"):
        compare(file.name, file, best)
    for kind in everyday_models.WHOLE_KINDS:
        for most in (2, 7, 30, 250):
            compare(f"{kind.__name__} up to {most}", drawn(bench, kind, most, 1), None)


def team(bench: Bench) -> None:
    """The primal gap in 2 s on the files that were used for tuning, with each agent left out."""
    header("file", "whole team", *(f"without {agent}" for agent in AGENTS))
    for file, best in files(bench)[::2]:
        results = [bench.solve(file, 2), *(bench.solve(file, 2, without=agent) for agent in AGENTS)]
        row(file.name, *(primal_gap(result["objective"], best) for result in results))


SUITES = {"mixed": mixed, "everyday": everyday, "mixed-claims": claims, "forms": forms, "mixed-team": team}
