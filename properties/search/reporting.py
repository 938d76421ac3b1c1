"""From the tally of a search to a report on its claim."""

from properties.claim import Report, VerdictName
from properties.search.sampling import Tally

_LEAST_SHARE = 0.1  # Of the cases tried, at least this share must meet the premise.
MOST_UNDECIDED = 0.1  # With a larger share of the cases left undecided, the rest are no fair sample.
_DECIMALS = 6  # Of the closest approach.


def report(tally: Tally, verdict: VerdictName, rests_on: str) -> Report:
    closest = None
    if tally.closest is not None and not tally.counterexample:
        closest = round(tally.closest, _DECIMALS)
    worst = None
    if tally.seeks_worst:
        worst = tally.counterexample or tally.worst
    return Report(
        tally.claim,
        verdict,
        rests_on,
        cases=tally.cases,
        met_premise=tally.met_premise,
        closest=closest,
        counterexample=tally.counterexample,
        seconds=tally.seconds,
        worst=worst,
        undecided=tally.undecided,
        suspect=None if tally.counterexample else tally.suspect,
    )


def is_vacuous(tally: Tally) -> bool:
    """Whether too few cases met the premise for the search to mean anything."""
    return tally.met_premise < max(1, _LEAST_SHARE * tally.cases)


def has_many_undecided(decided: int, undecided: int) -> bool:
    return undecided > MOST_UNDECIDED * (decided + undecided)


def counts(tally: Tally) -> str:
    text = f"{tally.met_premise} of {tally.cases} generated cases met the premise"
    if tally.undecided:
        text += f"; {tally.undecided} more were not decided, the last because {tally.undecided_reason}"
    return text
