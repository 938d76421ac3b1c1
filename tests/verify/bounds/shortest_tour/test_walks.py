"""Dual bounds and branches, beside a literal Lagrangian."""

import math
from fractions import Fraction as F
from itertools import permutations

from hypothesis import given, settings
from hypothesis import strategies as st

from properties.search.generators import maps
from tests.support import make_map
from tests.verify.bounds.support import HUGE, table
from verify.bounds.shortest_tour.walks import DUAL_SCALE, Walks, branches


@settings(max_examples=150)
@given(st.booleans().flatmap(lambda both: maps(max_nodes=4, max_time=6, symmetric=both)), st.data())
def test_a_dual_bound_is_the_least_of_the_lagrangian(map, data):
    distance, size = table(map), len(map.nodes)
    walks, symmetric = Walks(distance), (distance == distance.T).all()
    edges = [
        (a, b)
        for a, b in permutations(range(size), 2)
        if (a < b or not symmetric)
        and all(distance[a, via] + distance[via, b] > distance[a, b] for via in {*range(size)} - {a, b})
    ]
    assert list(zip(walks.source, walks.target, strict=True)) == edges
    cuts = [sorted(data.draw(st.sets(st.integers(0, size - 1), min_size=1, max_size=size - 1))) for _ in range(2)]
    spans = st.sampled_from([(0, 0), (0, 1), (1, None), (2, 2), (4, None), (2, 6)])
    ranges = data.draw(st.dictionaries(st.sampled_from([("cut", 0), ("cut", 1), ("edge", 0)]), spans))
    amounts = st.sampled_from([0, 1, -1, DUAL_SCALE, 5 * DUAL_SCALE // 2, -DUAL_SCALE, HUGE])
    potentials, duals, total = [data.draw(amounts) for _ in range(size)], [], 0
    for cut in (0, 1):
        span, dual = ranges.get(("cut", cut), (2, None)), data.draw(amounts)
        duals.append((cut, dual := dual if span[1] is not None else abs(dual)))
        total += min(dual * count for count in span if count is not None)
    for number, (a, b) in enumerate(edges):
        price = int(distance[a, b]) * DUAL_SCALE + (0 if symmetric else potentials[b] - potentials[a])
        price -= sum(dual for cut, dual in duals if (a in cuts[cut]) != (b in cuts[cut]))
        low, high = ranges.get(("edge", number), (0, None))
        total += price * (low if price > 0 else (2 if symmetric else size) if high is None else high)
    assert walks.dual_bound(cuts, ranges, duals, potentials) == math.ceil(F(total, DUAL_SCALE))


def test_branches_split_a_range_and_keep_the_others():
    edge, cut = ("edge", 3), ("cut", 3)
    assert branches({}, "edge", 3, 1) == [{edge: (0, 1)}, {edge: (2, None)}]
    assert branches({edge: (1, 5)}, "edge", 3, 2) == [{edge: (1, 2)}, {edge: (3, 5)}]
    assert branches({edge: (1, 5)}, "cut", 3, 4) == [{edge: (1, 5), cut: span} for span in ((2, 4), (6, None))]


def test_a_dual_bound_counts_the_smallest_price_and_any_count():
    walks = Walks(table(make_map("ab1")))
    assert walks.dual_bound([[0]], {("cut", 0): (0, None)}, [(0, DUAL_SCALE - 1)], []) == 0
    assert walks.dual_bound([], {("edge", 0): (HUGE, None)}, [], []) == HUGE
