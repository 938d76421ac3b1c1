"""The Boolean encodings. One instant's clauses are written once, then copied along a horizon or around a period.

`at(a, v)` says that agent a is present at node v. It need not be true whenever the agent is: leaving a presence
out only makes the nodes look idler. Any steady stretch of a strategy within the limits satisfies every copy.
"""

from collections.abc import Hashable, Sequence
from functools import cache
from itertools import accumulate

import numpy as np

from impl.numeric.arrays import Array
from verify.bounds.proof import TooLarge
from verify.grid.instants import NO_ROOM
from verify.grid.limits import GridLimits

TimedLiteral = tuple[int, int]  # (signed variable, how many steps back)

_TEMPLATE_WEIGHT = 8  # An entry that is held while one instant's clauses are written counts as so many literals.


def _negate(literal: TimedLiteral) -> TimedLiteral:
    return -literal[0], literal[1]


class Encoding:
    """The clauses that say that a strategy keeps within `limits`.

    They are returned as flat arrays of DIMACS literals, each clause closed by 0. A formula with more than
    `most_literals` raises `TooLarge`.
    """

    def __init__(self, limits: GridLimits, most_literals: int) -> None:
        self.limits = limits
        self.grid = limits.grid
        self.most_literals = most_literals
        self.agents = self.grid.problem.agents
        self.size = len(self.grid.problem.map.nodes)
        self.distance = self.grid.paths.matrix
        # A horizon is at least as long as the longest cap, so its size is known before anything is built.
        if 3 * self.agents * int(self.distance.sum()) * max(int(limits.caps.max()), 1) > most_literals:
            raise TooLarge(NO_ROOM)
        self._numbers: dict[tuple[str, int | None, Hashable], int] = {}
        self._literals: list[tuple[int, int, int]] = []  # (signed variable, steps back, the clause's furthest back)
        self._at = np.array([[self.at(a, v)[0] for v in range(self.size)] for a in range(self.agents)])
        self._every_node_is_visited_in_every_window()
        if limits.shares[0].size:
            for kind in range(len(self.grid.slacks)):
                self._the_sum_stays_within_budget(kind)
                self._banned_idleness_never_occurs(kind)
        written = np.array(self._literals, dtype=np.int64).reshape(-1, 3)
        self._variable, self._back, self._reach = np.concatenate([written, self._no_agent_outruns_the_map()]).T.copy()
        self.width = len(self._numbers)  # The variables of one instant.

    def _number_of(self, name: str, agent: int | None, what: Hashable) -> tuple[int, bool]:
        """The variable's number, and whether it is new, so that its clauses have yet to be written."""
        fresh = (name, agent, what) not in self._numbers
        return self._numbers.setdefault((name, agent, what), len(self._numbers) + 1), fresh

    def _add_clause(self, *literals: TimedLiteral) -> None:
        reach = max((back for _, back in literals), default=0)
        self._literals += [(variable, back, reach) for variable, back in (*literals, (0, 0))]
        if len(self._literals) * _TEMPLATE_WEIGHT > self.most_literals:
            raise TooLarge(NO_ROOM)

    def at(self, agent: int, node: int, back: int = 0) -> TimedLiteral:
        return self._number_of("at", agent, node)[0], back

    def _visited(self, node: int, back: int = 0) -> TimedLiteral:
        variable, fresh = self._number_of("visited", None, node)
        if fresh:
            self._add_clause((-variable, 0), *(self.at(agent, node) for agent in range(self.agents)))
        return variable, back

    def _enters(self, agent: int, source: int, target: int) -> TimedLiteral:
        """The agent comes by this very edge, or waits if the two nodes are the same."""
        variable, fresh = self._number_of("enters", agent, (source, target))
        if fresh:
            steps = 1 if source == target else self.grid.paths.length(source, target)
            self._add_clause((-variable, 0), self.at(agent, target))
            self._add_clause((-variable, 0), self.at(agent, source, steps))
            for other in range(self.size):
                if other != target:
                    # These are the instants at which the agent could be there, and still make the trip in time.
                    furthest_back = min(steps - self.distance[source, other] + 1, steps)
                    for back in range(self.distance[other, target], furthest_back):
                        self._add_clause((-variable, 0), _negate(self.at(agent, other, back)))
        return variable, 0

    def _early(self, node: int, kind: int) -> TimedLiteral:
        """Some agent is on the node before an arrival of this kind would be."""
        variable, fresh = self._number_of("early", None, (node, kind))
        if fresh:
            sources, targets = self.grid.problem.map.ends
            ways = [node, *sources[(targets == node) & (self.grid.kinds > kind)].tolist()]
            self._add_clause(
                (-variable, 0), *(self._enters(a, source, node) for a in range(self.agents) for source in ways)
            )
        return variable, 0

    def _recent(self, node: int, steps: int) -> list[TimedLiteral]:
        """The node was visited in the `steps` instants before this one."""
        literals: list[TimedLiteral] = []
        for span in range(1, steps + 1):
            variable, fresh = self._number_of("recent", None, (node, span))
            if fresh:
                self._add_clause((-variable, 0), self._visited(node, 1), *((shorter, 1) for shorter, _ in literals))
            literals = [(variable, 0)]
        return literals

    def _fresher_than(self, node: int, kind: int, steps: int) -> list[TimedLiteral]:
        """One of these holds if, at an arrival of this kind, the node has had a presence in fewer than `steps`."""
        if not steps:
            return []
        return [self._early(node, kind), *self._recent(node, steps - 1)]

    def _every_node_is_visited_in_every_window(self) -> None:
        for node in self.limits.watched:
            caps = self.limits.caps[node]
            steps = int(caps[0])
            late_kind = int((caps == steps).sum()) - 1  # Arrivals of later kinds may come one step later.
            if steps and caps[-1] == steps:
                self._add_clause(*(self._visited(node, back) for back in range(steps)))
            else:
                self._add_clause(
                    self._early(node, late_kind), *(self._visited(node, back + 1) for back in range(steps))
                )

    def _the_sum_stays_within_budget(self, kind: int) -> None:
        """A decision diagram over the nodes. Each variable says that the nodes from one on spend at most so much."""
        table, budget = self.limits.shares
        nodes = [node for node in self.limits.watched if table[node, kind].any()]
        shares = [table[node, kind, 1 : self.limits.caps[node, 0] + 2].tolist() for node in nodes]
        most = [*accumulate((row[-1] for row in reversed(shares)), initial=0)][::-1]
        totals = [np.zeros(1, dtype=np.int64)]  # What the nodes from one on can spend. Budgets in between are alike.
        for row in reversed(shares):
            if len(row) * len(totals[0]) > self.most_literals // _TEMPLATE_WEIGHT:
                raise TooLarge(NO_ROOM)
            sums = np.unique(np.add.outer([0, *row], totals[0]))
            totals.insert(0, sums[sums <= budget])

        def at_most(place: int, left: int) -> TimedLiteral:
            return within(place, int(totals[place][totals[place].searchsorted(left, side="right") - 1]))

        @cache
        def within(place: int, left: int) -> TimedLiteral:
            variable = self._number_of("within", None, (kind, place, left))[0]
            for steps, share in enumerate([0, *shares[place]]):
                if left - share >= most[place + 1]:
                    continue
                # Either the node is less idle than this, or the later nodes make do with what its share leaves.
                ways_out = self._fresher_than(nodes[place], kind, steps)
                if share <= left:
                    ways_out.append(at_most(place + 1, left - share))
                self._add_clause((-variable, 0), *ways_out)
                if share > left:
                    break
            return variable, 0

        if budget < most[0]:
            self._add_clause(within(0, budget))

    def _banned_idleness_never_occurs(self, kind: int) -> None:
        for ban in self.limits.banned_steps[:, kind].tolist():
            fresher = (self._fresher_than(node, kind, steps) for node, steps in enumerate(ban))
            self._add_clause(*(literal for literals in fresher for literal in literals))

    def _no_agent_outruns_the_map(self) -> Array:
        """An agent is never at two nodes closer in time than their distance."""
        # One clause for each pair of nodes, and each number of steps below their distance.
        distance = self.distance.ravel()
        source, target = np.divmod(np.repeat(np.arange(self.size**2), distance), self.size)
        back = np.arange(len(source)) - np.repeat(np.cumsum(distance) - distance, distance)
        wanted = (back > 0) | (source < target)
        source = source[wanted]
        target = target[wanted]
        back = back[wanted]
        # By agent, clause and literal, with the closing 0 as the third. Each literal is a row as in `_literals`.
        clauses = np.zeros((self.agents, len(back), 3, 3), dtype=np.int64)
        clauses[:, :, 0, 0], clauses[:, :, 1, 0] = -self._at[:, source], -self._at[:, target]
        clauses[:, :, 0, 1] = back
        clauses[:, :, :, 2] = back[:, None]
        return clauses.reshape(-1, 3)

    def _require_room(self, instants: int) -> None:
        if instants * len(self._variable) > self.most_literals:
            raise TooLarge(NO_ROOM)

    def horizon(self, start: int, stop: int) -> Array:
        """The clauses of instants `start` to `stop` - 1, without those that look back before instant 0."""
        self._require_room(stop)
        sign = np.sign(self._variable)
        placed = self._variable - sign * self._back * self.width
        return np.concatenate(
            [(placed + sign * instant * self.width)[self._reach <= instant] for instant in range(start, stop)]
        )

    def symmetry_breaking(self, anchor_instant: int) -> Array:
        """Agent 0 is at the anchor at `anchor_instant`.

        The others start on nodes, in order: one that would be on an edge waits at the edge's end.
        """
        literals = [self._at[0, self.limits.anchor] + anchor_instant * self.width, 0]
        for agent in range(1, self.agents):
            literals += [*self._at[agent], 0]
            if agent > 1:
                for node in range(self.size):
                    literals += [-self._at[agent, node], *self._at[agent - 1, : node + 1], 0]
        return np.array(literals, dtype=np.int64)

    def periodic(self, period: int, handover: Sequence[int]) -> Array:
        """All instants of one period. Before instant 0, an agent was the one whose walk it took over."""
        self._require_room(period)
        giver = np.argsort(handover).tolist()
        earlier = [0]  # What each variable was a period earlier.
        for name, agent, what in self._numbers:
            earlier.append(self._numbers[name, None if agent is None else giver[agent], what])
        renamed = [np.arange(self.width + 1)]  # The same, by the number of periods.
        while len(renamed) <= self._back.max() // period + 1:
            renamed.append(np.array(earlier)[renamed[-1]])
        table = np.array(renamed)
        sign = np.sign(self._variable)
        variable = np.abs(self._variable)
        parts = [np.append(self._at[:, self.limits.anchor], 0)]
        for instant in range(period):
            seams, place = np.divmod(instant - self._back, period)
            parts.append(sign * (table[-seams, variable] + place * self.width))
        return np.concatenate(parts)

    def presences(self, true_variables: Array, period: int) -> Array:
        """present[agent, instant, node], from a model's true variables."""
        return np.isin(self._at[:, None, :] + self.width * np.arange(period)[None, :, None], true_variables)
