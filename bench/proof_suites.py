"""Proofs that workers help with, and proofs that are stopped and resumed."""

import json
import os
import subprocess
from pathlib import Path

from harness import BINARY, Bench, Result, header, row
from team_suites import free_port, running

Case = tuple[str, dict[str, object]]

# Each takes one thread about 10 s or more. With `times`, a cover becomes a 0-1 model.
LONG_PROOFS: list[Case] = [
    ("cover/orlib/scpnre2.txt", {}),
    ("cover/orlib/scpnre4.txt", {}),
    ("cover/orlib/scpa1.txt", {"times": 3}),
    ("cover/orlib/scpc3.txt", {"times": 2}),
]
STOPPED_PROOFS: list[Case] = [
    ("cover/orlib/scpnre2.txt", {}),
    ("partition/air04.mps.gz", {}),
    ("degree/crd/crd101", {"problem": "md-mst", "min_degree": 5}),
]
BUDGET = 120


def label(name: str, options: dict[str, object]) -> str:
    return " ".join([Path(name).name, *(f"{key} {value}" for key, value in options.items())])


def host(bench: Bench, file: Path, url: str, options: dict[str, object]) -> tuple[Result, float]:
    """The result on one thread, and the seconds that it spent on checking its workers' nodes."""
    command = [*bench.command(file, BUDGET, threads=1, nats=url, **options), "--log-format=json"]
    environment = {**os.environ, "RUST_LOG": "ateam_lagrangian=debug"}
    ended = subprocess.run(command, env=environment, check=True, capture_output=True, text=True)
    events = (json.loads(line) for line in ended.stderr.splitlines() if line.startswith("{"))
    return json.loads(ended.stdout), sum(event.get("fields", event).get("seconds", 0) for event in events)


def leases(bench: Bench) -> None:
    """A host with one thread: alone, and with a worker of one thread. The broker shares their cores."""
    port = free_port()
    url = f"nats://127.0.0.1:{port}"
    header("case", "alone, s", "with a worker, s", "ratio", "share of the host's time in checks", "proved")
    with running(["nats-server", "-a", "127.0.0.1", "-p", str(port)]):
        for name, options in LONG_PROOFS:
            alone = bench.solve(bench.instance(name), BUDGET, threads=1, **options)
            with running([BINARY, "worker", "--nats", url, "--threads", "1"]):
                helped, checking = host(bench, bench.instance(name), url, options)
            is_proved = alone["status"] == helped["status"] == "optimal" and alone["objective"] == helped["objective"]
            seconds = helped["seconds"]
            row(
                label(name, options),
                alone["seconds"],
                seconds,
                seconds / alone["seconds"],
                checking / seconds,
                is_proved,
            )


def restarts(bench: Bench) -> None:
    """A proof in one run, and one that is stopped after half that time and resumed."""
    checkpoint = bench.scratch / "run.ckpt"
    header("case", "one run, s", "bound when stopped", "bound on resuming", "both runs, s", "ratio", "proved")
    for name, options in STOPPED_PROOFS:
        file = bench.instance(name)
        whole = bench.solve(file, BUDGET, **options)
        checkpoint.unlink(missing_ok=True)
        first = bench.solve(file, whole["seconds"] / 2, checkpoint=checkpoint, **options)
        start = bench.solve(file, BUDGET, resume=checkpoint, max_steps=0, **options)
        second = bench.solve(file, BUDGET, resume=checkpoint, **options)
        both = first["seconds"] + second["seconds"]
        is_proved = second["status"] == "optimal" and second["objective"] == whole["objective"]
        bounds = (first["bound"], start["bound"])
        row(label(name, options), whole["seconds"], *bounds, both, both / whole["seconds"], is_proved)


SUITES = {"leases": leases, "restarts": restarts}
