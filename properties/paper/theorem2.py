"""Theorem 2: every strategy has a recurrent one that costs little more."""

import math

from impl.algorithms.algorithm1_epsilon_bounds import corrected_bound
from impl.algorithms.algorithm2_recur import exact_recurrence
from impl.evaluation.evaluate import evaluate
from impl.model.features import PAPER_FEATURES
from properties.claim import BuiltInClaim, Case, Outcome
from properties.paper.by_hand import FINITE, JOINED, REPEATS, ZEROS
from properties.paper.proofs import THEOREM2_PROOF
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
    map, objective = case.problem.map, case.problem.objective
    cost = evaluate(case.schedule, objective).cost
    if not 0 < cost < math.inf:
        return None
    recurrence = exact_recurrence(case.run.strategy, objective)
    if not recurrence:
        return None
    bound = corrected_bound(map, objective, case.step, cost)
    return Outcome(bound, evaluate(recurrence.schedule, objective).cost, "the schedule's cost, against (1 + ε)·J")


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
        "deadline within a factor 1 + ε, with ε linear in D.",
        with_periods(cases(), 16),
        _check_existence,
        "by-hand",
        printed='"For every patrol strategy π, there exists an ε-approximate recurrent patrol strategy πᴿ"',
        by_hand=(FINITE, REPEATS, JOINED, ZEROS),
        supports=PAPER_FEATURES,
    ),
]
