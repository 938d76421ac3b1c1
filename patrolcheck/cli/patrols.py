"""The commands that read and write maps, logs and schedules."""

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from impl.algorithms import algorithm3_simulate as algorithm3
from impl.errors import InputError, RowError
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.exact import exact, positive
from patrolcheck._api import discretize as discretize_api
from patrolcheck._api import evaluate as evaluate_api
from patrolcheck._api import info as info_api
from patrolcheck._api import recur as recur_api
from patrolcheck._api import timetable as timetable_api
from patrolcheck._api import unroll as unroll_api
from patrolcheck._api import write
from patrolcheck._api.evaluate import Evaluation
from patrolcheck._text.display import ResultWithExtras, as_subclass, words
from patrolcheck.cli.common import (
    CommandResult,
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


def info(arguments: Namespace) -> CommandResult:
    return as_subclass(map_from(arguments), info_api.MapInfo), FINE


def simulate(arguments: Namespace) -> CommandResult:
    check_outputs(arguments, "out")
    duration = positive(arguments.duration, "--duration")
    gamma = exact(arguments.gamma, "--gamma")
    rate = positive(arguments.delay_rate, "--lambda")
    resolution = positive(arguments.resolution, "--resolution")
    with progress("simulating") as update:
        log = algorithm3.simulate(
            map_from(arguments).map, arguments.agents, duration, arguments.seed, gamma, rate, resolution, update
        )
        update("writing")
        write.write(log, arguments.out)
    return {"departures": len(log), "seed": arguments.seed, "out": arguments.out}, FINE


def _note_a_late_peak(result: Evaluation) -> None:
    known = result.known_until
    if known is not None and result.peak_time is not None and result.peak_time > known:
        before = "" if result.known_cost is None else f"; until then it is {words(result.known_cost)}"
        note(f"the cost peaks after {words(known)}, when some agent's rows have ended{before}")


def evaluate(arguments: Namespace) -> CommandResult:
    check_outputs(arguments, "csv")
    objective = objective_from(arguments)
    map = map_from(arguments).map
    with progress("evaluating"):
        patrol = patrol_from(arguments, map)
        options = {key: getattr(arguments, key) for key in ("until", "since", "margins")}
        result = evaluate_api.evaluate(map, patrol, objective=objective, **options)
        _note_a_late_peak(result)
    extent = {"period": patrol.period} if isinstance(patrol, Schedule) else {}
    for text in result.notes:
        note(text)
    about = {"objective": str(objective), "agents": len(patrol.agents), "departures": len(patrol), **extent}
    answer = ResultWithExtras(result if arguments.json else replace(result, notes=()), about)
    if arguments.csv:
        save_or_raise_with_result(answer, partial(write_text, arguments.csv, table_text(result.nodes)))
    return answer, FINE if result.meets_deadlines else NEGATIVE


def timetable(arguments: Namespace) -> CommandResult:
    from patrolcheck.cli.shown_patrols import shown_patrol_from

    check_outputs(arguments, "csv")
    shown = shown_patrol_from(arguments)
    table = timetable_api.timetable(shown.patrol.map, shown.patrol, objective=shown.objective)
    if arguments.csv:
        save_or_raise_with_result(table, partial(write_text, arguments.csv, table_text(table.rows)))
    return table, FINE if table.evaluation.meets_deadlines else NEGATIVE


@contextmanager
def _log_from(arguments: Namespace, doing: str) -> Iterator[Strategy]:
    """The log to work on. An error about one of its rows names its file."""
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


def discretize(arguments: Namespace) -> CommandResult:
    check_outputs(arguments, "out", "lags")
    objective = objective_from(arguments)
    with _log_from(arguments, "discretizing") as log:
        result = discretize_api.discretize(log.map, log, arguments.step, objective=objective)
        writes = []
        if arguments.out:
            writes.append(partial(write.write, result.strategy, arguments.out))
        if arguments.lags:
            writes.append(partial(_write_lags, result, arguments.lags))
        save_or_raise_with_result(result, *writes)
    return result, FINE


def recur(arguments: Namespace) -> CommandResult:
    check_outputs(arguments, "out")
    objective = objective_from(arguments)
    with _log_from(arguments, "looking for a state that repeats") as log:
        result = recur_api.recur(log.map, log, arguments.step, objective=objective, first=arguments.first)
        if arguments.out:
            save_or_raise_with_result(result, partial(write.write, result.schedule, arguments.out))
    return result, FINE


def unroll(arguments: Namespace) -> CommandResult:
    check_outputs(arguments, "out")
    map = map_from(arguments).map
    with progress("unrolling"):
        log = unroll_api.unroll(map, patrol_from(arguments, map), arguments.until)
        write.write(log, arguments.out)
    return {"departures": len(log), "out": arguments.out}, FINE


def _target_format(arguments: Namespace) -> str | None:
    """None for a map whose format is left to its file's name."""
    if arguments.to:
        return str(arguments.to)
    if not arguments.patrol:
        return None
    return "schedule" if arguments.out.endswith(".json") else "routes"


def convert(arguments: Namespace) -> CommandResult:
    target = _target_format(arguments)
    if target == "routes":
        check_folder(arguments.out, ())
    else:
        check_outputs(arguments, "out")
    map = map_from(arguments).map
    needs_schedule = target in ("routes", "schedule")
    if needs_schedule != bool(arguments.patrol):
        raise InputError("a map alone converts to node-link or graphml; a map and a schedule, to routes or schedule")
    if not arguments.patrol:
        written = write_map(map, arguments.out, target)
        return {"format": written, "nodes": len(map.nodes), "edges": len(map.edges), "out": arguments.out}, FINE
    schedule = patrol_from(arguments, map)
    if not isinstance(schedule, Schedule):
        raise InputError(f"{arguments.patrol[0]}: this is a log, not a schedule: use `recur` to make one from it")
    if target == "schedule":
        write.write(schedule, arguments.out)
        return {"format": target, "out": arguments.out}, FINE
    files = write_routes(schedule, arguments.out, Path(arguments.map).stem, inputs_of(arguments))
    return {"format": target, "out": arguments.out, "files": [str(file) for file in files]}, FINE
