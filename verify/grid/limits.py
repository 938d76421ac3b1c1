"""The question "is any strategy on this grid cheaper than this ceiling?", in whole steps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from impl.numeric.arrays import Array
from impl.numeric.costs import Cost, between, power_between, raised_between
from impl.numeric.exact import common_rate
from verify.bounds.proof import TooLarge
from verify.grid.instants import MAX_STEPS, TOO_FINE, Grid

_MAX_TABLE = 200_000  # Entries, each of which is worked out on fractions.
_SCALE = 2**40  # A sum's budget, when its shares must be rounded. Totals then stay within 64 bits.

IdlenessVector = Sequence[Fraction]


@dataclass(frozen=True)
class GridLimits:
    """What a strategy on the grid must keep to, if it is to meet the deadlines and cost less than `ceiling`.

    An infinite ceiling asks only for the deadlines. `banned` lists idleness vectors that reach the ceiling.
    """

    grid: Grid
    ceiling: Cost
    banned: tuple[IdlenessVector, ...] = ()

    @cached_property
    def watched(self) -> list[int]:
        """The nodes whose idleness is limited."""
        problem = self.grid.problem
        return [node for node in problem.watched if self.ceiling != math.inf or problem.map.deadlines[node] is not None]

    @cached_property
    def caps(self) -> Array:
        """caps[node, kind]: the most steps from a presence to the next, when that is an arrival of this kind."""
        problem, step, slacks = self.grid.problem, self.grid.step, self.grid.slacks
        caps = np.zeros((len(problem.map.nodes), len(slacks)), dtype=np.int64)
        if caps.size > _MAX_TABLE:
            raise TooLarge(TOO_FINE)
        for node in self.watched:
            deadline, weight = problem.map.deadlines[node], problem.weights[node]
            options = []
            if deadline is not None:
                options.append([(deadline + slack) // step for slack in slacks])
            if weight and self.ceiling != math.inf:
                too_idle = between(self.ceiling)[1] / weight
                options.append([math.ceil((too_idle + slack) / step) - 1 for slack in slacks])
            row = [min(values) for values in zip(*options, strict=True)]
            if row[-1] > MAX_STEPS:
                raise TooLarge(TOO_FINE)
            caps[node] = row
        return caps

    @cached_property
    def anchor(self) -> int:
        """The most remote watched node. It is visited again and again, so a search may begin at a visit to it."""
        remoteness = self.grid.paths.matrix.sum(axis=0)
        return max(self.watched, key=lambda node: (remoteness[node], -node), default=0)

    @cached_property
    def shares(self) -> tuple[Array, int]:
        """For a sum: table[node, kind, steps since a presence], and the budget that a total may not exceed.

        Entries are exact where 40 bits allow, else rounded down. Rounding only admits more, so a refutation
        stands, and a schedule that slips through is then ruled out through `banned`.
        """
        problem, step, slacks = self.grid.problem, self.grid.step, self.grid.slacks
        power = problem.objective.power
        step_counts = range(int(self.caps.max()) + 2)
        if power is None or self.ceiling == math.inf:
            return np.zeros((0, 0, 0), dtype=np.int64), 0
        if self.caps.size * len(step_counts) > _MAX_TABLE:
            raise TooLarge(TOO_FINE)
        total = raised_between(self.ceiling, power)[1]
        scale = _SCALE / total
        if power.denominator == 1:
            exact_scale = Fraction(common_rate(problem.weights) * common_rate([step, *slacks])) ** power.numerator
            scale = min(scale, exact_scale)

        def row(weight: Fraction, slack: Fraction) -> list[int]:
            rate = common_rate([step, slack])
            stride, early = int(step * rate), int(slack * rate)
            idle_ticks = (max(steps * stride - early, 0) for steps in step_counts)
            if power.denominator == 1:
                above, below = ((weight / rate) ** power.numerator * scale).as_integer_ratio()
                return [min(ticks**power.numerator * above // below, _SCALE) for ticks in idle_ticks]
            return [min(int(power_between(weight * ticks / rate, power)[0] * scale), _SCALE) for ticks in idle_ticks]

        by_weight = {weight: [row(weight, slack) for slack in slacks] for weight in set(problem.weights)}
        table = np.array([by_weight[weight] for weight in problem.weights], dtype=np.int64)
        return table, math.ceil(total * scale) - 1

    @property
    def rounded(self) -> bool:
        """Whether `shares` had to be rounded down."""
        _, budget = self.shares
        return budget == _SCALE - 1

    @cached_property
    def banned_steps(self) -> Array:
        """[ban, kind, node]: the steps since a presence from which the node is at least as idle as in the ban."""
        step, slacks, weights = self.grid.step, self.grid.slacks, self.grid.problem.weights

        def steps(idle: Fraction, weight: Fraction, slack: Fraction) -> int:
            return math.ceil((idle + slack) / step) if idle and weight else 0

        table = [
            [[steps(idle, weight, slack) for idle, weight in zip(ban, weights, strict=True)] for slack in slacks]
            for ban in self.banned
        ]
        return np.array(table, dtype=np.int64).reshape(len(self.banned), len(slacks), len(weights))
