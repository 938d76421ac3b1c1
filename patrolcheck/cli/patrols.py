"""The commands that read and write maps, logs and schedules."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from impl.algorithms import algorithm3_simulate as algorithm3
from impl.errors import InputError, RowError
from impl.model.problem import Objective
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.costs import Cost
from impl.numeric.exact import exact, positive
from patrolcheck._api import discretize as discretize_api
from patrolcheck._api import evaluate as evaluate_api
from patrolcheck._api import info as info_api
from patrolcheck._api import recur as recur_api
from patrolcheck._api import timetable as timetable_api
from patrolcheck._api import unroll as unroll_api
from patrolcheck._api import write
from patrolcheck._api.evaluate import Evaluation
from patrolcheck._text.display import ResultWithExtras, Summary, as_subclass, words
from patrolcheck.cli.common import (
    Result,
    check_outputs,
    inputs_of,
    map_from,
    note,
    objective_from,
    patrol_from,
    progress,
)
from patrolcheck.cli.main import FINE, NEGATIVE
from patrolcheck.formats.maps.saving import write_map
from patrolcheck.formats.patrols.columns import texts
from patrolcheck.formats.patrols.routes import write_routes
from patrolcheck.formats.safe_io.folders import check_folder
from patrolcheck.formats.safe_io.reading import errors_name_file
from patrolcheck.formats.safe_io.writing import replacing, save_or_raise_with_result, write_text
from patrolcheck.formats.tables.results import table_text


def info(arguments: Namespace) -> Result:
    return as_subclass(map_from(arguments), info_api.MapInfo), FINE


def simulate(arguments: Namespace) -> Result:
    check_outputs(arguments, "out")
    duration, gamma = positive(arguments.duration, "--duration"), exact(arguments.gamma, "--gamma")
    rate, resolution = positive(arguments.delay_rate, "--lambda"), positive(arguments.resolution, "--resolution")
    with progress("simulating") as update:
        log = algorithm3.simulate(
            map_from(arguments).map, arguments.agents, duration, arguments.seed, gamma, rate, resolution, update
        )
        update("writing")
        write.write(log, arguments.out)
    return {"departures": len(log), "seed": arguments.seed, "out": arguments.out}, FINE


def _known(log: Strategy, result: Evaluation, objective: Objective, arguments: Namespace) -> Summary:
    """Agents' rows end at different times, so idleness can peak only because the log does not say what came next."""
    cost: Cost | None = result.cost
    known = log.known_until if arguments.until is None else min(log.known_until, exact(arguments.until, "--until"))
    peaks_later = result.peak_time is not None and result.peak_time > known
    if arguments.since is not None and exact(arguments.since, "--from") >= known:
        cost = None
    elif objective.over_time or peaks_later:
        cost = evaluate_api.evaluate(log.map, log, objective=objective, until=known, since=arguments.since).cost
    if peaks_later:
        before = "" if cost is None else f"; until then it is {words(cost)}"
        note(f"the cost peaks after {words(known)}, when some agent's rows have ended{before}")
    return {"known_until": log.known_until, "known_cost": cost}


def evaluate(arguments: Namespace) -> Result:
    check_outputs(arguments, "csv")
    objective, map = objective_from(arguments), map_from(arguments).map
    with progress("evaluating"):
        patrol = patrol_from(arguments, map)
        options = {key: getattr(arguments, key) for key in ("until", "since", "margins")}
        result = evaluate_api.evaluate(map, patrol, objective=objective, **options)
        if isinstance(patrol, Schedule):
            extent: Summary = {"period": patrol.period}
        else:
            extent = _known(patrol, result, objective, arguments)
    for text in result.notes:
        note(text)
    about = {"objective": str(objective), "agents": len(patrol.agents), "departures": len(patrol), **extent}
    answer = ResultWithExtras(result if arguments.json else replace(result, notes=()), about)
    if arguments.csv:
        save_or_raise_with_result(answer, partial(write_text, arguments.csv, table_text(result.nodes)))
    return answer, FINE if result.meets_deadlines else NEGATIVE


def timetable(arguments: Namespace) -> Result:
    from patrolcheck.cli.plans import plan_from

    check_outputs(arguments, "csv")
    plan = plan_from(arguments)
    table = timetable_api.timetable(plan.patrol.map, plan.patrol, objective=plan.objective)
    if arguments.csv:
        save_or_raise_with_result(table, partial(write_text, arguments.csv, table_text(table.rows)))
    return table, FINE if table.evaluation.meets_deadlines else NEGATIVE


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
            with errors_name_file(arguments.patrol[0]):
                raise


def _write_lags(result: discretize_api.Discrete, path: str) -> None:
    run = result._run
    columns = run.original.time, run.strategy.time, run.lag_ticks, run.max_lag_ticks
    rows = zip(*(texts(ticks, run.strategy.rate) for ticks in columns), strict=True)
    with replacing(path) as stream:
        stream.write("\n".join(["original_time,time,lag,max_lag", *map(",".join, rows), ""]).encode())


def discretize(arguments: Namespace) -> Result:
    check_outputs(arguments, "out", "lags")
    objective = objective_from(arguments)
    with _log(arguments, "discretizing") as log:
        result = discretize_api.discretize(log.map, log, arguments.step, objective=objective)
        writes = [partial(write.write, result.strategy, arguments.out)] if arguments.out else []
        save_or_raise_with_result(
            result, *writes, *([partial(_write_lags, result, arguments.lags)] if arguments.lags else [])
        )
    return result, FINE


def recur(arguments: Namespace) -> Result:
    check_outputs(arguments, "out")
    objective = objective_from(arguments)
    with _log(arguments, "looking for a state that repeats") as log:
        result = recur_api.recur(log.map, log, arguments.step, objective=objective, first=arguments.first)
        if arguments.out:
            save_or_raise_with_result(result, partial(write.write, result.schedule, arguments.out))
    return result, FINE


def unroll(arguments: Namespace) -> Result:
    check_outputs(arguments, "out")
    map = map_from(arguments).map
    with progress("unrolling"):
        log = unroll_api.unroll(map, patrol_from(arguments, map), arguments.until)
        write.write(log, arguments.out)
    return {"departures": len(log), "out": arguments.out}, FINE


def convert(arguments: Namespace) -> Result:
    target = arguments.to or (
        None if not arguments.patrol else "schedule" if arguments.out.endswith(".json") else "routes"
    )
    if target == "routes":
        check_folder(arguments.out, ())
    else:
        check_outputs(arguments, "out")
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
        write.write(schedule, arguments.out)
        return {"format": target, "out": arguments.out}, FINE
    files = write_routes(schedule, arguments.out, Path(arguments.map).stem, inputs_of(arguments))
    return {"format": target, "out": arguments.out, "files": [str(file) for file in files]}, FINE
