"""The search for moats."""

from dataclasses import replace
from fractions import Fraction as F

import pytest

from impl.model.problem import Problem
from tests.support import checked_proofs, make_map
from verify.bounds.proof import Rejected
from verify.certify import check_proof


def test_shifted_clocks_show_the_length_of_a_one_way_ring():
    """Each edge is short in one direction, so read as two-way the ring is 5 long. Either way round it is 21 or more."""
    problem = Problem(make_map("ab1 bc9 cd1 de9 ea1 ba9 cb1 dc9 ed1 ae9", both_ways=False), 1)
    proof = [each for each in checked_proofs(problem, ["moats"], 30) if each.evidence.shifts][-1]
    assert 21 * F(999, 1000) < proof.bound <= 21
    for shifts, reason in ((None, "overlap"), (proof.evidence.shifts[1:], "one shift for each")):
        with pytest.raises(Rejected, match=reason):
            check_proof(problem, replace(proof, evidence=replace(proof.evidence, shifts=shifts)))
