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


def team(source: Team) -> dict[str, Any]:
    """A team as a dict to edit, from a built-in team's name, a path or TOML text."""
    if isinstance(source, Mapping):
        return dict(source)
    name = os.fspath(source)
    try:
        text = name if _is_toml(source) else _native.team_text(name) or Path(name).read_text(encoding="utf-8-sig")
    except OSError as error:
        raise FileError(f"this is no built-in team, and cannot be read: {error.strerror}", name) from None
    table: dict[str, Any] = json.loads(_native.toml_to_json("team" if _is_toml(source) else name, text))
    return table


def to_toml(table: Mapping[str, Any]) -> str:
    try:
        return _native.json_to_toml(json.dumps(table))
    except TypeError as error:
        raise TeamError(str(error)) from None


def _joined(table: dict[str, Any], agents: Iterable[Any] | Mapping[str, Any]) -> dict[str, Any]:
    """The team's agents, with each new one on its first memory of solutions and its first of duals."""
    first: dict[str, str] = {}
    for name, memory in table.get("memory", {}).items():
        first.setdefault(memory.get("holds"), name)
    has_row_duals = not table.get("problem", "").endswith("mst")
    memories = [first[kind] for kind in ["primal", *["dual"] * has_row_duals] if kind in first]
    named = (
        agents.items()
        if isinstance(agents, Mapping)
        else [(getattr(agent, "__name__", type(agent).__name__), agent) for agent in agents]
    )
    members = dict(table.get("agent", {}))
    for name, agent in named:
        if name in members:
            raise TeamError(f"the team already has an agent `{name}`; pass agents={{'another name': agent}}")
        members[name] = {"kind": agent, "reads": memories, "writes": memories}
    return members


def prepare(
    source: Team | None, default: str, agents: Iterable[Any] | Mapping[str, Any]
) -> tuple[str | None, str | None, list[Any]]:
    """The team's name, its TOML unless the solver can find that itself, and its Python agents by port."""
    if not agents and not isinstance(source, Mapping):
        name = None if source is None else os.fspath(source)
        return ("team", name, []) if _is_toml(source) else (name, None, [])
    table = team(default if source is None else source)
    members = _joined(table, agents)
    in_python: list[Any] = []
    for name, member in members.items():
        kind = member.get("kind", "")
        if isinstance(kind, str):
            continue
        if not callable(kind) and not hasattr(kind, "step"):
            raise TeamError(f"the agent `{name}` is no function, and has no method `step`")
        members[name] = {**member, "kind": "python", "params": {"port": len(in_python)}}
        in_python.append(kind)
    return "team", to_toml({**table, "agent": members}), in_python
