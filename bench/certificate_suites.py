"""Certificates, which `veripb` on the path checks."""

import subprocess
import time
from pathlib import Path

from harness import Bench, Result, header, row

MOST_CHECK_SECONDS = 60


def check(bench: Bench) -> float | None:
    """The seconds that the check of the last certificate takes, unless it is stopped. It must not fail."""
    began = time.perf_counter()
    command = ["veripb", "model.opb", "proof.pbp"]
    try:
        subprocess.run(command, cwd=bench.scratch, check=True, capture_output=True, timeout=MOST_CHECK_SECONDS)
    except subprocess.TimeoutExpired:
        return None
    return time.perf_counter() - began


def certify(bench: Bench, file: Path, seconds: float) -> tuple[Result, float | None]:
    return bench.solve(file, seconds, certificate=bench.scratch), check(bench)


def optima(bench: Bench) -> None:
    """Sets 4 to 6 and A to D: a certified run beside a plain one."""
    header("file", "certified optimal", "time over the plain run's", "seconds to check")
    for file, _ in bench.covers(r"scp[4-6a-d]\d+\."):
        plain, (run, checking) = bench.solve(file, 60), certify(bench, file, 60)
        row(file.stem, run["certified_bound"] == run["objective"], run["wall"] / plain["wall"], checking)


def gaps(bench: Bench) -> None:
    """The first of each of NRE to NRH, and the rail files, for 10 s."""
    header("file", "cost", "certified bound", "seconds to check")
    for file, _ in bench.covers(r"scpnr[e-h]1\.|rail5"):
        run, checking = certify(bench, file, 10)
        row(file.stem, run["objective"], run["certified_bound"], checking)


def pace(bench: Bench) -> None:
    """PACE's exact track, for 60 s. Only the whole proofs are checked."""
    header("file", "certified optimal", "seconds", "seconds to check")
    for line in bench.reference("pace-exact.csv"):
        run = bench.solve(bench.instance(line["file"]), 60, certificate=bench.scratch)
        is_whole = run["certified_bound"] == run["objective"]
        assert not is_whole or line["optimum"] in ("", str(run["objective"])), f"a fault on {line}"
        row(Path(line["file"]).name, is_whole, run["wall"], check(bench) if is_whole else None)


SUITES = {"certified-optima": optima, "certified-gaps": gaps, "certified-pace": pace}
