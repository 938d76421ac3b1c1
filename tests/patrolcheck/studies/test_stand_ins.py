"""The maps that stand in for the paper's campuses."""

from fractions import Fraction as F

import pytest

from patrolcheck.studies.stand_ins import CAMPUSES, stand_ins


@pytest.mark.parametrize("seed", [0, 1])
def test_stand_ins_match_the_papers_table(seed):
    for map, (nodes, edges, epsilon) in zip(stand_ins(seed).values(), CAMPUSES.values(), strict=True):
        assert (len(map.nodes), len(map.edges), round(1 / map.min_edge, 3)) == (nodes, edges, F(epsilon))
