"""The state graph in plain Python, for the checkers. It shares no code with the compiled search."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, product

from impl.model.paths import Paths
from impl.model.problem import Problem
from impl.numeric.costs import Cost

GridPosition = tuple[int, int, int]  # (target, steps to go, the rank of the edge's slack); (node, 0, 0) on a node.
# The agents' sorted positions, and each node's steps since a presence.
GridState = tuple[tuple[GridPosition, ...], tuple[int, ...]]


class StateGraph:
    """The moves of one step that keep the deadlines and stay below `ceiling`.

    An arrival's *rank* is the place of its edge's slack in `slacks`, so a higher rank is an earlier arrival. An agent
    that waited has the highest.
    """

    def __init__(self, problem: Problem, step: Fraction, ceiling: Cost) -> None:
        self.problem = problem
        self.step = step
        self.ceiling = ceiling
        map = problem.map
        self.watched = [v for v in problem.watched if ceiling != math.inf or map.deadlines[v] is not None]
        self.slacks = [*sorted({Fraction(0), *(-time % step for time in map.edges.values())}), step]
        self.waiting_rank = len(self.slacks) - 1
        self.distance = Paths.in_steps(map, step).matrix.tolist()
        self.moves: list[list[GridPosition]] = [[(node, 0, self.waiting_rank)] for node in range(len(map.nodes))]
        self.earliest_rank = [0] * len(map.nodes)  # The highest rank of any edge into each node.
        for (source, target), time in map.edges.items():
            rank = self.slacks.index(-time % step)
            self.moves[source].append((target, math.ceil(time / step) - 1, rank))
            self.earliest_rank[target] = max(self.earliest_rank[target], rank)
        self.allows_gap = cache(self._allows_gap)
        self.allows_cost = cache(self._allows_cost)

    def _allows_gap(self, node: int, steps: int, rank: int) -> bool:
        """Whether the node may wait so many steps for an arrival of this rank."""
        gap = steps * self.step - self.slacks[rank]
        deadline = self.problem.map.deadlines[node]
        return self.problem.weights[node] * gap < self.ceiling and (deadline is None or gap <= deadline)

    def _allows_cost(self, steps: tuple[int, ...], rank: int) -> bool:
        """Whether the cost is below the ceiling just before an arrival of this rank."""
        idleness = [max(count * self.step - self.slacks[rank], Fraction(0)) for count in steps]
        return self.problem.objective.value(self.problem.map, idleness) < self.ceiling

    def starts(self, anchor: int) -> Iterator[GridState]:
        """All idleness 0, one agent on `anchor`, and the others on any nodes."""
        size = len(self.moves)
        for others in combinations_with_replacement(range(size), self.problem.agents - 1):
            yield tuple((node, 0, 0) for node in sorted((anchor, *others))), (0,) * size

    def doomed(self, state: GridState) -> bool:
        """Whether some node is out of every agent's reach."""
        positions, idleness = state
        soonest = {v: min(to_go + self.distance[target][v] for target, to_go, _ in positions) for v in self.watched}
        return not all(self.allows_gap(v, idleness[v] + steps, self.earliest_rank[v]) for v, steps in soonest.items())

    def _next_positions(self, position: GridPosition) -> list[GridPosition]:
        target, to_go, rank = position
        return [(target, to_go - 1, rank)] if to_go else self.moves[target]

    def _allows_sum(self, steps: list[int], arrivals: dict[int, int]) -> bool:
        """A sum peaks just before an arrival or as the step ends. By then earlier arrivals have reset their nodes."""
        for rank in {0, *arrivals.values()} - {self.waiting_rank}:
            counts = tuple(0 if arrivals.get(node, 0) > rank else count for node, count in enumerate(steps))
            if not self.allows_cost(counts, rank):
                return False
        return True

    def after(self, idleness: tuple[int, ...], moved: Sequence[GridPosition]) -> GridState | None:
        """The state after one step in which the agents have these positions, unless that breaks the limits."""
        # The rank of the earliest arrival at each node that has an agent on it.
        arrivals = {target: rank for target, to_go, rank in sorted(moved) if not to_go}
        steps = [0] * len(idleness)
        for node in self.watched:
            steps[node] = 0 if arrivals.get(node) == self.waiting_rank else idleness[node] + 1
        if not all(self.allows_gap(node, steps[node], arrivals.get(node, 0)) for node in self.watched):
            return None
        is_summed = self.problem.objective.power is not None and self.ceiling != math.inf
        if is_summed and not self._allows_sum(steps, arrivals):
            return None
        positions = tuple(sorted((target, to_go, rank if to_go else 0) for target, to_go, rank in moved))
        return positions, tuple(0 if node in arrivals else count for node, count in enumerate(steps))

    def successors(self, state: GridState) -> Iterator[GridState]:
        """The states one step later, for every choice of moves that stays within the limits."""
        positions, idleness = state
        return filter(None, (self.after(idleness, moved) for moved in product(*map(self._next_positions, positions))))
