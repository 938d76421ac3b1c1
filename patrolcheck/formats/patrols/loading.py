"""Recognise a patrol's format by its content, read it, and write it."""

import re
from collections.abc import Sequence
from pathlib import Path

from impl.errors import InputError, quoted
from impl.model.maps import Map
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from patrolcheck.formats.maps.patrolling_sim import is_graph
from patrolcheck.formats.maps.tsplib import is_tour
from patrolcheck.formats.names import PATROL_FORMATS
from patrolcheck.formats.patrols import idleness_logs, strategies, visit_logs
from patrolcheck.formats.patrols.logs import LogOptions
from patrolcheck.formats.patrols.routes import WALK_READERS, read_route, read_routes
from patrolcheck.formats.patrols.schedules import read_schedule, schedule_bytes
from patrolcheck.formats.safe_io.reading import MAX_LOG_BYTES, InputFile, PathLike, open_input, warn
from patrolcheck.formats.safe_io.writing import replacing, write_bytes
from patrolcheck.formats.tables.csv_tables import find_header

LOG_READERS = {
    "strategy": strategies.read_strategy,
    "idleness-log": idleness_logs.read_idleness_log,
    "visit-log": visit_logs.read_visit_log,
}


def _is_a_map(start: str) -> bool:
    """A .graph file starts with a number on a line of its own, as a visit log does."""
    return is_graph(start) and bool(re.search(r"\s[NSEW]{1,2}\s", start))


def _recognised(file: InputFile) -> str:
    start = file.beginning()
    lines = start.splitlines()
    if start[0] in "{[":
        return "schedule"
    if find_header(lines, strategies.STRATEGY_COLUMNS):
        return "strategy"
    if find_header(lines, idleness_logs.VISIT_COLUMNS) or idleness_logs.implied_header(start):
        return "idleness-log"
    if is_tour(start):
        return "tour"
    # A route starts with its count, which is positive. A visit log's times have a point, or its robots names.
    if re.fullmatch(r"[1-9][\d\s]*", start):
        return "route"
    if re.fullmatch(r"\d+([.,]\d*)?", lines[0].strip()) and not _is_a_map(start):
        return "visit-log"
    raise InputError(
        "this is not a patrol in a known format. A strategy needs the header time,dwell,node,agent, and "
        f"--patrol-format overrides the guess ({', '.join(PATROL_FORMATS)})"
    )


def _format_at(path: PathLike) -> str:
    with open_input(path) as file:
        return _recognised(file)


def _read(file: InputFile, format: str, map: Map, options: LogOptions) -> Strategy | Schedule:
    if format in WALK_READERS:
        return read_route(file, format, map, options)
    file.beginning()  # Even where the user names the format, this refuses a file that is empty or is not text.
    if format == "schedule":
        return read_schedule(file, map, options.encoding)
    file.check_size(MAX_LOG_BYTES)
    for message in file.sheet_warnings:
        warn(file.path, message)
    return LOG_READERS[format](file, map, options)


def load_patrol(
    paths: Sequence[PathLike], map: Map, options: LogOptions | None = None, format: str | None = None
) -> Strategy | Schedule:
    """One file, or one route or tour for each robot."""
    if format not in (None, *PATROL_FORMATS):
        raise InputError(f"unknown --patrol-format {quoted(format)}: use {', '.join(PATROL_FORMATS)}")
    options = options or LogOptions()
    if len(paths) == 1:
        with open_input(paths[0]) as file:
            return _read(file, format or _recognised(file), map, options)
    formats = [format or _format_at(path) for path in paths]  # A team may be too large to keep all its files open.
    if not paths or not set(formats) <= WALK_READERS.keys():
        raise InputError("only routes and tours make one patrol together: give one log or schedule, or use `compare`")
    return read_routes(paths, formats, map, options)


def grouped(paths: Sequence[PathLike]) -> dict[str, list[PathLike]]:
    """Patrols by name. Route files that differ only in their last number, as grid_3_0 and grid_3_1 do, are one."""
    groups: dict[str, list[PathLike]] = {}
    for path in paths:
        team = re.fullmatch(r"(.*_)\d+", str(Path(path)))
        groups.setdefault(team[1] + "*" if team and _format_at(path) == "route" else str(path), []).append(path)
    return {name: list(dict.fromkeys(group)) for name, group in groups.items()}


def write_patrol(patrol: Strategy | Schedule, path: PathLike) -> None:
    if isinstance(patrol, Schedule):
        write_bytes(path, schedule_bytes(patrol))
        return
    with replacing(path) as stream:
        stream.writelines(strategies.strategy_chunks(patrol))
