"""Lemma 3: how much idler discretizing can leave one node."""

import numpy as np

from impl.evaluation.idleness import strategy_gaps
from impl.model.features import PAPER_FEATURES, TIME_AVERAGE
from impl.numeric.costs import cost_text
from properties.claim import BuiltInClaim, Case, Outcome
from properties.paper.theorem1_corollary1 import proof_epsilon
from properties.paper.witnesses import A, shuttle
from properties.search.generators import cases


def _lemma3(case: Case) -> Outcome | None:
    """Just before each discrete arrival. Where arrivals tie, the one most favourable to the claim is matched."""
    old, new, epsilon = case.run.original, case.run.strategy, proof_epsilon(case)
    arrivals = new.time - new.dwell
    instants = np.unique(arrivals[(arrivals > new.start) & (arrivals <= int(new.known_until * new.rate))])
    if epsilon is None or not len(instants):
        return None
    before, after = (
        strategy_gaps(old).before(old.time - old.dwell - old.start),
        strategy_gaps(new).before(instants - new.start),
    )
    matched = np.array([before[arrivals == instant].max(axis=0) for instant in instants])
    excess = after.astype(object) * epsilon.denominator - matched.astype(object) * (
        epsilon.numerator + epsilon.denominator
    )
    row, node = divmod(int(np.where(after > 0, excess, excess.min() - 1).argmax()), excess.shape[1])
    was = old.moment(matched[row, node])
    story = (
        f"the node's idleness, against 1 + ε = {cost_text(1 + epsilon)} times its {cost_text(was)} at the "
        "matching original arrival"
    )
    return Outcome(
        (1 + epsilon) * was, new.moment(after[row, node]), story, old.map.nodes[node], new.moment(instants[row])
    )


CLAIMS = [
    BuiltInClaim(
        "lemma3",
        "Each node's idleness after discretizing is at most 1 + ε times its idleness at the original time "
        "of the next arrival.",
        cases(objectives=["max"]),
        _lemma3,
        "refuted",
        printed="Iᴰₕ(τ) ≤ (1 + ε(D))·Iₕ(tᵃ(n))",
        survives="Iᴰ(τ) ≤ (1 + D/w̲)·I(t*) + D at every node at once, where t* is the earliest original time of an "
        "arrival that has not happened by τ.",
        witness=lambda: shuttle(2, 3, 2, (A, 0, 1, 0), (A, 0, 0, 1)).case(),
        supports=PAPER_FEATURES | {TIME_AVERAGE},
    ),
]
