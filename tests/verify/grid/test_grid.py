"""The limits on size, across the grid's modules."""

from fractions import Fraction as F

import networkx as nx
import pytest

import patrolcheck
from impl.model.problem import Problem
from tests.support import make_map
from tests.verify.grid.support import limits
from verify.bounds.proof import TooLarge
from verify.grid.boolean.cnf import Encoding
from verify.grid.instants import MAX_STEPS, NO_ROOM, TOO_FINE, require_few_nodes


def test_what_would_not_fit_is_refused_with_its_reason():
    pair = make_map("ab1")
    assert limits(pair, ceiling=F(MAX_STEPS + 1)).caps.max() == MAX_STEPS
    assert limits(pair, step=F(1, MAX_STEPS)).grid.slacks == [0]
    require_few_nodes(Problem(patrolcheck.read_map(nx.path_graph(400), weight=1), 1))
    odd = patrolcheck.read_map(
        nx.DiGraph(
            (a, b, {"weight": 1 + F(a + 400 * b, 10**6)}) for n in range(399) for a, b in ((n, n + 1), (n + 1, n))
        )
    )
    for reason, attempt in [
        ("it takes at most 400 nodes", lambda: limits(patrolcheck.read_map(nx.path_graph(401), weight=1))),
        (TOO_FINE, lambda: limits(pair, step=F(1, MAX_STEPS + 1))),
        (TOO_FINE, lambda: limits(pair, ceiling=F(MAX_STEPS + 2)).caps),
        (TOO_FINE, lambda: limits(odd).caps),
        (TOO_FINE, lambda: limits(objective="norm:1", ceiling=F(20_000)).shares),
        (NO_ROOM, lambda: Encoding(limits(pair), 3 * 2 * 2 * 6 - 1)),
        (NO_ROOM, lambda: Encoding(limits(pair), 3 * 2 * 2 * 6)),
        (NO_ROOM, lambda: Encoding(limits(pair), 1000).horizon(35, 36)),
        (NO_ROOM, lambda: Encoding(limits(pair), 1000).periodic(36, [0, 1])),
    ]:
        with pytest.raises(TooLarge) as error:
            attempt()
        assert str(error.value) == reason
