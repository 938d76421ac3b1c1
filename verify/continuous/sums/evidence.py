"""The dead states, and for each of their moves the state that covers what follows."""

from dataclasses import dataclass
from fractions import Fraction

from impl.numeric.arrays import Array

NO_LINK = -1


@dataclass(frozen=True, eq=False)
class Evidence:
    """Nodes are counted by their place in `nodes`, and one agent starts on the first. Times are in ticks."""

    nodes: tuple[int, ...]
    tick: Fraction
    weights: tuple[int, ...]  # In units of `weight_unit`.
    weight_unit: Fraction
    stay: int  # The time to within which a departure is known. For one agent it is 0.
    interval: int  # The time to within which a start tells when each agent is ready.
    places: Array  # By state and agent.
    ready: Array  # By state and agent: the earliest time at which it is on its place.
    idleness: Array  # By state and node: the least that it is at time 0.
    links: Array  # By state and target.
    start_links: Array
