"""What the tests of several bounds share."""

import math
from dataclasses import replace
from fractions import Fraction as F

import pytest
from hypothesis import strategies as st

from impl.model.problem import TIME_AVERAGES, Problem
from impl.numeric.costs import between
from properties.search.generators import OBJECTIVES, cases
from verify.bounds.distances import distances
from verify.bounds.proof import Rejected
from verify.certify import check_proof

attained = st.booleans().flatmap(
    lambda deadlines: cases(max_nodes=6, max_walks=2, objectives=[*OBJECTIVES, *TIME_AVERAGES], deadlines=deadlines)
)


def require_no_more_than(cost, problem, proof):
    assert proof.bound <= cost
    assert not proof.infeasible
    for forged in (between(cost)[1] * F(1_000_001, 10**6) + F(1, 10**9), math.inf):
        with pytest.raises(Rejected):
            check_proof(problem, replace(proof, bound=forged, infeasible=forged == math.inf))


HUGE = 10**19 + 1  # Past 64 bits.


def table(map):
    return distances(Problem(map, 1), range(len(map.nodes)))
