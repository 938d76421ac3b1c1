"""Add up the inequalities, and compare what the needs are worth with what the agents can earn. See docs/bounds.md."""

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby

import numpy as np

from impl.model.problem import Problem
from impl.numeric.arrays import Array, as_int_array, largest_magnitude
from impl.numeric.costs import Cost, between, power_between, raised_between
from verify.bounds.distances import distances
from verify.bounds.proof import Proof, require
from verify.bounds.traffic.evidence import MAX_GROUP, MAX_QUORUM, Beat, Evidence, Need, Quorum, Region, Shadow
from verify.bounds.traffic.quorums.check import too_few


def most_collected(needs: Sequence[Need], distance: Array, starts: Array) -> Array:
    """For each start, the most that one path from it collects, where a need met at time t gives prize · (reach - t)."""
    nodes = np.array([need.node for need in needs])
    between_needs, from_starts = distance[np.ix_(nodes, nodes)], distance[np.ix_(starts, nodes)]
    longest = max(need.reach for need in needs) + len(needs) * largest_magnitude(between_needs, from_starts)
    limit = sum(need.prize for need in needs) * longest  # No path collects or loses more.
    between_needs, from_starts = as_int_array(between_needs, 4 * limit), as_int_array(from_starts, 4 * limit)
    subsets = np.arange(2 ** len(needs))
    member = subsets[:, None] >> np.arange(len(needs)) & 1
    prizes = member @ as_int_array((need.prize for need in needs), 4 * limit)
    # collected[subset, first]: the most that a path through the subset collects, if it is at `first` at time 0.
    collected = np.full(member.shape, -2 * limit, dtype=between_needs.dtype)
    collected[0] = 0
    for size in range(len(needs)):
        layer = subsets[member.sum(axis=1) == size]
        for first, need in enumerate(needs):
            rest = layer[member[layer, first] == 0]
            onward = (collected[rest] - prizes[rest, None] * between_needs[first]).max(axis=1)
            collected[rest | (1 << first), first] = need.prize * need.reach + onward
    return np.array([int((collected - prizes[:, None] * row).max()) for row in from_starts], dtype=object)


def most_unshaded_time(beat: Beat, often_window: int, seldom_window: int) -> int:
    """The most of one gap of `seldom` that lies in no shadow. That time is spread over some gaps of `often`."""
    often, seldom = (shadow.before + shadow.after for shadow in (beat.often, beat.seldom))
    within_window = often_window > 0 and often <= often_window
    require(often >= 0 and seldom >= 0 and within_window, "a shadow is negative, or longer than its window")
    # With j such gaps it is at most both j · (window - shadow) and room - (j - 1) · shadow. These cross at `balance`.
    room = seldom_window - seldom
    balance = (room + often) // often_window
    return max(0, balance * (often_window - often), room - balance * often)


class Earnings:
    """What an agent earns, in prizes times units, for taking each edge, and for each unit that it stands on a node."""

    def __init__(self, problem: Problem, unit: Fraction) -> None:
        require(unit > 0, "the unit of time is not positive")
        self.map = problem.map
        size = len(problem.map.nodes)
        ticks = unit * problem.map.rate
        self._scaled_lengths = self.map.travel_ticks(self.map.rate).astype(object) * ticks.denominator
        self._scale = ticks.numerator
        # Rounding lengths up and distances down can only raise the earnings.
        self.lengths = -(-self._scaled_lengths // self._scale)
        distance = distances(problem, range(size)).astype(object) * ticks.denominator // self._scale
        self.distance = as_int_array(distance, 4 * largest_magnitude(distance))
        self.moving = np.zeros(len(self.lengths), dtype=object)
        self.standing = np.zeros(size, dtype=object)

    def _add_tariff(self, nodes: Array, staying: int, leaving: Array, entering: Array) -> None:
        """Pay `staying` for each unit of time among the nodes, and `leaving` or `entering` by the node that is inside.

        An edge between two of the nodes may also be read as leaving them and entering them again.
        """
        inside = np.zeros(len(self.standing), dtype=bool)
        inside[nodes] = True
        on_exit, on_entry = np.zeros((2, len(inside)), dtype=object)
        on_exit[nodes], on_entry[nodes] = leaving, entering
        source, target = self.map.ends
        edges = np.flatnonzero(inside[source] | inside[target])
        pay = on_exit[source[edges]] + on_entry[target[edges]]
        within = inside[source[edges]] & inside[target[edges]]
        pay[within] = np.minimum(pay[within], staying * self.lengths[edges[within]])
        self.moving[edges] += pay
        self.standing[inside] += staying

    def add_region(self, region: Region) -> None:
        nodes = np.array(region.nodes)
        needs = region.needs
        require(min(region.nodes) >= 0 and 0 < len(needs) <= MAX_GROUP, "a region is malformed")
        require(all(need.node in region.nodes for need in needs), "a need lies outside its region")
        require(all(need.prize > 0 and need.reach >= 0 for need in needs), "a need is not positive")
        leaving = most_collected(needs, self.distance.T, nodes)
        entering = most_collected(needs, self.distance, nodes)
        self._add_tariff(nodes, sum(need.prize for need in needs), leaving, entering)

    def _add_shadows(self, region: Sequence[int], shadows: Sequence[Shadow], prize: int) -> None:
        """Pay each agent the prize for at least the time that lies in the shadows of its own visits."""
        nodes = np.array(region)
        require(all(shadow.node in region for shadow in shadows), "a shadow lies outside its region")
        leaving = np.maximum.reduce([after - self.distance[node, nodes].astype(object) for node, _, after in shadows])
        entering = np.maximum.reduce(
            [before - self.distance[nodes, node].astype(object) for node, before, _ in shadows]
        )
        leaving = np.maximum(leaving, 0)
        self._add_tariff(nodes, prize, prize * leaving, prize * np.maximum(entering, -leaving))

    def add_beat(self, beat: Beat, often_window: int, seldom_window: int) -> None:
        require(min(beat.nodes) >= 0 and beat.prize > 0, "a beat is malformed")
        self._add_shadows(beat.nodes, (beat.often, beat.seldom), beat.prize)
        ways_out = slice(*self.map.first_edge[beat.seldom.node : beat.seldom.node + 2])
        self.moving[ways_out] += beat.prize * most_unshaded_time(beat, often_window, seldom_window)

    def fewer_are_too_few(self, quorum: Quorum, windows: Sequence[int]) -> bool:
        """Whether one agent fewer than the quorum would miss a window."""
        nodes = [shadow.node for shadow in quorum.shadows]
        source, target = self.map.ends
        trips = self.distance[np.ix_(nodes, nodes)].tolist()
        for at, node in enumerate(nodes):
            out_and_in = self._scaled_lengths[source == node].min() + self._scaled_lengths[target == node].min()
            trips[at][at] = out_and_in // self._scale
        return too_few(quorum.agents - 1, tuple(map(tuple, trips)), tuple(windows), quorum.shadows)

    def add_quorum(self, quorum: Quorum, windows: Sequence[int]) -> None:
        nodes = {shadow.node for shadow in quorum.shadows}
        is_small = 0 < len(nodes) == len(quorum.shadows) <= MAX_GROUP and 2 <= quorum.agents <= MAX_QUORUM
        require(is_small and min(quorum.nodes) >= 0 and quorum.prize > 0, "a quorum is malformed")
        self._add_shadows(quorum.nodes, quorum.shadows, quorum.prize)
        require(self.fewer_are_too_few(quorum, windows), "fewer agents than a quorum may be enough")

    def best_rate(self, potentials: Sequence[int]) -> Fraction:
        """The most that one agent earns for each unit of time, in the long run."""
        require(len(potentials) == len(self.standing), "there is not one potential for each node")
        potential = np.array(potentials, dtype=object)
        source, target = self.map.ends
        shifted = (self.moving + potential[source] - potential[target]) * self._scale
        return max(Fraction(self.standing.max()), *map(Fraction, shifted, self._scaled_lengths))


def longest_gap(problem: Problem, node: int, bound: Cost) -> Fraction | float:
    """The most that the node waits, in a strategy that meets the deadlines and costs less than `bound`."""
    weight, deadline = problem.peak_weights[node], problem.map.deadlines[node]
    by_cost = between(bound)[1] / weight if weight and bound != math.inf else math.inf
    return by_cost if deadline is None else min(deadline, by_cost)


def whole_windows(problem: Problem, shadows: Sequence[Shadow], bound: Cost, unit: Fraction) -> list[int]:
    """The windows of the shadows' nodes, rounded up to whole units."""
    windows = [longest_gap(problem, shadow.node, bound) for shadow in shadows]
    require(math.inf not in windows, "a node with a shadow has no window")
    return [math.ceil(window / unit) for window in windows]


def earnings_of(problem: Problem, evidence: Evidence, bound: Cost) -> Earnings:
    """What the evidence pays, with the windows of a strategy that costs less than `bound`."""
    earnings = Earnings(problem, evidence.unit)
    for region in evidence.regions:
        earnings.add_region(region)
    for beat in evidence.beats:
        earnings.add_beat(beat, *whole_windows(problem, (beat.often, beat.seldom), bound, evidence.unit))
    for quorum in evidence.quorums:
        earnings.add_quorum(quorum, whole_windows(problem, quorum.shadows, bound, evidence.unit))
    return earnings


def prizes_and_rate(problem: Problem, evidence: Evidence, bound: Cost) -> tuple[int, Fraction]:
    """All the prizes, and the most that each agent collects of them, in a strategy that costs less than `bound`."""
    rate = earnings_of(problem, evidence, bound).best_rate(evidence.potentials)
    offered = sum(need.prize for region in evidence.regions for need in region.needs)
    offered += sum(beat.prize for beat in evidence.beats)
    return offered + sum(quorum.agents * quorum.prize for quorum in evidence.quorums), rate


def mean_weights(problem: Problem) -> list[Fraction]:
    """The cost to the power P is at least Σ these · the time average of idlenessᴾ. A peak lies above its mean."""
    power = problem.objective.power
    total = sum(problem.weights)
    assert power is not None
    if power == 1 and not problem.objective.over_time:
        return [weight and weight * (1 + weight / total) for weight in problem.weights]
    return [power_between(weight, power)[0] for weight in problem.weights]


def _require_prizes_within_cost(weight: Fraction, power: Fraction, prizes: list[tuple[Fraction, Fraction]]) -> None:
    """A gap g forfeits Σ prize · (g - window)⁺. That must be at most what it costs, weight · gᴾ⁺¹/(P + 1)."""
    require(weight > 0, "a node that does not count has a prize")
    slope = offset = Fraction(0)
    for window, prize in prizes:
        slope += prize
        offset += prize * window
        closest = power_between(slope / weight, 1 / power)[1]  # The gap at which this line comes closest to the cost.
        require(offset >= slope * closest * power / (power + 1), "a prize is more than its gaps cost")


def require_cost_reached(problem: Problem, evidence: Evidence, bound: Cost, left_over: Fraction) -> None:
    """No strategy that costs less than `bound` leaves so much of the prizes uncollected."""
    require(evidence.worth > 0, "prizes are worth nothing")
    optional_prizes: Counter[tuple[int, int]] = Counter()  # By node and reach, for the needs that may go unmet.
    for node, reach, prize in (need for region in evidence.regions for need in region.needs):
        if 2 * reach * evidence.unit < longest_gap(problem, node, bound):
            optional_prizes[node, reach] += prize
    if not optional_prizes:
        require(left_over > 0, "the agents suffice")
        return
    power = problem.objective.power
    require(power is not None and bound != math.inf, "a need is shorter than its node's window")
    assert power is not None
    weights = mean_weights(problem)
    for node, keys in groupby(sorted(optional_prizes), key=lambda key: key[0]):
        prizes = [(2 * reach * evidence.unit, optional_prizes[node, reach] * evidence.worth) for _, reach in keys]
        _require_prizes_within_cost(weights[node], power, prizes)
    require(left_over * evidence.worth >= raised_between(bound, power)[1], "the prizes give less than the bound")


def check(problem: Problem, proof: Proof, evidence: Evidence) -> None:
    offered, rate = prizes_and_rate(problem, evidence, proof.bound)
    require_cost_reached(problem, evidence, proof.bound, offered - problem.agents * rate)
