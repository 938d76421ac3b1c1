"""The commands that read and write maps, logs and schedules."""

import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from impl import simulate as algorithm3
from impl.errors import InputError, RowError
from impl.exact import exact, positive
from impl.problem import Objective
from impl.schedule import Schedule
from impl.strategy import Strategy
from patrolcheck import patrolling
from patrolcheck.cli.common import Result, check_outputs, map_from, objective_from, patrol_from, progress
from patrolcheck.cli.main import FINE, NEGATIVE
from patrolcheck.display import Summary, recast, words
from patrolcheck.formats.columns import texts
from patrolcheck.formats.files import InputWarning, blaming, write_text
from patrolcheck.formats.maps import write_map
from patrolcheck.formats.routes import write_routes


def info(arguments: Namespace) -> Result:
    return recast(map_from(arguments), patrolling.MapInfo), FINE


def simulate(arguments: Namespace) -> Result:
    check_outputs(arguments)
    duration, gamma = positive(arguments.duration, "--duration"), exact(arguments.gamma, "--gamma")
    rate, resolution = positive(arguments.delay_rate, "--lambda"), positive(arguments.resolution, "--resolution")
    with progress("simulating") as update:
        log = algorithm3.simulate(
            map_from(arguments).map, arguments.agents, duration, arguments.seed, gamma, rate, resolution, update
        )
        update("writing")
        patrolling.write(log, arguments.out)
    return {"departures": len(log), "seed": arguments.seed, "out": arguments.out}, FINE


def _known(log: Strategy, result: patrolling.Evaluation, objective: Objective, until: str | None) -> Summary:
    """Agents' rows end at different times, so idleness can peak only because the log does not say what came next."""
    cost = result.cost
    if objective.over_time:
        known = log.known_until if until is None else min(log.known_until, exact(until, "--until"))
        cost = patrolling.evaluate(log.map, log, objective=objective, until=known).cost
    elif result.peak_time is not None and result.peak_time > log.known_until:
        cost = patrolling.evaluate(log.map, log, objective=objective, until=log.known_until).cost
        warnings.warn(
            f"the cost peaks after {words(log.known_until)}, when some agent's rows have ended; until then "
            f"it is {words(cost)}",
            InputWarning,
            stacklevel=1,
        )
    return {"known_until": log.known_until, "known_cost": cost}


def evaluate(arguments: Namespace) -> Result:
    objective, map = objective_from(arguments), map_from(arguments).map
    with progress("evaluating"):
        patrol = patrol_from(arguments, map)
        result = patrolling.evaluate(map, patrol, objective=objective, until=arguments.until)
        if isinstance(patrol, Schedule):
            extent: Summary = {"period": patrol.period}
        else:
            extent = _known(patrol, result, objective, arguments.until)
    about = {"objective": str(objective), "agents": len(patrol.agents), "departures": len(patrol), **extent}
    return result.summary() | about, FINE if result.meets_deadlines else NEGATIVE


@contextmanager
def _log(arguments: Namespace, doing: str) -> Iterator[Strategy]:
    """The log to work on. A fault that the work finds in it is blamed on its file."""
    positive(arguments.step, "--step")
    with progress("reading") as update:
        log = patrol_from(arguments, map_from(arguments).map)
        if not isinstance(log, Strategy):
            raise InputError(f"{arguments.patrol[0]}: this is a schedule, not a log: `unroll` it first")
        update(doing)
        try:
            yield log
        except RowError:
            with blaming(arguments.patrol[0]):
                raise


def discretize(arguments: Namespace) -> Result:
    check_outputs(arguments, ("out", "lags"))
    objective = objective_from(arguments)
    with _log(arguments, "discretizing") as log:
        result = patrolling.discretize(log.map, log, arguments.step, objective=objective)
        if arguments.out:
            patrolling.write(result.strategy, arguments.out)
        if arguments.lags:
            run = result._run
            columns = (
                texts(ticks, run.strategy.rate)
                for ticks in (run.original.time, run.strategy.time, run.lag_ticks, run.max_lag_ticks)
            )
            write_text(
                arguments.lags,
                "\n".join(["original_time,time,lag,max_lag", *map(",".join, zip(*columns, strict=True)), ""]),
            )
    return result, FINE


def recur(arguments: Namespace) -> Result:
    check_outputs(arguments)
    objective = objective_from(arguments)
    with _log(arguments, "looking for a state that repeats") as log:
        result = patrolling.recur(log.map, log, arguments.step, objective=objective, first=arguments.first)
        if arguments.out:
            patrolling.write(result.schedule, arguments.out)
    return result, FINE


def unroll(arguments: Namespace) -> Result:
    check_outputs(arguments)
    map = map_from(arguments).map
    with progress("unrolling"):
        log = patrolling.unroll(map, patrol_from(arguments, map), arguments.until)
        patrolling.write(log, arguments.out)
    return {"departures": len(log), "out": arguments.out}, FINE


def convert(arguments: Namespace) -> Result:
    target = arguments.to or (
        None if not arguments.patrol else "schedule" if arguments.out.endswith(".json") else "routes"
    )
    check_outputs(arguments, *(((), ("out",)) if target == "routes" else (("out",), ())))
    map = map_from(arguments).map
    if bool(arguments.patrol) != (target in ("routes", "schedule")):
        raise InputError("a map alone converts to node-link or graphml; a map and a schedule, to routes or schedule")
    if not arguments.patrol:
        return {
            "format": write_map(map, arguments.out, target),
            "nodes": len(map.nodes),
            "edges": len(map.edges),
            "out": arguments.out,
        }, FINE
    if not isinstance(schedule := patrol_from(arguments, map), Schedule):
        raise InputError(f"{arguments.patrol[0]}: this is a log, not a schedule: use `recur` to make one from it")
    if target == "schedule":
        patrolling.write(schedule, arguments.out)
        return {"format": target, "out": arguments.out}, FINE
    files = write_routes(schedule, arguments.out, Path(arguments.map).stem)
    return {"format": target, "out": arguments.out, "files": [str(file) for file in files]}, FINE
