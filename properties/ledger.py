"""The verdict on one claim, from its witness, its proof and its property test."""

from dataclasses import replace

from properties.claim import Case, Claim, MachineProof, Outcome, Report, faults
from properties.search.reporting import counts, is_vacuous, report
from properties.search.sampling import Tally, sample
from verify.proofs.reading import failure

_RUNS = 25  # Generated cases, on which a proof's premises are tried.


def untrue_of(proof: MachineProof, case: Case) -> Outcome | None:
    """Which of the theorem's premises, and of its conclusion, are false of a real run."""
    if (run := proof.run(case)) is None:
        return None
    theorem = proof.theorem()
    found = ((fact, failure(fact, run)) for fact in (*theorem.premises, theorem))
    return faults(
        [f"`{fact.name}` is false of a real run, at {values}" for fact, values in found if values is not None]
    )


def _on_real_runs(claim: Claim, proof: MachineProof, seed: int) -> Tally:
    sample(runs := Tally(replace(claim, check=lambda case: untrue_of(proof, case))), _RUNS, seed)
    return runs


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
    if claim.proof is None and not claim.by_hand:
        return report(tally, "unrefuted", f"{counts(tally)}, and none refuted it")
    if claim.proof is None:
        return report(tally, "by-hand", f"a proof by hand. Also, {counts(tally)}")
    theorem = claim.proof.theorem()
    if unproved := [f"{step.name} ({step.standing})" for step in theorem.steps if step.standing != "proved"]:
        return report(tally, "unknown", f"Z3 did not prove {', '.join(unproved)}")
    runs = _on_real_runs(claim, claim.proof, seed)
    if runs.counterexample or not runs.met_premise:
        fault = (
            runs.counterexample.outcome.story if runs.counterexample else "no generated run is one that it speaks of"
        )
        return report(tally, "unknown", f"the theorem is proved, but {fault}")
    checked = (
        f"{len(theorem.steps)} steps checked by Z3, from premises that held on {runs.met_premise} runs of the code"
    )
    return report(tally, "by-hand" if claim.by_hand else "proved", f"{checked}. Also, {counts(tally)}")
