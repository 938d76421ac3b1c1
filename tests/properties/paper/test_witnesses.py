from fractions import Fraction as F

import pytest

from properties.catalogue import LEDGER


@pytest.mark.parametrize(
    ("id", "promised", "observed"),
    [
        ("lemma2", 3, 4),
        ("lemma3", 0, 1),
        ("table-epsilon", 14, 15),
        ("corollary1", F(4, 5), 1),
        ("theorem1-weighted", F(4, 5), 1),
        ("theorem1-average", F(307, 435), F(4, 5)),
    ],
)
def test_the_witnesses_give_the_known_figures(id, promised, observed):
    outcome = LEDGER[id].judge(LEDGER[id].witness())
    assert (outcome.promised, outcome.observed) == (promised, observed)
