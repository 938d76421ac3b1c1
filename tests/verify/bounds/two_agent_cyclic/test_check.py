"""The best cyclic cost, beside brute force, and the flaws that its checker names."""

from fractions import Fraction as F
from itertools import pairwise, permutations, product

import networkx as nx
from hypothesis import given, settings
from hypothesis import strategies as st

import patrolcheck
from properties.search.generators import maps
from tests.support import make_map
from tests.verify.bounds.support import HUGE, table
from tests.verify.sound_evidence import ACROSS, altered, each_flaw, leaf, refusal
from verify.bounds.shortest_tour.evidence import Branch
from verify.bounds.shortest_tour.evidence import Evidence as Tour
from verify.bounds.two_agent_cyclic.check import best_cyclic_cost, subset_tours
from verify.bounds.two_agent_cyclic.evidence import Part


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


def parts(*listed):
    return {"parts": tuple(Part(nodes, ACROSS) for nodes in listed)}


FLAWS = {
    "this argument is for two agents": [("cyclic", {"agents": 1}), ("cyclic", {"agents": 3})],
    "so many nodes need tour bounds as evidence": [
        ("cyclic", {"map": patrolcheck.read_map(nx.path_graph(22), weight=1)})
    ],
    "the map is not symmetric": [("cyclic", {"map": make_map("ab1 bc1 ca1", both_ways=False)})],
    "a part is malformed": [("cyclic by tours", parts(nodes)) for nodes in ((2,), (2, 2), (-1, 2))],
    "the agents might split along a cut": [
        ("cyclic by tours", parts()),
        ("cyclic by tours", parts((1, 2))),
        ("cyclic by tours", {"whole": Tour(((0, 1),), (Branch("cut", 0, 2), leaf(), leaf())), **parts()}),
    ],
}


@each_flaw(FLAWS)
def test_each_flaw_is_named(complaint, name, change):
    assert refusal(*altered(name, change)) == complaint


def test_what_is_just_within_the_rules_passes():
    assert refusal(*altered("cyclic by tours", parts((0, 1)))) is None
