"""A map as a reader finds it. The draft keeps what may be used, and takes note of the rest."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, NamedTuple

from impl.errors import InputError, quoted
from impl.model.time_units import SECONDS
from patrolcheck.formats.maps.attributes import (
    EXACT,
    Attributes,
    length_columns,
    node_columns,
    says_one_way,
    value_of,
)
from patrolcheck.formats.maps.options import MapOptions
from patrolcheck.formats.safe_io.reading import PathLike, warn
from patrolcheck.formats.tables.units import unit_named
from patrolcheck.formats.tables.unused import Unused, given

MAX_NODES = 1_000_000
MAX_EDGES = 4_000_000

_IN_DEGREES = ("4326", "wgs84", "crs84", "longlat", "latlong")  # In the name of a system of coordinates.
_ENDS = ("source", "target", "from", "to")


class Way(Enum):
    ONE = "one way"
    BOTH = "both ways"
    BACK_UNLESS_LISTED = "both ways, unless the way back has a time of its own"


class Road(NamedTuple):
    source: str
    target: str
    way: Way
    lengths: dict[str, object]  # Under each key that might give the length.


class Value(NamedTuple):
    """Of one field of one node. `origin` names the file and line, if it came from a table."""

    written: object
    unit: str | None = None
    origin: Callable[[], str] | None = None


def within_limit(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"{count:,} {what} are past the limit of {most:,}")


def within_complete_limit(size: int) -> None:
    within_limit(size * (size - 1), MAX_EDGES, f"edges, between {size:,} nodes,")


def node_name(value: object) -> str:
    if value is None or isinstance(value, dict) or not (name := str(value)).strip():
        raise InputError(f"{quoted(value)} is not a node id: use a name or a number")
    name.encode()  # Half of a surrogate pair could never be written out again.
    return name


def _with_position(attributes: Attributes) -> Attributes:
    """networkx keeps coordinates as a pair, under `pos`."""
    position: Any = attributes.get("pos")
    if not hasattr(position, "__len__") or isinstance(position, str | dict) or len(position) != 2:
        return attributes
    x, y = position
    return {"x": x, "y": y} | {key: value for key, value in attributes.items() if key != "pos"}


@dataclass
class Draft:
    options: MapOptions
    path: PathLike = "the map"
    name: str | None = None
    nodes: dict[str, dict[str, Value]] = field(default_factory=dict)
    edges: list[Road] = field(default_factory=list)
    aliases: dict[str, str] = field(default_factory=dict)  # Other names, by which patrols may know nodes.
    line_of_edge: Callable[[int], int] | None = None

    # What the format itself settles.
    length_unit: str | None = None
    time_unit: str | None = None
    geographic: bool = False
    from_osmnx: bool = False
    only_places: bool = False  # There are no edges, so every node is joined to every other in a straight line.

    edge_keys: dict[str, bool] = field(default_factory=dict)  # Whether each might give the length.
    said_two_way: list[int] = field(default_factory=list)  # One-way edges whose own attributes say otherwise.
    unused_of_nodes: Unused = field(default_factory=lambda: Unused("node attribute"))
    unused_of_edges: Unused = field(default_factory=lambda: Unused("edge attribute", _ENDS))
    unused_of_graph: Unused = field(default_factory=lambda: Unused("key"))
    dropped: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)

    def caution(self, *messages: str, about: PathLike | None = None) -> None:
        """A warning now, and a note in `info`."""
        for message in messages:
            self.notes.append(f"{about}: {message}" if about else message)
            warn(about or self.path, message)

    def graph(self, attributes: Attributes) -> None:
        for key, value in attributes.items():
            if key == "time_unit" and (unit := unit_named(str(value))) in SECONDS:
                self.time_unit = unit
            elif key == "name" and given(value):
                self.name = self.name or str(value)
            elif key == "crs":
                system = str(value).lower()
                self.geographic = "utm" not in system and any(word in system for word in _IN_DEGREES)
            else:
                self.unused_of_graph.see(str(key), [value])
        if "osmnx" in str(attributes.get("created_with")).lower():
            self.length_unit = "m"
            self.from_osmnx = True

    def node(self, name: object, attributes: Attributes) -> None:
        if (key := node_name(name)) in self.nodes:
            raise InputError(f"node {quoted(key)} is listed twice: give each node its own id")
        within_limit(len(self.nodes) + 1, MAX_NODES, "or more nodes")
        held = _with_position({str(key): value for key, value in attributes.items() if given(value)})
        columns = node_columns(tuple(held))
        self.nodes[key] = {field: Value(value_of(held, column.key), column.unit) for field, column in columns.items()}
        if len(columns) < len(held):
            used = {column.key for column in columns.values()}
            for other, value in held.items():
                if other.removeprefix(EXACT) not in used:
                    self.unused_of_nodes.see(other, [value])

    def edge(self, source: object, target: object, attributes: Attributes, way: Way) -> None:
        within_limit(len(self.edges) + 1, MAX_EDGES, "or more edges")
        if way is Way.ONE and self.options.undirected:
            way = Way.BACK_UNLESS_LISTED
        lengths = {}
        for key, value in attributes.items():
            if (might_be_length := self.edge_keys.get(key)) is None:
                might_be_length = self.edge_keys[key] = bool(length_columns([key], self.options.weight))
            if not might_be_length:
                self._other(key, value, way)
            elif value is not None and value != "":
                lengths[key] = value_of(attributes, key)
        self.edges.append(Road(node_name(source), node_name(target), way, lengths))

    def _other(self, key: str, value: object, way: Way) -> None:
        one_way = says_one_way(key, value)
        if one_way is False and way is Way.ONE:
            self.said_two_way.append(len(self.edges))
        elif (one_way is None and not key.startswith(EXACT)) or (one_way and way is Way.BOTH):
            self.unused_of_edges.see(key, [value])
