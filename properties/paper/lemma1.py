"""Lemma 1: the four constraints that Algorithm 1 keeps."""

from impl.model.features import PAPER_FEATURES, TIME_AVERAGE
from properties.claim import BuiltInClaim, Case, Outcome, faults
from properties.paper.proofs import proof_about_algorithm1
from properties.search.generators import cases


def _check_four_constraints(case: Case) -> Outcome:
    run = case.run
    found = []
    previous = next(iter(run.strategy))
    rows = zip(run.original, run.strategy, run.lags, run.max_lags, strict=True)
    for number, (old, new, lag, max_lag) in enumerate(rows, 1):
        constraints = {
            "ρ ≥ r": new.dwell >= old.dwell,
            "τ is on the grid": new.time % case.step == 0,
            "the order is the same": new.time >= previous.time and (new.node, new.agent) == (old.node, old.agent),
            "d > d̄ − D": lag == new.time - old.time and lag > max_lag - case.step,
        }
        found += [f"row {number} breaks '{name}'" for name, holds in constraints.items() if not holds]
        previous = new
    return faults(found)


CLAIMS = [
    BuiltInClaim(
        "lemma1",
        "Algorithm 1 shortens no dwell, puts every departure on the grid, keeps the order of departures, and keeps "
        "every lag within one step of the largest so far.",
        cases(),
        _check_four_constraints,
        "proved",
        printed="ρ(i) ≥ r(i), τ(i) mod D = 0, τ(n) ≥ τ(n − 1) and d(n) > d̄(n) − D",
        proof=proof_about_algorithm1("lemma1"),
        supports=PAPER_FEATURES | {TIME_AVERAGE},
    ),
]
