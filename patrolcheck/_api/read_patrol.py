"""`read_patrol`, and what the public functions accept as a patrol."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeAlias

from impl.errors import require_kind
from impl.model.schedule import Schedule
from impl.model.strategy import Row, Strategy
from impl.numeric.exact import RESOLUTION, Number, positive
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck._runtime.arguments import checks_arguments, require_path
from patrolcheck.formats.patrols.loading import load_patrol
from patrolcheck.formats.patrols.logs import LogOptions
from patrolcheck.formats.safe_io.reading import PathLike

PatrolLike: TypeAlias = Strategy | Schedule | PathLike | Iterable[Row]


@checks_arguments
def read_patrol(
    map: MapLike,
    path: PathLike | Sequence[PathLike],
    *,
    resolution: Number = RESOLUTION,
    format: str | None = None,
    encoding: str | None = None,
    run: int | None = None,
    as_recorded: bool = False,
) -> Strategy | Schedule:
    """Read a strategy, a simulator's log or a schedule; or several routes or tours, as one schedule.

    Args:
        map: A `Map`, a networkx graph, the path of a map file, or "example:NAME". See `read_map`.
        path: The file. For routes and tours, a list with one file for each agent.
        resolution: What times are rounded to if they carry float noise.
        format: One of "strategy", "idleness-log", "visit-log", "schedule", "route" and "tour". By default it is
            recognised by content.
        encoding: For text that is neither Unicode nor Windows-1252.
        run: Which run to read, counted from 1, of a log that holds several.
        as_recorded: Whether to take a log's times as they are, even where a hop does not take the map's time.

    Returns:
        A `Strategy` for the first three formats, and a `Schedule` for the others.

    Raises:
        InputError: If a file cannot be read or is not a legal patrol of the map, or if an argument cannot be used.
    """
    paths = list(path) if isinstance(path, Iterable) and not isinstance(path, str) else [path]
    for each in paths:
        require_path(each, "path")
    map = read_map(map)
    options = LogOptions(positive(resolution, "resolution"), encoding, run, bool(as_recorded))
    return load_patrol(paths, map, options, format)


def as_patrol(map: MapLike, patrol: PatrolLike, as_recorded: bool = False) -> Strategy | Schedule:
    """The patrol on `map`. One that was made on another map is checked against this one."""
    map = read_map(map)
    if isinstance(patrol, str | os.PathLike):
        return read_patrol(map, patrol, as_recorded=as_recorded)
    if isinstance(patrol, Strategy | Schedule) and (patrol.map is map or patrol.map == map):
        return patrol
    if isinstance(patrol, Strategy):
        return replace(Strategy.from_rows(map, patrol, patrol.recorded or as_recorded), origin=patrol.origin)
    if not isinstance(patrol, Schedule):
        require_kind("a patrol", patrol, Iterable, "a Strategy, a Schedule, a path or a list of rows")
        return Strategy.from_rows(map, patrol, as_recorded)
    names = patrol.agents
    handover = {name: names[walk] for name, walk in zip(names, patrol.handover, strict=True)}
    parked = {names[agent]: patrol.map.nodes[node] for agent, node in patrol.parked.items()}
    return Schedule.from_rows(map, patrol.period, patrol, handover, parked)
