"""The runs of an experiment, made here or by an executor."""

import copy
import functools
import importlib
import inspect
import json
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, as_completed
from dataclasses import asdict, dataclass, replace
from typing import Any, TypeVar

from . import extension
from .problems import Problem
from .run import solve
from .teams import Prepared

Key = TypeVar("Key")


@dataclass(frozen=True)
class Job:
    problem: Problem
    team: Prepared
    settings: dict[str, Any]


@dataclass(frozen=True)
class Finished:
    """A result and its improvements, as JSON."""

    result: str
    trace: str


class _Imported:
    """Imports a package where it is unpickled."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __reduce__(self) -> tuple[Callable[[str], object], tuple[str]]:
        return importlib.import_module, (self.name,)


def _make(_extensions: list[_Imported], job: Job) -> Finished:
    """A package with agents in Rust must be imported before a problem is made, so those come first."""
    # An agent with state must not learn from another run.
    team = replace(job.team, in_python=copy.deepcopy(job.team.in_python))
    result = solve(job.problem, team=team, progress=False, **job.settings)
    if result.interrupted:
        raise KeyboardInterrupt
    return Finished(result._text, json.dumps([asdict(each) for each in result.trace]))


def make(jobs: Iterable[tuple[Key, Job]], executor: Executor | None) -> Iterator[tuple[Key, Finished]]:
    """Gives each run as it ends. If one fails, those that have not begun are dropped, and the others come first."""
    extensions = [_Imported(name) for name in extension._extended_by]
    if executor is None:
        for key, job in jobs:
            yield key, _make(extensions, job)
        return
    keys: dict[Future[Finished], Key] = {}
    failure: BaseException | None = None
    try:
        for key, job in jobs:
            keys[executor.submit(_make, extensions, job)] = key
        for future in as_completed(keys):
            if future.cancelled():
                continue
            if future.exception() is None:
                yield keys[future], future.result()
            elif failure is None:
                failure = future.exception()
                for other in keys:
                    other.cancel()
    finally:
        for future in keys:
            future.cancel()
    if failure is not None:
        raise failure


def identity(thing: object) -> str:
    """What tells a function or an object from another, and from itself after an edit, in any process."""
    if thing is None or isinstance(thing, str | int | float):
        return repr(thing)
    if isinstance(thing, dict):
        return identity(list(thing.items()))
    if isinstance(thing, list | tuple):
        return f"[{', '.join(map(identity, thing))}]"
    if isinstance(thing, functools.partial):
        return identity([thing.func, thing.args, thing.keywords])
    owner = thing if inspect.isroutine(thing) or inspect.isclass(thing) else type(thing)
    try:
        source = inspect.getsource(owner)
    except (OSError, TypeError):
        source = owner.__qualname__
    held = [cell.cell_contents for cell in getattr(thing, "__closure__", None) or []]
    held += [] if owner is thing else getattr(thing, "__dict__", {}).values()
    return source + repr([value for value in held if isinstance(value, str | int | float)])
