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
from impl.model.strategy import Strategy, earliest_last_departure
from impl.numeric.costs import Cost, cost_text, scaled
from impl.numeric.exact import exact, number_text
from properties.claim import Outcome, PremiseNotMet, Suspicion, faults

Patrol = Strategy | Schedule

SUPPORTS = PAPER_FEATURES | {TIME_AVERAGE}  # The features that every claim about a planner supports.

_LEAST_REPEATS = 4  # How often a log must repeat itself to count as a cycle.


class PlannerRun(NamedTuple):
    """What a planner did, and what to compare it with.

    Attributes:
        problem: What the planner was asked.
        patrol: Its schedule, or the log of its run.
        rival: A schedule that may do better.
        factor: How many times the rival's cost is allowed. For `stays-within`, the limit on the cost itself.
        window: From when until when a log is judged. By default, over its second half.
    """

    problem: Problem
    patrol: Patrol
    rival: Schedule | None = None
    factor: Fraction = Fraction(1)
    window: tuple[Fraction, Fraction] | None = None

    @property
    def span(self) -> tuple[Fraction, Fraction]:
        """From when until when the log is judged."""
        log = self.patrol
        assert isinstance(log, Strategy)
        if self.window is None:
            return log.known_until / 2, log.known_until
        since, until = self.window
        if not 0 <= since <= until <= earliest_last_departure(log):
            raise InputError("the log does not say where every agent is until the end of the time judged")
        return since, until

    def settled(self) -> Evaluation:
        """Evaluate a schedule in its steady state, or a log over `span`."""
        if isinstance(self.patrol, Schedule):
            return evaluate(self.patrol, self.problem.objective)
        since, until = self.span
        return evaluate_from(strategy_gaps(self.patrol, until), self.problem.objective, since)


class LongAbsence(Suspicion):
    """A node goes unvisited for all of the time judged."""


def _with_run(outcome: Outcome, test: str, run: PlannerRun) -> Outcome:
    terms: dict[str, Any] = {"test": test, "factor": str(run.factor)}
    if run.window and isinstance(run.patrol, Strategy):
        since, until = run.window
        terms |= {"from": str(since), "until": str(until)}
    return replace(outcome, patrol=run.patrol, rival=run.rival, terms=terms)


def _repeats_itself(log: Strategy, since: Fraction) -> bool:
    rows = [row for row in log if since <= row.time <= log.known_until]
    moves = [(after.time - row.time, row.dwell, row.node, row.agent) for row, after in pairwise(rows)]
    return any(moves[shift:] == moves[:-shift] for shift in range(1, len(moves) // _LEAST_REPEATS + 1))


def _starved_nodes(run: PlannerRun, evaluation: Evaluation) -> list[str]:
    """The watched nodes that a schedule never visits, or that a log does not visit in the time judged."""
    time_judged: Cost = math.inf
    if isinstance(run.patrol, Strategy):
        since, until = run.span
        time_judged = until - since
    if time_judged == 0:
        return []
    watched = [run.problem.map.nodes[node] for node in run.problem.watched]
    return [name for name in watched if evaluation.worst_idleness[name] >= time_judged]


def _check_starvation(run: PlannerRun, evaluation: Evaluation) -> Outcome:
    starved = _starved_nodes(run, evaluation)
    if not starved:
        return faults([])
    how = "is never visited"
    if isinstance(run.patrol, Strategy):
        since, until = run.span
        how = f"goes unvisited for half of a run of {number_text(until)}"
        # A folder of format 1 has no window, and holds a log even where the planner was in a cycle.
        if run.window is not None or not _repeats_itself(run.patrol, since):
            story = f"node {starved[0]!r} {how}, which is only a suspicion: it was in no cycle that is sure to last"
            raise LongAbsence(_with_run(replace(faults([]), story=story, node=starved[0]), "starves-no-node", run))
    return replace(faults([f"node {name!r} {how}" for name in starved]), node=starved[0])


def _evaluate_rival(run: PlannerRun) -> Evaluation:
    """Raises `PremiseNotMet` unless there is a rival, and it is feasible."""
    if run.rival is not None:
        result = evaluate(run.rival, run.problem.objective)
        if not violations(run.problem, run.rival, result):
            return result
    raise PremiseNotMet("no schedule is known that meets the deadlines")


def _check_deadlines(run: PlannerRun, evaluation: Evaluation) -> Outcome:
    """The node whose idleness is highest for its deadline. A miss counts only if the rival meets every deadline."""
    story = "the node's idleness under the planner, against its deadline"
    if evaluation.deadline_violations:
        _evaluate_rival(run)
        story += "; another schedule meets every deadline"
        outcomes = [
            Outcome(late.deadline, late.idleness, story, late.node, late.until)
            for late in evaluation.deadline_violations
        ]
    else:
        map = run.problem.map
        outcomes = [
            Outcome(deadline, evaluation.worst_idleness[name], story, name)
            for name, deadline in zip(map.nodes, map.deadlines, strict=True)
            if deadline is not None
        ]
    return max(outcomes, key=lambda outcome: outcome.ratio, default=faults([]))


def _check_factor(run: PlannerRun, evaluation: Evaluation) -> Outcome:
    best = _evaluate_rival(run).cost
    story = f"the planner's cost, against {cost_text(run.factor)} times the {cost_text(best)} of the solver's schedule"
    return Outcome(scaled(best, run.factor), evaluation.cost, story, evaluation.peak_node, evaluation.peak_time)


def _check_limit(run: PlannerRun, evaluation: Evaluation) -> Outcome:
    story = "the planner's cost, start-up included, against the limit"
    return Outcome(run.factor, evaluation.cost, story, evaluation.peak_node, evaluation.peak_time)


_CHECKS: dict[str, Callable[[PlannerRun, Evaluation], Outcome]] = {
    "starves-no-node": _check_starvation,
    "meets-deadlines": _check_deadlines,
    "within-factor": _check_factor,
    "stays-within": _check_limit,
}
TESTS = ("valid", *_CHECKS)  # The names by which a saved counterexample says what was checked.


def judged(test: str, run: PlannerRun, evaluation: Evaluation | None = None) -> Outcome:
    """What a run shows about one of `TESTS`, with all that `replay` needs to judge it again.

    A caller that has evaluated the run passes its `evaluation`. Raises `NoVerdict` if the run decides nothing.
    """
    if test == "valid":
        outcome = faults([])  # A patrol is valid on construction.
    else:
        if evaluation is None:
            evaluation = run.settled()
        outcome = _CHECKS[test](run, evaluation)
    return _with_run(outcome, test, run)


def stored_run(problem: Problem, patrol: Patrol, rival: Schedule | None, terms: dict[str, Any]) -> PlannerRun:
    """The run that a counterexample folder holds. `terms` are those that `judged` wrote."""
    window = None
    if "until" in terms:
        window = exact(terms.get("from", 0), "'from'"), exact(terms["until"], "'until'")
    return PlannerRun(problem, patrol, rival, exact(terms.get("factor", 1), "the factor"), window)
