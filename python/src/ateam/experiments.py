"""Comparing teams."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from . import extension
from .errors import InputError
from .teams import Team, _is_toml, to_toml

File = str | os.PathLike[str]


def _arguments(options: Mapping[str, Any]) -> list[str]:
    arguments = []
    for keyword, value in options.items():
        flag = "--" + keyword.replace("_", "-")
        if isinstance(value, Mapping):
            value = [f"{key}={each}" for key, each in value.items()]
        for each in value if isinstance(value, list | tuple) else [value]:
            if each is not None and each is not False:
                arguments.append(flag if each is True else f"{flag}={each}")
    return arguments


def compare(files: File | Iterable[File], teams: Iterable[Team] | Mapping[str, Team] = (), **options: Any) -> Any:
    """Runs `ateam compare`, and returns a pandas data frame with a row for each run.

    `teams` is a list, or a mapping from a label to a team; with none, the default team runs. The
    options are the command's, such as `seeds`, `time`, `reference`, `ablate=True` and `radius`. With
    `runs`, a file, an experiment that was interrupted goes on where it stopped; teams that are
    not files are saved beside it.
    """
    import pandas

    paths = [os.fspath(file) for file in ([files] if isinstance(files, str | os.PathLike) else files)]
    with tempfile.TemporaryDirectory() as folder:
        labels: dict[str, str] = {}
        for number, (label, team) in enumerate(teams.items() if isinstance(teams, Mapping) else enumerate(teams, 1)):
            if isinstance(team, Mapping) or _is_toml(team):
                # Beside the runs, so that the team has the same name when the experiment goes on.
                path = Path(options.get("runs") or Path(folder, "runs.csv")).with_suffix(f".team-{number}.toml")
                path.write_text(to_toml(team) if isinstance(team, Mapping) else str(team), encoding="utf-8")
                labels[str(path)] = label if isinstance(label, str) else f"team {label}"
            else:
                labels[os.fspath(team)] = label if isinstance(label, str) else os.fspath(team)
        options = {"runs": Path(folder, "runs.csv"), "quiet": True, **options, "team": list(labels)}
        packages = "".join(f"import {name}; " for name in extension._extended_by)
        script = f"{packages}from ateam.__main__ import main; main()"
        command = [sys.executable, "-c", script, "compare", *_arguments(options), "--", *paths]
        ended = subprocess.run(command, capture_output=True, text=True)
        if ended.returncode:
            raise InputError(ended.stderr.strip().removeprefix("error: "))
        runs = pandas.read_csv(options["runs"], dtype={"file": str, "team": str, "setting": str})

    def relabel(name: str) -> str:
        team, without, agent = name.partition(" without ")
        return labels.get(team, team) + without + agent

    return runs.assign(team=runs["team"].map(relabel))
