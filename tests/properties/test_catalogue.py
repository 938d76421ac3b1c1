from pathlib import Path

import pytest

import patrolcheck
from properties.catalogue import LEDGER
from properties.ledger import check_claim

REFUTED = [id for id, claim in LEDGER.items() if claim.expected == "refuted"]


@pytest.mark.parametrize("id", LEDGER)
def test_each_claim_gets_its_expected_verdict(id):
    assert check_claim(LEDGER[id]).verdict == LEDGER[id].expected


@pytest.mark.parametrize("id", REFUTED)
def test_each_published_counterexample_replays(id):
    assert patrolcheck.replay(Path(__file__).parents[2] / "reports" / "counterexamples" / id).verdict == "refuted"
