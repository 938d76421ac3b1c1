"""The ledger: every claim of arXiv 2509.11640 that patrolcheck tests, in the paper's order, and then our own."""

from impl.errors import InputError, quoted, require_kind
from properties.claim import Claim
from properties.paper import algorithm2, lemma1, lemma2, lemma3, lemma4, lemma5, theorem1_corollary1, theorem2, theorem3
from properties.solver import invariance, lower_bounds, moat_lemma
from properties.solver.cyclic_conjecture import CYCLIC_OPTIMAL

_PAPER_MODULES = (lemma1, lemma2, lemma3, theorem1_corollary1, lemma4, algorithm2, theorem2, lemma5, theorem3)

LEDGER = {
    claim.id: claim for module in (*_PAPER_MODULES, moat_lemma, lower_bounds, invariance) for claim in module.CLAIMS
}
KNOWN = LEDGER | {CYCLIC_OPTIMAL.id: CYCLIC_OPTIMAL}  # An open question can be hunted, but is not in the ledger.


def claim_named(id: str) -> Claim:
    require_kind("a claim's id", id, str, "a string")
    if id not in KNOWN:
        raise InputError(f"unknown claim {quoted(id)}: the known ones are {', '.join(KNOWN)}")
    return KNOWN[id]
