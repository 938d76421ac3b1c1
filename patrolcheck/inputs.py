"""What the public functions accept as a map or a patrol."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from impl.errors import InputError, quoted
from impl.exact import RESOLUTION, Number, positive
from impl.maps import Map
from impl.schedule import Schedule
from impl.strategy import Row, Strategy
from patrolcheck.formats.archives import archive_for, archive_holding
from patrolcheck.formats.files import PathLike
from patrolcheck.formats.logs import LogOptions
from patrolcheck.formats.maps.building import Loaded
from patrolcheck.formats.maps.loading import load_graph, load_map
from patrolcheck.formats.maps.options import MapOptions, map_options
from patrolcheck.formats.patrols import load_patrol

if TYPE_CHECKING:
    import networkx as nx

MapLike: TypeAlias = "Map | nx.Graph[Any] | PathLike"
PatrolLike: TypeAlias = Strategy | Schedule | PathLike | Iterable[Row]

_EXAMPLES = Path(__file__).parent / "examples"


def example(name: str) -> Path:
    """The file of a map that ships with patrolcheck. On the command line, write `example:NAME`."""
    known = {path.stem: path for path in sorted(_EXAMPLES.glob("*.*"))}
    if name not in known:
        raise InputError(f"there is no example {quoted(name)}: try {', '.join(known)}")
    return known[name]


def loaded(source: MapLike, options: MapOptions, format: str | None = None, nodes: PathLike | None = None) -> Loaded:
    if isinstance(source, Map):
        if options != MapOptions() or nodes:
            raise InputError("a Map already holds its travel times: pass reading options with the file or the graph")
        return Loaded(source, "map", "weight", {}, [])
    if isinstance(source, str) and source.startswith("example:"):
        source = example(source.removeprefix("example:"))
    if isinstance(source, str | os.PathLike):
        return load_map(source, options, format, nodes)
    if not hasattr(source, "is_directed"):
        raise InputError(f"a map is a networkx graph, a Map or a path, not {type(source).__name__}")
    return load_graph(source, options, nodes)


def read_map(
    source: MapLike,
    *,
    speed: Number = 1,
    time_unit: str | None = None,
    weight: str | int | None = None,
    largest_component: bool = False,
    undirected: bool = False,
    merge_nodes: bool = False,
    vehicle: str | None = None,
    nodes: PathLike | None = None,
    resolution: Number = RESOLUTION,
    format: str | None = None,
    encoding: str | None = None,
) -> Map:
    """A map from a file or a networkx graph. Travel time is the attribute (or the number) `weight` ÷ `speed`.

    `speed` may have a unit, as "5km/h" has. `weight="straight-line"` measures between the nodes' coordinates.
    """
    options = map_options(
        speed, time_unit, weight, resolution, largest_component, undirected, merge_nodes, vehicle, encoding
    )
    return loaded(source, options, format, nodes).map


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


def files_among(*sources: object) -> list[PathLike]:
    """The inputs that are files, which no output may replace. A user's own code is named as FILE.py:NAME."""
    paths = [source for source in sources if isinstance(source, str | os.PathLike)]
    archives = filter(None, (archive_for(path) or archive_holding(path) for path in paths))
    return [*paths, *archives, *(path.rpartition(":")[0] for path in paths if isinstance(path, str) and ".py:" in path)]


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
