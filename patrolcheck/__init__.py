"""Check, prove and solve multi-agent patrols on graphs. Names load on first use, which keeps start-up quick."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from patrolcheck import name_clashes

__version__ = "0.3.0"

sys.meta_path.insert(0, name_clashes.Finder)

if TYPE_CHECKING:
    from impl.errors import InputError as InputError
    from impl.maps import Map as Map
    from impl.problem import Problem as Problem
    from impl.schedule import Schedule as Schedule
    from impl.strategy import Strategy as Strategy
    from patrolcheck.certifying import certify as certify
    from patrolcheck.checking import check as check
    from patrolcheck.checking import hunt as hunt
    from patrolcheck.comparing import compare as compare
    from patrolcheck.evaluating import evaluate as evaluate
    from patrolcheck.exploring import explore as explore
    from patrolcheck.inputs import example as example
    from patrolcheck.inputs import read_map as read_map
    from patrolcheck.inputs import read_patrol as read_patrol
    from patrolcheck.patrolling import discretize as discretize
    from patrolcheck.patrolling import info as info
    from patrolcheck.patrolling import recur as recur
    from patrolcheck.patrolling import simulate as simulate
    from patrolcheck.patrolling import unroll as unroll
    from patrolcheck.patrolling import write as write
    from patrolcheck.replaying import replay as replay
    from patrolcheck.solving import conflicting_deadlines as conflicting_deadlines
    from patrolcheck.solving import fewest_agents as fewest_agents
    from patrolcheck.solving import solve as solve
    from patrolcheck.studies.bench import bench as bench
    from patrolcheck.timetables import timetable as timetable

_HOMES = {
    "impl.errors": ["InputError"],
    "impl.maps": ["Map"],
    "impl.problem": ["Problem"],
    "impl.schedule": ["Schedule"],
    "impl.strategy": ["Strategy"],
    "patrolcheck.certifying": ["certify"],
    "patrolcheck.checking": ["check", "hunt"],
    "patrolcheck.replaying": ["replay"],
    "patrolcheck.comparing": ["compare"],
    "patrolcheck.evaluating": ["evaluate"],
    "patrolcheck.timetables": ["timetable"],
    "patrolcheck.exploring": ["explore"],
    "patrolcheck.studies.bench": ["bench"],
    "patrolcheck.inputs": ["example", "read_map", "read_patrol"],
    "patrolcheck.patrolling": ["discretize", "info", "recur", "simulate", "unroll", "write"],
    "patrolcheck.solving": ["conflicting_deadlines", "fewest_agents", "solve"],
}
__all__ = [name for names in _HOMES.values() for name in names]

if not TYPE_CHECKING:

    def __getattr__(name):
        for module, names in _HOMES.items():
            if name in names:
                name_clashes.take_our_names()
                return getattr(import_module(module), name)
        raise AttributeError(f"module 'patrolcheck' has no attribute {name!r}")

    def __dir__():
        return __all__
