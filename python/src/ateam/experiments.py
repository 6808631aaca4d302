"""Comparing teams."""

import io
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import replace
from pathlib import Path
from typing import Any

from . import _jobs, _native
from . import teams as _teams
from .errors import InputError
from .problems import Problem, read
from .teams import Agents, Prepared, Team

File = str | os.PathLike[str]
Source = File | Problem


def _named(files: Source | Iterable[Source] | Mapping[str, Source]) -> list[tuple[str, Source]]:
    if isinstance(files, Mapping):
        return list(files.items())
    given = [files] if isinstance(files, str | os.PathLike | Problem) else files
    return [
        (f"problem {number}" if isinstance(each, Problem) else os.fspath(each), each)
        for number, each in enumerate(given, 1)
    ]


def _labelled(teams: Iterable[Team] | Mapping[str, Team], runs: File | None) -> list[tuple[str, Team]]:
    """Each team with its label. One that TOML can hold is saved beside the runs, which name that file."""
    labelled: list[tuple[str, Team]] = []
    for number, (label, team) in enumerate(teams.items() if isinstance(teams, Mapping) else enumerate(teams, 1), 1):
        is_written_out = isinstance(team, Mapping) or _teams.is_toml(team)
        if not isinstance(label, str):
            label = f"team {label}" if is_written_out else str(team)
        has_python = isinstance(team, Mapping) and _teams.ported(team.get("agent", {}))
        if is_written_out and runs is not None and not has_python:
            text = _teams.to_toml(team) if isinstance(team, Mapping) else str(team)
            team = Path(runs).with_suffix(f".team-{number}.toml")
            # Other jobs of an array may be reading it.
            if not team.exists() or team.read_text(encoding="utf-8") != text:
                draft = team.with_suffix(f".{os.urandom(8).hex()}")
                draft.write_text(text, encoding="utf-8")
                draft.replace(team)
        labelled.append((label, team))
    return labelled


def _code(problem: Problem, team: Prepared) -> str:
    """All in Python that a run depends on."""
    parts = [*team.in_python.values(), *getattr(problem, "_functions", {}).values()]
    return _jobs.identity(parts) if parts else ""


def compare(
    files: Source | Iterable[Source] | Mapping[str, Source],
    teams: Iterable[Team] | Mapping[str, Team] = (),
    *,
    seeds: int | str | range = 3,
    time: float | str = 10,
    threads: int | None = None,
    max_steps: int | None = None,
    target: float | None = None,
    reference: File | None = None,
    agents: Agents = (),
    set: Mapping[str, Any] | Iterable[str] = (),
    without: Iterable[str] = (),
    ablate: bool = False,
    runs: File | None = None,
    shard: str = "1/1",
    executor: Executor | None = None,
    output: File | None = None,
    report: File | None = None,
    quiet: bool = True,
    **options: Any,
) -> Any:
    """Runs each team on each file or problem with each seed, as `ateam compare` does, with its options.

    Returns a pandas data frame with a row for each run; its `attrs["overall"]` has the rows that set each team beside
    the first. `files` and `teams` are lists, or mappings from labels; with no team, the default one runs. `agents` adds
    Python agents to every team. Files are read with `options`. With `runs`, a file, an experiment that was interrupted
    goes on where it stopped. Any `concurrent.futures` executor, such as Dask's, can make the runs.
    """
    import pandas

    sources, labelled = _named(files), _labelled(teams, runs)
    if isinstance(seeds, range):
        if seeds.step != 1:
            raise InputError("seeds must follow one another")
        seeds = f"{seeds.start}..{seeds.stop - 1}"
    if target is not None and reference is not None:
        raise InputError("give target or reference, not both")
    seconds = _native.seconds(str(time))
    experiment = _native.Experiment(str(seeds), shard, seconds, threads, max_steps, runs)
    targets = _native.targets(reference, [name for name, _ in sources]) if reference else [target] * len(sources)
    outputs = [path for path in (runs, output, report) if path is not None]
    if reference and any(os.path.exists(path) and os.path.samefile(path, reference) for path in outputs):
        raise InputError(f"{reference} is the reference, and cannot be an output too")
    if labelled:
        options.setdefault("problem", _teams.merged(labelled[0][1], [], []).get("problem", "cover"))
    labels: dict[str, str] = {}

    def rival(label: str, team: Team) -> Prepared:
        prepared = _teams.prepare(team, agents, set, without)
        prepared = prepared if prepared.text is None else replace(prepared, name=label)
        labels[prepared.name] = label
        return prepared

    def jobs() -> Iterator[tuple[tuple[int, str], _jobs.Job]]:
        for (name, source), goal in zip(sources, targets, strict=True):
            problem = source if isinstance(source, Problem) else read(source, **options)
            given = labelled or [(_teams.form([problem], agents), _teams.default(problem, agents))]
            rivals = [rival(*each) for each in given]
            coded = [(each, _code(problem, each)) for each in rivals]
            for number, stem, team, text, seed in experiment.add(name, problem._instance, coded, ablate, goal, outputs):
                settings = {"time": seconds, "threads": threads, "max_steps": max_steps, "target": goal, "seed": seed}
                job = _jobs.Job(problem, Prepared(team, text, in_python=rivals[stem].in_python), settings)
                yield (number, f"{name}, {team}, seed {seed}"), job

    for (number, title), finished in _jobs.make(jobs(), executor):
        experiment.record(number, finished.result, finished.trace)
        if not quiet:
            print(f"{title}: done", file=sys.stderr)
    experiment.save(output, report)

    def frame(text: str) -> Any:
        table = pandas.read_csv(io.StringIO(text), converters=dict.fromkeys(["file", "team", "setting"], str))
        parts = (name.partition(" without ") for name in table["team"])
        return table.assign(team=[labels.get(team, team) + word + agent for team, word, agent in parts])

    rows, overall = map(frame, experiment.tables())
    rows.attrs["overall"] = overall.to_dict("records")
    return rows
