"""Lemma 2, as printed and corrected: the largest lag rises by at most one step in the time of a shortest edge."""

from fractions import Fraction

from impl.model.features import PAPER_FEATURES, TIME_AVERAGE
from properties.claim import BuiltInClaim, Case, Outcome
from properties.paper.proofs import of_algorithm1
from properties.paper.witnesses import A, B, shuttle
from properties.search.generators import cases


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
    BuiltInClaim(
        "lemma2",
        "For a row q just before the largest lag d̄ rises, with d̄(q) > D, some row p departs at least w̲ before q "
        "arrives and has d̄(p) ≥ d̄(q) − D. We do not ask that p be unique.",
        cases(objectives=["max"]),
        lambda case: _earlier_row(case, from_arrival=True),
        "refuted",
        printed="d̄(q) ≤ d̄(p) + D and tᵃ(q) − t(p) ≥ w̲",
        survives="With q's departure in place of its arrival it is true: see `lemma2-corrected`.",
        witness=lambda: shuttle(4, 4, 3, (B, 0, 2, 0), (A, 1, 2, 0)).case(),
        supports=PAPER_FEATURES | {TIME_AVERAGE},
    ),
    BuiltInClaim(
        "lemma2-corrected",
        "For every row q with d̄(q) > D, some row p departs at least w̲ before q departs and has d̄(p) ≥ d̄(q) − D.",
        cases(objectives=["max"]),
        lambda case: _earlier_row(case, from_arrival=False),
        "proved",
        proof=of_algorithm1("lemma2_corrected"),
        supports=PAPER_FEATURES | {TIME_AVERAGE},
    ),
]
