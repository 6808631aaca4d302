"""Certificates, which `veripb` on the path checks."""

import subprocess
import time
from pathlib import Path

from harness import Bench, Result, header, row


def certify(bench: Bench, file: Path, seconds: float) -> tuple[Result, float]:
    """The result, and the seconds that its check took."""
    run = bench.solve(file, seconds, certificate=bench.scratch)
    began = time.perf_counter()
    subprocess.run(["veripb", "model.opb", "proof.pbp"], cwd=bench.scratch, check=True, capture_output=True)
    return run, time.perf_counter() - began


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


SUITES = {"certified-optima": optima, "certified-gaps": gaps}
