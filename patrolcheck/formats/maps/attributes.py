"""Which attribute of a node or an edge means what. Files, tables and networkx graphs all go by these rules."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from functools import lru_cache

from impl.errors import InputError, quoted
from impl.model.time_units import SECONDS
from impl.numeric.exact import parse
from patrolcheck.formats.tables.units import DEGREES, METRES, Column, columns_called, heading, unit_of

Attributes = Mapping[str, object]

WEIGHTS = ("weight", "length", "travel_time", "time", "cost", "distance", "dist", "duration", "traveltime")
TIMES = ("travel_time", "time", "duration", "traveltime")
ONE_WAY = ("directed", "oneway", "one_way", "oriented", "is_directed")
DIRECTIONS = (*ONE_WAY, "bidirectional", "two_way", "twoway", "both_ways", "undirected")
EXACT = "exact_"  # Before the key of a number that JSON and GraphML can only approximate.

# What OSMnx records of streets. From any other source these may mean something else, as a node's `service` does.
OSMNX_MARKS = frozenset({"osmid", "street_count"})  # Keys that show the source, where the graph does not name it.
OSMNX_OF_NODES = ("highway", "street_count", "junction")
OSMNX_OF_EDGES = ("highway", "reversed", "lanes", "service", "junction", "bridge", "tunnel")
OSMNX_OF_GRAPH = ("simplified",)

# Each field's spellings, and the units that may end its key.
NODE_FIELDS: dict[str, tuple[tuple[str, ...], Collection[str]]] = {
    "importance": (("importance",), ()),
    "deadline": (("deadline",), SECONDS),
    "x": (("x", "easting", "x_coord", "pos_x"), {*METRES, DEGREES}),
    "y": (("y", "northing", "y_coord", "pos_y"), {*METRES, DEGREES}),
    "lon": (("lon", "longitude", "lng", "long"), {DEGREES}),
    "lat": (("lat", "latitude"), {DEGREES}),
}

_TRUTHS = dict.fromkeys(("true", "yes", "y", "1", "1.0"), True) | dict.fromkeys(("false", "no", "n", "0", "0.0"), False)


def as_truth(value: object) -> bool | None:
    return _TRUTHS.get(str(value).strip().lower())


def truth(value: object, what: str) -> bool:
    if (found := as_truth(value)) is None:
        raise InputError(f"{what} is {quoted(value)}: write true or false")
    return found


def says_one_way(key: str, value: object) -> bool | None:
    """What an attribute says of its edge's direction, if anything. Gephi says it under `type`."""
    if (name := heading(key)) == "type":
        return {"directed": True, "undirected": False}.get(str(value).strip().lower())
    if name not in DIRECTIONS or (answer := as_truth(value)) is None:
        return None
    return answer == (name in ONE_WAY)


@lru_cache(256)
def node_columns(keys: tuple[str, ...]) -> dict[str, Column]:
    found = {field: columns_called(keys, *spelled) for field, spelled in NODE_FIELDS.items()}
    return {field: columns[0] for field, columns in found.items() if columns}


def length_columns(keys: Iterable[str], chosen: str | None) -> list[Column]:
    """The best candidate for the edges' lengths, and after it any that differ from it only in case."""
    if chosen is None:
        return columns_called(keys, WEIGHTS, SECONDS | METRES)
    found = columns_called(keys, [heading(chosen)], SECONDS | METRES)
    found.sort(key=lambda column: (column.key != chosen, column.key.lower() != chosen.strip().lower()))
    return [Column(key, unit or unit_of(key)) for key, unit in found]


def value_of(attributes: Attributes, key: str) -> object:
    """The exact form of a number that we wrote, unless its approximation has since been changed."""
    if (exactly := attributes.get(EXACT + key)) is not None:
        with suppress(ValueError):
            if float(parse(exactly, key)[0]) == float(str(attributes[key])):
                return exactly
    return attributes[key]
