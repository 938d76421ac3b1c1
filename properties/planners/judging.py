"""What a patrol shows about a claim. It needs neither the planner nor the solver, so `replay` can redo it."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from impl.errors import InputError
from impl.evaluation.evaluate import Evaluation, evaluate, evaluate_from
from impl.evaluation.idleness import strategy_gaps
from impl.evaluation.violations import violations
from impl.model.features import PAPER_FEATURES, TIME_AVERAGE
from impl.model.problem import Problem
from impl.model.schedule import Schedule
from impl.model.strategy import Strategy
from impl.numeric.costs import Cost, cost_text, scaled
from impl.numeric.exact import exact, number_text
from properties.claim import NoVerdict, Outcome, PremiseNotMet, faults

Patrol = Strategy | Schedule

SUPPORTS = PAPER_FEATURES | {TIME_AVERAGE}  # By every claim about a planner.

_LEAST_REPEATS = 4


class PlannerRun(NamedTuple):
    """What a planner did, and a schedule to set beside it. A log is judged over `window`, or its second half."""

    problem: Problem
    patrol: Patrol
    rival: Schedule | None = None
    factor: Fraction = Fraction(1)
    window: tuple[Fraction, Fraction] | None = None

    @property
    def span(self) -> tuple[Fraction, Fraction]:
        log = self.patrol
        assert isinstance(log, Strategy)
        if self.window is None:
            return log.known_until / 2, log.known_until
        if not 0 <= self.window[0] <= self.window[1] <= log.moment(log.time[log.links[1]].min()):
            raise InputError("the log does not say where every agent is until the end of the time judged")
        return self.window

    def settled(self) -> Evaluation:
        if isinstance(self.patrol, Schedule):
            return evaluate(self.patrol, self.problem.objective)
        return evaluate_from(strategy_gaps(self.patrol, self.span[1]), self.problem.objective, self.span[0])


def _plainly_repeats(log: Strategy, since: Fraction) -> bool:
    rows = [row for row in log if since <= row.time <= log.known_until]
    steps = [(after.time - row.time, *row[1:]) for row, after in pairwise(rows)]
    return any(steps[shift:] == steps[:-shift] for shift in range(1, len(steps) // _LEAST_REPEATS + 1))


def _starvation(exhibit: PlannerRun) -> Outcome:
    map, patrol, worst = exhibit.problem.map, exhibit.patrol, exhibit.settled().worst_idleness
    patience: Cost = math.inf if isinstance(patrol, Schedule) else exhibit.span[1] - exhibit.span[0]
    starved = [map.nodes[node] for node in exhibit.problem.watched if worst[map.nodes[node]] >= patience > 0]
    how = "is never visited"
    if starved and isinstance(patrol, Strategy):
        how = f"goes unvisited for half of a run of {number_text(exhibit.span[1])}"
        # A folder of format 1 holds a log even where the planner was in a cycle.
        if exhibit.window is not None or not _plainly_repeats(patrol, exhibit.span[0]):
            raise NoVerdict(
                f"node {starved[0]!r} {how}, which is only a suspicion: it was in no cycle that is sure to last"
            )
    return replace(faults([f"node {name!r} {how}" for name in starved]), node=next(iter(starved), None))


def _evaluate_rival(exhibit: PlannerRun) -> Evaluation:
    """Raises `PremiseNotMet` unless there is a rival, and it is feasible."""
    if exhibit.rival is not None:
        result = evaluate(exhibit.rival, exhibit.problem.objective)
        if not violations(exhibit.problem, exhibit.rival, result):
            return result
    raise PremiseNotMet("no schedule is known that meets the deadlines")


def _lateness(exhibit: PlannerRun) -> Outcome:
    result, map = exhibit.settled(), exhibit.problem.map
    if missed := result.deadline_violations:
        _evaluate_rival(exhibit)
        worst = max(missed, key=lambda late: Outcome(late.deadline, late.idleness).ratio)
        story = "the node's idleness under the planner, against its deadline; another schedule meets every deadline"
        return Outcome(worst.deadline, worst.idleness, story, worst.node, worst.until)
    kept = (
        Outcome(
            deadline, result.worst_idleness[name], "the node's idleness under the planner, against its deadline", name
        )
        for name, deadline in zip(map.nodes, map.deadlines, strict=True)
        if deadline is not None
    )
    return max(kept, key=lambda outcome: outcome.ratio, default=faults([]))


def _excess(exhibit: PlannerRun) -> Outcome:
    best = _evaluate_rival(exhibit)
    result, factor = exhibit.settled(), exhibit.factor
    story = f"the planner's cost, against {cost_text(factor)} times the {cost_text(best.cost)} of the solver's schedule"
    return Outcome(scaled(best.cost, factor), result.cost, story, result.peak_node, result.peak_time)


def _above_the_limit(exhibit: PlannerRun) -> Outcome:
    result = exhibit.settled()
    story = "the planner's cost, start-up included, against the limit"
    return Outcome(exhibit.factor, result.cost, story, result.peak_node, result.peak_time)


TESTS: dict[str, Callable[[PlannerRun], Outcome]] = {
    "valid": lambda exhibit: faults([]),  # Patrols are valid on construction.
    "starves-no-node": _starvation,
    "meets-deadlines": _lateness,
    "within-factor": _excess,
    "stays-within": _above_the_limit,  # Its `factor` is the limit itself.
}


def judged(test: str, exhibit: PlannerRun) -> Outcome:
    """Raises `NoVerdict` if the exhibit decides nothing."""
    terms: dict[str, Any] = {"test": test, "factor": str(exhibit.factor)}
    if exhibit.window and isinstance(exhibit.patrol, Strategy):
        terms |= dict(zip(("from", "until"), map(str, exhibit.window), strict=True))
    return replace(TESTS[test](exhibit), patrol=exhibit.patrol, rival=exhibit.rival, terms=terms)


def stored_run(problem: Problem, patrol: Patrol, rival: Schedule | None, terms: dict[str, Any]) -> PlannerRun:
    window = (exact(terms.get("from", 0), "'from'"), exact(terms["until"], "'until'")) if "until" in terms else None
    return PlannerRun(problem, patrol, rival, exact(terms.get("factor", 1), "the factor"), window)
