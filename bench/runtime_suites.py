"""What the runtime costs, and what a second core adds to a proof."""

import os
import subprocess
from statistics import geometric_mean

from cover_suites import CLASSIC
from harness import BINARY, HERE, Bench, header, row
from team_suites import steady, steps


def baseline(bench: Bench) -> None:
    """Beside the binary named in ATEAM_BASELINE, run by turns: time to the best known costs, and steps."""
    if not (other := os.environ.get("ATEAM_BASELINE")):
        print("skipped: ATEAM_BASELINE is not set")
        return
    header("measure", "threads", "baseline", "ateam", "ratio")
    for threads in (1, 2):
        turns = [
            [bench.solve(file, 5, target=best, seed=seed, threads=threads, binary=each) for each in (other, BINARY)]
            for file, best in bench.covers(CLASSIC)
            for seed in (1, 2, 3)
        ]
        theirs, ours = (geometric_mean(turn[side]["wall"] for turn in turns) for side in (0, 1))
        row("seconds to the optimum", threads, theirs, ours, ours / theirs)
        file, team = steady(bench)
        theirs, ours = (
            steps(bench.solve(file, 3, team=team, threads=threads, binary=each)) for each in (other, BINARY)
        )
        row("steps in 3 s", threads, theirs, ours, ours / theirs)
    for label, pattern, seeds in [
        ("NR", "scpnr", 2),
        ("rail516 and rail582", "rail5(16|82)", 5),
        ("rail507", "rail507", 10),
    ]:
        cases = [(file, best, seed) for file, best in bench.covers(pattern) for seed in range(1, seeds + 1)]
        turns = [
            [bench.solve(file, 10, target=best, seed=seed, binary=each) for each in (other, BINARY)]
            for file, best, seed in cases
        ]
        theirs, ours = (geometric_mean(turn[side]["wall"] for turn in turns) for side in (0, 1))
        row(f"{label}: seconds to the best known", 2, theirs, ours, ours / theirs)
        theirs, ours = (
            sum(turn[side]["objective"] <= best for turn, (_, best, _) in zip(turns, cases, strict=True))
            for side in (0, 1)
        )
        row(f"{label}: of {len(cases)} runs, reached in 10 s", 2, theirs, ours, None)


def parallel_proofs(bench: Bench) -> None:
    """Time to a proof on one thread and on two."""
    header("file", "one thread, s", "two, s", "ratio", "proved")
    for file, _ in bench.covers(r"scpnr(e[15]|f[23])\."):
        one, two = (bench.solve(file, 60, threads=threads) for threads in (1, 2))
        proved = one["status"] == two["status"] == "optimal"
        row(file.name, one["seconds"], two["seconds"], two["seconds"] / one["seconds"], proved)


def memories(_: Bench) -> None:
    """Rounds of one write and one read a second, through handles."""
    # The tests' profile is optimised, and is most likely built already.
    command = ["cargo", "bench", "--quiet", "--profile=dev", "--workspace", "--features=ateam-cli/highs"]
    command += ["--bench=memories"]
    names, *lines = subprocess.run(command, cwd=HERE.parent, check=True, capture_output=True, text=True).stdout.split()
    header(*names.split(","))
    for line in lines:
        row(*line.split(","))


SUITES = {suite.__name__.replace("_", "-"): suite for suite in [baseline, parallel_proofs, memories]}
