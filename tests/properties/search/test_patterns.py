import random

from properties.catalogue import LEDGER
from properties.search.patterns import BOUNDS, find_candidate


def test_z3_finds_true_counterexamples_from_patterns():
    draw = random.Random(0)
    found = [case for _ in range(12) if (case := find_candidate(BOUNDS["table-epsilon"], draw))]
    assert found
    assert all(LEDGER["table-epsilon"].judge(case).refutes for case in found)
