"""Theorem 3: the cheapest recurrent strategy on a grid is ε-optimal."""

import math

from impl.algorithms.algorithm1_epsilon_bounds import corrected_bound, table_epsilon
from impl.evaluation.evaluate import evaluate
from impl.model.features import PAPER_FEATURES
from impl.numeric.costs import scaled
from properties.claim import BuiltInClaim, Case, Outcome
from properties.paper.proofs import THEOREM3_CORRECTED_PROOF, THEOREM3_PROOF
from properties.search.generators import cases
from verify.solve import Settings, solve

_MOST_AGENTS = 3
_SETTINGS = Settings(math.inf, jobs=0, engine="cadical", turns=30)


def _check_theorem3(case: Case, corrected: bool) -> Outcome | None:
    problem = case.problem
    cost = evaluate(case.schedule, problem.objective).cost
    if cost == math.inf or problem.agents > _MOST_AGENTS:
        return None
    best = solve(problem, case.step, settings=_SETTINGS)
    if corrected:
        bound = corrected_bound(problem.map, problem.objective, case.step, cost)
    else:
        bound = scaled(cost, 1 + table_epsilon(problem.map, case.step))
    if best.cost is None or (best.cost > bound and best.status != "optimal"):
        return None
    return Outcome(bound, best.cost, "the grid's optimum, against the bound that this strategy sets")


_SMALL_CASES = cases(max_nodes=3, max_walks=2, objectives=["max", "weighted-max", "average"])

CLAIMS = [
    BuiltInClaim(
        "theorem3",
        "If the optimum is J, the cheapest recurrent strategy on the grid costs at most (1 + ε)·J, with ε = D/w̲. "
        "Deadlines are extended by the same factor.",
        _SMALL_CASES,
        lambda case: _check_theorem3(case, corrected=False),
        "proved",
        printed='"There always exists a recurrent patrol strategy … which is ε-optimal". Its proof rests on Lemma 5',
        proof=THEOREM3_PROOF,
        examples=40,
        supports=PAPER_FEATURES,
    ),
    BuiltInClaim(
        "theorem3-corrected",
        "The cheapest recurrent strategy on the grid costs at most (1 + D/w̲)·J + c·D for every strategy's J. "
        "Deadlines are extended as in `corollary1-corrected`.",
        _SMALL_CASES,
        lambda case: _check_theorem3(case, corrected=True),
        "proved",
        proof=THEOREM3_CORRECTED_PROOF,
        examples=40,
        supports=PAPER_FEATURES,
    ),
]
