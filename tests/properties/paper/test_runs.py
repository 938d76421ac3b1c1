import pytest
from hypothesis import given, settings

from properties.catalogue import LEDGER
from properties.ledger import check_theorem_on_case
from tests.verify.proofs.support import PROOFS


@pytest.mark.parametrize(
    "id", ["lemma1", "theorem1-corrected", "theorem1-max", "corollary1-corrected", "theorem2", "moat-lemma"]
)
def test_premises_and_conclusions_hold_on_real_runs(id):
    checked = []

    @settings(max_examples=25)
    @given(LEDGER[id].generator)
    def check(case):
        outcome = check_theorem_on_case(PROOFS[id], case)
        if outcome is not None:
            assert not outcome.refutes, outcome.story
            checked.append(case)

    check()
    assert len(checked) >= 3
