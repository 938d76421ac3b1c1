"""The best cyclic cost, beside brute force."""

from fractions import Fraction as F
from itertools import pairwise, permutations, product

from hypothesis import given, settings
from hypothesis import strategies as st

from properties.search.generators import maps
from tests.verify.bounds.support import HUGE, table
from verify.bounds.two_agent_cyclic.check import best_cyclic_cost, subset_tours


@settings(max_examples=40)
@given(maps(max_nodes=5, max_time=9), st.integers(1, 3), st.sampled_from([1, HUGE]))
def test_cyclic_costs_are_those_of_all_orders_and_partitions(map, agents, factor):
    distance, nodes = table(map) if factor == 1 else table(map).astype(object) * factor, range(len(map.nodes))

    def tour(part):
        return min(sum(int(distance[hop]) for hop in pairwise(order + order[:1])) for order in permutations(part))

    subsets = [[node for node in nodes if mask >> node & 1] for mask in range(2 ** len(nodes))]
    tours = [tour(part) for part in subsets]
    assert subset_tours(distance).tolist() == tours
    best = min(
        max(F(tours[sum(1 << v for v in nodes if owners[v] == team)], teams.count(team)) for team in teams)
        for teams in product(range(agents), repeat=agents)
        for owners in product(set(teams), repeat=len(nodes))
    )
    assert best_cyclic_cost(distance, agents) == best
