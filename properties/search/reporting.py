"""From the tally of a search to a report on its claim."""

from properties.claim import Report, VerdictName
from properties.search.sampling import Tally

_LEAST_SHARE = 0.1  # Of the cases tried, at least this share must meet the premise.


def report(tally: Tally, verdict: VerdictName, rests_on: str) -> Report:
    closest = None if tally.closest is None or tally.counterexample else round(tally.closest, 6)
    worst = (tally.counterexample or tally.worst) if tally.going_on else None
    counted = tally.cases, tally.met_premise, closest
    return Report(tally.claim, verdict, rests_on, *counted, tally.counterexample, tally.seconds, worst)


def is_vacuous(tally: Tally) -> bool:
    return tally.met_premise < max(1, _LEAST_SHARE * tally.cases)


def counts(tally: Tally) -> str:
    undecided = f"; {tally.undecided} more were not decided, the last because {tally.reason}" * bool(tally.undecided)
    return f"{tally.met_premise} of {tally.cases} generated cases met the premise{undecided}"
