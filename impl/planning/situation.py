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

_NO_DWELL = Fraction(0)


class Move(NamedTuple):
    """An online planner's answer: stay for `dwell`, then leave for `node`.

    Attributes:
        node: The name of a neighbour. If it is the agent's own node, the agent stays put and is asked again
            afterwards, or never if `dwell` is `math.inf`.
        dwell: How long to stay first. It is 0 or more, and must be more than 0 to stay put.

    Example:
        >>> def pause_then_go(now):
        ...     return Move(max(now.neighbours, key=now.idleness.get), dwell="1/2")
        >>> Move("lab")
        Move(node='lab', dwell=0)
    """

    node: str
    dwell: Number = 0


@dataclass(frozen=True)
class Situation:
    """What an online planner sees when `agent` arrives at `node`. Nodes are names, and times are exact fractions.

    Attributes:
        problem: The map, the number of agents and the objective.
        time: The time of the arrival.
        agent: The number of the agent that must decide, from 0.
        node: The node that it is on.
        neighbours: The travel time to each node that it can go to next.
        idleness: For each node, the time since any agent was last there.
        own_idleness: For each node, the time since this agent was last there.
        destinations: For each agent, the node that it is on or bound for.
        random: A seeded generator. Draw from this one, so that runs can be repeated and explored.
    """

    problem: Problem
    time: Fraction
    agent: int
    node: str
    neighbours: Mapping[str, Fraction]
    idleness: Mapping[str, Fraction]
    own_idleness: Mapping[str, Fraction]
    destinations: tuple[str, ...]
    random: random.Random

    @property
    def arrays(self) -> "Arrays":
        """The same situation as NumPy arrays."""
        return Arrays(self)


class Arrays(NamedTuple):
    """A situation as NumPy arrays, each made when it is asked for. A node is its position in `problem.map.nodes`.

    Attributes:
        now: The situation.
    """

    now: Situation

    def _by_node(self, values: Mapping[str, Fraction]) -> Array:
        if as_floats := getattr(values, "floats", None):
            return np.asarray(as_floats())
        return np.array([values[name] for name in self.now.problem.map.nodes], dtype=float)

    @property
    def idleness(self) -> Array:
        """Each node's idleness, as floats."""
        return self._by_node(self.now.idleness)

    @property
    def own_idleness(self) -> Array:
        """Each node's idleness by this agent's visits alone, as floats."""
        return self._by_node(self.now.own_idleness)

    @property
    def importance(self) -> Array:
        """Each node's importance, as read-only floats."""
        return self.now.problem.map.importance_floats

    @property
    def travel_times(self) -> Array:
        """The travel time from this node to each, as floats. It is infinite where there is no edge."""
        map = self.now.problem.map
        times = np.full(len(map.nodes), np.inf)
        times[[map.index(name) for name in self.now.neighbours]] = list(self.now.neighbours.values())
        return times

    @property
    def node(self) -> int:
        """The node that the agent is on."""
        return self.now.problem.map.index(self.now.node)

    @property
    def destinations(self) -> Array:
        """For each agent, the node that it is on or bound for."""
        return np.array([self.now.problem.map.index(name) for name in self.now.destinations])


Online = Callable[[Situation], str | Move]
Offline = Callable[[Problem], Schedule]


def describe_decision(agent: int, node: str, time: Fraction) -> str:
    return f"for agent {agent} at node {quoted(node)} at time {time}"


def legal_move(map: Map, here: int, answer: object) -> tuple[int, Fraction | None]:
    """Check a planner's answer. Returns the next node, and the dwell before it, which is None to stay for ever.

    An illegal answer raises a `PlannerError` that gives only the cause. The caller adds where it happened.
    """
    node, dwell = answer if isinstance(answer, tuple) and len(answer) == 2 else (answer, 0)
    try:
        target = map.index(node)
        if target == here and isinstance(dwell, float) and dwell == math.inf:
            return target, None
        wait = _NO_DWELL if type(dwell) is int and not dwell else exact(dwell, "dwell")
    except InputError as error:
        raise PlannerError(str(error)) from None
    if wait < 0:
        raise PlannerError("a negative dwell")
    if target == here and not wait:
        raise PlannerError(f"{quoted(node)} is not a neighbour. To stay put, say for how long: Move(now.node, dwell)")
    if target != here and (here, target) not in map.edges:
        raise PlannerError(f"{quoted(node)} is not a neighbour")
    return target, wait
