"""`info`: what was read from a map."""

from impl.numeric.exact import RESOLUTION, Number
from patrolcheck._api.read_map import MapLike, loaded
from patrolcheck._runtime.arguments import checks_arguments
from patrolcheck._text.display import Printable, Summary, as_subclass
from patrolcheck.formats.maps.building import Loaded
from patrolcheck.formats.maps.fingerprints import fingerprint
from patrolcheck.formats.maps.options import map_options
from patrolcheck.formats.safe_io.reading import PathLike


class MapInfo(Printable, Loaded):
    """What was read from a map. `summary()` adds its size and its fingerprint.

    Attributes:
        map: The `Map`.
        format: The format that it was read as.
        weight: Where its edges' lengths came from.
        dropped: How many things of each kind were left out, such as loops.
        notes: What was assumed, or not used.
    """

    def summary(self) -> Summary:
        map = self.map
        return {
            "format": self.format,
            "fingerprint": fingerprint(map),
            "nodes": len(map.nodes),
            "edges": len(map.edges),
            "min_edge": map.min_edge,
            "max_edge": max(map.edges.values()),
            "symmetric": map.two_way,
            "deadlines": map.deadline_count,
            "time_unit": map.time_unit,
            "weight": self.weight,
            "dropped": self.dropped,
            "notes": self.notes,
        }


@checks_arguments
def info(
    map: MapLike,
    *,
    speed: Number = 1,
    time_unit: str | None = None,
    weight: str | int | None = None,
    largest_component: bool = False,
    undirected: bool = False,
    merge_nodes: bool = False,
    vehicle: str | None = None,
    nodes: PathLike | None = None,
    format: str | None = None,
    encoding: str | None = None,
) -> MapInfo:
    """Read a map as `read_map` does, and say what was read, dropped or not used.

    Args:
        map: The path of a file, "example:NAME", a networkx graph, or a `Map`.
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
        format: One of "node-link", "m2bench", "graphml", "gml", "gexf", "sumo", "simpatrol", "graph", "tsplib", "csv",
            "waypoints", "edge-list" and "matrix". By default it is recognised by content.
        encoding: For text that is neither Unicode nor Windows-1252.

    Returns:
        A `MapInfo`, with the `map`, its `format`, what was `dropped`, and `notes`. Print it to see its size too.

    Raises:
        InputError: If the source cannot be read or is not a valid map, if an option cannot be used, or if reading
            options come with a `Map`.

    Example:
        >>> import patrolcheck as pc
        >>> facts = pc.info("example:depot").summary()
        >>> facts["format"], facts["nodes"], facts["deadlines"]
        ('node-link', 5, 3)
    """
    options = map_options(
        speed, time_unit, weight, RESOLUTION, largest_component, undirected, merge_nodes, vehicle, encoding
    )
    return as_subclass(loaded(map, options, format, nodes), MapInfo)
