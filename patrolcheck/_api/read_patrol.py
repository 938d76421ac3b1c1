"""`read_patrol`, and what the public functions accept as a patrol."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias

from impl.model.schedule import Schedule
from impl.model.strategy import Row, Strategy
from impl.numeric.exact import RESOLUTION, Number, positive
from patrolcheck._api.read_map import MapLike, read_map
from patrolcheck.formats.patrols.loading import load_patrol
from patrolcheck.formats.patrols.logs import LogOptions
from patrolcheck.formats.safe_io.reading import PathLike

if TYPE_CHECKING:
    pass
PatrolLike: TypeAlias = Strategy | Schedule | PathLike | Iterable[Row]


def read_patrol(
    map: MapLike,
    path: PathLike | Sequence[PathLike],
    *,
    resolution: Number = RESOLUTION,
    format: str | None = None,
    encoding: str | None = None,
    run: int | None = None,
) -> Strategy | Schedule:
    """A strategy, a simulator's log or a schedule; or several routes or tours, as one schedule.

    `run` picks one, counted from 1, of a log that holds several.
    """
    paths = [path] if isinstance(path, str | os.PathLike) else path
    return load_patrol(paths, read_map(map), LogOptions(positive(resolution, "resolution"), encoding, run), format)


def as_patrol(map: MapLike, patrol: PatrolLike) -> Strategy | Schedule:
    """The patrol on `map`. One that was made on another map is checked against this one."""
    map = read_map(map)
    if isinstance(patrol, str | os.PathLike):
        return read_patrol(map, patrol)
    if isinstance(patrol, Strategy | Schedule) and (patrol.map is map or patrol.map == map):
        return patrol
    if isinstance(patrol, Strategy):
        return replace(Strategy.from_rows(map, patrol, patrol.recorded), origin=patrol.origin)
    if not isinstance(patrol, Schedule):
        return Strategy.from_rows(map, patrol)
    names = patrol.agents
    handover = {name: names[walk] for name, walk in zip(names, patrol.handover, strict=True)}
    parked = {names[agent]: patrol.map.nodes[node] for agent, node in patrol.parked.items()}
    return Schedule.from_rows(map, patrol.period, patrol, handover, parked)
