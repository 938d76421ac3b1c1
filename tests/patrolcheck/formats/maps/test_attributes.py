import networkx as nx
import pytest

import patrolcheck


@pytest.mark.parametrize(("weight", "length"), [("t", 1), ("T", 50)])
def test_attributes_that_differ_in_case_are_told_apart(weight, length):
    assert patrolcheck.read_map(nx.Graph([(0, 1, {"t": 1, "T": 50})]), weight=weight).min_edge == length
