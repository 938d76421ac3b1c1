"""The tasks of a bench, as a worker runs them: one run of a planner, or one bound."""

import base64
import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from types import ModuleType

from impl.errors import InputError
from impl.model.problem import Objective, Problem
from impl.model.schedule import Schedule
from impl.numeric import compiling
from impl.numeric.costs import scaled
from impl.numeric.exact import exact
from impl.planning.faults import PlannerError, PlannerStuck, call_time_limit, is_ours
from impl.planning.making import Planner, planner_name
from impl.planning.running import run_planner
from impl.planning.seeding import global_generators_seeded
from patrolcheck._api.evaluate import evaluate
from patrolcheck._api.solve import solve_problem
from patrolcheck._runtime.user_files import bundle_sources, load_planner, unbundled_sources
from patrolcheck._text.display import Summary, plain
from patrolcheck.studies.results import map_from_json
from patrolcheck.studies.runner import CUT_SHORT, TaskFailed
from verify.solve import Settings

_EPSILON = "0.01"


def _is_users_own(module: ModuleType) -> bool:
    file = getattr(module, "__file__", None)
    if not file:
        return False
    return not is_ours(module.__name__, file) and not file.startswith(sys.base_prefix)


def _pickled(planner: Planner) -> str:
    """The pickle holds the code of the planner's module, which a worker may not have, and whose edits must be seen."""
    import cloudpickle

    module = sys.modules.get(getattr(planner, "__module__", None) or "")
    must_register = (
        module is not None
        and _is_users_own(module)
        and module.__name__ not in cloudpickle.list_registry_pickle_by_value()
    )
    try:
        if must_register:
            cloudpickle.register_pickle_by_value(module)
        return base64.b64encode(cloudpickle.dumps(planner)).decode()
    except Exception as error:
        name = planner_name(planner)
        raise InputError(f"{name} cannot be sent to a worker ({error!r}): pass it as FILE.py:NAME") from None
    finally:
        if must_register:
            cloudpickle.unregister_pickle_by_value(module)


def planner_as_json(planner: Planner | str) -> Summary:
    """What a worker needs to rebuild the planner: the sources that a name stands for, or else a pickle."""
    loaded = load_planner(planner)
    return bundle_sources(planner) if isinstance(planner, str) else {"pickled": _pickled(loaded)}


@contextmanager
def _planner_from_json(sent: Summary) -> Iterator[Planner]:
    if "pickled" in sent:
        yield pickle.loads(base64.b64decode(sent["pickled"]))
    else:
        with unbundled_sources(sent) as name:
            yield load_planner(name)


def _problem(map: str, agents: int, objective: str, scale: str) -> Problem:
    return Problem(map_from_json(map), agents, Objective.parse(objective, scale))


def bench_run(
    problem_json: Summary, planner: Summary, duration: str, since: str | None, seed: int, call_limit: float, jitter: str
) -> Summary:
    problem = _problem(**problem_json)
    try:
        with (
            global_generators_seeded(seed, "loading"),
            _planner_from_json(planner) as opened,
            call_time_limit(call_limit),
        ):
            patrol = run_planner(opened, problem, exact(duration), seed, jitter=exact(jitter))
    except (PlannerError, PlannerStuck) as error:
        raise TaskFailed("timed out" if isinstance(error, PlannerStuck) else "crashed", str(error)) from None
    until = None if isinstance(patrol, Schedule) else duration
    result = evaluate(problem.map, patrol, objective=problem.objective, until=until, since=since)
    figures = {"cost": result.cost, "worst_idleness": max(result.worst_idleness.values())}
    figures |= {"time_average": result.time_average, "weighted_time_average": result.weighted_time_average}
    intervals = {f"interval_{key}": value for key, value in result.intervals._asdict().items()}
    exact_figures: Summary = plain(figures | intervals)
    on_time = result.meets_deadlines if problem.map.has_deadlines else None
    return exact_figures | {"meets_deadlines": on_time, "peak_in_start_up": result.start_up is not None}


def bench_bound(problem_json: Summary, time_limit: float, jitter: str) -> Summary:
    """With no deadlines, since a planner may break them and the bound must still hold for it.

    A run with jitter is a patrol, with waits, of the map on which every hop is as quick as it can be. Every cost and
    bound on that map is smaller by the same factor.
    """
    problem = _problem(**problem_json)
    without_deadlines = replace(problem, map=replace(problem.map, deadlines=()))
    compiled: list[bool] = []
    with compiling.announced(lambda: compiled.append(True)):
        solution = solve_problem(without_deadlines, None, _EPSILON, Settings(time_limit, 1))
    bound = scaled(solution.continuous_lower_bound, 1 - exact(jitter))
    cut_short = bool(compiled) and not solution.epsilon_reached
    return {"best_cost": plain(solution.cost), "lower_bound": plain(bound), CUT_SHORT: cut_short}
