"""Where the nodes are, and how far apart."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from impl.errors import InputError, quoted
from impl.model.maps import Coordinates
from impl.numeric.exact import parse
from patrolcheck.formats.maps.draft import Draft, Value
from patrolcheck.formats.safe_io.reading import FileError
from patrolcheck.formats.tables.units import DEGREES, METRES

_EARTH = 6_371_009  # Its mean radius in metres, as in OSMnx.


@dataclass(frozen=True)
class Places:
    """Points are (x, y), or (longitude, latitude) if `geographic`. `unit` is that of their distances."""

    points: dict[str, Coordinates]
    geographic: bool
    unit: str | None

    def distance(self, source: str, target: str) -> float:
        one, other = self.points[source], self.points[target]
        if not self.geographic:
            return math.dist(one, other)
        across, up = (math.sin(math.radians(a - b) / 2) ** 2 for a, b in zip(one, other, strict=True))
        haversine = up + math.cos(math.radians(one[1])) * math.cos(math.radians(other[1])) * across
        return 2 * _EARTH * math.asin(min(1, math.sqrt(haversine)))

    @property
    def might_be_degrees(self) -> bool:
        """A site spans a small part of a degree, and is seldom where longitude and latitude are both 0."""
        xs, ys = zip(*self.points.values(), strict=True)
        reach, span = max(map(abs, xs + ys)), max(max(xs) - min(xs), max(ys) - min(ys))
        return not self.geographic and self.unit is None and span < 1 and 5 * span < reach <= 180


@contextmanager
def errors_name_node(name: str, value: Value) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        message = f"node {quoted(name)}: {error}"
        raise (FileError(f"{value.origin()}: {message}") if value.origin else InputError(message)) from None


def _coordinate(name: str, field: str, value: Value, most: float) -> float:
    try:
        if abs(number := float(str(value.written))) <= most:
            return number
    except ValueError:
        pass
    with errors_name_node(name, value):
        if abs(number := float(parse(value.written, field)[0])) > most:
            raise InputError(f"{field} {quoted(value.written)} is past ±{most:g}: are the columns swapped?")
        return number


def places_of(draft: Draft) -> Places:
    """Raises `InputError` unless every node has both coordinates."""
    nodes = draft.nodes
    flat = all("x" in fields and "y" in fields for fields in nodes.values())
    axes = ("lon", "lat") if not flat and any("lon" in fields for fields in nodes.values()) else ("x", "y")
    for name, fields in nodes.items():
        if absent := [axis for axis in axes if axis not in fields]:
            with errors_name_node(name, next(iter(fields.values()), Value(None))):
                raise InputError(f"it has no {absent[0]}: give every node coordinates, in the map or with --nodes")
    units = {fields[axis].unit for fields in nodes.values() for axis in axes} - {None}
    geographic = axes[0] == "lon" or units == {DEGREES} or (draft.geographic and not units)
    if not geographic and len(units) > 1:
        raise InputError("the coordinates are in different units: write them all in one")
    x, y = axes
    most_x, most_y = (360, 90) if geographic else (1e150, 1e150)
    points = {
        name: (_coordinate(name, x, fields[x], most_x), _coordinate(name, y, fields[y], most_y))
        for name, fields in nodes.items()
    }
    implied = draft.length_unit if draft.length_unit in METRES else None
    return Places(points, geographic, "m" if geographic else next(iter(units), implied))
