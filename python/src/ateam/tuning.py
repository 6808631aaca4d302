"""Tuning a team for a family of problems, with Optuna."""

import json
import math
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from time import monotonic
from typing import Any

from . import _jobs, _native, teams
from .errors import AteamWarning, InputError, TeamError
from .problems import Problem, read

_KEEP = "keep"
_SHARES = (0.1, 0.5, 2.0, 8.0)
# The steps of the team that an agent may wait. The last is about three seconds.
_WAITS = (0, 30, 100, 300, 1000)
_READ_POLICIES = ("best", "favor-best", "uniform", "newest")
_DESTROY_POLICIES = ("worst", "favor-worst", "most-similar", "oldest")
# A number is tried at these multiples of its value in the team.
_FACTORS = (0.25, 0.5, 2.0, 4.0)
# The search gets this share of the budget. The rest undoes the changes that do not matter.
_SEARCH_SHARE = 0.6
# The best trials of the search are run again on a new seed, as one of many is best partly by luck.
_FINALISTS = 3
# A change stays only if the team is this much worse without it.
_NOISE = 1.03

_MEASURES = ("primal", "primal-dual")

Changes = dict[tuple[str, ...], Any]
# A team's run on each problem.
Runs = list[_jobs.Finished]


def _values_of(param: dict[str, Any], current: Any) -> list[Any]:
    if param["type"] == "choice":
        return [choice for choice in param["choices"] if choice != current]
    scaled = (min(max(current * factor, param["min"]), param["max"]) for factor in _FACTORS)
    return sorted({round(value) if param["type"] == "whole" else value for value in scaled} - {current})


def _details(table: dict[str, Any]) -> Iterator[tuple[tuple[str, ...], list[Any]]]:
    """Each policy and parameter of a team, with the other values that it could have."""
    problem = table.get("problem", "cover")
    kinds = {kind["kind"]: kind for kind in json.loads(_native.agent_kinds()) if problem in kind["problems"]}
    for name, memory in table["memory"].items():
        if memory["holds"] == "primal":
            yield ("memory", name, "destroy"), list(_DESTROY_POLICIES)
    for name, agent in table["agent"].items():
        if isinstance(agent.get("reads"), dict):
            for memory in (memory for memory in agent["reads"] if table["memory"][memory]["holds"] == "primal"):
                yield ("agent", name, "reads", memory), list(_READ_POLICIES)
        for param in [] if teams.is_in_python(agent) else kinds[agent["kind"]]["params"]:
            if values := _values_of(param, agent.get("params", {}).get(param["name"], param["default"])):
                yield ("agent", name, "params", param["name"]), values


def _overlay(base: dict[str, Any], changes: Changes) -> dict[str, Any]:
    overlay = dict(base)
    for (*tables, key), value in changes.items():
        table = overlay
        for name in tables:
            table[name] = dict(table.get(name, {}))
            table = table[name]
        table[key] = value
    return overlay


@dataclass
class _Bench:
    """Runs teams on the problems, and scores them against the best objectives that any has found."""

    problems: list[Problem]
    base: dict[str, Any]
    seconds: float
    threads: int | None
    seed: int
    measure: str
    executor: Executor | None

    def __post_init__(self) -> None:
        self.best: list[float | None] = [None] * len(self.problems)
        [self.default] = self.run([{}], self.seed)

    def team(self, changes: Changes) -> teams.Prepared:
        return teams.prepare(_overlay(self.base, changes), (), {}, ())

    def can_run(self, changes: Changes) -> bool:
        try:
            _native.check_team(self.team(changes))
        except TeamError:
            return False
        return True

    def run(self, candidates: list[Changes], seed: int) -> list[Runs]:
        settings = {"time": self.seconds, "threads": self.threads, "seed": seed}
        jobs = (
            ((candidate, index), _jobs.Job(problem, team, settings))
            for candidate, team in enumerate(map(self.team, candidates))
            for index, problem in enumerate(self.problems)
        )
        made = dict(_jobs.make(jobs, self.executor))
        for (_, index), run in made.items():
            found = [each for each in (self.best[index], json.loads(run.result)["objective"]) if each is not None]
            self.best[index] = (max if self.problems[index]._instance.maximises() else min)(found, default=None)
        return [[made[candidate, index] for index in range(len(self.problems))] for candidate in range(len(candidates))]

    def score(self, runs: Runs) -> float:
        """The geometric mean of the integral, as a share of the base team's."""

        def integral(run: _jobs.Finished, index: int) -> float:
            maximises, has_bound = self.problems[index]._instance.maximises(), self.measure == "primal-dual"
            return _native.integral(run.trace, has_bound, maximises, self.best[index], self.seconds)

        pairs = enumerate(zip(runs, self.default, strict=True))
        return math.exp(fmean(math.log(integral(own, index) / integral(base, index)) for index, (own, base) in pairs))

    def total(self, agent: str, figure: str) -> float:
        """Of one agent in the base team."""
        reports = (report for run in self.default for report in json.loads(run.result)["agents"])
        return float(sum(report[figure] for report in reports if report["name"] == agent))


class _Settings:
    """The search among a team's agents, shares, policies and parameters."""

    def __init__(self, bench: _Bench, table: dict[str, Any]) -> None:
        self.details = list(_details(table))
        at_work = (name for name in table["agent"] if bench.total(name, "steps") > len(bench.problems))
        self.gains = {name: bench.total(name, "improvements") for name in at_work}

    def suggest(self, trial: Any) -> Changes:
        changes: Changes = {}
        for name in self.gains:
            share = trial.suggest_categorical(name, [_KEEP, "off", *_SHARES])
            if share != _KEEP:
                changes |= {("agent", name, "enabled"): False} if share == "off" else {("agent", name, "share"): share}
        for path, values in self.details:
            is_in_use = path[0] == "memory" or path[1] in self.gains and ("agent", path[1], "enabled") not in changes
            if is_in_use and trial.suggest_categorical("change " + ".".join(path), [False, True]):
                changes[path] = trial.suggest_categorical(".".join(path), values)
        return changes

    def first_guesses(self) -> Iterator[dict[str, Any]]:
        """The team without the agents that improved nothing, and then with each that did given most of the time."""
        plain: dict[str, Any] = {"change " + ".".join(path): False for path, _ in self.details}
        plain |= {name: _KEEP if gain else "off" for name, gain in self.gains.items()}
        yield plain
        yield from (plain | {name: _SHARES[-1]} for name in _leaders(self.gains))


class _Order:
    """The search for the step at which each agent joins."""

    def __init__(self, bench: _Bench, table: dict[str, Any]) -> None:
        # One that leaves at once is of no account, but one that has not started may be the best.
        may_work = (name for name in table["agent"] if not 0 < bench.total(name, "steps") <= len(bench.problems))
        self.gains = {name: bench.total(name, "improvements") for name in may_work}

    def suggest(self, trial: Any) -> Changes:
        waits = {name: trial.suggest_categorical(name, [_KEEP, *_WAITS]) for name in self.gains}
        return {("agent", name, "after"): wait for name, wait in waits.items() if wait != _KEEP}

    def first_guesses(self) -> Iterator[dict[str, Any]]:
        """The agents that improved nothing come last, and then each that did comes first."""
        plain = {name: _KEEP if gain else _WAITS[-1] for name, gain in self.gains.items()}
        yield plain
        yield from (plain | {name: _WAITS[0]} for name in _leaders(self.gains))


def _leaders(gains: dict[str, float]) -> list[str]:
    return sorted((name for name in gains if gains[name]), key=lambda name: -gains[name])


def tune(
    problems: Iterable[Problem | str | os.PathLike[str]],
    *,
    budget: float,
    time: float = 1,
    team: teams.Team | None = None,
    agents: teams.Agents = (),
    measure: str = "primal",
    order: bool = False,
    threads: int | None = 1,
    seed: int = 1,
    executor: Executor | None = None,
    workers: int | None = None,
    output: str | os.PathLike[str] | None = None,
    **options: Any,
) -> dict[str, Any]:
    """A team that finds good answers sooner on problems like these, as a small overlay on `team` and its `agents`.

    It spends about `budget` seconds, in runs of `time` seconds, and chooses agents, shares, policies and
    parameters for the least integral; or with `order`, only the step at which each agent joins. The `measure` `primal`
    ignores the bound, so agents that only prove may be dropped; `primal-dual` does not. Files are read with `options`.
    An `executor` makes `workers` runs at once, or else as many as this machine has cores. The overlay is returned,
    and saved to `output`.
    """
    import optuna

    began = monotonic()
    if measure not in _MEASURES:
        raise InputError(f"measure is {' or '.join(_MEASURES)}, not {measure!r}")
    loaded = [each if isinstance(each, Problem) else read(each, **options) for each in problems]
    form = teams.form(loaded, agents)
    if team is None:
        team = teams.default(loaded[0], agents) if form == "custom" else form
    base = _base(team, agents)
    if output is not None:
        _check_output(Path(output), loaded, base)
    table, bench = teams.merged(base, [], []), _Bench(loaded, base, time, threads, seed, measure, executor)
    search = _Order(bench, table) if order else _Settings(bench, table)
    at_once = 1 if executor is None else math.ceil((workers or os.cpu_count() or 1) / len(loaded))

    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    try:
        study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed, n_startup_trials=4))
        for guess in search.first_guesses():
            study.enqueue_trial(guess)
        tried: list[tuple[Changes, Runs]] = [({}, bench.default)]
        while monotonic() < began + _SEARCH_SHARE * budget:
            trials = {}
            for trial in (study.ask() for _ in range(at_once)):
                if bench.can_run(changes := search.suggest(trial)):
                    trials[trial] = changes
                else:
                    study.tell(trial, state=optuna.trial.TrialState.PRUNED)
            for (trial, changes), runs in zip(trials.items(), bench.run(list(trials.values()), seed), strict=True):
                tried.append((changes, runs))
                study.tell(trial, bench.score(runs))
    finally:
        optuna.logging.set_verbosity(verbosity)

    overlay = _overlay(base, _simplest_best(bench, tried, seed + 1, began + budget))
    if output is not None:
        try:
            Path(output).write_text(teams.to_toml(overlay), encoding="utf-8")
        except OSError as error:
            warnings.warn(f"the team is only returned, as it cannot be saved: {error}", AteamWarning, stacklevel=2)
    return overlay


def _base(team: teams.Team, agents: teams.Agents) -> dict[str, Any]:
    """The overlay that changes nothing."""
    if isinstance(team, Mapping) or teams.is_toml(team):
        base = teams.team(team)
    else:
        name = os.fspath(team)
        base = {"extends": name if _native.team_text(name) else str(Path(name).resolve())}
    if not agents:
        return base
    members = teams.joined(teams.merged(base, [], []), agents)
    return _overlay(base, {("agent", name): members[name] for name, _ in teams.named(agents)})


def _check_output(output: Path, problems: list[Problem], base: dict[str, Any]) -> None:
    """Fails now, and not after the tuning, if the overlay cannot be saved, or would replace what it is made from."""
    if teams.ported(base.get("agent", {})):
        raise InputError("a team file cannot hold Python agents; drop `output`, and pass the returned team to `solve`")
    for problem in problems:
        problem._instance.check_output(output)
    extended = teams.files_of(base["extends"]) if "extends" in base else []
    if output.exists() and any(output.samefile(file) for file in extended):
        raise InputError(f"{output} is a team that the tuned one extends; choose another name")


def _simplest_best(bench: _Bench, tried: list[tuple[Changes, Runs]], seed: int, deadline: float) -> Changes:
    finalists = sorted(tried, key=lambda each: bench.score(each[1]))[:_FINALISTS]
    reruns = zip(finalists, bench.run([changes for changes, _ in finalists], seed), strict=True)
    (changes, _), runs = min(reruns, key=lambda each: bench.score(each[0][1]) * bench.score(each[1]))
    # The details first: they are the likeliest to be there by chance.
    for path in sorted(changes, key=len, reverse=True):
        if monotonic() > deadline:
            break
        fewer = {other: value for other, value in changes.items() if other != path}
        if bench.can_run(fewer) and bench.score(bench.run([fewer], seed)[0]) <= _NOISE * bench.score(runs):
            changes = fewer
    return changes
