"""The traffic checker: each inequality on generated schedules, and its arithmetic beside brute force."""

import math
from collections import Counter
from fractions import Fraction as F
from itertools import accumulate, pairwise, permutations

import networkx as nx
import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from impl.evaluation.evaluate import evaluate
from impl.model.problem import TIME_AVERAGES, Problem
from properties.search.generators import cases, maps, schedules
from tests.spec.observed import Observed
from tests.support import make_map, powered
from tests.verify.bounds.support import HUGE
from tests.verify.sound_evidence import BEAT, DUE, HAIR, QUORUM, alone, altered, each_flaw, refusal
from verify.bounds.traffic.check import (
    Earnings,
    longest_gap,
    mean_weights,
    most_collected,
    most_unshaded_time,
    prizes_and_rate,
)
from verify.bounds.traffic.evidence import MAX_GROUP, MAX_QUORUM, Beat, Evidence, Need, Quorum, Region, Shadow

units = st.sampled_from([F(1, 60), F(1, 2), F(2, 7)])  # The first divides every time, and the last needs rounding.


def region_around(data, size, nodes):
    return tuple({*nodes, *data.draw(st.sets(st.integers(0, size - 1)))})


@settings(max_examples=400)
@given(schedules(max_nodes=5), units, st.data())
def test_the_needs_of_a_region_are_met_no_more_than_its_traffic_earns(schedule, unit, data):
    seen, size = Observed(schedule), len(schedule.map.nodes)
    reaches = st.integers(0, 12).map(lambda twelfths: math.ceil(schedule.period * twelfths / 12 / unit))
    needs = data.draw(
        st.lists(st.builds(Need, st.integers(0, size - 1), reaches, st.integers(1, 4)), min_size=1, max_size=4)
    )
    earnings = Earnings(Problem(schedule.map, len(schedule.agents)), unit)
    earnings.add_region(Region(region_around(data, size, [need.node for need in needs]), tuple(needs)))
    earned = seen.earned(earnings, unit)
    assert sum(prize * seen.share_within(node, reach * unit) for node, reach, prize in needs) <= earned
    potentials = [data.draw(st.integers(-50, 50)) for _ in range(size)]
    assert earned <= len(schedule.agents) * earnings.best_rate(potentials)


@settings(max_examples=600)
@given(schedules(max_nodes=5), units, st.data())
def test_a_beat_earns_its_prize(schedule, unit, data):
    seen, size = Observed(schedule), len(schedule.map.nodes)
    visited = st.sampled_from([node for node in range(size) if seen.stays[node]])
    pair = data.draw(visited), data.draw(visited)
    windows = [max(1, math.ceil(max(seen.gaps(node), default=0) / unit)) for node in pair]
    shadows = []
    for node, window in zip(pair, windows, strict=True):
        length, after = (window * data.draw(st.integers(low, high)) // 8 for low, high in ((0, 8), (-4, 10)))
        shadows.append(Shadow(node, length - after, after))
    earnings = Earnings(Problem(schedule.map, len(schedule.agents)), unit)
    earnings.add_beat(Beat(region_around(data, size, pair), *shadows, 1), *windows)
    assert seen.earned(earnings, unit) >= 1


def test_a_quorum_that_passes_earns_its_prize_for_each_agent():
    sizes = Counter()

    @settings(max_examples=250)
    @given(schedules(max_nodes=5), units, st.data())
    def check(schedule, unit, data):
        seen, size = Observed(schedule), len(schedule.map.nodes)
        visited = [node for node in range(size) if seen.stays[node]]
        windows = [math.ceil(max(seen.gaps(node), default=0) / unit) for node in visited]
        spans = st.integers(-2, 12).map(lambda eighths: math.ceil(schedule.period * eighths / 8 / unit))
        shadows = tuple(Shadow(node, data.draw(spans), data.draw(spans)) for node in visited)
        for agents in (2, 3):
            quorum = Quorum(region_around(data, size, visited), shadows, agents, 1)
            earnings = Earnings(Problem(schedule.map, len(schedule.agents)), unit)
            if not earnings.fewer_are_too_few(quorum, windows):
                return
            earnings.add_quorum(quorum, windows)
            sizes[agents] += 1
            assert agents <= len(schedule.agents)
            assert seen.earned(earnings, unit) >= agents

    check()
    assert sizes[2] >= 15
    assert sizes[3] >= 2


@pytest.mark.parametrize(("before", "after", "entry"), [(5, 0, 2), (1, 9, -2), (1, 4, -1), (1, 2, 0)])
def test_entering_a_beat_may_pay_a_negative_amount_but_no_less_than_leaving_makes_up(before, after, entry):
    """The agent enters at b, which is 3 from the nearer shadow."""
    map = make_map("ab1 bc3 cd9")
    earnings = Earnings(Problem(map, 1), F(1))
    earnings.add_beat(Beat((1, 2, 3), Shadow(2, before, after), Shadow(3, 0, 0), 1), 20, 20)
    assert dict(zip(map.edges, earnings.moving, strict=True))[0, 1] == entry


@settings(max_examples=200)
@given(cases(max_nodes=5, objectives=["average", "norm:1", "norm:2", "norm:3", *TIME_AVERAGES]))
def test_a_cost_is_at_least_the_weighted_means_of_idleness(case):
    problem, seen = case.problem, Observed(case.schedule)
    cost, power = evaluate(case.schedule, problem.objective).cost, problem.objective.power
    assume(cost != math.inf)
    weighted = [(weight, gap) for node, weight in enumerate(mean_weights(problem)) if weight for gap in seen.gaps(node)]
    means = sum(weight * gap ** (power + 1) for weight, gap in weighted) / (power + 1) / seen.period
    assert means == cost if problem.objective.over_time else means <= powered(cost, problem.objective)


@given(st.data())
def test_the_best_haul_is_that_of_the_best_order(data):
    distance = np.array([[data.draw(st.integers(1, 9)) * (a != b) for b in range(5)] for a in range(5)])
    for middle in range(5):
        distance = np.minimum(distance, distance[:, middle, None] + distance[middle])
    needs = data.draw(
        st.lists(st.builds(Need, st.integers(0, 4), st.integers(0, 20), st.integers(1, 5)), min_size=1, max_size=4)
    )

    def collected(start, order):
        total = clock = 0
        for node, reach, prize in order:
            clock, start = clock + distance[start, node], node
            total += prize * max(reach - clock, 0)
        return total

    orders = [order for count in range(len(needs) + 1) for order in permutations(needs, count)]
    best = [max(collected(start, order) for order in orders) for start in range(5)]
    assert most_collected(needs, distance, np.arange(5)).tolist() == best


@given(st.integers(1, 12), st.integers(1, 60), st.integers(0, 12), st.integers(0, 70))
def test_the_unshaded_time_is_that_of_the_best_number_of_gaps(often_window, seldom_window, often, seldom):
    assume(often <= often_window)
    beat = Beat((0, 1), Shadow(0, often, 0), Shadow(1, 0, seldom), 1)
    options = (min(j * (often_window - often), seldom_window - seldom - (j - 1) * often) for j in range(1, 80))
    assert most_unshaded_time(beat, often_window, seldom_window) == max(0, *options)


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


@pytest.mark.parametrize("prize", [2**53 + 1, HUGE])
def test_what_standing_earns_is_exact(prize):
    earnings = Earnings(Problem(make_map("ab1"), 1), F(1))
    earnings.add_region(Region((0,), (Need(0, 1, prize),)))
    assert earnings.standing.tolist() == [prize, 0]


def needs(*listed, nodes=(0,)):
    return {"regions": (Region(nodes, listed),)}


def beat(**change):
    return {"beats": (BEAT._replace(**change),)}


def quorum(**change):
    return {"quorums": (QUORUM._replace(**change),)}


def test_prizes_for_the_same_need_add_up_against_what_its_gaps_cost():
    twice = tuple(Region((node,), (Need(node, 1, 2),) * 2) for node in (0, 1))
    assert refusal(*altered("traffic for a mean", {"regions": twice})) == "a prize is more than its gaps cost"


FLAWS = {
    "the agents suffice": [("traffic", {"regions": alone(4), "bound": F(2)})],
    "the unit of time is not positive": [("traffic", {"unit": F(0)})],
    "prizes are worth nothing": [("traffic", {"worth": F(0)})],
    "a region is malformed": [
        ("traffic", change)
        for change in (needs(), needs(*[Need(0, 3, 1)] * (MAX_GROUP + 1)), needs(Need(0, 3, 1), nodes=(-1, 0)))
    ],
    "a need lies outside its region": [("traffic", needs(Need(1, 3, 1)))],
    "a need is not positive": [("traffic", needs(Need(0, 3, 0))), ("traffic", needs(Need(0, -1, 1)))],
    "a beat is malformed": [("traffic", beat(prize=0)), ("traffic", beat(nodes=(-1, 0, 1)))],
    "a shadow lies outside its region": [
        ("traffic", beat(nodes=(0,))),
        ("traffic", beat(nodes=(1,))),
        ("traffic", quorum(nodes=(0,))),
    ],
    "a shadow is negative, or longer than its window": [
        ("traffic", change)
        for change in (beat(often=Shadow(0, 4, 3)), beat(often=Shadow(0, 1, -2)), beat(seldom=Shadow(1, 1, -2)))
    ],
    "a node with a shadow has no window": [("traffic for a mean", beat()), ("traffic for a mean", quorum())],
    "a quorum is malformed": [
        ("traffic", change)
        for change in (
            quorum(prize=0),
            quorum(agents=1),
            quorum(agents=MAX_QUORUM + 1),
            quorum(nodes=(-1, 0, 1)),
            quorum(shadows=()),
            quorum(shadows=QUORUM.shadows * 2),
        )
    ],
    "fewer agents than a quorum may be enough": [
        ("traffic by a quorum", change) for change in (quorum(agents=3), {"bound": F(2)})
    ],
    "there is not one potential for each node": [("traffic", {"potentials": (0,)})],
    "a need is shorter than its node's window": [("traffic for a mean", {"bound": math.inf})],
    "a prize is more than its gaps cost": [("traffic for a mean", {"worth": F(1, 2) + HAIR})],
    "a node that does not count has a prize": [
        ("traffic for a mean", {"map": make_map("ab1", importance={"a": 0}), "objective": "weighted-time-average"})
    ],
}


@each_flaw(FLAWS)
def test_each_flaw_is_named(complaint, name, change):
    assert refusal(*altered(name, change)) == complaint


@pytest.mark.parametrize(
    "change",
    [
        {"map": DUE, "bound": math.inf, "infeasible": True},
        {"regions": (Region((0,), (Need(0, 3, 1),) * MAX_GROUP), alone(3, MAX_GROUP)[1])},
    ],
)
def test_what_is_just_within_the_rules_passes(change):
    assert refusal(*altered("traffic", change)) is None
