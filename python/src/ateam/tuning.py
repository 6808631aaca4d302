"""Tuning a team for a family of problems, with Optuna."""

import json
import math
import os
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from time import monotonic
from typing import Any

from . import _native
from .errors import AteamWarning, InputError, TeamError
from .problems import Problem, read
from .result import Result
from .run import solve
from .teams import files_of, to_toml
from .teams import team as team_table

_KEEP = "keep"
_SHARES = (0.1, 0.5, 2.0, 8.0)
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

Changes = dict[tuple[str, ...], Any]


def primal_integral(result: Result, best: float, seconds: float) -> float:
    """Berthold's measure: the relative gap to `best`, summed over time. It is 1 while there is no answer."""
    total, since, gap = 0.0, 0.0, 1.0
    for each in result.trace:
        if each.objective is not None and each.seconds < seconds:
            total, since = total + gap * (each.seconds - since), each.seconds
            scale = max(abs(each.objective), abs(best))
            gap = min(1.0, abs(each.objective - best) / scale) if scale else 0.0
    return total + gap * (seconds - since)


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
        for param in kinds[agent["kind"]]["params"]:
            if values := _values_of(param, agent.get("params", {}).get(param["name"], param["default"])):
                yield ("agent", name, "params", param["name"]), values


def _overlay(base: str, changes: Changes) -> dict[str, Any]:
    overlay: dict[str, Any] = {"extends": base}
    for (*tables, key), value in changes.items():
        table = overlay
        for name in tables:
            table = table.setdefault(name, {})
        table[key] = value
    return overlay


@dataclass
class _Bench:
    """Runs teams on the problems, and scores them against the best objectives that any has found."""

    problems: list[Problem]
    base: str
    seconds: float
    threads: int | None
    seed: int

    def __post_init__(self) -> None:
        self.best: list[float | None] = [None] * len(self.problems)
        self.default = self.run({}, self.seed)

    def run(self, changes: Changes, seed: int) -> list[Result]:
        team = _overlay(self.base, changes)
        settings = {"team": team, "time": self.seconds, "threads": self.threads, "seed": seed}
        results = [solve(problem, progress=False, **settings) for problem in self.problems]
        for index, result in enumerate(results):
            if result.interrupted:
                raise KeyboardInterrupt
            found = [each for each in (self.best[index], result.objective) if each is not None]
            self.best[index] = (max if result.problem._instance.maximises() else min)(found, default=None)
        return results

    def score(self, results: list[Result]) -> float:
        """The geometric mean of the primal integral, as a share of the base team's."""

        def integral(result: Result, best: float | None) -> float:
            return self.seconds if best is None else primal_integral(result, best, self.seconds)

        triples = zip(results, self.default, self.best, strict=True)
        return math.exp(fmean(math.log(integral(own, best) / integral(base, best)) for own, base, best in triples))


def _suggest(trial: Any, table: dict[str, Any], at_work: list[str]) -> Changes:
    changes: Changes = {}
    for name in at_work:
        share = trial.suggest_categorical(name, [_KEEP, "off", *_SHARES])
        if share != _KEEP:
            changes |= {("agent", name, "enabled"): False} if share == "off" else {("agent", name, "share"): share}
    for path, values in _details(table):
        is_in_use = path[0] == "memory" or path[1] in at_work and ("agent", path[1], "enabled") not in changes
        if is_in_use and trial.suggest_categorical("change " + ".".join(path), [False, True]):
            changes[path] = trial.suggest_categorical(".".join(path), values)
    return changes


def _first_guesses(default: list[Result], at_work: list[str], details: list[str]) -> Iterator[dict[str, Any]]:
    """The base team without the agents that improved nothing, and then with each that did given most of the time."""
    gains = {name: sum(each.agent == name for result in default for each in result.trace) for name in at_work}
    plain = dict.fromkeys(details, False) | {name: _KEEP if gains[name] else "off" for name in at_work}
    yield plain
    for name in sorted((name for name in at_work if gains[name]), key=lambda name: -gains[name]):
        yield plain | {name: _SHARES[-1]}


def tune(
    problems: Iterable[Problem | str | os.PathLike[str]],
    *,
    budget: float,
    time: float = 1,
    team: str | os.PathLike[str] | None = None,
    threads: int | None = 1,
    seed: int = 1,
    output: str | os.PathLike[str] | None = None,
    **options: Any,
) -> dict[str, Any]:
    """A team that finds good answers sooner on problems like these, as a small overlay on `team`.

    It spends about `budget` seconds, in runs of `time` seconds, and chooses agents, shares, policies and
    parameters for the least primal integral. That measure ignores the bound, so agents that only prove
    may be dropped. Files are read with `options`. The overlay is returned, and saved to `output`.
    """
    import optuna

    began = monotonic()
    loaded = [each if isinstance(each, Problem) else read(each, **options) for each in problems]
    if len({problem._instance.solved_as() for problem in loaded}) != 1:
        raise InputError("give some problems, all of one kind")
    base = loaded[0]._instance.solved_as() if team is None else os.fspath(team)
    base = base if _native.team_text(base) else str(Path(base).resolve())
    if output is not None:
        _check_output(Path(output), loaded, base)
    table, bench = team_table(base), _Bench(loaded, base, time, threads, seed)
    at_work = [
        name
        for name in table["agent"]
        if any(agent["name"] == name and agent["steps"] > 1 for result in bench.default for agent in result.agents)
    ]

    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    try:
        study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed, n_startup_trials=4))
        for guess in _first_guesses(
            bench.default, at_work, ["change " + ".".join(path) for path, _ in _details(table)]
        ):
            study.enqueue_trial(guess)
        tried: list[tuple[Changes, list[Result]]] = [({}, bench.default)]
        while monotonic() < began + _SEARCH_SHARE * budget:
            trial = study.ask()
            changes = _suggest(trial, table, at_work)
            try:
                tried.append((changes, bench.run(changes, seed)))
                study.tell(trial, bench.score(tried[-1][1]))
            except TeamError:
                study.tell(trial, state=optuna.trial.TrialState.PRUNED)
    finally:
        optuna.logging.set_verbosity(verbosity)

    overlay = _overlay(base, _simplest_best(bench, tried, seed + 1, began + budget))
    if output is not None:
        try:
            Path(output).write_text(to_toml(overlay), encoding="utf-8")
        except OSError as error:
            warnings.warn(f"the team is only returned, as it cannot be saved: {error}", AteamWarning, stacklevel=2)
    return overlay


def _check_output(output: Path, problems: list[Problem], base: str) -> None:
    """Fails now, and not after the tuning, if the overlay would replace what it is made from."""
    for problem in problems:
        problem._instance.check_output(output)
    if output.exists() and any(output.samefile(file) for file in files_of(base)):
        raise InputError(f"{output} is a team that the tuned one extends; choose another name")


def _simplest_best(bench: _Bench, tried: list[tuple[Changes, list[Result]]], seed: int, deadline: float) -> Changes:
    finalists = sorted(tried, key=lambda each: bench.score(each[1]))[:_FINALISTS]
    rerun = [(changes, first, bench.run(changes, seed)) for changes, first in finalists]
    changes, _, results = min(rerun, key=lambda each: bench.score(each[1]) * bench.score(each[2]))
    # The details first: they are the likeliest to be there by chance.
    for path in sorted(changes, key=len, reverse=True):
        if monotonic() > deadline:
            break
        fewer = {other: value for other, value in changes.items() if other != path}
        if bench.score(bench.run(fewer, seed)) <= _NOISE * bench.score(results):
            changes = fewer
    return changes
