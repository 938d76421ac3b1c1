"""The dead zones, and for each of their moves the zone that covers what follows."""

from dataclasses import dataclass
from fractions import Fraction

from impl.numeric.arrays import Array

NO_LIMIT = -1  # In a zone.
NO_LINK = -1


@dataclass(frozen=True, eq=False)
class Evidence:
    """Nodes are counted by their place in `nodes`. The number a·`radix` + b is a ticks and b infinitesimals."""

    nodes: tuple[int, ...]
    anchor: int  # The node on which one agent starts.
    tick: Fraction
    radix: int  # If it is 1, there are no infinitesimals.
    windows: tuple[int, ...]
    farthest: tuple[int, ...]  # By node: at least its distance to any of `nodes`.
    places: Array  # By zone and agent.
    zones: Array  # By zone, node and agent.
    ranks: Array  # By zone.
    links: Array  # By zone, target and agent.
    start_links: Array
