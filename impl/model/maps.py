"""The map: a strongly connected directed graph with travel times, importances and deadlines."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from impl.errors import InputError, listed, quoted
from impl.numeric.arrays import Array, multiplied, ticks
from impl.numeric.exact import common_rate, native, number_text

if TYPE_CHECKING:
    import networkx as nx

Edge = tuple[int, int]
Coordinates = tuple[float, float]

_BLOCK = 2**15  # Long columns go in blocks, which keeps temporary arrays small and in the cache.
_WHOLE = re.compile(r"([+-]?\d+)[.,]0+")


def loose_name(name: object) -> str:
    """The form in which 1, "1", 1.0 and " 1 " agree, as do both spellings of an accent."""
    text = unicodedata.normalize("NFC", str(name).strip())
    return whole[1] if (whole := _WHOLE.fullmatch(text)) else text


class Names:
    """Finds a name or an alias as written, or else by its loose form if only one node has that form."""

    def __init__(self, names: Sequence[str], aliases: Mapping[str, str] | None = None) -> None:
        self._exact = {name: index for index, name in enumerate(names)}
        for alias, name in (aliases or {}).items():
            if name in self._exact:
                self._exact.setdefault(alias, self._exact[name])

    @cached_property
    def _loose(self) -> dict[str, int | None]:
        found: dict[str, int | None] = {}
        for name, index in self._exact.items():
            key = loose_name(name)
            found[key] = index if found.get(key, index) == index else None
        return found

    def find(self, name: object) -> int | None:
        index = self._exact.get(str(name))
        return self._loose.get(loose_name(name)) if index is None else index


def largest_component(size: int, edges: Iterable[Edge]) -> set[int]:
    import networkx as nx

    graph: nx.DiGraph[int] = nx.DiGraph()
    graph.add_nodes_from(range(size))
    graph.add_edges_from(edges)
    return set(max(nx.strongly_connected_components(graph), key=lambda part: (len(part), -min(part))))


def _reaches_all(size: int, edges: Iterable[Edge]) -> bool:
    after: list[list[int]] = [[] for _ in range(size)]
    for source, target in edges:
        after[source].append(target)
    seen, stack = {0}, [0]
    while stack:
        fresh = [node for node in after[stack.pop()] if node not in seen]
        seen.update(fresh)
        stack += fresh
    return len(seen) == size


@dataclass(frozen=True, repr=False)
class Map:
    """Nodes are numbered by their place in `nodes`. `edges` gives the travel time w of each (source, target)."""

    nodes: tuple[str, ...]
    edges: Mapping[Edge, Fraction]
    importance: tuple[Fraction, ...] = ()
    deadlines: tuple[Fraction | None, ...] = ()
    places: tuple[Coordinates, ...] | None = None
    time_unit: str | None = field(default=None, compare=False)  # Such as "s" or "min", if it is known.
    geographic: bool = field(default=False, compare=False)  # Whether places are longitudes and latitudes.
    aliases: Mapping[str, str] = field(default_factory=dict, compare=False)  # Other names for nodes.
    name: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        size = len(self.nodes)
        object.__setattr__(self, "edges", dict(sorted(self.edges.items())))
        object.__setattr__(self, "importance", self.importance or (Fraction(1),) * size)
        object.__setattr__(self, "deadlines", self.deadlines or (None,) * size)
        if size < 2:
            raise InputError(f"a map needs at least two nodes, and this one has {size}")
        if len(set(self.nodes)) < size:
            raise InputError("two nodes have the same id: give each its own")
        for name, importance, deadline in zip(self.nodes, self.importance, self.deadlines, strict=True):
            if importance < 0 or (deadline or 0) < 0:
                raise InputError(f"node {quoted(name)} has a negative importance or deadline: use 0 or more")
        for (source, target), time in self.edges.items():
            if source == target or not (0 <= source < size and 0 <= target < size):
                raise InputError(f"edge {source} → {target} does not join two different nodes of the map")
            if time <= 0:
                raise InputError(
                    f"edge {self.hop(source, target)} has travel time {number_text(time)}, but the model needs a "
                    "positive one: correct it, or make the two nodes one"
                )
        if not (_reaches_all(size, self.edges) and _reaches_all(size, ((v, u) for u, v in self.edges))):
            kept = largest_component(size, self.edges)
            cut = [name for node, name in enumerate(self.nodes) if node not in kept]
            joined = _reaches_all(size, [*self.edges, *((v, u) for u, v in self.edges)])
            raise InputError(
                f"the map is not strongly connected: {listed(cut)} cannot both reach the other nodes and be reached "
                f"from them. {'If every edge runs both ways, pass --undirected. Otherwise add' if joined else 'Add'} "
                "the missing edges, or leave these nodes out of the patrol with --largest-component"
            )

    def __repr__(self) -> str:
        return f"Map({len(self.nodes)} nodes, {len(self.edges)} edges)"

    def __hash__(self) -> int:
        return hash(self.nodes)

    def hop(self, source: int, target: int) -> str:
        return f"{quoted(self.nodes[source])} → {quoted(self.nodes[target])}"

    @property
    def graph_attributes(self) -> dict[str, Any]:
        """What is said of the map as a whole. `crs` is as in OSMnx."""
        stated = {"name": self.name, "time_unit": self.time_unit, "crs": "epsg:4326" if self.geographic else None}
        return {key: value for key, value in stated.items() if value}

    def to_networkx(self) -> "nx.DiGraph[str]":
        """Travel times are in `weight`. A number is an int or a float, unless only a Fraction holds it exactly."""
        import networkx as nx

        graph: nx.DiGraph[str] = nx.DiGraph(**self.graph_attributes)
        for node, (name, deadline) in enumerate(zip(self.nodes, self.deadlines, strict=True)):
            graph.add_node(name, importance=native(self.importance[node]))
            graph.nodes[name].update({} if deadline is None else {"deadline": native(deadline)})
            graph.nodes[name].update({} if self.places is None else dict(zip("xy", self.places[node], strict=True)))
        for (source, target), time in self.edges.items():
            graph.add_edge(self.nodes[source], self.nodes[target], weight=native(time))
        return graph

    @cached_property
    def importance_floats(self) -> Array:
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
        return Fraction(sum(self._times.tolist()), self.rate * len(self.edges))

    @cached_property
    def _names(self) -> Names:
        return Names(self.nodes, self.aliases)

    def index(self, name: object) -> int:
        index = self._names.find(name)
        if index is None:
            raise InputError(f"unknown node {quoted(name)}: the map has {listed(self.nodes, 5)}")
        return index

    @cached_property
    def min_edge(self) -> Fraction:
        """The paper's w̲."""
        return Fraction(int(self._times.min()), self.rate)

    @cached_property
    def deadline_count(self) -> int:
        return sum(deadline is not None for deadline in self.deadlines)

    @property
    def has_deadlines(self) -> bool:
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
        return ticks(time.numerator * (self.rate // time.denominator) for time in self.edges.values())

    def travel_ticks(self, rate: int) -> Array:
        return multiplied(self._times, rate // self.rate)

    def edge_numbers(self, sources: Array, targets: Array) -> Array:
        """The number of each edge, or -1 where there is none."""
        size = len(self.nodes)
        keys, found = self.ends[0] * size + self.ends[1], np.empty(len(sources), dtype=np.int32)
        for start in range(0, len(sources), _BLOCK):
            rows = slice(start, start + _BLOCK)
            wanted = sources[rows] * size + targets[rows]
            nearest = np.searchsorted(keys[:-1], wanted)
            found[rows] = np.where(keys[nearest] == wanted, nearest, -1)
        return found
