"""Check, prove and solve multi-agent patrols on graphs. Names load on first use, which keeps start-up quick."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from patrolcheck._runtime import name_clashes

__version__ = "0.3.0"

sys.meta_path.insert(0, name_clashes.Finder)

if TYPE_CHECKING:
    from impl.errors import InputError as InputError
    from impl.model.maps import Map as Map
    from impl.model.problem import Problem as Problem
    from impl.model.schedule import Schedule as Schedule
    from impl.model.strategy import Strategy as Strategy
    from patrolcheck._api.bench import bench as bench
    from patrolcheck._api.certify import certify as certify
    from patrolcheck._api.check import check as check
    from patrolcheck._api.compare import compare as compare
    from patrolcheck._api.conflicting_deadlines import conflicting_deadlines as conflicting_deadlines
    from patrolcheck._api.discretize import discretize as discretize
    from patrolcheck._api.evaluate import evaluate as evaluate
    from patrolcheck._api.example import example as example
    from patrolcheck._api.explore import explore as explore
    from patrolcheck._api.fewest_agents import fewest_agents as fewest_agents
    from patrolcheck._api.hunt import hunt as hunt
    from patrolcheck._api.info import info as info
    from patrolcheck._api.read_map import read_map as read_map
    from patrolcheck._api.read_patrol import read_patrol as read_patrol
    from patrolcheck._api.recur import recur as recur
    from patrolcheck._api.replay import replay as replay
    from patrolcheck._api.simulate import simulate as simulate
    from patrolcheck._api.solve import solve as solve
    from patrolcheck._api.timetable import timetable as timetable
    from patrolcheck._api.unroll import unroll as unroll
    from patrolcheck._api.write import write as write

_CLASSES = {
    "InputError": "impl.errors",
    "Map": "impl.model.maps",
    "Problem": "impl.model.problem",
    "Schedule": "impl.model.schedule",
    "Strategy": "impl.model.strategy",
}
_FUNCTIONS = (
    *("read_map", "read_patrol", "write", "example", "info"),
    *("simulate", "evaluate", "timetable", "discretize", "recur", "unroll"),
    *("solve", "certify", "compare", "fewest_agents", "conflicting_deadlines"),
    *("bench", "explore", "check", "hunt", "replay"),
)
_HOMES = _CLASSES | {name: f"patrolcheck._api.{name}" for name in _FUNCTIONS}
__all__ = list(_HOMES)

if not TYPE_CHECKING:

    def __getattr__(name):
        if name not in _HOMES:
            raise AttributeError(f"module 'patrolcheck' has no attribute {name!r}")
        name_clashes.take_our_names()
        return getattr(import_module(_HOMES[name]), name)

    def __dir__():
        return __all__
