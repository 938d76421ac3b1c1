"""Theorem 2: every strategy has a recurrent one that costs little more."""

import math

from impl.algorithms.algorithm1_epsilon_bounds import corrected_bound, table_epsilon
from impl.algorithms.algorithm2_recur import exact_recurrence
from impl.evaluation.evaluate import evaluate
from impl.model.features import PAPER_FEATURES
from impl.numeric.costs import scaled
from properties.claim import BuiltInClaim, Case, Outcome
from properties.paper import retiming
from properties.paper.proofs import EXISTENCE_PROOF, THEOREM2_PROOF
from properties.search.generators import cases, with_periods


def _check_theorem2(case: Case) -> Outcome | None:
    """Both for the cheapest segment that recurs, and for the first."""
    strategy, objective = case.run.strategy, case.problem.objective
    outcomes = []
    for first in (False, True):
        recurrence = exact_recurrence(strategy, objective, first)
        if recurrence:
            _, segment_end = recurrence.segment
            promised = evaluate(strategy, objective, segment_end).cost
            observed = evaluate(recurrence.schedule, objective).cost
            outcomes.append(Outcome(promised, observed, "the schedule's cost, against the discrete strategy's"))
    return max(outcomes, key=lambda outcome: (outcome.refutes, outcome.closeness), default=None)


def _check_existence(case: Case) -> Outcome | None:
    """By stretching, for the factor alone. And by Algorithm 1, for the corrected bound."""
    map, objective, step = case.problem.map, case.problem.objective, case.step
    original = evaluate(case.schedule, objective)
    if original.cost == math.inf or not original.meets_deadlines:
        return None
    factor = 1 + table_epsilon(map, step)
    outcomes = []
    if recurrence := exact_recurrence(retiming.stretched(case.original, step), objective):
        result = evaluate(recurrence.schedule, objective)
        outcomes.append(Outcome(scaled(original.cost, factor), result.cost, "the schedule's cost, against (1 + ε)·J"))
        for name, deadline in zip(map.nodes, map.deadlines, strict=True):
            if deadline is not None:
                story = "a node's idleness in the schedule, against (1 + ε)·T"
                outcomes.append(Outcome(factor * deadline, result.worst_idleness[name], story))
    if recurrence := exact_recurrence(case.run.strategy, objective):
        bound = corrected_bound(map, objective, step, original.cost)
        story = "the cost of the schedule from Algorithm 1, against the corrected bound"
        outcomes.append(Outcome(bound, evaluate(recurrence.schedule, objective).cost, story))
    return max(outcomes, key=lambda outcome: outcome.closeness, default=None)


CLAIMS = [
    BuiltInClaim(
        "theorem2",
        "The segment between two equal states can be repeated for ever with no jump. No watched node is then idler "
        "than in the segment, so the schedule costs no more than the discrete strategy.",
        with_periods(cases(), 16),
        _check_theorem2,
        "proved",
        printed="Not the theorem, which is `theorem2-existence`, but the key line of its proof: J(πᴿ) ≤ J(πᴰ)",
        proof=THEOREM2_PROOF,
        supports=PAPER_FEATURES,
    ),
    BuiltInClaim(
        "theorem2-existence",
        "For every strategy of finite cost J, some recurrent one on the grid costs at most (1 + ε)·J and meets each "
        "deadline within a factor 1 + ε, with ε = D/w̲. That includes a cost or a deadline of 0.",
        with_periods(cases() | cases(deadlines=True), 16),
        _check_existence,
        "proved",
        printed='"For every patrol strategy π, there exists an ε-approximate recurrent patrol strategy πᴿ"',
        proof=EXISTENCE_PROOF,
        supports=PAPER_FEATURES,
    ),
]
