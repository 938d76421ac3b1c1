"""The state graph in plain Python, for the checkers. It shares no code with the compiled search."""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, product

from impl.model.paths import Paths
from impl.model.problem import Problem
from impl.numeric.costs import Cost

GridPosition = tuple[int, int, int]  # (target, ticks to go, the rank of the edge's slack); (node, 0, 0) on a node.
GridState = tuple[tuple[GridPosition, ...], tuple[int, ...]]  # Sorted places, and each node's ticks since a presence.


class StateGraph:
    """The moves of one tick that keep the deadlines and stay below `ceiling`."""

    def __init__(self, problem: Problem, step: Fraction, ceiling: Cost) -> None:
        self.problem, self.step, self.ceiling, map = problem, step, ceiling, problem.map
        self.watched = [v for v in problem.watched if ceiling != math.inf or map.deadlines[v] is not None]
        self.slacks = [*sorted({Fraction(0), *(-time % step for time in map.edges.values())}), step]
        self.waiting = len(self.slacks) - 1
        self.distance = Paths.in_steps(map, step).matrix.tolist()
        self.moves: list[list[GridPosition]] = [[(node, 0, self.waiting)] for node in range(len(map.nodes))]
        self.earliest = [0] * len(map.nodes)
        for (source, target), time in map.edges.items():
            rank = self.slacks.index(-time % step)
            self.moves[source].append((target, math.ceil(time / step) - 1, rank))
            self.earliest[target] = max(self.earliest[target], rank)
        self.allows_gap, self.allows_all = cache(self._allows_gap), cache(self._allows_all)

    def _allows_gap(self, node: int, ticks: int, rank: int) -> bool:
        gap, deadline = ticks * self.step - self.slacks[rank], self.problem.map.deadlines[node]
        return self.problem.weights[node] * gap < self.ceiling and (deadline is None or gap <= deadline)

    def _allows_all(self, ticks: tuple[int, ...], rank: int) -> bool:
        idleness = [max(count * self.step - self.slacks[rank], Fraction(0)) for count in ticks]
        return self.problem.objective.value(self.problem.map, idleness) < self.ceiling

    def starts(self, anchor: int) -> Iterator[GridState]:
        """All idleness 0, one agent on `anchor`, and the others on any nodes."""
        size = len(self.moves)
        for others in combinations_with_replacement(range(size), self.problem.agents - 1):
            yield tuple((node, 0, 0) for node in sorted((anchor, *others))), (0,) * size

    def doomed(self, state: GridState) -> bool:
        """Whether some node is out of every agent's reach."""
        places, idleness = state
        soonest = {v: min(to_go + self.distance[target][v] for target, to_go, _ in places) for v in self.watched}
        return not all(self.allows_gap(v, idleness[v] + ticks, self.earliest[v]) for v, ticks in soonest.items())

    def successors(self, state: GridState) -> Iterator[GridState]:
        places, idleness = state
        summed = self.problem.objective.power is not None and self.ceiling != math.inf
        for moved in product(*([(v, to_go - 1, rank)] if to_go else self.moves[v] for v, to_go, rank in places)):
            early = {target: rank for target, to_go, rank in sorted(moved) if not to_go}
            ticks = [0] * len(idleness)
            for node in self.watched:
                ticks[node] = 0 if early.get(node) == self.waiting else idleness[node] + 1
            if not all(self.allows_gap(node, ticks[node], early.get(node, 0)) for node in self.watched):
                continue
            if summed and not all(
                self.allows_all(tuple(0 if early.get(v, 0) > rank else count for v, count in enumerate(ticks)), rank)
                for rank in {0, *early.values()} - {self.waiting}
            ):
                continue
            after = tuple(sorted((target, to_go, rank if to_go else 0) for target, to_go, rank in moved))
            yield after, tuple(0 if node in early else count for node, count in enumerate(ticks))
