"""What all suites share: running ateam and its peers, and printing tables."""

import csv
import json
import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
BINARY = os.environ.get("ATEAM", str(HERE.parent / "target/release/ateam"))
# ortools bundles a HiGHS that clashes with highspy's, so it gets an environment of its own.
ENVIRONMENTS = {
    ".venv": [
        "pycft",
        "highspy",
        "pyscipopt",
        "matplotlib",
        "scipy",
        "spopt",
        "kmedoids",
        "optuna",
        "networkx",
        "pcst-fast2",
    ],
    ".venv-ortools": ["ortools"],
}
# HiGHS can overrun its limit by minutes in presolve.
PEER_GRACE = 20.0

Result = dict[str, Any]


def python(environment: str = ".venv") -> str:
    """The interpreter of a peer environment, which is made on first use."""
    folder = HERE / environment
    if not folder.exists():
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        subprocess.run([folder / "bin/pip", "install", "--quiet", *ENVIRONMENTS[environment]], check=True)
    return str(folder / "bin/python")


def cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.3g}" if abs(value) < 100 else f"{value:.0f}"
    return "-" if value is None else str(value)


class Tables:
    """Prints a suite's tables as Markdown, and keeps each as SUITE.csv, SUITE-2.csv and so on."""

    def __init__(self) -> None:
        self.files: Iterator[Path] = iter(())
        self.file: Path | None = None

    def begin(self, folder: Path, suite: str) -> None:
        folder.mkdir(exist_ok=True)
        self.files = (folder / (f"{suite}-{number}.csv" if number > 1 else f"{suite}.csv") for number in count(1))

    def header(self, *names: str) -> None:
        self.file = next(self.files, None)
        if self.file:
            self.file.unlink(missing_ok=True)
        self.row(*names)
        print("|" + " --- |" * len(names))

    def row(self, *values: object) -> None:
        print("| " + " | ".join(map(cell, values)) + " |", flush=True)
        if self.file:
            with self.file.open("a", newline="") as table:
                csv.writer(table, lineterminator="\n").writerow(map(cell, values))


TABLES = Tables()
header, row = TABLES.header, TABLES.row


def percent(fraction: float | None) -> str:
    return "-" if fraction is None else f"{100 * fraction:.2f}%"


def ateam(*arguments: object) -> str:
    return subprocess.run([BINARY, *map(str, arguments)], check=True, capture_output=True, text=True).stdout


def flags(options: dict[str, object]) -> list[str]:
    return [f"--{name.replace('_', '-')}{'' if value is True else f'={value}'}" for name, value in options.items()]


def first_time(trace: Path, field: str) -> float:
    """When a trace first has an objective, or a bound."""
    return float(next(event["seconds"] for event in map(json.loads, trace.read_text().splitlines()) if event[field]))


@dataclass
class Bench:
    data: Path
    scratch: Path
    most_seconds: float

    def instance(self, name: str) -> Path:
        return self.data / "instances" / name

    def reference(self, name: str) -> list[dict[str, str]]:
        with (self.data / "reference" / name).open() as table:
            return list(csv.DictReader(table))

    def covers(self, pattern: str) -> list[tuple[Path, int]]:
        """The covering files whose names match, each with its best known cost."""
        matching = (line for line in self.reference("cover.csv") if re.search(pattern, line["file"]))
        return [(self.instance(line["file"]), int(line["best_known"])) for line in matching]

    def command(self, file: Path, seconds: float, **options: object) -> list[str]:
        options = {"threads": 2, "time": min(seconds, self.most_seconds), **options}
        binary = str(options.pop("binary", BINARY))
        return [binary, "solve", str(file), "--json", "--quiet", *flags(options)]

    def solve(self, file: Path, seconds: float, **options: object) -> Result:
        """The result, with the process's wall time and peak memory added."""
        began = time.perf_counter()
        with subprocess.Popen(self.command(file, seconds, **options), stdout=subprocess.PIPE) as process:
            assert process.stdout is not None
            result: Result = json.load(process.stdout)
            usage = os.wait4(process.pid, 0)[2]
        return {**result, "wall": time.perf_counter() - began, "megabytes": usage.ru_maxrss / 1024}

    def as_mps(self, file: Path, problem: str | None = "cover", **options: object) -> Path:
        model = self.scratch / "model.mps"
        ateam("convert", file, model, *flags({"problem": problem, **options} if problem else options))
        return model

    def peer(self, name: str, model: Path, seconds: float, load_seconds: float = 0, value: object = "") -> Result:
        """A peer's objective, status and solving time; reading the model is not counted."""
        seconds = min(seconds, self.most_seconds)
        interpreter = python(".venv-ortools" if name == "cp-sat" else ".venv")
        command = [interpreter, str(HERE / "peers.py"), name, str(model), str(seconds), str(value)]
        try:
            limit = seconds + load_seconds + PEER_GRACE
            output = subprocess.run(command, check=True, capture_output=True, text=True, timeout=limit).stdout
        except subprocess.TimeoutExpired:
            return {"objective": None, "optimal": False, "seconds": seconds + PEER_GRACE}
        except subprocess.CalledProcessError as failure:
            # For one, pycft refuses instances with very many rows.
            print(f"{name} failed: {failure.stderr}", file=sys.stderr)
            return {"objective": None, "optimal": False, "seconds": seconds}
        result: Result = json.loads(output.splitlines()[-1])
        return result
