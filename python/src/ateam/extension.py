"""Agents that other packages have written in Rust."""

from types import ModuleType

from . import _native
from .errors import InputError

_extended_by: list[str] = []


def extend(solver: ModuleType) -> None:
    """Solves from now on with the native module of a crate from `ateam new-agent`, which has its agents too.

    That crate's package calls this when it is imported. Problems that were made before must be made again.
    """
    if solver.__version__ != _native.__version__:
        raise InputError(f"{solver.__name__} is built for ateam {solver.__version__}, not {_native.__version__}")
    if _extended_by not in ([], [solver.__name__]):
        raise InputError(f"ateam is extended by {_extended_by[0]} already; register both crates' agents in one")
    _extended_by[:] = [solver.__name__]
    vars(_native).update({name: value for name, value in vars(solver).items() if not name.startswith("_")})
