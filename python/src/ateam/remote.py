"""One run on several machines."""

import os
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from types import SimpleNamespace

from . import _logging, _native, teams
from .agents import start_agents
from .problems import Problem

# Seconds between looks at Ctrl-C.
_PATIENCE = 0.1


@dataclass(frozen=True)
class Broker:
    """A NATS broker that needs files: credentials, an authority to trust, or a certificate with its key."""

    # It may hold a password.
    url: str = field(repr=False)
    creds: str | os.PathLike[str] | None = None
    ca: str | os.PathLike[str] | None = None
    cert: str | os.PathLike[str] | None = None
    key: str | os.PathLike[str] | None = None


def address(nats: str | Broker, run: str | None) -> SimpleNamespace:
    return SimpleNamespace(**vars(Broker(nats) if isinstance(nats, str) else nats), run=run)


def work(
    nats: str | Broker,
    *,
    run: str | None = None,
    problem: Problem | None = None,
    agents: teams.Agents = (),
    team: teams.Team | None = None,
    threads: int | None = None,
    keep: bool = False,
    quiet: bool = False,
) -> bool:
    """Works for a run on the broker, as `ateam worker` does. Returns whether that came to its end, and was not lost.

    No code comes over the network. So pass the Python agents that the host has, under the same names, in `agents` or
    in a `team`; and its `problem`, if that is a `Custom` or a `Columns`. With `keep`, it works for one run after
    another until Ctrl-C.
    """
    members = dict(teams.team(team).get("agent", {})) if team is not None else {}
    in_python = teams.ported(members | {name: {"kind": agent} for name, agent in teams.named(agents)})
    while True:
        ports = {port: _native.Port() for port in in_python}
        _logging.follow_level()
        worker = _native.Worker(address(nats, run), None if problem is None else problem._instance, ports)
        start_agents(in_python, ports, seed=None)
        with ThreadPoolExecutor(1) as thread:
            try:
                ended = thread.submit(worker.serve, threads, quiet)
                while not wait([ended], _PATIENCE).done:
                    _logging.forward()
            finally:
                worker.stop()
                for port in ports.values():
                    port.close()
        has_ended = ended.result()
        if not keep:
            return has_ended
