"""The verdict on one claim, from its witness, its proof and its property test."""

from properties.model import Claim, Report, Verdict
from properties.sampling import Tally, sample

_LEAST_SHARE = 0.1  # Of the cases tried, at least this share must meet the premise.


def report(tally: Tally, verdict: Verdict, rests_on: str) -> Report:
    closest = None if tally.closest is None or tally.counterexample else round(tally.closest, 6)
    worst = (tally.counterexample or tally.worst) if tally.going_on else None
    counted = tally.cases, tally.met_premise, closest
    return Report(tally.claim, verdict, rests_on, *counted, tally.counterexample, tally.seconds, worst)


def is_vacuous(tally: Tally) -> bool:
    return tally.met_premise < max(1, _LEAST_SHARE * tally.cases)


def counts(tally: Tally) -> str:
    undecided = f"; {tally.undecided} more were not decided, the last because {tally.reason}" * bool(tally.undecided)
    return f"{tally.met_premise} of {tally.cases} generated cases met the premise{undecided}"


def check_claim(claim: Claim, seed: int = 0) -> Report:
    """A proof does not excuse a claim from its property test: the test covers the code around the proved step."""
    tally = Tally(claim)
    if claim.witness is not None:
        if tally.offer(claim.witness()):
            return report(tally, "refuted", "a stored witness, confirmed by the evaluator")
        return report(tally, "unknown", "the stored witness no longer refutes it")
    sample(tally, claim.examples, seed)
    if tally.counterexample:
        tally.shrink()
        return report(tally, "refuted", "a generated counterexample, confirmed by the evaluator")
    if is_vacuous(tally):
        return report(tally, "vacuous", f"only {counts(tally)}")
    if claim.obligations is None:
        return report(tally, "unrefuted", f"{counts(tally)}, and none refuted it")
    obligations = claim.obligations()
    if unproved := [f"{each.name} ({standing})" for each in obligations if (standing := each.standing()) != "proved"]:
        return report(tally, "unknown", f"Z3 did not prove {', '.join(unproved)}")
    proof = f"{len(obligations)} obligations proved by Z3, for all sizes; by hand, {claim.by_hand}"
    return report(tally, "proved", f"{proof}. Also, {counts(tally)}")
