from dataclasses import replace

from impl.algorithms import algorithm1_discretize as discretize
from properties.catalogue import LEDGER
from properties.ledger import check_claim
from properties.paper import runs
from tests.verify.proofs.support import PROOFS, no_catching_up


def test_the_ledger_notices_a_broken_algorithm_a_stale_witness_and_an_empty_premise(monkeypatch):
    assert check_claim(replace(LEDGER["lemma3"], witness=LEDGER["algorithm2-literal"].witness)).verdict == "unknown"
    assert check_claim(replace(LEDGER["lemma1"], check=lambda case: None)).verdict == "vacuous"
    monkeypatch.setattr(discretize, "advance", no_catching_up)
    assert check_claim(LEDGER["lemma1"]).verdict == "refuted"


def test_a_premise_that_is_false_of_the_code_leaves_the_claim_unknown():
    def stretched(case):
        run = runs.run_of_algorithm1(case)
        return run and run._replace(symbols=run.symbols | {"w_min": 100 * run.symbols["w_min"]})

    report = check_claim(replace(LEDGER["lemma1"], proof=PROOFS["lemma1"]._replace(run=stretched), examples=10))
    assert report.verdict == "unknown"
    assert "`hops` is false of a real run" in report.rests_on
