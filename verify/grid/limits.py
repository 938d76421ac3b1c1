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
from verify.grid.ticks import MAX_TICKS, TOO_FINE, Grid

_MAX_TABLE = 200_000  # Entries, each of which is worked out on fractions.
_SCALE = 2**40  # A sum's budget, when its shares must be rounded. Totals then stay within 64 bits.

IdlenessVector = Sequence[Fraction]


@dataclass(frozen=True)
class GridLimits:
    """An infinite ceiling asks only for the deadlines. `banned` lists idleness vectors that reach the ceiling."""

    grid: Grid
    ceiling: Cost
    banned: tuple[IdlenessVector, ...] = ()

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
            raise TooLarge(TOO_FINE)
        for node in self.watched:
            deadline, weight = problem.map.deadlines[node], problem.weights[node]
            options = [] if deadline is None else [[(deadline + slack) // step for slack in slacks]]
            if weight and self.ceiling != math.inf:
                below = between(self.ceiling)[1] / weight
                options.append([math.ceil((below + slack) / step) - 1 for slack in slacks])
            row = [min(values) for values in zip(*options, strict=True)]
            if row[-1] > MAX_TICKS:
                raise TooLarge(TOO_FINE)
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
            raise TooLarge(TOO_FINE)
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
