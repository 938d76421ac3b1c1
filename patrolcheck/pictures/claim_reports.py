"""Reports on a counterexample, and on the ledger of claims."""

from functools import partial
from html import escape

from patrolcheck._api.check import Ledger, Verdict
from patrolcheck._text.display import as_html, html_table
from patrolcheck._text.explanations import explanation, patrol_of
from patrolcheck.pictures.counterexamples import plot_counterexample
from patrolcheck.pictures.page import figure, page
from patrolcheck.pictures.player import player
from properties.claim import Case, Counterexample


def _figure(description: str, found: Counterexample) -> str:
    return figure(description, partial(plot_counterexample, counterexample=found), 6.2)


def counterexample_report(verdict: Verdict) -> str:
    found = verdict.counterexample or verdict.worst
    title = f"A {'case of' if found and not found.outcome.refutes else 'counterexample to'} {verdict.claim.id}"
    if found is None:
        return page(title, f"{verdict.verdict.capitalize()}: {verdict.rests_on}.", False)
    patrol = found.value.run.strategy if isinstance(found.value, Case) else patrol_of(found)
    return page(
        title,
        f"{verdict.verdict.capitalize()}: {verdict.rests_on}. {verdict.claim.statement and 'The claim was: '}"
        f"{verdict.claim.statement or found.outcome.story}",
        False,
        _figure("The patrol, with the gap of the node at fault", found),
        as_html(explanation(found)),
        "" if patrol is None else player(patrol, found.outcome.instant),
    )


def ledger_report(ledger: Ledger) -> str:
    tally = ledger._tally()
    parts = [
        html_table(
            [
                {"claim": each.claim.id, "verdict": each.verdict, "expected": each.claim.expected}
                for each in ledger.verdicts
            ]
        )
    ]
    for each, facts in zip(ledger.verdicts, ledger.sections().values(), strict=False):
        parts += [f"<h2>{escape(each.claim.id)}</h2>", as_html(facts)]
        if each.counterexample:
            parts.append(_figure(f"The witness against {each.claim.id}", each.counterexample))
    verdict = (
        f"{tally}. {'Every verdict is as expected.' if ledger.as_expected else 'Some verdicts are not as expected.'}"
    )
    return page("The claims of arXiv 2509.11640", verdict, ledger.as_expected, *parts)
