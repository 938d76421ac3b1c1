"""Reports on a counterexample, and on the ledger of claims."""

from functools import partial
from html import escape

from patrolcheck._api.check import Ledger, Verdict
from patrolcheck._text.display import as_html, html_table
from patrolcheck._text.explanations import explanation, patrol_of
from patrolcheck._text.ledger import verdict_counts
from patrolcheck.pictures.counterexamples import plot_counterexample
from patrolcheck.pictures.page import figure_html, page_html
from patrolcheck.pictures.player import player_html
from properties.claim import Case, Counterexample


def _figure(description: str, found: Counterexample) -> str:
    return figure_html(description, partial(plot_counterexample, counterexample=found), 6.2)


def counterexample_report(verdict: Verdict) -> str:
    found = verdict.counterexample or verdict.worst
    holds_here = found is not None and not found.outcome.refutes
    title = f"A case of {verdict.claim.id}" if holds_here else f"A counterexample to {verdict.claim.id}"
    finding = f"{verdict.verdict.capitalize()}: {verdict.rests_on}."
    if found is None:
        return page_html(title, finding, False)
    detail = f"The claim was: {verdict.claim.statement}" if verdict.claim.statement else found.outcome.story
    patrol = found.value.run.strategy if isinstance(found.value, Case) else patrol_of(found)
    return page_html(
        title,
        f"{finding} {detail}",
        False,
        _figure("The patrol, with the gap of the node at fault", found),
        as_html(explanation(found)),
        "" if patrol is None else player_html(patrol, found.outcome.instant),
    )


def ledger_report(ledger: Ledger) -> str:
    rows = [
        {"claim": each.claim.id, "verdict": each.verdict, "expected": each.claim.expected} for each in ledger.verdicts
    ]
    parts = [html_table(rows)]
    for each, facts in zip(ledger.verdicts, ledger.sections().values(), strict=False):
        parts += [f"<h2>{escape(each.claim.id)}</h2>", as_html(facts)]
        if each.counterexample:
            parts.append(_figure(f"The witness against {each.claim.id}", each.counterexample))
    remark = "Every verdict is as expected." if ledger.as_expected else "Some verdicts are not as expected."
    headline = f"{verdict_counts(ledger.verdicts)}. {remark}"
    return page_html("The claims of arXiv 2509.11640", headline, ledger.as_expected, *parts)
