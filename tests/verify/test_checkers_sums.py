"""The arithmetic of the checkers in continuous time, beside literal versions on fractions and by brute force."""

import math
from fractions import Fraction as F
from itertools import accumulate, pairwise, permutations, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from impl.model.problem import Problem
from properties.search.generators import maps
from tests.support import make_map
from verify.bounds.counting.check import counting_bound
from verify.bounds.distances import distances, heaviest_nodes, rough_tour_length
from verify.bounds.moats.check import agents_needed, exact_widths, node_windows_at, widths_between
from verify.bounds.moats.evidence import Evidence as Moats
from verify.bounds.shortest_tour.walks import DUAL_SCALE, Walks, branches
from verify.bounds.traffic.check import (
    Earnings,
    longest_gap,
    mean_weights,
    most_collected,
    most_unshaded_time,
    prizes_and_rate,
)
from verify.bounds.traffic.evidence import Beat, Evidence, Need, Region, Shadow
from verify.bounds.two_agent_cyclic.check import best_cyclic_cost, subset_tours

HUGE = 10**19 + 1  # Past 64 bits.
δ = F(1, 10**12)


def table(map):
    return distances(Problem(map, 1), range(len(map.nodes)))


@pytest.mark.parametrize(
    ("agents", "objective", "expected"),
    [
        (1, "max", 4),  # The quickest ways out take 1, 1, 2 and 4.
        (2, "max", 1),
        (4, "max", 0),
        (1, "average", F(7, 4)),
        (1, "weighted-max", 2),
        (1, "norm:1", 4),
        (1, "norm:2", F("2.828427124746")),
    ],
)
def test_counting(agents, objective, expected):
    map = make_map("ab1 bc2 cd4", importance={"a": 2, "b": 1, "c": 5, "d": 0})
    assert counting_bound(Problem(map, agents, objective)) == expected


def test_distances_are_in_ticks_and_a_rough_tour_is_in_time():
    problem = Problem(make_map("ab1/2 bc2 ca3", both_ways=False, importance={"a": 2, "c": 2}), 1, "weighted-max")
    assert distances(problem, [2, 0]).tolist() == [[0, 6], [5, 0]]
    assert (rough_tour_length(problem), heaviest_nodes(problem)) == (F(11, 2), (2, [0, 2]))


def test_a_window_is_the_shorter_of_the_deadline_and_what_the_cost_allows():
    map = make_map("ab2 bc2 cd2 de2", importance={"a": 2, "b": 2, "c": 0}, deadlines={"a": 4, "b": 3, "d": 0})
    problem, never = Problem(map, 1, "weighted-max"), (math.inf, 0)
    assert node_windows_at(problem, range(5), F(8)) == [(4, F(-1, 2)), (3, 0), never, (F(1, 512), 0), (8, -1)]
    assert node_windows_at(problem, [0, 4], math.inf) == [(4, 0), never]


def test_widths_drift_toward_the_second_set():
    evidence = Moats((0, 1), (-1, -1), (1, 5), 3, toward=(4, 2), drift=F(2))
    assert exact_widths(Problem(make_map("ab1/2"), 1), evidence) == [(F(1, 6), 1), (F(5, 6), -1)]


@st.composite
def families(draw):
    nodes = draw(st.integers(1, 4))
    size = nodes + draw(st.integers(0, 3))
    return nodes, [draw(st.sampled_from([*range(max(index + 1, nodes), size), -1])) for index in range(size)]


@settings(max_examples=300)
@given(families(), st.data())
def test_amounts_with_a_δ_behave_as_numbers_with_a_tiny_one(family, data):
    nodes, parents = family
    spans = st.tuples(st.sampled_from([F(2), F(3), F(6), F(7), math.inf]), st.sampled_from([F(0), F(-1), F(-2)]))
    node_windows = [data.draw(spans) for _ in range(nodes)]
    widths = [(F(data.draw(st.integers(1, 6)), 2), F(data.draw(st.integers(-1, 1)))) for _ in parents]

    def number(amount):
        return amount[0] + amount[1] * δ

    def inside(outer):
        return [found for index, parent in enumerate(parents) if parent == outer and (found := demand(index))]

    def demand(index):
        parts = inside(index)
        window = number(node_windows[index]) if index < nodes else max((own for own, _ in parts), default=math.inf)
        if window == math.inf:
            return None
        held = sum(window // own * time for own, time in parts)
        return window, min(held + 2 * number(widths[index]), max(1, math.ceil(held / window)) * window)

    expected = sum(time / window for window, time in inside(-1))
    assert abs(number(agents_needed(node_windows, parents, widths)) - expected) < 1000 * δ**2


@given(families(), st.sampled_from([1, 2**60 + 1, HUGE]), st.data())
def test_the_moats_between_two_sets_are_those_around_just_one(family, factor, data):
    parents = family[1]
    widths = [factor * data.draw(st.integers(0, 7)) for _ in parents]

    def around(index):
        return set() if index == -1 else {index} | around(parents[index])

    pairs = list(product(range(-1, len(parents)), repeat=2))
    expected = [sum(widths[index] for index in around(one) ^ around(other)) for one, other in pairs]
    assert widths_between(parents, widths, *np.array(pairs).T).tolist() == expected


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


@pytest.mark.parametrize(("prize", "reach"), [(2**40, 2**21), (2**30, 2**29), (1, HUGE), (HUGE, 3)])
@pytest.mark.parametrize("apart", [1, 2**60])
def test_hauls_do_not_overflow(prize, reach, apart):
    needs, distance = [Need(0, reach, prize), Need(1, reach, 2 * prize)], np.array([[0, apart], [apart, 0]])
    onward = max(reach - apart, 0)
    expected = [prize * (reach + 2 * onward), prize * (2 * reach + onward)]
    assert most_collected(needs, distance, np.arange(2)).tolist() == expected


@settings(max_examples=200)
@given(maps(max_nodes=4, max_time=5, unit="1/2"), st.sampled_from([F(1, 4), F(2, 7), F(3, 2), F(1, HUGE)]), st.data())
def test_the_best_rate_is_that_of_the_best_edge_or_post(map, unit, data):
    problem, size, bound = Problem(map, 1), len(map.nodes), F(10)
    nodes, spans, prizes = st.integers(0, size - 1), st.integers(0, 3).map(lambda time: time // unit), st.integers(1, 3)
    graph = nx.DiGraph((a, b, {"weight": time}) for (a, b), time in map.edges.items())
    far = {
        (a, b): time // unit for a, row in nx.shortest_path_length(graph, weight="weight") for b, time in row.items()
    }
    needs = tuple(data.draw(st.lists(st.builds(Need, nodes, spans, prizes), min_size=1, max_size=2)))
    shadows = [Shadow(data.draw(nodes), data.draw(spans) - 1, data.draw(spans) + 1) for _ in range(2)]
    region = Region(tuple({need.node for need in needs} | data.draw(st.sets(nodes))), needs)
    beat = Beat(tuple({shadow.node for shadow in shadows} | data.draw(st.sets(nodes))), *shadows, data.draw(prizes))
    window = math.ceil(bound / unit)
    assume(beat.often.before + beat.often.after <= window)

    def collected(start, way):
        def along(order):
            clocks = accumulate(far[hop[::way]] for hop in pairwise([start, *(need.node for need in order)]))
            return sum(need.prize * max(need.reach - clock, 0) for need, clock in zip(order, clocks, strict=True))

        return max(along(order) for count in (1, 2) for order in permutations(needs, count))

    def shade(node, way):
        after = max(0, *(each.after - far[each.node, node] for each in shadows))
        return beat.prize * (
            after if way < 0 else max(-after, *(each.before - far[node, each.node] for each in shadows))
        )

    parts = [(region.nodes, sum(need.prize for need in needs), collected), (beat.nodes, beat.prize, shade)]
    potentials, pays = [data.draw(st.integers(-3, 3)) for _ in range(size)], []
    for (a, b), time in map.edges.items():
        pay = beat.prize * most_unshaded_time(beat, window, window) * (a == beat.seldom.node)
        for inside, staying, worth in parts:
            crossing = worth(a, -1) * (a in inside) + worth(b, 1) * (b in inside)
            pay += min(crossing, staying * math.ceil(time / unit)) if a in inside and b in inside else crossing
        pays.append(pay)
    earnings = Earnings(problem, unit)
    earnings.add_region(region)
    earnings.add_beat(beat, window, window)
    assert earnings.moving.tolist() == pays
    rates = [
        (pay + potentials[a] - potentials[b]) * unit / map.edges[a, b]
        for (a, b), pay in zip(map.edges, pays, strict=True)
    ]
    rates += [sum(staying for inside, staying, _ in parts if node in inside) for node in range(size)]
    evidence = Evidence(unit, F(1), (region,), (beat,), tuple(potentials))
    assert prizes_and_rate(problem, evidence, bound) == (parts[0][1] + beat.prize, max(rates))


def test_the_longest_gap_and_the_weights_of_means():
    map = make_map("ab1 bc1", importance={"a": 2, "b": 0, "c": 3}, deadlines={"c": 1})
    assert [longest_gap(Problem(map, 1, "weighted-max"), node, F(5)) for node in range(3)] == [F(5, 2), math.inf, 1]
    found = [mean_weights(Problem(map, 1, objective)) for objective in ("norm:1", "norm:2", "weighted-time-average")]
    assert found == [[F(14, 5), 0, F(24, 5)], [4, 0, 9], [F(2, 3), 0, 1]]
    assert mean_weights(Problem(map, 1, "norm:1.5"))[0] ** 2 < 8  # Rounded down.


def test_a_dual_bound_counts_the_smallest_price_and_any_count():
    walks = Walks(table(make_map("ab1")))
    assert walks.dual_bound([[0]], {("cut", 0): (0, None)}, [(0, DUAL_SCALE - 1)], []) == 0
    assert walks.dual_bound([], {("edge", 0): (HUGE, None)}, [], []) == HUGE


@pytest.mark.parametrize("prize", [2**53 + 1, HUGE])
def test_what_standing_earns_is_exact(prize):
    earnings = Earnings(Problem(make_map("ab1"), 1), F(1))
    earnings.add_region(Region((0,), (Need(0, 1, prize),)))
    assert earnings.standing.tolist() == [prize, 0]
