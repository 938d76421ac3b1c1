"""`info`: what was read from a map."""

from impl.numeric.exact import RESOLUTION, Number
from patrolcheck._api.read_map import MapLike, loaded
from patrolcheck._text.display import Printable, Summary, as_subclass
from patrolcheck.formats.maps.building import Loaded
from patrolcheck.formats.maps.fingerprints import fingerprint
from patrolcheck.formats.maps.options import map_options
from patrolcheck.formats.safe_io.reading import PathLike


class MapInfo(Printable, Loaded):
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
    """What was read from a map, and what was dropped or not used. The options are those of `read_map`."""
    options = map_options(
        speed, time_unit, weight, RESOLUTION, largest_component, undirected, merge_nodes, vehicle, encoding
    )
    return as_subclass(loaded(map, options, format, nodes), MapInfo)
