"""The tasks of a bench, as a worker runs them: one run of a planner, or one bound."""

import base64
import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from impl.errors import InputError
from impl.model.problem import Objective, Problem
from impl.model.schedule import Schedule
from impl.numeric.exact import exact
from impl.planning.faults import PlannerError, PlannerStuck, call_time_limit, is_ours
from impl.planning.making import Planner, planner_name
from impl.planning.running import run_planner
from patrolcheck._api.evaluate import evaluate
from patrolcheck._api.solve import solve_problem
from patrolcheck._runtime.user_files import bundle_sources, load_planner, unbundled_sources
from patrolcheck._text.display import Summary, plain
from patrolcheck.studies.results import unpacked
from patrolcheck.studies.runner import TaskFailed
from verify.solve import Settings

_EPSILON = "0.01"


def _pickled(planner: Planner) -> str:
    """With the code of its own module, which a worker may not have, and whose edits must be seen."""
    import cloudpickle

    module = sys.modules.get(getattr(planner, "__module__", None) or "")
    file = getattr(module, "__file__", None)
    by_value = module and file and not is_ours(module.__name__, file) and not file.startswith(sys.base_prefix)
    by_value = by_value and module and module.__name__ not in cloudpickle.list_registry_pickle_by_value()
    try:
        if by_value:
            cloudpickle.register_pickle_by_value(module)
        return base64.b64encode(cloudpickle.dumps(planner)).decode()
    except Exception as error:
        name = planner_name(planner)
        raise InputError(f"{name} cannot be sent to a worker ({error!r}): pass it as FILE.py:NAME") from None
    finally:
        if by_value:
            cloudpickle.unregister_pickle_by_value(module)


def planner_as_json(planner: Planner | str) -> Summary:
    """A planner as JSON."""
    loaded = load_planner(planner)
    return bundle_sources(planner) if isinstance(planner, str) else {"pickled": _pickled(loaded)}


@contextmanager
def _opened(parcel: Summary) -> Iterator[Planner]:
    if "pickled" in parcel:
        yield pickle.loads(base64.b64decode(parcel["pickled"]))
    else:
        with unbundled_sources(parcel) as name:
            yield load_planner(name)


def _problem(map: str, agents: int, objective: str, scale: str) -> Problem:
    return Problem(unpacked(map), agents, Objective.parse(objective, scale))


def bench_run(
    problem: Summary, planner: Summary, duration: str, since: str | None, seed: int, patience: float
) -> Summary:
    task = _problem(**problem)
    try:
        with _opened(planner) as opened, call_time_limit(patience):
            patrol = run_planner(opened, task, exact(duration), seed)
    except (PlannerError, PlannerStuck) as error:
        raise TaskFailed("timed out" if isinstance(error, PlannerStuck) else "crashed", str(error)) from None
    until = None if isinstance(patrol, Schedule) else duration
    result = evaluate(task.map, patrol, objective=task.objective, until=until, since=since)
    figures = {"cost": result.cost, "worst_idleness": max(result.worst_idleness.values())}
    figures |= {"time_average": result.time_average, "weighted_time_average": result.weighted_time_average}
    intervals = {f"interval_{key}": value for key, value in result.intervals._asdict().items()}
    exactly: Summary = plain(figures | intervals)
    on_time = result.meets_deadlines if task.map.has_deadlines else None
    return exactly | {"meets_deadlines": on_time, "peak_in_start_up": result.start_up is not None}


def bench_bound(problem: Summary, time_limit: float) -> Summary:
    """With no deadlines, since a planner may break them and the bound must still hold for it."""
    task = _problem(**problem)
    free = replace(task, map=replace(task.map, deadlines=()))
    solution = solve_problem(free, None, _EPSILON, Settings(time_limit, 1))
    return {"best_cost": plain(solution.cost), "lower_bound": plain(solution.continuous_lower_bound)}
