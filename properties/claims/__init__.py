"""The ledger: every claim of arXiv 2509.11640 that patrolcheck tests, in the paper's order, and then our own."""

from impl.errors import InputError, quoted
from properties.claims import bounds, code, lags, lower_bounds, recurrence
from properties.conjecture import CYCLIC_OPTIMAL
from properties.model import Claim

LEDGER = {claim.id: claim for module in (lags, bounds, recurrence, lower_bounds, code) for claim in module.CLAIMS}
KNOWN = LEDGER | {CYCLIC_OPTIMAL.id: CYCLIC_OPTIMAL}


def claim_named(id: str) -> Claim:
    if id not in KNOWN:
        raise InputError(f"unknown claim {quoted(id)}: the known ones are {', '.join(KNOWN)}")
    return KNOWN[id]
