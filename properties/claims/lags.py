"""Lemmas 1 and 2: what Algorithm 1 does to departures and lags."""

from fractions import Fraction

from properties.claims.proofs import of_algorithm1
from properties.claims.witnesses import A, B, shuttle
from properties.generators import cases
from properties.model import Case, Claim, Outcome, faults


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


def _earlier_row(case: Case, from_arrival: bool) -> Outcome | None:
    rows, max_lags, worst = list(case.run.original), case.run.max_lags, None
    for q in range(len(rows) - 1):
        # The printed lemma asks only at the last row before d̄ rises.
        if max_lags[q] > case.step and (not from_arrival or max_lags[q] < max_lags[q + 1]):
            latest = rows[q].time - rows[q].dwell * from_arrival - case.problem.map.min_edge
            best = max(
                (lag for row, lag in zip(rows, max_lags, strict=True) if row.time <= latest), default=Fraction(0)
            )
            story = f"at row q = {q + 1}, d̄(q) is more than D above d̄(p) for every row p that is early enough"
            outcome = Outcome(best + case.step, max_lags[q], story, rows[q].node, rows[q].time + case.run.lags[q])
            worst = outcome if worst is None or outcome.closeness > worst.closeness else worst
    return worst


CLAIMS = [
    Claim(
        "lemma1",
        "Algorithm 1 shortens no dwell, puts every departure on the grid, keeps the order of departures, and keeps "
        "every lag within one step of the largest so far.",
        cases(),
        _four_constraints,
        "proved",
        printed="ρ(i) ≥ r(i), τ(i) mod D = 0, τ(n) ≥ τ(n − 1) and d(n) > d̄(n) − D",
        proof=of_algorithm1("lemma1"),
    ),
    Claim(
        "lemma2",
        "For a row q just before the largest lag d̄ rises, with d̄(q) > D, some row p departs at least w̲ before q "
        "arrives and has d̄(p) ≥ d̄(q) − D. We do not ask that p be unique.",
        cases(objectives=["max"]),
        lambda case: _earlier_row(case, from_arrival=True),
        "refuted",
        printed="d̄(q) ≤ d̄(p) + D and tᵃ(q) − t(p) ≥ w̲",
        survives="With q's departure in place of its arrival it is true: see `lemma2-corrected`.",
        witness=lambda: shuttle(4, 4, 3, (B, 0, 2, 0), (A, 1, 2, 0)).case(),
    ),
    Claim(
        "lemma2-corrected",
        "For every row q with d̄(q) > D, some row p departs at least w̲ before q departs and has d̄(p) ≥ d̄(q) − D.",
        cases(objectives=["max"]),
        lambda case: _earlier_row(case, from_arrival=False),
        "proved",
        proof=of_algorithm1("lemma2_corrected"),
    ),
]
