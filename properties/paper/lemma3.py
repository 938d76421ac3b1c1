"""Lemma 3: how much idler discretizing can leave one node."""

import numpy as np

from impl.evaluation.idleness import strategy_gaps
from impl.model.features import PAPER_FEATURES, TIME_AVERAGE
from impl.numeric.costs import cost_text
from properties.claim import BuiltInClaim, Case, Outcome
from properties.paper.theorem1_corollary1 import proof_epsilon
from properties.paper.witnesses import A, shuttle
from properties.search.generators import cases


def _check_lemma3(case: Case) -> Outcome | None:
    """Just before each discrete arrival. Where arrivals tie, the one most favourable to the claim is matched."""
    old, new = case.run.original, case.run.strategy
    epsilon = proof_epsilon(case)
    arrivals = new.time - new.dwell
    instants = np.unique(arrivals[(arrivals > new.start) & (arrivals <= int(new.known_until * new.rate))])
    if epsilon is None or not len(instants):
        return None
    old_by_row = strategy_gaps(old).before(old.time - old.dwell - old.start)
    # Both of these have a row for each instant, and a column for each node.
    old_idleness = np.array([old_by_row[arrivals == instant].max(axis=0) for instant in instants])
    new_idleness = strategy_gaps(new).before(instants - new.start)
    factor = 1 + epsilon
    excess = new_idleness.astype(object) * factor.denominator - old_idleness.astype(object) * factor.numerator
    excess_where_idle = np.where(new_idleness > 0, excess, excess.min() - 1)
    row, node = divmod(int(excess_where_idle.argmax()), excess.shape[1])
    original = old.moment(old_idleness[row, node])
    story = (
        f"the node's idleness, against 1 + ε = {cost_text(factor)} times its {cost_text(original)} at the "
        "matching original arrival"
    )
    observed = new.moment(new_idleness[row, node])
    return Outcome(factor * original, observed, story, old.map.nodes[node], new.moment(instants[row]))


CLAIMS = [
    BuiltInClaim(
        "lemma3",
        "Each node's idleness after discretizing is at most 1 + ε times its idleness at the original time "
        "of the next arrival.",
        cases(objectives=["max"]),
        _check_lemma3,
        "refuted",
        printed="Iᴰₕ(τ) ≤ (1 + ε(D))·Iₕ(tᵃ(n))",
        survives="Iᴰ(τ) ≤ (1 + D/w̲)·I(t*) + D at every node at once, where t* is the earliest original time of an "
        "arrival that has not happened by τ.",
        witness=lambda: shuttle(2, 3, 2, (A, 0, 1, 0), (A, 0, 0, 1)).case(),
        supports=PAPER_FEATURES | {TIME_AVERAGE},
    ),
]
