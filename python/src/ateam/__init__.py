"""Set covering, facility siting, crews' duties, trees and linear models, with checked answers and proven gaps.

>>> import ateam
>>> depots = ateam.Cover({"York": ["north", "east"], "Hull": ["west"]}, costs={"York": 2, "Hull": 2})
>>> ateam.solve(depots, time=5).selected
['York', 'Hull']
"""

import importlib
from types import ModuleType

from ._native import __version__
from .agents import Context, Model, Solution
from .columns import Columns
from .custom import Custom
from .duties import Duties
from .errors import AteamError, AteamWarning, FileError, InputError, InternalError, ReadingTimeout, TeamError
from .experiments import compare
from .extension import extend
from .graphs import Graph
from .linear import Linear
from .problems import Cover, Packing, Partition, Places, Problem, read
from .reading import Reading, inspect
from .remote import Broker, work
from .reserves import Reserve
from .result import Answer, Improvement, Result
from .run import Run, solve, start
from .scipy_call import milp
from .steiner import pcst, steiner_tree
from .sweeps import sweep
from .teams import team
from .tuning import tune

__all__ = [
    "Answer",
    "AteamError",
    "AteamWarning",
    "Broker",
    "Columns",
    "Context",
    "Cover",
    "Custom",
    "Duties",
    "FileError",
    "Graph",
    "Improvement",
    "InputError",
    "InternalError",
    "Linear",
    "Model",
    "Packing",
    "Partition",
    "Places",
    "Problem",
    "Reading",
    "ReadingTimeout",
    "Reserve",
    "Result",
    "Run",
    "Solution",
    "TeamError",
    "__version__",
    "compare",
    "extend",
    "inspect",
    "milp",
    "pcst",
    "read",
    "solve",
    "start",
    "steiner_tree",
    "sweep",
    "team",
    "tune",
    "work",
]


def __getattr__(name: str) -> ModuleType:
    """`ateam.pulp` and `ateam.pyomo` are loaded on first use, as they need those packages."""
    if name not in ("pulp", "pyomo"):
        raise AttributeError(f"module 'ateam' has no attribute {name!r}")
    return importlib.import_module(f".{name}", __name__)
