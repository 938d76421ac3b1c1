"""What the tests of the proofs share."""

from properties.catalogue import LEDGER

PROOFS = {id: claim.proof for id, claim in LEDGER.items() if claim.proof}
STEPS = {step.name: step for proof in PROOFS.values() for step in proof.theorem().steps}


def no_catching_up(time, hop, own, previous, max_lag, step):
    lag = max(previous, own + step * -(-hop // step)) - time
    return time + lag, lag, max(lag, max_lag)
