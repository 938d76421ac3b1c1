"""How the user wants a map read."""

from dataclasses import dataclass
from fractions import Fraction

from impl.numeric.exact import RESOLUTION, Number, positive
from patrolcheck.formats.tables.units import speed_named, time_unit_named

STRAIGHT_LINE = "straight-line"


@dataclass(frozen=True)
class MapOptions:
    """Travel time is `weight` ÷ `speed`. `weight` names an attribute, or is STRAIGHT_LINE or a number."""

    speed: Fraction = Fraction(1)
    speed_length: str | None = None  # If the speed was given a unit, its unit of length. `speed` is then in m/s.
    time_unit: str | None = None
    weight: str | None = None
    resolution: Fraction = RESOLUTION
    largest_component: bool = False
    undirected: bool = False
    merge_nodes: bool = False
    vehicle: str | None = None
    encoding: str | None = None


def map_options(
    speed: Number,
    time_unit: str | None,
    weight: str | int | None,
    resolution: Number,
    largest_component: bool,
    undirected: bool,
    merge_nodes: bool,
    vehicle: str | None,
    encoding: str | None,
) -> MapOptions:
    """From the values as a user gives them."""
    return MapOptions(
        *speed_named(speed),
        None if time_unit is None else time_unit_named(str(time_unit)),
        None if weight is None else str(weight),
        positive(resolution, "--resolution"),
        largest_component,
        undirected,
        merge_nodes,
        vehicle,
        encoding,
    )
