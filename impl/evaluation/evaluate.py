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
from impl.model.problem import MAX, Objective
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.arrays import as_int_array, largest_magnitude
from impl.numeric.costs import Cost


class Violation(NamedTuple):
    """One gap longer than its node's deadline. A node that a schedule never visits has no `since` or `until`."""

    node: str
    deadline: Fraction
    idleness: Cost
    since: Fraction | None
    until: Fraction | None


@dataclass(frozen=True)
class Evaluation:
    """The paper's J, reached just before `peak_time`, when `peak_node` adds most to it.

    A mean over time has no `peak_time`.
    """

    cost: Cost
    peak_time: Fraction | None
    peak_node: str | None
    worst_idleness: dict[str, Cost] = field(repr=False)
    _gaps: Gaps = field(repr=False, compare=False)

    @property
    def meets_deadlines(self) -> bool:
        pairs = zip(self.worst_idleness.values(), self._gaps.map.deadlines, strict=True)
        return all(deadline is None or worst <= deadline for worst, deadline in pairs)

    @cached_property
    def deadline_violations(self) -> list[Violation]:
        """Every missed deadline, in order of time. For a schedule, those of one period."""
        gaps, map = self._gaps, self._gaps.map
        if self.meets_deadlines:
            return []
        never = largest_magnitude(gaps.end)
        allowed = as_int_array((never if t is None else min(never, int(t * gaps.rate)) for t in map.deadlines), never)
        late = np.flatnonzero((gaps.end - gaps.begin > allowed[gaps.node])[gaps.counted]) + gaps.counted.start
        spans = [(node, None, None) for node in gaps.neglected] + [
            (gaps.node[gap], gaps.moment(gaps.begin[gap]), gaps.moment(gaps.end[gap])) for gap in late
        ]
        return [
            Violation(
                map.nodes[node], deadline, math.inf if since is None or until is None else until - since, since, until
            )
            for node, since, until in spans
            if (deadline := map.deadlines[node]) is not None
        ]


def gaps_of(patrol: Strategy | Schedule, until: Fraction | None = None) -> Gaps:
    return schedule_gaps(patrol) if isinstance(patrol, Schedule) else strategy_gaps(patrol, until)


def evaluate_gaps(gaps: Gaps, objective: Objective) -> Evaluation:
    nodes, worst = gaps.map.nodes, worst_ticks(gaps)
    idleness: dict[str, Cost] = {name: Fraction(int(t), gaps.rate) for name, t in zip(nodes, worst, strict=True)}
    idleness |= {nodes[node]: math.inf for node in gaps.neglected}
    weights = objective.weights(gaps.map)
    if starved := [node for node in gaps.neglected if weights[node]]:
        return Evaluation(math.inf, None, nodes[starved[0]], idleness, gaps)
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
