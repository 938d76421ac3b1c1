"""A map as a reader finds it, and the one set of rules that turns that into a `Map`."""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache

from impl.errors import InputError, listed, quoted
from impl.exact import RESOLUTION, exact, parse, rounded, written
from impl.maps import Edge, Map, Names, Place, largest_component
from patrolcheck.formats.json_text import Numeral

MAX_NODES = 1_000_000
MAX_EDGES = 4_000_000

WEIGHTS = ("weight", "length", "travel_time", "time", "cost", "distance")
NODE_FIELDS = ("importance", "deadline", "x", "y")

Attributes = Mapping[str, object]


@dataclass(frozen=True)
class MapOptions:
    """Travel time is `weight` ÷ `speed`. `weight` names an attribute, or is a number that every edge gets."""

    speed: Fraction = Fraction(1)
    weight: str | None = None
    resolution: Fraction = RESOLUTION
    largest_component: bool = False
    undirected: bool = False
    encoding: str | None = None


@dataclass(frozen=True)
class Loaded:
    map: Map
    format: str
    weight: str
    dropped: dict[str, int]
    notes: list[str]


def within_limit(count: int, most: int, what: str) -> None:
    if count > most:
        raise InputError(f"{count:,} {what} are past the limit of {most:,}")


def node_name(value: object) -> str:
    if value is None or isinstance(value, dict) or not str(value).strip():
        raise InputError(f"{quoted(value)} is not a node id: use a name or a number")
    if isinstance(value, Numeral) and (number := parse(value, "a node id")[0]).denominator == 1:
        return str(number)
    name = str(tuple(value)) if isinstance(value, list) else str(value)  # JSON has no tuples.
    name.encode()  # Half of a surrogate pair could never be written out again.
    return name


def truth(value: object, what: str) -> bool:
    text = str(value).strip().lower()
    if text not in ("true", "yes", "1", "false", "no", "0"):
        raise InputError(f"{what} is {quoted(value)}: write true or false")
    return text in ("true", "yes", "1")


def _given(value: object) -> bool:
    return value is not None and str(value).strip() != ""


@dataclass
class Draft:
    options: MapOptions
    nodes: dict[str, dict[str, object]] = field(default_factory=dict)
    edges: list[tuple[str, str, bool, dict[str, object]]] = field(default_factory=list)
    attributes: set[str] = field(default_factory=set)
    dropped: Counter[str] = field(default_factory=Counter)
    notes: list[str] = field(default_factory=list)

    def node(self, name: object, attributes: Attributes) -> None:
        if (key := node_name(name)) in self.nodes:
            raise InputError(f"node {quoted(key)} is listed twice: give each node its own id")
        within_limit(len(self.nodes) + 1, MAX_NODES, "or more nodes")
        lowered = {str(field).strip().lower(): value for field, value in attributes.items()}
        self.nodes[key] = {field: lowered[field] for field in NODE_FIELDS if _given(lowered.get(field))}

    def edge(self, source: object, target: object, attributes: Attributes, directed: bool) -> None:
        within_limit(len(self.edges) + 1, MAX_EDGES, "or more edges")
        lowered = {str(field).strip().lower(): value for field, value in attributes.items()}
        self.attributes.update(lowered)
        lengths = {field: lowered[field] for field in self._candidates if _given(lowered.get(field))}
        self.edges.append((node_name(source), node_name(target), directed and not self.options.undirected, lengths))

    @property
    def _candidates(self) -> tuple[str, ...]:
        return WEIGHTS if self.options.weight is None else (self.options.weight.strip().lower(),)

    def _weight(self) -> tuple[str, object]:
        """The attribute that gives the lengths, or else the constant that does."""
        for name in self._candidates:
            if any(name in lengths for *_, lengths in self.edges):
                return name, None
        if not self.edges:
            raise InputError("the map has no edges")
        if (self.options.weight or "x")[0].isdigit():
            return f"the constant {self.options.weight}", self.options.weight
        found = sorted(self.attributes - {"source", "target", "from", "to", "id"})
        raise InputError(
            f"no edge has a {' or '.join(self._candidates[:2])}: pick an attribute with --weight "
            f"(the edges have {listed(found) or 'none'}), or give every edge the length 1 with --weight 1"
        )

    def _times(self, weight: str, constant: object) -> dict[Edge, Fraction]:
        names, speed, resolution = Names(list(self.nodes)), self.options.speed, self.options.resolution

        @cache
        def travel_time(text: str) -> Fraction:
            length, noisy = parse(text, weight)
            time = rounded(length / speed, resolution) if noisy or speed != 1 else length
            if length > 0 and not time:
                raise InputError(f"its travel time rounds to 0: pass a --resolution finer than {written(resolution)}")
            return time

        times: dict[Edge, Fraction] = {}
        for source, target, directed, lengths in self.edges:
            try:
                start, end = names.find(source), names.find(target)
                if start is None or end is None:
                    raise InputError(f"unknown node {quoted(source if start is None else target)}: add it to the nodes")
                if start == end:
                    self.dropped["loops"] += 1
                    continue
                if (length := lengths.get(weight, constant)) is None:
                    raise InputError(f"it has no {weight}: give it one, or pick another attribute with --weight")
                time = travel_time(str(length))
            except InputError as error:
                raise InputError(f"edge {quoted(source)} → {quoted(target)}: {error}") from None
            for edge in [(start, end)] if directed else [(start, end), (end, start)]:
                if edge in times:
                    self.dropped["parallel_edges"] += 1
                    times[edge] = min(time, times[edge])
                else:
                    times[edge] = time
        return times

    def _number(self, name: str, field: str) -> Fraction | None:
        value = self.nodes[name].get(field)
        if value is None or (field == "deadline" and str(value).lower() in ("inf", "infinity")):
            return None
        return exact(value, f"node {quoted(name)}: {field}", self.options.resolution)

    def _places(self, names: list[str]) -> tuple[Place, ...] | None:
        try:
            places = tuple((float(str(self.nodes[name]["x"])), float(str(self.nodes[name]["y"]))) for name in names)
        except (KeyError, ValueError):
            return None  # Coordinates serve pictures only, and those can lay a map out themselves.
        return places if all(math.isfinite(x * x + y * y) for x, y in places) else None

    def finish(self, format: str) -> Loaded:
        weight, constant = self._weight()
        times, names = self._times(weight, constant), list(self.nodes)
        if self.options.largest_component:
            kept = {node: place for place, node in enumerate(sorted(largest_component(len(names), times)))}
            inside = {(kept[u], kept[v]): time for (u, v), time in times.items() if u in kept and v in kept}
            self.dropped.update(outside_nodes=len(names) - len(kept), outside_edges=len(times) - len(inside))
            times, names = inside, [names[node] for node in kept]
        one = Fraction(1)
        importance = tuple(one if (value := self._number(name, "importance")) is None else value for name in names)
        deadlines = tuple(self._number(name, "deadline") for name in names)
        map = Map(tuple(names), times, importance, deadlines, self._places(names))
        return Loaded(map, format, weight, dict(+self.dropped), self.notes)
