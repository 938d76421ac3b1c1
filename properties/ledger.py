"""The verdict on one claim, from its witness, its proof and its property test."""

from dataclasses import replace

from properties.claim import Case, Claim, MachineProof, Outcome, Report, faults
from properties.search.reporting import counts, has_many_undecided, is_vacuous, report
from properties.search.sampling import Tally, sample
from verify.proofs.reading import falsifying_values, with_definitions


def check_theorem_on_case(proof: MachineProof, case: Case) -> Outcome | None:
    """Refutes if one of the theorem's premises, or its conclusion, is false of the real run of this case.

    Returns None if the theorem does not speak of that run.
    """
    run = proof.run(case)
    if run is None:
        return None
    theorem = proof.theorem()
    run = with_definitions(run, theorem)
    found = []
    for fact in (*theorem.premises, theorem):
        values = falsifying_values(fact, run)
        if values is not None:
            found.append(f"`{fact.name}` is false of a real run, at {values}")
    return faults(found)


def _sample_real_runs(claim: Claim, proof: MachineProof, seed: int) -> Tally:
    generator = claim.generator if proof.cases is None else proof.cases
    runs = Tally(replace(claim, generator=generator, check=lambda case: check_theorem_on_case(proof, case)))
    sample(runs, proof.examples, seed)
    return runs


def _report_on_proof(tally: Tally, proof: MachineProof, seed: int) -> Report:
    """For a claim that has passed its property test. Z3 must prove each step, and the premises must be true."""
    theorem = proof.theorem()
    unproved = [f"{step.name} ({step.status})" for step in theorem.steps if step.status != "proved"]
    if unproved:
        return report(tally, "unknown", f"Z3 did not prove {', '.join(unproved)}")
    runs = _sample_real_runs(tally.claim, proof, seed)
    if runs.counterexample:
        return report(tally, "unknown", f"the theorem is proved, but {runs.counterexample.outcome.story}")
    if not runs.met_premise:
        return report(tally, "unknown", "the theorem is proved, but no generated run is one that it speaks of")
    checked = (
        f"{len(theorem.steps)} steps checked by Z3, from premises that held on {runs.met_premise} runs of the code"
    )
    return report(tally, "by-hand" if tally.claim.by_hand else "proved", f"{checked}. Also, {counts(tally)}")


def check_claim(claim: Claim, seed: int = 0) -> Report:
    """The verdict on a claim. A proved one is property-tested too, since that covers the code around the proof."""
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
    if tally.suspect or has_many_undecided(tally.met_premise, tally.undecided):
        return report(tally, "unknown", counts(tally))
    if claim.proof is not None:
        return _report_on_proof(tally, claim.proof, seed)
    if claim.by_hand:
        return report(tally, "by-hand", f"a proof by hand. Also, {counts(tally)}")
    return report(tally, "unrefuted", f"{counts(tally)}, and none refuted it")
