"""Lemma 2, as printed and corrected: the largest lag rises by at most one step in the time of a shortest edge."""

from fractions import Fraction

from impl.model.features import PAPER_FEATURES, TIME_AVERAGE
from properties.claim import BuiltInClaim, Case, Outcome
from properties.paper.proofs import proof_about_algorithm1
from properties.paper.witnesses import A, B, shuttle
from properties.search.generators import cases


def _check_lemma2(case: Case, as_printed: bool) -> Outcome | None:
    """The printed lemma counts back from q's arrival, and the corrected one from its departure."""
    rows = list(case.run.original)
    max_lags = case.run.max_lags
    outcomes = []
    for q, row in enumerate(rows[:-1]):
        if max_lags[q] <= case.step:
            continue
        if as_printed and max_lags[q] >= max_lags[q + 1]:
            continue  # The printed lemma asks only at the last row before d̄ rises.
        instant = row.time - row.dwell if as_printed else row.time
        latest = instant - case.problem.map.min_edge
        early_lags = (lag for earlier, lag in zip(rows, max_lags, strict=True) if earlier.time <= latest)
        promised = max(early_lags, default=Fraction(0)) + case.step
        story = f"at row q = {q + 1}, d̄(q) is more than D above d̄(p) for every row p that is early enough"
        outcomes.append(Outcome(promised, max_lags[q], story, row.node, row.time + case.run.lags[q]))
    return max(outcomes, key=lambda outcome: outcome.closeness, default=None)


CLAIMS = [
    BuiltInClaim(
        "lemma2",
        "For a row q just before the largest lag d̄ rises, with d̄(q) > D, some row p departs at least w̲ before q "
        "arrives and has d̄(p) ≥ d̄(q) − D. We do not ask that p be unique.",
        cases(objectives=["max"]),
        lambda case: _check_lemma2(case, as_printed=True),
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
        lambda case: _check_lemma2(case, as_printed=False),
        "proved",
        proof=proof_about_algorithm1("lemma2_corrected"),
        supports=PAPER_FEATURES | {TIME_AVERAGE},
    ),
]
