"""`read_map`, and what the public functions accept as a map."""

import os
from typing import TYPE_CHECKING, Any, TypeAlias

from impl.errors import InputError
from impl.model.maps import Map
from impl.numeric.exact import RESOLUTION, Number
from patrolcheck._api.example import example
from patrolcheck._runtime.arguments import checks_arguments
from patrolcheck.formats.maps.building import Loaded
from patrolcheck.formats.maps.loading import load_graph, load_map
from patrolcheck.formats.maps.options import MapOptions, map_options
from patrolcheck.formats.safe_io.reading import PathLike

if TYPE_CHECKING:
    import networkx as nx

MapLike: TypeAlias = "Map | nx.Graph[Any] | PathLike"


def loaded(source: MapLike, options: MapOptions, format: str | None = None, nodes: PathLike | None = None) -> Loaded:
    """The map, with what is known of how it was read."""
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


@checks_arguments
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
    """Read a map from a file or a networkx graph.

    Nodes may have the attributes `importance` and `deadline`, and coordinates. Anything that could change the answer
    and is not used gives a warning.

    Args:
        source: The path of a file, "example:NAME", or a networkx graph. A `Map` is returned as it is.
        speed: Travel time is an edge's length ÷ `speed`. It may have a unit, as in "5km/h"; lengths with no unit are
            then metres, and times are seconds unless `time_unit` is given.
        time_unit: The map's unit of time, such as "s", "min" or "h". Times that have a unit are converted to it.
        weight: The edge attribute that holds the length; "straight-line", to measure between the nodes' coordinates; or
            a number, as the length of every edge. By default, the first that the edges have of the usual names, such as
            `weight`, `length` and `travel_time`.
        largest_component: Whether to keep only the largest strongly connected part.
        undirected: Whether every edge runs both ways.
        merge_nodes: Whether nodes at distance 0 become one.
        vehicle: For a SUMO network, the class of vehicle whose edges are kept, or "all". The default is "passenger".
        nodes: The path of a table that gives nodes an `importance`, a `deadline` or coordinates, by `id`.
        resolution: What values are rounded to if they come from a division or carry float noise.
        format: One of "node-link", "m2bench", "graphml", "gml", "gexf", "sumo", "simpatrol", "graph", "tsplib", "csv",
            "waypoints", "edge-list" and "matrix". By default it is recognised by content.
        encoding: For text that is neither Unicode nor Windows-1252.

    Returns:
        The `Map`, with exact travel times.

    Raises:
        InputError: If the source cannot be read or is not a valid map, if an option cannot be used, or if reading
            options come with a `Map`.

    Example:
        >>> import patrolcheck as pc
        >>> import networkx as nx
        >>> graph = nx.Graph([("gate", "pump", {"length": 120})])
        >>> site = pc.read_map(graph, speed="2m/s")
        >>> print(site.nodes, site.min_edge, site.time_unit)
        ('gate', 'pump') 60 s
    """
    options = map_options(
        speed, time_unit, weight, resolution, largest_component, undirected, merge_nodes, vehicle, encoding
    )
    return loaded(source, options, format, nodes).map
