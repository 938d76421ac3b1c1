from tests.verify.proofs.support import PROOFS
from verify.proofs.reading import as_text


def test_a_fact_reads_as_it_is_written():
    assert as_text(PROOFS["moat-lemma"].theorem()) == (
        "∀ k, i: k ≥ 0 ∧ i ≥ 0 ⇒ total(k, i + window) − total(k, i) ≥ min(held + k, crowd · window)"
    )
