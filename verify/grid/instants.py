"""The time grid.

Instant t is the time t·D. An agent is *present* at an instant if it is then on a node. One that is present at t after
an edge arrived during (t - 1, t], early by that edge's *slack*. One that waited from t - 1 counts as earlier still.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from impl.model.paths import Paths
from impl.model.problem import Problem
from impl.model.schedule import Loop, Schedule, joined_walks
from impl.numeric.arrays import Array
from verify.bounds.proof import TooLarge

MAX_STEPS = 30_000  # Between two visits to a node. The state search keeps such counts in 16 bits.
MAX_NODES = 400
TOO_FINE = "the step is too fine: pass a coarser --step"
NO_ROOM = "it needs more memory than its share of --memory-limit"


def require_few_nodes(problem: Problem) -> None:
    if len(problem.map.nodes) > MAX_NODES:
        raise TooLarge(f"it takes at most {MAX_NODES} nodes")


@dataclass(frozen=True)
class Grid:
    """A problem on the grid of `step`. Raises `TooLarge` if the map has too many nodes, or an edge too many steps."""

    problem: Problem
    step: Fraction

    def __post_init__(self) -> None:
        require_few_nodes(self.problem)
        if max(self.problem.map.edges.values()) > MAX_STEPS * self.step:
            raise TooLarge(TOO_FINE)

    @cached_property
    def paths(self) -> Paths:
        return Paths.in_steps(self.problem.map, self.step)

    @cached_property
    def slacks(self) -> list[Fraction]:
        """The distinct slacks in increasing order, from 0. A slack's place in this list is its *kind*."""
        return sorted({Fraction(0), *(-time % self.step for time in self.problem.map.edges.values())})

    @cached_property
    def kinds(self) -> Array:
        """The kind of each edge."""
        places = {slack: kind for kind, slack in enumerate(self.slacks)}
        return np.array([places[-time % self.step] for time in self.problem.map.edges.values()], dtype=np.int64)

    def schedule(
        self, period: int, walks: list[list[tuple[int, int]]], handover: Sequence[int], homes: Sequence[int]
    ) -> Schedule:
        """The schedule in which each agent makes its (node, instant) departures in one period.

        Agents that never depart park at `homes`.
        """
        loops = [
            Loop([node for node, _ in stops] or [homes[cycle[0]]], [at * self.step for _, at in stops], len(cycle))
            for cycle, stops in joined_walks(walks, handover, period)
        ]
        return Schedule.from_loops(self.problem.map, period * self.step, loops)
