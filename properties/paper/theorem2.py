"""Theorem 2: every strategy has a recurrent one that costs little more."""

import math

from impl.algorithms.algorithm1_epsilon_bounds import corrected_bound
from impl.algorithms.algorithm2_recur import exact_recurrence
from impl.evaluation.evaluate import evaluate
from impl.model.features import PAPER_FEATURES
from properties.claim import BuiltInClaim, Case, Outcome
from properties.paper.by_hand import FINITE, JOINED, REPEATS, ZEROS
from properties.paper.proofs import THEOREM2
from properties.search.generators import cases, longer


def _theorem2(case: Case) -> Outcome | None:
    strategy, objective = case.run.strategy, case.problem.objective
    found = [pair for first in (False, True) if (pair := exact_recurrence(strategy, objective, first))]
    outcomes = [
        Outcome(
            evaluate(strategy, objective, pair.segment[1]).cost,
            evaluate(pair.schedule, objective).cost,
            "the schedule's cost, against the discrete strategy's",
        )
        for pair in found
    ]
    return max(outcomes, key=lambda outcome: (outcome.refutes, outcome.closeness), default=None)


def _theorem2_existence(case: Case) -> Outcome | None:
    problem, cost = case.problem, evaluate(case.schedule, case.problem.objective).cost
    if not 0 < cost < math.inf or not (found := exact_recurrence(case.run.strategy, problem.objective)):
        return None
    bound = corrected_bound(problem.map, problem.objective, case.step, cost)
    return Outcome(bound, evaluate(found.schedule, problem.objective).cost, "the schedule's cost, against (1 + ε)·J")


CLAIMS = [
    BuiltInClaim(
        "theorem2",
        "The segment between two equal states can be repeated for ever with no jump. No watched node is then idler "
        "than in the segment, so the schedule costs no more than the discrete strategy.",
        longer(cases(), 16),
        _theorem2,
        "proved",
        printed="Not the theorem, which is `theorem2-existence`, but the key line of its proof: J(πᴿ) ≤ J(πᴰ)",
        proof=THEOREM2,
        supports=PAPER_FEATURES,
    ),
    BuiltInClaim(
        "theorem2-existence",
        "For every strategy of finite cost J, some recurrent one on the grid costs at most (1 + ε)·J and meets each "
        "deadline within a factor 1 + ε, with ε linear in D.",
        longer(cases(), 16),
        _theorem2_existence,
        "by-hand",
        printed='"For every patrol strategy π, there exists an ε-approximate recurrent patrol strategy πᴿ"',
        by_hand=(FINITE, REPEATS, JOINED, ZEROS),
        supports=PAPER_FEATURES,
    ),
]
