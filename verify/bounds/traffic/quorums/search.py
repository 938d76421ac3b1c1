"""Ask the compiled search whether some agents are too few for given shadows."""

from typing import NamedTuple

import numpy as np

from impl.numeric.arrays import Array
from impl.numeric.jit import compiled
from verify.bounds.traffic.evidence import MAX_GROUP, MAX_QUORUM
from verify.bounds.traffic.quorums import jitted

_MOST_ZONES = 1500  # In one search. The checker repeats it in plain Python.
_DEEPEST = 80
_EXTENSIONS = 0.0005 * 1.6 ** np.arange(16)  # In typical gaps. Each is tried in turn.


class QuorumShape(NamedTuple):
    """At every instant, at least `agents` agents cast one of these shadows."""

    agents: int
    nodes: Array
    before: Array
    after: Array


class QuorumSearch:
    """Times are made easier by `slack`, so that what is found here still holds after rounding."""

    def __init__(self, trips: Array, slack: float) -> None:
        self.trips = trips - slack
        self.slack = slack
        size, agents = MAX_GROUP, MAX_QUORUM - 1
        self.space = jitted.Workspace(
            chosen=np.zeros(size, dtype=np.int64),
            travel=np.zeros((size + 1, size)),
            farthest=np.zeros(size + 1),
            goal=np.zeros(size),
            zones=np.zeros((_DEEPEST, agents + 1, size)),
            places=np.zeros((_DEEPEST, agents), dtype=np.int64),
            least=np.zeros((_DEEPEST, agents + 1)),
            priority=np.zeros((_DEEPEST, agents, size)),
            hops=np.zeros((_DEEPEST, 2), dtype=np.int64),
            seen=np.zeros((_MOST_ZONES, (agents + 1) * size)),
            older=np.zeros(_MOST_ZONES, dtype=np.int64),
            newest=np.zeros((size + 1) ** agents, dtype=np.int64),
            work=np.zeros(1, dtype=np.int64),
        )

    @property
    def work(self) -> int:
        """The moves made so far."""
        return int(self.space.work[0])

    def find(self, agents: int, windows: Array, shadows: Array, first: Array, most: int) -> QuorumShape | None:
        """A quorum of `agents` on the `first` nodes and others, up to `most` in all.

        `shadows` has each node's time before a visit, and then each node's time after it.
        """
        self.space.chosen[: len(first)] = first
        demands = jitted.Demands(self.trips, windows + self.slack, shadows[0], shadows[1])
        size = compiled(jitted.nodes_too_many)(demands, self.space, agents - 1, len(first), most)
        nodes = self.space.chosen[:size].copy()
        return QuorumShape(agents, nodes, shadows[0, nodes], shadows[1, nodes]) if size else None

    def extended(self, shape: QuorumShape, windows: Array) -> QuorumShape | None:
        """The same quorum for other windows, with shadows that are no longer than they need to be for that."""
        shadows = np.zeros((2, len(windows)))
        for extension in (0, *_EXTENSIONS):
            shadows[:, shape.nodes] = shape.before + extension, shape.after + extension
            if found := self.find(shape.agents, windows, shadows, shape.nodes, len(shape.nodes)):
                return found
        return None
