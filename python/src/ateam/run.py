"""Solving, in the foreground or in the background."""

import atexit
import json
import math
import os
import sys
import threading
import warnings
import weakref
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from concurrent.futures import Future
from time import monotonic
from typing import Any

from . import _logging, _native, _plans, teams
from .agents import THREAD, start_agents
from .errors import AteamWarning, InputError
from .problems import Problem
from .remote import Broker, address
from .result import Improvement, Result

# Seconds between looks at Ctrl-C, and between lines of progress.
_PATIENCE = 0.1
# A shorter run shows no progress.
_QUIET_SECONDS = 1.0
# Native code, such as CP-SAT's, aborts if it returns to an interpreter that is shutting down. So
# an exit waits this long for the steps in flight.
_EXIT_SECONDS = 3.0
_live_runs: "weakref.WeakSet[Run]" = weakref.WeakSet()


def _check(name: str, value: float | None, least: float, most: float = math.inf) -> None:
    if value is not None and not least <= value <= most:
        raise InputError(f"{name} must be from {least} to {most}, not {value}")


class Run:
    """A run in progress, from `start`. Iterate over it for its improvements; wait for it, or await it.

    `time` is in seconds. `team` is a built-in team's name, a path, TOML text or a dict, and `agents`
    adds Python agents to it. `set` maps keys of the team, such as `agent.tabu.share`, to new values, and
    `without` drops agents. The run also ends at the objective `target`, at the proven `gap` (a
    fraction) or `absolute_gap`, or after `max_steps`. `start` is an earlier result, a saved one or its table, or the
    chosen keys.
    `baseline` is today's plan in the same forms, which the result is compared with. `solutions` asks for alternatives,
    which differ in the share `min_difference` of their sets. `certificate` is a folder for a proof
    of the result's `certified_bound`. `on_improvement` is called with each `Improvement`. With `nats`, a URL or a
    `Broker`, workers can join, and `run` is the name by which they find it.
    """

    def __init__(
        self,
        problem: Problem,
        *,
        time: float = 10,
        team: teams.Team | teams.Prepared | None = None,
        agents: teams.Agents = (),
        set: Mapping[str, Any] | None = None,
        without: Iterable[str] = (),
        threads: int | None = None,
        seed: int = 1,
        target: float | None = None,
        gap: float | None = None,
        absolute_gap: float | None = None,
        max_steps: int | None = None,
        solutions: int = 1,
        min_difference: float | None = None,
        start: _plans.Plan | None = None,
        baseline: _plans.Plan | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
        resume: str | os.PathLike[str] | None = None,
        certificate: str | os.PathLike[str] | None = None,
        on_improvement: Callable[[Improvement], object] | None = None,
        nats: str | Broker | None = None,
        run: str | None = None,
    ) -> None:
        if not isinstance(problem, Problem):
            raise InputError("expected a problem, such as ateam.Cover(sets) or ateam.read(path)")
        for name, value, least in [
            ("time", time, 0),
            ("seed", seed, 0),
            ("absolute_gap", absolute_gap, 0),
            ("max_steps", max_steps, 0),
            ("solutions", solutions, 1),
            ("target", target, -math.inf),
        ]:
            _check(name, value, least)
        _check("threads", threads, 1, 1024)
        _check("gap", gap, 0, 1)
        _check("min_difference", min_difference, 0, 1)
        if not isinstance(team, teams.Prepared):
            team = teams.prepare(teams.default(problem, agents) if team is None else team, agents, set or {}, without)
        settings: dict[str, Any] = {"team": team, "broker": None if nats is None else address(nats, run)}
        settings |= {
            "time": time,
            "seed": seed,
            "solutions": solutions,
            "threads": threads,
            "absolute_gap": absolute_gap,
        }
        settings |= {"target": target, "gap": gap, "max_steps": max_steps, "min_difference": min_difference}
        settings |= {"checkpoint": checkpoint, "resume": resume, "certificate": certificate}
        settings |= {
            name: _plans.native(name, problem, plan) for name, plan in [("start", start), ("baseline", baseline)]
        }

        self._problem, self._on_improvement = problem, on_improvement
        self._trace: list[Improvement] = []
        self._changed = threading.Condition()
        self._result: Future[Result] = Future()
        self._result.set_running_or_notify_cancel()
        self._ports = {port: _native.Port() for port in team.in_python}
        _logging.follow_level()
        self._run = _native.Run(problem._instance, settings, self._ports)
        start_agents(team.in_python, self._ports, seed)
        _live_runs.add(self)

    def _take_events(self, notices: list[str]) -> bool:
        """Waits briefly for events. Returns whether the run goes on."""
        events = self._run.events(_PATIENCE)
        _logging.forward()
        for event in map(json.loads, events or []):
            if isinstance(event, str):
                notices.append(event)
                continue
            improvement = Improvement(**event)
            with self._changed:
                self._trace.append(improvement)
                self._changed.notify_all()
            if self._on_improvement:
                self._on_improvement(improvement)
        return events is not None

    def _follow(self, shows_progress: bool) -> Result:
        notices: list[str] = []
        interrupted, shown_at = False, 0.0
        try:
            while True:
                try:
                    if not self._take_events(notices):
                        break
                    if shows_progress:
                        shown_at = self._show_progress(shown_at)
                except KeyboardInterrupt:
                    interrupted = True
                    self.stop()
            result = Result(self._problem, self._run.finish(), self._trace, interrupted)
        finally:
            self._close()
            if shown_at:
                print(file=sys.stderr)
        failures = {agent["name"]: agent["failure"] for agent in result.agents if agent["failure"]}
        notices += result.warnings[len(self._problem._instance.warnings()) :]
        notices = [
            notice for notice in notices if not any(notice.startswith(f"`{name}` panicked") for name in failures)
        ]
        notices += [f"the agent `{name}` failed and is retired:\n{failure}" for name, failure in failures.items()]
        for notice in dict.fromkeys(notices):
            warnings.warn(notice, AteamWarning, stacklevel=3)
        return result

    def _text(self) -> str:
        """Waits for the result as JSON, for a caller that wants no more of it. Ctrl-C is passed on."""
        try:
            while self._take_events([]):
                pass
            return self._run.finish()
        finally:
            self._close()

    def _show_progress(self, shown_at: float) -> float:
        now = self.progress()
        if now["seconds"] < max(_QUIET_SECONDS, shown_at + _PATIENCE):
            return shown_at
        objective, bound = ("-" if now[name] is None else f"{now[name]:.8g}" for name in ("objective", "bound"))
        measure = "value" if self._problem._instance.maximises() else "cost"
        line = f"{now['seconds']:.1f} s  {measure} {objective}  bound {bound}"
        print(f"\r{line:<70}", end="", file=sys.stderr, flush=True)
        return float(now["seconds"])

    def _follow_in_background(self) -> None:
        try:
            self._result.set_result(self._follow(shows_progress=False))
        except BaseException as error:
            self._result.set_exception(error)
        with self._changed:
            self._changed.notify_all()

    def _close(self) -> None:
        self.stop()
        for port in self._ports.values():
            port.close()

    def __iter__(self) -> Iterator[Improvement]:
        seen = 0
        while not self.done() or seen < len(self._trace):
            with self._changed:
                if seen == len(self._trace) and not self.done():
                    self._changed.wait()
                fresh = self._trace[seen:]
            seen += len(fresh)
            yield from fresh

    def __await__(self) -> Generator[Any, None, Result]:
        import asyncio

        return asyncio.wrap_future(self._result).__await__()

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, *exception: object) -> None:
        self.stop()

    def wait(self, timeout: float | None = None) -> Result:
        """The result, once the run has ended."""
        return self._result.result(timeout)

    def done(self) -> bool:
        """Whether the result is ready."""
        return self._result.done()

    def progress(self) -> dict[str, Any]:
        """The `seconds`, `limit`, `objective`, `bound` and `steps` so far, and whether it is `paused`."""
        progress: dict[str, Any] = json.loads(self._run.progress())
        return progress

    def stop(self) -> None:
        """Ends the run, which keeps its best answer."""
        self._run.stop()

    def pause(self) -> None:
        """Holds the agents and the clock."""
        self._run.pause()

    def resume(self) -> None:
        """Goes on after a pause."""
        self._run.resume()

    def extend(self, seconds: float) -> None:
        """Adds to the time."""
        self._run.extend(seconds)

    def add_agents(self, agents: str | Mapping[str, Any]) -> None:
        """Adds built-in agents: `[agent.NAME]` tables in TOML, or a dict from name to table."""
        self._run.add_agents(agents if isinstance(agents, str) else teams.to_toml({"agent": agents}))

    def remove_agent(self, name: str) -> None:
        """Takes an agent out of the team."""
        self._run.remove_agent(name)

    def set_share(self, name: str, share: float | None) -> None:
        """Fixes an agent's share of the time; `None` lets it adapt."""
        self._run.set_share(name, share)


def solve(problem: Problem, *, progress: bool | None = None, **settings: Any) -> Result:
    """Solves a problem, with the settings of `Run`. Ctrl-C ends the run early and keeps the best answer.

    Progress is shown in a terminal or a notebook, unless `progress` says otherwise.
    """
    if progress is None:
        progress = "ipykernel" in sys.modules or sys.stderr is not None and sys.stderr.isatty()
    return Run(problem, **settings)._follow(progress)


def start(problem: Problem, **settings: Any) -> Run:
    """Like `solve`, but returns at once."""
    run = Run(problem, **settings)
    threading.Thread(target=run._follow_in_background, name="ateam run", daemon=True).start()
    return run


@atexit.register
def _close_all() -> None:
    for run in list(_live_runs):
        run._close()
    deadline = monotonic() + _EXIT_SECONDS
    for thread in threading.enumerate():
        if thread.name == THREAD:
            thread.join(max(0.0, deadline - monotonic()))
