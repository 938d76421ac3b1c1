"""Theorem 1 and Corollary 1: what discretizing can cost.

The original is a schedule, so J is its cost for ever. The discrete strategy is measured only while every agent's
next stop is known. So the end of a log is never the cause of a violation.
"""

import math
from fractions import Fraction

import numpy as np

from impl.algorithms.algorithm1_epsilon_bounds import corrected_bound, corrected_deadline, paper_epsilon, table_epsilon
from impl.evaluation.evaluate import evaluate
from impl.evaluation.idleness import strategy_gaps
from impl.model.features import DEADLINES, IMPORTANCE, ONE_WAY, PAPER_FEATURES, SUM, TIME_AVERAGE
from impl.model.schedule import unroll
from impl.numeric.costs import Cost, cost_text, scaled
from properties.claim import BuiltInClaim, Case, Outcome
from properties.paper.proofs import proof_about_algorithm1
from properties.paper.witnesses import A, B, relay_ring, relieved_guard, shuttle
from properties.search.generators import cases


def proof_epsilon(case: Case) -> Fraction | None:
    """The ε of Theorem 1's proof, or None if no node is ever idle at an arrival.

    I̲ is taken over the whole infinite strategy, which repeats itself from its third period on.
    """
    strategy = unroll(case.schedule, 3 * case.schedule.period)
    return paper_epsilon(case.problem.map, case.step, strategy_gaps(strategy, 3 * case.schedule.period).least)


def _original_cost(case: Case) -> Cost:
    return evaluate(case.schedule, case.problem.objective).cost


def _check_discrete_cost(case: Case, bound: Cost, how: str) -> Outcome:
    discrete = case.run.strategy
    result = evaluate(discrete, case.problem.objective, discrete.known_until)
    story = f"the cost after discretizing, against {how}"
    return Outcome(bound, result.cost, story, result.peak_node, result.peak_time)


def _check_factor(case: Case, epsilon: Fraction | None) -> Outcome | None:
    cost = _original_cost(case)
    if epsilon is None or not 0 < cost < math.inf:
        return None
    how = f"(1 + ε)·J with ε = {cost_text(epsilon)} and J = {cost_text(cost)}"
    return _check_discrete_cost(case, scaled(cost, 1 + epsilon), how)


def _check_proof_epsilon(case: Case) -> Outcome | None:
    return _check_factor(case, proof_epsilon(case))


def _check_theorem1_corrected(case: Case) -> Outcome | None:
    cost = _original_cost(case)
    if cost == math.inf:
        return None
    bound = corrected_bound(case.problem.map, case.problem.objective, case.step, cost)
    return _check_discrete_cost(case, bound, f"(1 + D/w̲)·J + c·D with J = {cost_text(cost)}")


def _check_deadlines(case: Case, corrected: bool) -> Outcome | None:
    """Each node's longest gap after discretizing, against its extended deadline."""
    map = case.problem.map
    epsilon = proof_epsilon(case)
    if not evaluate(case.schedule).meets_deadlines or (epsilon is None and not corrected):
        return None
    gaps = strategy_gaps(case.run.strategy, case.run.strategy.known_until)
    outcomes = []
    for node, deadline in enumerate(map.deadlines):
        at_node = gaps.node == node
        if deadline is None or not at_node.any():
            continue
        longest = int(np.where(at_node, gaps.end - gaps.begin, 0).argmax())
        begin, end = gaps.moment(gaps.begin[longest]), gaps.moment(gaps.end[longest])
        bound = corrected_deadline(map, case.step, deadline) if corrected else (1 + (epsilon or 0)) * deadline
        story = f"the idleness after discretizing, against the deadline {cost_text(deadline)} as the claim relaxes it"
        outcomes.append(Outcome(bound, end - begin, story, map.nodes[node], end))
    return max(outcomes, key=lambda outcome: outcome.closeness, default=None)


_PRINTED_THEOREM = 'J(πᴰ) ≤ (1 + ε(D))·J(π), "where ε(D) is some linear function" of D'
_PRINTED_FORMULA = "Not the theorem, but the formula in its proof: ε(D) = (1/w̲ + 2/I̲)·D"
_WHAT_SURVIVES = (
    "Rounding can open a gap of up to D where one agent relieved another at once, and no factor times 0 covers "
    "that. The theorem itself holds for J > 0 with another ε: see `theorem1-linear`."
)

CLAIMS = [
    BuiltInClaim(
        "theorem1-linear",
        "For J > 0, discretizing costs at most a factor 1 + ε, with ε = (1/w̲ + c/J)·D. So Theorem 1 holds as "
        "printed, for every positive cost.",
        cases(),
        lambda case: _check_theorem1_corrected(case) if _original_cost(case) > 0 else None,
        "proved",
        printed=_PRINTED_THEOREM,
        proof=proof_about_algorithm1("theorem1_linear"),
        supports=PAPER_FEATURES,
    ),
    BuiltInClaim(
        "theorem1-max",
        "For maximum idleness with J > 0, discretizing costs at most a factor 1 + ε, with the proof's ε.",
        cases(objectives=["max"]),
        _check_proof_epsilon,
        "proved",
        printed=_PRINTED_FORMULA,
        proof=proof_about_algorithm1("theorem1_max"),
        objectives=("max",),
        supports=frozenset({DEADLINES, ONE_WAY}),
    ),
    BuiltInClaim(
        "theorem1-weighted",
        "For weighted maximum idleness with J > 0, discretizing costs at most a factor 1 + ε, with the proof's ε.",
        cases(objectives=["weighted-max"]),
        _check_proof_epsilon,
        "refuted",
        printed=_PRINTED_FORMULA,
        survives=_WHAT_SURVIVES,
        witness=lambda: relieved_guard("weighted-max", "1/25"),
        objectives=("weighted-max",),
        supports=frozenset({DEADLINES, IMPORTANCE, ONE_WAY}),
    ),
    BuiltInClaim(
        "theorem1-average",
        "For average idleness with J > 0, discretizing costs at most a factor 1 + ε, with the proof's ε.",
        cases(objectives=["average"]),
        _check_proof_epsilon,
        "refuted",
        printed=_PRINTED_FORMULA,
        survives=_WHAT_SURVIVES,
        witness=relay_ring,
        symbolic=True,
        objectives=("average",),
        supports=frozenset({DEADLINES, ONE_WAY, SUM}),
    ),
    BuiltInClaim(
        "corollary1-linear",
        "If a strategy meets a deadline T > 0, the discrete one meets (1 + ε)·T, with ε = (1/w̲ + 1/T)·D. So "
        "Corollary 1 holds as printed, for positive deadlines.",
        cases(objectives=["max"], deadlines=True),
        lambda case: None if 0 in case.problem.map.deadlines else _check_deadlines(case, corrected=True),
        "proved",
        printed="Iᴰₖ(τ) ≤ (1 + ε(D))·Tₖ",
        proof=proof_about_algorithm1("corollary1_linear"),
        supports=PAPER_FEATURES | {TIME_AVERAGE},
    ),
    BuiltInClaim(
        "corollary1",
        "If a strategy meets its deadlines, the discrete one meets them within a factor 1 + ε, with the proof's ε.",
        cases(objectives=["max"], deadlines=True),
        lambda case: _check_deadlines(case, corrected=False),
        "refuted",
        printed=_PRINTED_FORMULA,
        survives="It holds wherever Tₖ ≥ I̲/2, and for every Tₖ > 0 with another ε: see `corollary1-linear`.",
        witness=lambda: relieved_guard("max"),
        supports=PAPER_FEATURES | {TIME_AVERAGE},
    ),
    BuiltInClaim(
        "table-epsilon",
        "For maximum idleness with J > 0, discretizing costs at most a factor 1 + D/w̲. The paper's tables and "
        "conclusion use this smaller ε; its theorem does not.",
        cases(objectives=["max"]),
        lambda case: _check_factor(case, table_epsilon(case.problem.map, case.step)),
        "refuted",
        printed='Not a result, but a setting of the simulations: "The value of ε(1) is set to 1/w̲"',
        survives="It is off by less than D, which is negligible on the paper's campuses: see `theorem1-corrected`.",
        witness=lambda: shuttle(5, 5, 5, (B, 0, 0, 1), (A, 1, 0, 1)).case(),
        symbolic=True,
        objectives=("max",),
        supports=frozenset({DEADLINES, ONE_WAY}),
    ),
    BuiltInClaim(
        "theorem1-corrected",
        "For every objective f that is monotone, homogeneous and subadditive, as a weighted norm is, the discrete "
        "strategy costs at most (1 + D/w̲)·J + c·D, where c = f(1, …, 1).",
        cases(),
        _check_theorem1_corrected,
        "proved",
        proof=proof_about_algorithm1("theorem1_corrected"),
        symbolic=True,
        supports=PAPER_FEATURES,
    ),
    BuiltInClaim(
        "corollary1-corrected",
        "If a strategy meets a deadline T, the discrete one meets (1 + D/w̲)·T + D.",
        cases(objectives=["max"], deadlines=True),
        lambda case: _check_deadlines(case, corrected=True),
        "proved",
        proof=proof_about_algorithm1("corollary1_corrected"),
        supports=PAPER_FEATURES | {TIME_AVERAGE},
    ),
]
