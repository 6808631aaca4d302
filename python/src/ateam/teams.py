"""Teams as dicts, and the Python agents in them."""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from . import _native
from .errors import FileError, TeamError

Team = str | os.PathLike[str] | Mapping[str, Any]


def _is_toml(text: object) -> bool:
    return isinstance(text, str) and "=" in text and not os.path.exists(text)


def _text(source: str | os.PathLike[str]) -> tuple[str, str]:
    """A team's name, and its TOML."""
    name = os.fspath(source)
    if _is_toml(source):
        return "team", name
    try:
        return name, _native.team_text(name) or Path(name).read_text(encoding="utf-8-sig")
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


def _joined(table: dict[str, Any], agents: Iterable[Any] | Mapping[str, Any]) -> dict[str, Any]:
    """The team's agents, with each new one on its first memories of solutions, of duals and of cuts."""
    first: dict[str, str] = {}
    for name, memory in table.get("memory", {}).items():
        first.setdefault(memory.get("holds"), name)
    has_row_duals = not table.get("problem", "").endswith("mst")
    memories = [first[kind] for kind in ["primal", *["dual"] * has_row_duals] if kind in first]
    cuts = [first["cut"]] if "cut" in first and has_row_duals else []
    named = (
        agents.items()
        if isinstance(agents, Mapping)
        else [(getattr(agent, "__name__", type(agent).__name__), agent) for agent in agents]
    )
    members = dict(table.get("agent", {}))
    for name, agent in named:
        if name in members:
            raise TeamError(f"the team already has an agent `{name}`; pass agents={{'another name': agent}}")
        members[name] = {"kind": agent, "reads": memories, "writes": memories + cuts}
    return members


def _is_in_python(member: Any) -> bool:
    return isinstance(member, Mapping) and not isinstance(member.get("kind", ""), str)


def _with_python_agents(table: Mapping[str, Any], assignments: list[str], without: list[str]) -> dict[str, Any]:
    """Merges a dict, whose Python agents have a number for a kind meanwhile, as TOML cannot hold them."""
    members = dict(table.get("agent", {}))
    held: dict[str, tuple[Any, Any]] = {}
    for name, member in members.items():
        if _is_in_python(member):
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


def prepare(
    source: Team,
    agents: Iterable[Any] | Mapping[str, Any],
    changes: Mapping[str, Any],
    without: Iterable[str],
) -> tuple[dict[str, Any], list[tuple[Any, dict[str, Any]]]]:
    """The settings that name the team, and its Python agents by port, each with its parameters."""
    assignments = [_assignment(key, value) for key, value in changes.items()]
    dropped = [without] if isinstance(without, str) else list(without)
    if not agents and not isinstance(source, Mapping):
        if not _is_toml(source):
            return {"team": os.fspath(source), "team_text": None, "set": assignments, "without": dropped}, []
        if not assignments and not dropped:
            return {"team": "team", "team_text": source, "set": [], "without": []}, []

    if isinstance(source, Mapping):
        # Unmerged, the solver still knows which parts are built in, and so which to warn of.
        if not (agents or assignments or dropped or any(map(_is_in_python, source.get("agent", {}).values()))):
            return {"team": "team", "team_text": to_toml(dict(source)), "set": [], "without": []}, []
        table = _with_python_agents(source, assignments, dropped)
    else:
        table = _merged(*_text(source), assignments, dropped)
    members = _joined(table, agents)
    in_python: list[tuple[Any, dict[str, Any]]] = []
    for name, member in members.items():
        if not _is_in_python(member):
            continue
        kind = member["kind"]
        if not callable(kind) and not hasattr(kind, "step"):
            raise TeamError(f"the agent `{name}` is no function, and has no method `step`")
        members[name] = {**member, "kind": "python", "params": {"port": len(in_python)}}
        in_python.append((kind, member.get("params", {})))
    return {"team": "team", "team_text": to_toml({**table, "agent": members}), "set": [], "without": []}, in_python
