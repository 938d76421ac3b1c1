import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from properties.catalogue import LEDGER
from properties.ledger import untrue_of
from tests.verify.proofs.support import PROOFS


@pytest.mark.parametrize(
    "id", ["lemma1", "theorem1-corrected", "theorem1-max", "corollary1-corrected", "theorem2", "moat-lemma"]
)
@settings(max_examples=25)
@given(data=st.data())
def test_premises_and_conclusions_hold_on_real_runs(id, data):
    outcome = untrue_of(PROOFS[id], data.draw(LEDGER[id].generator))
    assert outcome is None or not outcome.refutes, outcome.story
