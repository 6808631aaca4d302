"""Teams as dicts, and the Python agents in them."""

import json
import os
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import _native
from .errors import FileError, InputError, TeamError
from .problems import Problem, is_tree

Team = str | os.PathLike[str] | Mapping[str, Any]
Agents = Iterable[Any] | Mapping[str, Any]
# Python agents by their ports, each with its name and its parameters.
Ported = dict[int, tuple[str, Any, dict[str, Any]]]


@dataclass(frozen=True)
class Prepared:
    """A team as the solver takes it: a name with some changes, or else a text."""

    name: str
    text: str | None = None
    set: list[str] = field(default_factory=list)
    without: list[str] = field(default_factory=list)
    in_python: Ported = field(default_factory=dict)


def is_toml(text: object) -> bool:
    return isinstance(text, str) and "=" in text and not os.path.exists(text)


def _text(source: str | os.PathLike[str]) -> tuple[str, str]:
    """A team's name, and its TOML."""
    name = os.fspath(source)
    if is_toml(source):
        return "team", name
    try:
        return name, f"extends = '{name}'" if _native.team_text(name) else Path(name).read_text(encoding="utf-8-sig")
    except OSError as error:
        raise FileError(f"this is no built-in team, and cannot be read: {error.strerror}", name) from None


def _merged(name: str, text: str, assignments: list[str], without: list[str]) -> dict[str, Any]:
    table: dict[str, Any] = json.loads(_native.toml_to_json(name, _native.merge_team(name, text, assignments, without)))
    return table


def team(source: Team) -> dict[str, Any]:
    """A team as a dict to edit, from a built-in team's name, a path or TOML text. What it extends is merged in."""
    return dict(source) if isinstance(source, Mapping) else _merged(*_text(source), [], [])


def files_of(name: str) -> list[Path]:
    """The file of a team, and those of all that it extends. A built-in team has none."""
    # It refuses a circle, or a file that is missing.
    team(name)
    files: list[Path] = []
    while name and not _native.team_text(name):
        files.append(files[-1].parent / name if files else Path(name))
        name = json.loads(_native.toml_to_json(*_text(files[-1]))).get("extends", "")
    return files


def to_toml(table: Mapping[str, Any]) -> str:
    try:
        return _native.json_to_toml(json.dumps(table))
    except TypeError as error:
        raise TeamError(str(error)) from None


def named(agents: Agents) -> list[tuple[str, Any]]:
    if isinstance(agents, Mapping):
        return list(agents.items())
    return [(getattr(agent, "__name__", type(agent).__name__), agent) for agent in agents]


def joined(table: Mapping[str, Any], agents: Agents) -> dict[str, Any]:
    """The team's agents, with each new one on its first memories of solutions, of duals and of cuts."""
    first: dict[str, str] = {}
    for name, memory in table.get("memory", {}).items():
        first.setdefault(memory.get("holds"), name)
    has_row_duals = not is_tree(table.get("problem", ""))
    memories = [first[kind] for kind in ["primal", *["dual"] * has_row_duals] if kind in first]
    cuts = [first["cut"]] if "cut" in first and has_row_duals else []

    members = dict(table.get("agent", {}))
    for name, agent in named(agents):
        if name in members:
            raise TeamError(f"the team already has an agent `{name}`; pass agents={{'another name': agent}}")
        members[name] = {"kind": agent, "reads": memories, "writes": memories + cuts}
    return members


def is_in_python(member: Any) -> bool:
    return isinstance(member, Mapping) and not isinstance(member.get("kind", ""), str)


def _with_python_agents(table: Mapping[str, Any], assignments: list[str], without: list[str]) -> dict[str, Any]:
    """Merges a dict, whose Python agents have a number for a kind meanwhile, as TOML cannot hold them."""
    members = dict(table.get("agent", {}))
    held: dict[str, tuple[Any, Any]] = {}
    for name, member in members.items():
        if is_in_python(member):
            held[f"python {len(held)}"] = member["kind"], member.get("params", {})
            members[name] = {**member, "kind": next(reversed(held)), "params": {}}
    merged = _merged("team", to_toml({**table, "agent": members}), assignments, without)
    for member in merged["agent"].values():
        if member.get("kind") in held:
            member["kind"], params = held[member["kind"]]
            member["params"] = {**params, **member["params"]}
    return merged


def _assignment(key: str, value: Any) -> str:
    """As `--set` takes it. JSON writes words, numbers and lists as TOML does."""
    if isinstance(value, Mapping):
        raise TeamError(f"set the keys of `{key}` one by one, such as `{key}.{next(iter(value), 'KEY')}`")
    return f"{key}={json.dumps(value.item() if hasattr(value, 'item') else value)}"


def merged(source: Team, assignments: list[str], without: list[str]) -> dict[str, Any]:
    """The whole team as a dict, with any Python agents that it has."""
    if isinstance(source, Mapping):
        return _with_python_agents(source, assignments, without)
    return _merged(*_text(source), assignments, without)


def ported(members: Mapping[str, Any]) -> Ported:
    """The Python agents among these. A port follows from the name, so that it is the same on a worker."""
    found: Ported = {}
    for name, member in members.items():
        if not is_in_python(member):
            continue
        if not callable(member["kind"]) and not hasattr(member["kind"], "step"):
            raise TeamError(f"the agent `{name}` is no function, and has no method `step`")
        found[zlib.crc32(name.encode())] = name, member["kind"], member.get("params", {})
    return found


def form(problems: Iterable[Problem], agents: Agents) -> str:
    """The problem whose teams can solve all of these. An integer model may have two; Python agents need its bits."""
    forms = [problem._instance.forms() for problem in problems]
    common = [name for own in forms[:1] for name in own if all(name in other for other in forms)]
    if not common:
        raise InputError("give some problems, all of one kind")
    usable = [name for name in common if not (agents and name == "mixed")]
    if not usable:
        raise TeamError("an agent in Python chooses among 0-1 variables, and this model cannot be spelt in those")
    return usable[0]


def default(problem: Problem, agents: Agents) -> Team:
    """The problem's own team, with the memories that these agents need."""
    duals = {"duals": {"holds": "dual"}} if problem._checks_duals and agents else {}
    if problem._has_moves:
        return {"extends": "custom", "memory": duals} if duals else form([problem], agents)
    if not agents:
        raise InputError("a custom problem needs `start` and `move`, or `agents`")
    return {"problem": "custom", "memory": {"solutions": {"holds": "primal"}, **duals}}


def prepare(
    source: Team, agents: Agents, changes: Mapping[str, Any] | Iterable[str], without: Iterable[str]
) -> Prepared:
    """`changes` maps keys to values, or is written as for `--set`."""
    if isinstance(changes, Mapping):
        changes = [_assignment(key, value) for key, value in changes.items()]
    assignments, dropped = ([words] if isinstance(words, str) else list(words) for words in (changes, without))
    if not agents and not isinstance(source, Mapping) and not is_toml(source):
        return Prepared(os.fspath(source), None, assignments, dropped)
    # Unmerged, the solver still knows which parts are built in, and so which to warn of.
    if not (agents or assignments or dropped):
        if not isinstance(source, Mapping):
            return Prepared("team", str(source))
        if not any(map(is_in_python, source.get("agent", {}).values())):
            return Prepared("team", to_toml(dict(source)))

    table = merged(source, assignments, dropped)
    members = joined(table, agents)
    in_python = ported(members)
    for port, (name, _, _) in in_python.items():
        members[name] = {**members[name], "kind": "python", "params": {"port": port}}
    return Prepared("team", to_toml({**table, "agent": members}), in_python=in_python)
