"""`read_map`, and what the public functions accept as a map."""

import os
from typing import TYPE_CHECKING, Any, TypeAlias

from impl.errors import InputError
from impl.model.maps import Map
from impl.numeric.exact import RESOLUTION, Number
from patrolcheck._api.example import example
from patrolcheck.formats.maps.building import Loaded
from patrolcheck.formats.maps.loading import load_graph, load_map
from patrolcheck.formats.maps.options import MapOptions, map_options
from patrolcheck.formats.safe_io.reading import PathLike

if TYPE_CHECKING:
    import networkx as nx

MapLike: TypeAlias = "Map | nx.Graph[Any] | PathLike"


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
