"""What a planner is given and what it may answer.

An online planner takes a `Situation` and returns the next node, or a `Move`. An offline planner takes a `Problem`
and returns a `Schedule`.
"""

import math
import random
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from impl.errors import InputError, quoted
from impl.model.maps import Map
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.numeric.arrays import Array
from impl.numeric.exact import Number, exact
from impl.planning.faults import PlannerError


class Move(NamedTuple):
    """Stay for `dwell`, then leave for `node`.

    If that is the agent's own node, it stays put and is asked again afterwards, or never if `dwell` is infinite.
    """

    node: str
    dwell: Number = 0


@dataclass(frozen=True)
class Situation:
    """What an online planner sees when `agent` arrives at `node`."""

    problem: Problem
    time: Fraction
    agent: int
    node: str
    neighbours: Mapping[str, Fraction]  # The travel time to each.
    idleness: Mapping[str, Fraction]
    own_idleness: Mapping[str, Fraction]  # Counting this agent's visits alone.
    destinations: tuple[str, ...]  # The node that each agent is on, or bound for.
    random: random.Random

    @property
    def arrays(self) -> "Arrays":
        return Arrays(self)


class Arrays(NamedTuple):
    """The same in NumPy's terms. A node is its place in `problem.map.nodes`, and each array is made when asked for."""

    now: Situation

    def _by_node(self, values: Mapping[str, Fraction]) -> Array:
        if quick := getattr(values, "floats", None):
            return np.asarray(quick())
        return np.array([values[name] for name in self.now.problem.map.nodes], dtype=float)

    @property
    def idleness(self) -> Array:
        return self._by_node(self.now.idleness)

    @property
    def own_idleness(self) -> Array:
        return self._by_node(self.now.own_idleness)

    @property
    def importance(self) -> Array:
        return self.now.problem.map.importance_floats

    @property
    def travel_times(self) -> Array:
        """From this node, and infinite where there is no edge."""
        map = self.now.problem.map
        times = np.full(len(map.nodes), np.inf)
        times[[map.index(name) for name in self.now.neighbours]] = list(self.now.neighbours.values())
        return times

    @property
    def node(self) -> int:
        return self.now.problem.map.index(self.now.node)

    @property
    def destinations(self) -> Array:
        return np.array([self.now.problem.map.index(name) for name in self.now.destinations])


Online = Callable[[Situation], str | Move]
Offline = Callable[[Problem], Schedule]


def whereabouts(agent: int, node: str, time: Fraction) -> str:
    return f"for agent {agent} at node {quoted(node)} at time {time}"


def legal_move(map: Map, here: int, answer: object) -> tuple[int, Fraction | None]:
    """The next node, and the dwell before it: None to stay for ever. Raises `PlannerError` with the fault alone."""
    node, dwell = answer if isinstance(answer, tuple) and len(answer) == 2 else (answer, 0)
    try:
        target = map.index(node)
        if target == here and isinstance(dwell, float) and dwell == math.inf:
            return target, None
        wait = exact(dwell, "dwell")
    except InputError as error:
        raise PlannerError(str(error)) from None
    if wait < 0:
        raise PlannerError("a negative dwell")
    if target == here and not wait:
        raise PlannerError(f"{quoted(node)} is not a neighbour. To stay put, say for how long: Move(now.node, dwell)")
    if target != here and (here, target) not in map.edges:
        raise PlannerError(f"{quoted(node)} is not a neighbour")
    return target, wait
