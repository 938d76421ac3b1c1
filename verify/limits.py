"""The question "is any strategy on this grid cheaper than this ceiling?", in whole steps.

Tick t is the instant t·D. An agent is *present* at a tick if it is then on a node. One that is present at t after
an edge arrived during (t - 1, t], early by that edge's *slack*. One that waited from t - 1 counts as earlier still.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from impl.costs import Cost, between, power_between, raised_between
from impl.exact import common_rate
from impl.kernels import Array
from impl.paths import Paths
from impl.problem import Problem
from impl.schedule import Loop, Schedule

MAX_TICKS = 30_000
MAX_NODES = 400
_MAX_TABLE = 200_000
_SCALE = 2**40

Idleness = Sequence[Fraction]


class TooLarge(Exception):
    """The model would not fit, so it is not built."""


@dataclass(frozen=True)
class Grid:
    problem: Problem
    step: Fraction

    def __post_init__(self) -> None:
        if len(self.problem.map.nodes) > MAX_NODES or max(self.problem.map.edges.values()) > MAX_TICKS * self.step:
            raise TooLarge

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
        """From each agent's (node, tick) departures in one period. Agents that never depart park at `homes`."""
        loops, done = [], set()
        for first in range(len(walks)):
            stops: list[tuple[int, int]] = []
            agent, laps = first, 0
            while agent not in done:
                done.add(agent)
                stops += [(node, tick + laps * period) for node, tick in walks[agent]]
                agent, laps = handover[agent], laps + 1
            if laps:
                nodes = [node for node, _ in stops] or [homes[first]]
                loops.append(Loop(nodes, [tick * self.step for _, tick in stops], laps))
        return Schedule.from_loops(self.problem.map, period * self.step, loops)


@dataclass(frozen=True)
class Limits:
    """An infinite ceiling asks only for the deadlines. `banned` lists idleness vectors that reach the ceiling."""

    grid: Grid
    ceiling: Cost
    banned: tuple[Idleness, ...] = ()

    @cached_property
    def watched(self) -> list[int]:
        problem = self.grid.problem
        return [node for node in problem.watched if self.ceiling != math.inf or problem.map.deadlines[node] is not None]

    @cached_property
    def caps(self) -> Array:
        """caps[node, kind]: the most ticks from a presence to the next, when that is an arrival of this kind."""
        problem, step, slacks = self.grid.problem, self.grid.step, self.grid.slacks
        caps = np.zeros((len(problem.map.nodes), len(slacks)), dtype=np.int64)
        if caps.size > _MAX_TABLE:
            raise TooLarge
        for node in self.watched:
            deadline, weight = problem.map.deadlines[node], problem.weights[node]
            options = [] if deadline is None else [[(deadline + slack) // step for slack in slacks]]
            if weight and self.ceiling != math.inf:
                below = between(self.ceiling)[1] / weight
                options.append([math.ceil((below + slack) / step) - 1 for slack in slacks])
            row = [min(values) for values in zip(*options, strict=True)]
            if row[-1] > MAX_TICKS:
                raise TooLarge
            caps[node] = row
        return caps

    @cached_property
    def anchor(self) -> int:
        """A watched node. It is visited again and again, so any window of time may be laid around a visit."""
        remoteness = self.grid.paths.matrix.sum(axis=0)
        return max(self.watched, key=lambda node: (remoteness[node], -node), default=0)

    @cached_property
    def shares(self) -> tuple[Array, int]:
        """For a sum: table[node, kind, ticks since a presence], and the budget that a total may not exceed.

        Entries are exact where 40 bits allow, else rounded down. Rounding only admits more, so a refutation
        stands, and a schedule that slips through is then ruled out through `banned`.
        """
        problem, power = self.grid.problem, self.grid.problem.objective.power
        shape = (*self.caps.shape, int(self.caps.max()) + 2)
        if power is None or self.ceiling == math.inf:
            return np.zeros((0, 0, 0), dtype=np.int64), 0
        if math.prod(shape) > _MAX_TABLE:
            raise TooLarge
        terms = {
            weight: [
                [
                    power_between(weight * max(ticks * self.grid.step - slack, Fraction(0)), power)[0]
                    for ticks in range(shape[2])
                ]
                for slack in self.grid.slacks
            ]
            for weight in set(problem.weights)
        }
        total = raised_between(self.ceiling, power)[1]
        scale = _SCALE / total
        if power.denominator == 1:
            scale = min(
                scale,
                Fraction(common_rate(problem.weights) * common_rate([self.grid.step, *self.grid.slacks]))
                ** power.numerator,
            )
        rows = {w: [[min(int(term * scale), _SCALE) for term in row] for row in table] for w, table in terms.items()}
        return np.array([rows[weight] for weight in problem.weights], dtype=np.int64), math.ceil(total * scale) - 1

    @property
    def rounded(self) -> bool:
        return self.shares[1] == _SCALE - 1

    @cached_property
    def banned_ticks(self) -> Array:
        """[ban, kind, node]: the ticks since a presence from which the node is at least as idle as in the ban."""
        step, slacks, weights = self.grid.step, self.grid.slacks, self.grid.problem.weights
        table = [
            [
                [math.ceil((idle + slack) / step) if idle and w else 0 for idle, w in zip(ban, weights, strict=True)]
                for slack in slacks
            ]
            for ban in self.banned
        ]
        return np.array(table, dtype=np.int64).reshape(len(self.banned), len(slacks), len(weights))
