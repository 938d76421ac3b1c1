"""Recognise a patrol's format by its content, read it, and write it."""

import re
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

from impl.errors import InputError, quoted
from impl.exact import RESOLUTION
from impl.maps import Map
from impl.schedule import Schedule
from impl.strategy import Strategy
from patrolcheck.formats import strategies
from patrolcheck.formats.files import PathLike, beginning, blaming, replacing
from patrolcheck.formats.routes import read_routes
from patrolcheck.formats.schedules import read_schedule, schedule_bytes
from patrolcheck.formats.tables import find_header

LOG_READERS = {
    "strategy": strategies.read_strategy,
    "idleness-log": strategies.read_idleness_log,
    "visit-log": strategies.read_visit_log,
}
FORMATS = (*LOG_READERS, "schedule", "route")


def recognised(path: PathLike) -> str:
    with blaming(path):
        start = beginning(path)
        lines = start.splitlines()
        if start[0] in "{[":
            return "schedule"
        if find_header(lines, strategies.STRATEGY_COLUMNS):
            return "strategy"
        if find_header(lines, strategies.VISIT_COLUMNS):
            return "idleness-log"
        # A route starts with its count, which is positive. A visit log's times have a point, or its robots names.
        if re.fullmatch(r"[1-9][\d\s]*", start):
            return "route"
        if re.fullmatch(r"\d+([.,]\d*)?", lines[0].strip()):
            return "visit-log"
        raise InputError(
            "this is not a patrol in a known format. A strategy needs the header time,dwell,node,agent, and "
            f"--patrol-format overrides the guess ({', '.join(FORMATS)})"
        )


def load_patrol(
    paths: Sequence[PathLike],
    map: Map,
    resolution: Fraction = RESOLUTION,
    encoding: str | None = None,
    format: str | None = None,
) -> Strategy | Schedule:
    """One file, or one route file for each robot."""
    if format not in (None, *FORMATS):
        raise InputError(f"unknown --patrol-format {quoted(format)}: use {', '.join(FORMATS)}")
    formats = [format or recognised(path) for path in paths]
    if set(formats) == {"route"}:
        return read_routes(paths, map, encoding)
    if len(paths) != 1:
        raise InputError("only route files make one patrol together: give one log or schedule, or use `compare`")
    with blaming(paths[0]):
        beginning(paths[0])
        if formats[0] == "schedule":
            return read_schedule(paths[0], map, encoding)
        return LOG_READERS[formats[0]](paths[0], map, resolution, encoding)


def grouped(paths: Sequence[PathLike]) -> dict[str, list[PathLike]]:
    """Patrols by name. Route files that differ only in their last number, as grid_3_0 and grid_3_1 do, are one."""
    groups: dict[str, list[PathLike]] = {}
    for path in paths:
        team = re.fullmatch(r"(.*_)\d+", str(Path(path)))
        groups.setdefault(team[1] + "*" if team and recognised(path) == "route" else str(path), []).append(path)
    return {name: list(dict.fromkeys(group)) for name, group in groups.items()}


def write_patrol(patrol: Strategy | Schedule, path: PathLike) -> None:
    with replacing(path) as stream:
        stream.writelines(
            strategies.strategy_chunks(patrol) if isinstance(patrol, Strategy) else [schedule_bytes(patrol)]
        )
