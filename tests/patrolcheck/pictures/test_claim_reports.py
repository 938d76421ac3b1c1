"""Reports on claims, in a real browser."""

import patrolcheck
from patrolcheck.pictures.claim_reports import counterexample_report, ledger_report
from tests.patrolcheck.pictures.support import COUNTEREXAMPLE


def test_reports_on_claims_show_the_verdict_first(opened):
    page = opened(counterexample_report(patrolcheck.replay(COUNTEREXAMPLE)))
    assert page.text_content("h1 + .verdict").startswith("Refuted")
    assert page.locator(".agent").count() > 2
    assert (
        opened(ledger_report(patrolcheck.check(["lemma3", "lemma1"])))
        .text_content("h1 + .verdict")
        .startswith("1 refuted, 1 proved")
    )
