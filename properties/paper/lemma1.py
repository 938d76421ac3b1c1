"""Lemma 1: the four constraints that Algorithm 1 keeps."""

from impl.model.features import PAPER_FEATURES, TIME_AVERAGE
from properties.claim import BuiltInClaim, Case, Outcome, faults
from properties.paper.proofs import of_algorithm1
from properties.search.generators import cases


def _four_constraints(case: Case) -> Outcome:
    run, found = case.run, []
    before = next(iter(run.strategy))
    for row, (old, new, lag, max_lag) in enumerate(
        zip(run.original, run.strategy, run.lags, run.max_lags, strict=True), 1
    ):
        held = {
            "ρ ≥ r": new.dwell >= old.dwell,
            "τ is on the grid": new.time % case.step == 0,
            "the order is the same": new.time >= before.time and new[2:] == old[2:],
            "d > d̄ − D": lag == new.time - old.time and lag > max_lag - case.step,
        }
        found += [f"row {row} breaks '{name}'" for name, true in held.items() if not true]
        before = new
    return faults(found)


CLAIMS = [
    BuiltInClaim(
        "lemma1",
        "Algorithm 1 shortens no dwell, puts every departure on the grid, keeps the order of departures, and keeps "
        "every lag within one step of the largest so far.",
        cases(),
        _four_constraints,
        "proved",
        printed="ρ(i) ≥ r(i), τ(i) mod D = 0, τ(n) ≥ τ(n − 1) and d(n) > d̄(n) − D",
        proof=of_algorithm1("lemma1"),
        supports=PAPER_FEATURES | {TIME_AVERAGE},
    ),
]
