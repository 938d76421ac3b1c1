from fractions import Fraction as F

import patrolcheck.planners
from tests.samples import MAPS


def test_a_node_table_adds_importance_and_deadlines(saved):
    map = patrolcheck.read_map(saved(MAPS["csv"]), nodes=saved("Deadline;ID;importance\n7,5;2.0;\n;3;0\n", "nodes"))
    assert (map.importance, map.deadlines) == ((1, 1, 0), (None, F(15, 2), None))
