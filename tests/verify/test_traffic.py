"""Each inequality of the traffic bound, on the traffic of generated schedules, and the checker's two formulas."""

import math
from collections import Counter
from fractions import Fraction as F
from itertools import pairwise, permutations

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from impl.evaluation.evaluate import evaluate
from impl.model.problem import TIME_AVERAGES, Problem
from impl.model.schedule import unroll
from properties.search.generators import cases, schedules
from tests.support import powered
from verify.bounds.traffic.check import Earnings, mean_weights, most_collected, most_unshaded_time
from verify.bounds.traffic.evidence import Beat, Need, Region, Shadow

units = st.sampled_from([F(1, 60), F(1, 2), F(2, 7)])  # The first divides every time, and the last needs rounding.


class Observed:
    """One steady period of a schedule, read off its log: who stands where, and which edges are taken."""

    def __init__(self, schedule):
        self.period, map = schedule.period, schedule.map
        start = (len(schedule.agents) + 1) * self.period
        log = list(unroll(schedule, 3 * start))
        self.stays = [[] for _ in map.nodes]
        self.hops, self.standing = Counter(), Counter()
        for number, agent in enumerate(schedule.agents):
            if number in schedule.parked:
                self.stays[schedule.parked[number]].append((start, start + self.period))
                self.standing[schedule.parked[number]] += self.period
            for row, after in pairwise(row for row in log if row.agent == agent):
                if start <= row.time < start + self.period:
                    node = map.index(row.node)
                    self.stays[node].append((row.time - row.dwell, row.time))
                    self.hops[node, map.index(after.node)] += 1
                    self.standing[node] += row.dwell

    def gaps(self, node):
        laps = range(-8, 9)
        stays = sorted((a + lap * self.period, b + lap * self.period) for a, b in self.stays[node] for lap in laps)
        found, left, start = [], stays[0][1], self.stays[node][0][1]
        for arrival, departure in stays:
            found += [arrival - left] if arrival > left and start <= left < start + self.period else []
            left = max(left, departure)
        return found

    def share_within(self, node, reach):
        return 1 - sum(max(gap - 2 * reach, 0) for gap in self.gaps(node)) / self.period if self.stays[node] else 0

    def earned(self, earnings, unit):
        moving = sum(pay * self.hops[edge] for edge, pay in zip(earnings.map.edges, earnings.moving, strict=True))
        standing = sum(pay * self.standing[node] for node, pay in enumerate(earnings.standing))
        return (moving * unit + standing) / self.period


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
