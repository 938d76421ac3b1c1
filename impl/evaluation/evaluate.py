"""The evaluator. Every schedule and counterexample passes through it, whatever found them."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from impl.evaluation.idleness import Gaps, schedule_gaps, strategy_gaps
from impl.evaluation.integrals import mean_idleness
from impl.evaluation.peaks import peak, worst_ticks
from impl.evaluation.supported import require_evaluable
from impl.model.problem import MAX, Objective
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.arrays import as_int_array, largest_magnitude
from impl.numeric.costs import Cost


class Violation(NamedTuple):
    """One gap that is longer than its node's deadline.

    Attributes:
        node: The node's name.
        deadline: The longest idleness that the node may have.
        idleness: The length of the gap. It is infinite if a schedule never visits the node.
        since: When the gap begins, or None if a schedule never visits the node.
        until: When the gap ends, or None if a schedule never visits the node.
    """

    node: str
    deadline: Fraction
    idleness: Cost
    since: Fraction | None
    until: Fraction | None


@dataclass(frozen=True)
class Evaluation:
    """What a patrol costs, and where.

    Attributes:
        cost: The paper's J. It is infinite if a schedule never visits a node that counts towards it.
        peak_time: The cost is first reached just before this time. It is None for a mean over time, and for a cost
            that is 0 or infinite.
        peak_node: The node that adds most to the cost, or None if the cost is 0.
        worst_idleness: The longest idleness of each node, by name.
    """

    cost: Cost
    peak_time: Fraction | None
    peak_node: str | None
    worst_idleness: dict[str, Cost] = field(repr=False)
    _gaps: Gaps = field(repr=False, compare=False)

    @property
    def meets_deadlines(self) -> bool:
        """Whether no node is ever idle for longer than its deadline."""
        pairs = zip(self.worst_idleness.values(), self._gaps.map.deadlines, strict=True)
        return all(deadline is None or worst <= deadline for worst, deadline in pairs)

    @cached_property
    def deadline_violations(self) -> list[Violation]:
        """Every missed deadline, in order of time. For a schedule, those of one period."""
        gaps = self._gaps
        map = gaps.map
        if self.meets_deadlines:
            return []
        deadlines = {node: deadline for node, deadline in enumerate(map.deadlines) if deadline is not None}
        longest = largest_magnitude(gaps.end)  # No gap is longer, so this stands for no limit.
        allowed = as_int_array([longest] * len(map.nodes), longest)
        for node, deadline in deadlines.items():
            allowed[node] = min(longest, int(deadline * gaps.rate))
        found = [
            Violation(map.nodes[node], deadlines[node], math.inf, None, None)
            for node in gaps.neglected
            if node in deadlines
        ]
        too_long = gaps.end - gaps.begin > allowed[gaps.node]
        for gap in np.flatnonzero(too_long[gaps.counted]) + gaps.counted.start:
            node = int(gaps.node[gap])
            since, until = gaps.moment(gaps.begin[gap]), gaps.moment(gaps.end[gap])
            found.append(Violation(map.nodes[node], deadlines[node], until - since, since, until))
        return found


def gaps_of(patrol: Strategy | Schedule, until: Fraction | None = None) -> Gaps:
    """The gaps of either kind of patrol. `until` applies only to a strategy."""
    return schedule_gaps(patrol) if isinstance(patrol, Schedule) else strategy_gaps(patrol, until)


def evaluate_gaps(gaps: Gaps, objective: Objective) -> Evaluation:
    """The cost of the counted gaps."""
    require_evaluable(gaps.map, objective)
    nodes = gaps.map.nodes
    worst = worst_ticks(gaps)
    idleness: dict[str, Cost] = {name: Fraction(int(t), gaps.rate) for name, t in zip(nodes, worst, strict=True)}
    idleness |= {nodes[node]: math.inf for node in gaps.neglected}
    weights = objective.weights(gaps.map)
    if neglected := [node for node in gaps.neglected if weights[node]]:
        return Evaluation(math.inf, None, nodes[neglected[0]], idleness, gaps)
    if not any(weight and length for weight, length in zip(weights, worst, strict=True)):
        return Evaluation(Fraction(0), None, None, idleness, gaps)
    if objective.over_time:
        terms = [weight * mean for weight, mean in zip(weights, mean_idleness(gaps), strict=True)]
        return Evaluation(sum(terms, Fraction(0)), None, nodes[terms.index(max(terms))], idleness, gaps)
    cost, instant, node = peak(gaps, objective, worst)
    return Evaluation(cost, gaps.moment(instant), nodes[node], idleness, gaps)


def evaluate(patrol: Strategy | Schedule, objective: Objective = MAX, until: Fraction | None = None) -> Evaluation:
    """A schedule in its steady state; a strategy from its first arrival to its last departure, or to `until`."""
    return evaluate_gaps(gaps_of(patrol, until), objective)


def evaluate_from(gaps: Gaps, objective: Objective, since: Fraction) -> Evaluation:
    """Only what a strategy does after `since`. Idleness that was built up before then still counts."""
    tick = max(since * gaps.rate - gaps.origin, gaps.since)
    counted = slice(int(np.searchsorted(gaps.end, math.floor(tick), side="right")), len(gaps.end))
    return evaluate_gaps(replace(gaps, counted=counted, span=gaps.since + gaps.span - tick, since=tick), objective)
