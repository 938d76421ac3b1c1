"""The map: a strongly connected directed graph with travel times, importances and deadlines."""

import math
import re
import unicodedata
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import numpy as np

from impl.errors import InputError, listed, quoted, require_kind
from impl.numeric.arrays import Array, multiplied, tick_array
from impl.numeric.exact import common_rate, exact, number_text, plain_number

if TYPE_CHECKING:
    import networkx as nx

Edge = tuple[int, int]
Coordinates = tuple[float, float]

_BLOCK = 2**15  # Long columns go in blocks, which keeps temporary arrays small and in the cache.
_WHOLE = re.compile(r"([+-]?\d+)[.,]0+")


def loose_name(name: object) -> str:
    """The form in which 1, "1", 1.0 and " 1 " agree, as do both spellings of an accent."""
    text = unicodedata.normalize("NFC", str(name).strip())
    whole = _WHOLE.fullmatch(text)
    return whole[1] if whole else text


class Names:
    """Finds a name or an alias as written, or else by its loose form if only one node has that form."""

    def __init__(self, names: Sequence[str], aliases: Mapping[str, str] | None = None) -> None:
        self._exact = {name: index for index, name in enumerate(names)}
        for alias, name in (aliases or {}).items():
            if name in self._exact:
                self._exact.setdefault(alias, self._exact[name])

    @cached_property
    def _loose(self) -> dict[str, int | None]:
        """The node with each loose form, or None where several have it."""
        found: dict[str, int | None] = {}
        for name, index in self._exact.items():
            key = loose_name(name)
            found[key] = index if found.get(key, index) == index else None
        return found

    def find(self, name: object) -> int | None:
        index = self._exact.get(str(name))
        return self._loose.get(loose_name(name)) if index is None else index


def largest_component(size: int, edges: Iterable[Edge]) -> set[int]:
    """The largest strongly connected set of nodes. Of equally large ones, that with the lowest node."""
    import networkx as nx

    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(range(size))
    graph.add_edges_from(edges)
    return set(max(nx.strongly_connected_components(graph), key=lambda part: (len(part), -min(part))))


def _reaches_all(size: int, edges: Iterable[Edge]) -> bool:
    """Whether every node can be reached from node 0."""
    successors: list[list[int]] = [[] for _ in range(size)]
    for source, target in edges:
        successors[source].append(target)
    seen = {0}
    stack = [0]
    while stack:
        unseen = [node for node in successors[stack.pop()] if node not in seen]
        seen.update(unseen)
        stack += unseen
    return len(seen) == size


def _node_names(nodes: Collection[str]) -> tuple[str, ...]:
    require_kind("nodes", nodes, Collection, "a list of names")
    for name in nodes:
        require_kind("a node's name", name, (str, Hashable), "a string")
    return tuple(nodes)


def _per_node(name: str, values: Collection[Any] | None, size: int) -> Collection[Any]:
    """An entry for each node, or none at all."""
    if values is None:
        return ()
    if isinstance(values, str | Mapping) or not isinstance(values, Collection):
        raise InputError(f"{name} must be a list in the order of the nodes, not {quoted(values)}")
    if len(values) not in (0, size):
        raise InputError(f"{name} must have one entry for each of the {size} nodes, not {len(values)}")
    return values


def _is_point(place: Any) -> bool:
    try:
        x, y = place
    except (TypeError, ValueError):
        return False
    return isinstance(x, (float, Real)) and isinstance(y, (float, Real))  # The test for float is much the quicker.


def _exact_deadline(deadline: object) -> Fraction | None:
    unlimited = deadline is None or (isinstance(deadline, float) and deadline == math.inf)
    return None if unlimited else exact(deadline, "deadline")


def _exact_edges(edges: Mapping[Edge, Fraction]) -> dict[Edge, Fraction]:
    """In order. A map may have millions, so those that are as they should be take the fewest tests."""
    require_kind("edges", edges, Mapping, "a dictionary from (source, target) to travel time")
    for edge in edges:
        is_pair = isinstance(edge, tuple) and len(edge) == 2
        if not is_pair or not (type(edge[0]) is type(edge[1]) is int or all(isinstance(end, Integral) for end in edge)):
            raise InputError(f"edge {quoted(edge)} must be a (source, target) that gives two nodes by their numbers")
    return {
        edge: time if type(time) is Fraction else exact(time, "travel time") for edge, time in sorted(edges.items())
    }


@dataclass(frozen=True, repr=False)
class Map:
    """A strongly connected directed graph with travel times. `read_map` makes one from a file or a networkx graph.

    A node's number is its position in `nodes`. Times are exact fractions, all in one unit. A number of another
    type is converted, so 0.1 becomes 1/10.

    Attributes:
        nodes: The name of each node. There are at least two, and no two are the same.
        edges: The travel time of each (source, target), by node number. It is the paper's w, and is positive.
        importance: Each node's importance, the paper's φ. By default all are 1.
        deadlines: The longest idleness that each node may have, or None for no limit. By default none has one.
        places: The (x, y) of each node, or None if the map has no coordinates.
        time_unit: Such as "s" or "min", or None if it is not known.
        geographic: Whether `places` are longitudes and latitudes.
        aliases: Other names for nodes, each mapped to a name in `nodes`.
        name: The map's own name, if it has one.

    Raises:
        InputError: If there are too few nodes or two of one name, an edge does not join two different nodes, a
            field is of the wrong kind or length, a number is out of range, or some node cannot reach another.

    Example:
        >>> from fractions import Fraction
        >>> road = Map(("gate", "lab"), {(0, 1): Fraction(2), (1, 0): Fraction(3)})
        >>> road.index("lab"), road.min_edge, road.two_way
        (1, Fraction(2, 1), False)
    """

    nodes: tuple[str, ...]
    edges: Mapping[Edge, Fraction]
    importance: tuple[Fraction, ...] = ()
    deadlines: tuple[Fraction | None, ...] = ()
    places: tuple[Coordinates, ...] | None = None
    time_unit: str | None = field(default=None, compare=False)
    geographic: bool = field(default=False, compare=False)
    aliases: Mapping[str, str] = field(default_factory=dict, compare=False)
    name: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "nodes", _node_names(self.nodes))
        size = len(self.nodes)
        importance = tuple(exact(each, "importance") for each in _per_node("importance", self.importance, size))
        deadlines = tuple(_exact_deadline(each) for each in _per_node("deadlines", self.deadlines, size))
        object.__setattr__(self, "edges", _exact_edges(self.edges))
        object.__setattr__(self, "importance", importance or (Fraction(1),) * size)
        object.__setattr__(self, "deadlines", deadlines or (None,) * size)
        self._check_cosmetic_fields()
        if size < 2:
            raise InputError(f"a map needs at least two nodes, and this one has {size}")
        if len(set(self.nodes)) < size:
            raise InputError("two nodes have the same id: give each its own")
        for name, weight, deadline in zip(self.nodes, self.importance, self.deadlines, strict=True):
            if weight < 0 or (deadline or 0) < 0:
                raise InputError(f"node {quoted(name)} has a negative importance or deadline: use 0 or more")
        for (source, target), time in self.edges.items():
            if source == target or not (0 <= source < size and 0 <= target < size):
                raise InputError(f"edge {source} → {target} does not join two different nodes of the map")
            if time <= 0:
                raise InputError(
                    f"edge {self.hop(source, target)} has travel time {number_text(time)}, but the model needs a "
                    "positive one: correct it, or make the two nodes one"
                )
        self._require_strongly_connected()

    def _check_cosmetic_fields(self) -> None:
        for place in _per_node("places", self.places, len(self.nodes)):
            if not _is_point(place):
                raise InputError(f"the place {quoted(place)} is not an (x, y): give two numbers for each node")
        require_kind("time_unit", self.time_unit, str | None, 'a string, such as "s"')
        require_kind("aliases", self.aliases, Mapping | None, "a dictionary from other names to those of nodes")
        require_kind("name", self.name, str | None, "a string")

    def _require_strongly_connected(self) -> None:
        size = len(self.nodes)
        backwards = [(target, source) for source, target in self.edges]
        if _reaches_all(size, self.edges) and _reaches_all(size, backwards):
            return
        kept = largest_component(size, self.edges)
        cut_off = [name for node, name in enumerate(self.nodes) if node not in kept]
        if _reaches_all(size, [*self.edges, *backwards]):
            advice = "If every edge runs both ways, pass --undirected. Otherwise add the missing edges"
        else:
            advice = "Add the missing edges"
        raise InputError(
            f"the map is not strongly connected: {listed(cut_off)} cannot both reach the other nodes and be reached "
            f"from them. {advice}, or leave these nodes out of the patrol with --largest-component"
        )

    def __repr__(self) -> str:
        return f"Map({len(self.nodes)} nodes, {len(self.edges)} edges)"

    def __hash__(self) -> int:
        return hash(self.nodes)

    def hop(self, source: int, target: int) -> str:
        """Write a move between two nodes for a message.

        Args:
            source: The number of the node that it leaves.
            target: The number of the node that it reaches.

        Returns:
            Text such as `'gate' → 'lab'`.
        """
        return f"{quoted(self.nodes[source])} → {quoted(self.nodes[target])}"

    @property
    def graph_attributes(self) -> dict[str, Any]:
        """The map's `name`, `time_unit` and `crs` (as in OSMnx), as far as they are known."""
        stated = {"name": self.name, "time_unit": self.time_unit, "crs": "epsg:4326" if self.geographic else None}
        return {key: value for key, value in stated.items() if value}

    def to_networkx(self) -> "nx.DiGraph[str]":
        """Convert the map to a networkx graph, which `read_map` reads back.

        Returns:
            A directed graph. Edges have their travel time in `weight`. Nodes have `importance`, and `deadline`, `x`
            and `y` where the map has them. A number is an int or a float, unless only a Fraction holds it exactly.
        """
        import networkx as nx

        graph: nx.DiGraph[str] = nx.DiGraph(**self.graph_attributes)
        for node, (name, deadline) in enumerate(zip(self.nodes, self.deadlines, strict=True)):
            graph.add_node(name, importance=plain_number(self.importance[node]))
            if deadline is not None:
                graph.nodes[name]["deadline"] = plain_number(deadline)
            if self.places is not None:
                x, y = self.places[node]
                graph.nodes[name].update(x=x, y=y)
        for (source, target), time in self.edges.items():
            graph.add_edge(self.nodes[source], self.nodes[target], weight=plain_number(time))
        return graph

    @cached_property
    def importance_floats(self) -> Array:
        """Each node's importance, as a read-only array of floats."""
        floats = np.array(self.importance, dtype=float)
        floats.setflags(write=False)
        return floats

    @cached_property
    def neighbours(self) -> list[dict[str, Fraction]]:
        """For each node, the travel time to each of its neighbours, by name."""
        found: list[dict[str, Fraction]] = [{} for _ in self.nodes]
        for (source, target), time in self.edges.items():
            found[source][self.nodes[target]] = time
        return found

    @cached_property
    def mean_edge(self) -> Fraction:
        """The mean travel time of the edges."""
        return Fraction(sum(self._times.tolist()), self.rate * len(self.edges))

    @cached_property
    def _names(self) -> Names:
        return Names(self.nodes, self.aliases)

    def index(self, name: object) -> int:
        """Find a node's number.

        Args:
            name: The node's name or an alias. Another spelling, such as 1.0 for "1", will do if it fits only one node.

        Returns:
            The node's position in `nodes`.

        Raises:
            InputError: If no node has that name.
        """
        index = self._names.find(name)
        if index is None:
            raise InputError(f"unknown node {quoted(name)}: the map has {listed(self.nodes, 5)}")
        return index

    @cached_property
    def min_edge(self) -> Fraction:
        """The shortest travel time of any edge, the paper's w̲."""
        return Fraction(int(self._times.min()), self.rate)

    @cached_property
    def deadline_count(self) -> int:
        """How many nodes have a deadline."""
        return sum(deadline is not None for deadline in self.deadlines)

    @property
    def has_deadlines(self) -> bool:
        """Whether any node has a deadline."""
        return self.deadline_count > 0

    @cached_property
    def two_way(self) -> bool:
        """Whether every edge can be taken back in the same time."""
        back = self.edge_numbers(self.ends[1], self.ends[0])
        return bool((back >= 0).all() and (self._times[back] == self._times).all())

    @cached_property
    def rate(self) -> int:
        """The fewest ticks per unit of time that make every travel time whole."""
        return common_rate(self.edges.values())

    @cached_property
    def ends(self) -> tuple[Array, Array]:
        """The source and the target of each edge, sorted by both."""
        pairs = np.array(list(self.edges), dtype=np.int64)
        return pairs[:, 0].copy(), pairs[:, 1].copy()

    @cached_property
    def first_edge(self) -> Array:
        """The edges that leave node v are those from first_edge[v] up to first_edge[v + 1]."""
        return np.searchsorted(self.ends[0], np.arange(len(self.nodes) + 1))

    @cached_property
    def _times(self) -> Array:
        return tick_array(time.numerator * (self.rate // time.denominator) for time in self.edges.values())

    def travel_ticks(self, rate: int) -> Array:
        """Give the travel times in whole ticks.

        Args:
            rate: Ticks per unit of time. It must be a multiple of the map's own `rate`.

        Returns:
            One whole number for each edge, in the order of `edges`.
        """
        return multiplied(self._times, rate // self.rate)

    def edge_numbers(self, sources: Array, targets: Array) -> Array:
        """Look up many edges at once.

        Args:
            sources: The number of the node that each edge leaves.
            targets: The number of the node that each edge reaches.

        Returns:
            The position of each edge in `edges`, or -1 where the map has no such edge.
        """
        size = len(self.nodes)
        keys = self.ends[0] * size + self.ends[1]
        found = np.empty(len(sources), dtype=np.int32)
        for start in range(0, len(sources), _BLOCK):
            rows = slice(start, start + _BLOCK)
            wanted = sources[rows] * size + targets[rows]
            nearest = np.searchsorted(keys[:-1], wanted)
            found[rows] = np.where(keys[nearest] == wanted, nearest, -1)
        return found


def require_map(map: object) -> None:
    require_kind("map", map, Map, "a Map, which read_map makes")
