"""Theorem 3: the cheapest recurrent strategy on a grid is ε-optimal."""

import math

from impl.algorithms.algorithm1_epsilon_bounds import corrected_bound
from impl.evaluation.evaluate import evaluate
from impl.model.features import PAPER_FEATURES
from properties.claim import BuiltInClaim, Case, Outcome
from properties.paper.by_hand import CHEAPEST, FINITE, JOINED, REPEATS, ZEROS
from properties.search.generators import cases
from verify.solve import Settings, solve


def _theorem3(case: Case, corrected: bool) -> Outcome | None:
    problem = case.problem
    if (cost := evaluate(case.schedule, problem.objective).cost) == math.inf or problem.agents > 3:
        return None
    best = solve(problem, case.step, settings=Settings(math.inf, jobs=0, engine="cadical", turns=30))
    bound = corrected_bound(problem.map, problem.objective, case.step, cost)
    bound = bound if corrected or cost != 0 else cost
    if best.cost is None or (best.cost > bound and best.status != "optimal"):
        return None
    return Outcome(bound, best.cost, "the grid's optimum, against the bound that this strategy sets")


_SMALL = cases(max_nodes=3, max_walks=2, objectives=["max", "weighted-max", "average"])

CLAIMS = [
    BuiltInClaim(
        "theorem3",
        "If the optimum is J, the cheapest recurrent strategy on the grid costs at most (1 + ε)·J, with ε linear in "
        "D. Deadlines are relaxed by the same factor.",
        _SMALL,
        lambda case: _theorem3(case, corrected=False),
        "by-hand",
        printed='"There always exists a recurrent patrol strategy … which is ε-optimal". Its proof rests on Lemma 5',
        by_hand=(FINITE, REPEATS, JOINED, CHEAPEST, ZEROS),
        examples=40,
        supports=PAPER_FEATURES,
    ),
    BuiltInClaim(
        "theorem3-corrected",
        "The cheapest recurrent strategy on the grid costs at most (1 + D/w̲)·J + c·D for every strategy's J. "
        "Deadlines are relaxed as in `corollary1-corrected`.",
        _SMALL,
        lambda case: _theorem3(case, corrected=True),
        "by-hand",
        by_hand=(FINITE, REPEATS, JOINED, CHEAPEST),
        examples=40,
        supports=PAPER_FEATURES,
    ),
]
