"""The map in floats, the needs of its nodes, and the inequalities that say how traffic can meet them."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from impl.model.problem import Problem
from impl.numeric.arrays import Array
from impl.numeric.jit import compiled
from verify.bounds.distances import distances
from verify.bounds.traffic import jitted
from verify.bounds.traffic.evidence import MAX_GROUP
from verify.bounds.traffic.quorums.search import QuorumSearch, QuorumShape

UNITS_PER_EDGE = 2**20  # Of the evidence, on the shortest edge. Rounding a time costs a millionth of the bound at most.
_HALVES = np.full(2, 0.5)


class Needs(NamedTuple):
    """Each is the share of time within `reach` of a visit to `node`. An infinite `price` means that it must be 1."""

    node: Array
    reach: Array
    price: Array  # What the cost gains if the need is not met at all.
    layer: Array  # Only needs of one layer are grouped.


class BeatShape(NamedTuple):
    """The shadows of a beat, in a form that still makes sense when the windows change.

    The seldom node's shadow is what is left of its window after whole windows of the other.
    """

    wider: float  # By how much the other node's shadow is longer.
    lead: float  # By how much it ends later.
    after: float  # The share of the seldom node's shadow that follows the visit.


class Shadows(NamedTuple):
    before: Array  # For the node that is visited often, then for the other.
    after: Array
    unshaded: float


def beat_shadows(needs: Needs, pair: Array, beat_shape: BeatShape) -> Shadows:
    """The shadows that a beat of this shape has with the pair's present windows."""
    often, seldom = 2 * needs.reach[pair]
    whole, rest = divmod(seldom, often)
    lengths = np.array([min(rest + beat_shape.wider, often), rest])
    after = rest * beat_shape.after + np.array([beat_shape.lead + (lengths[0] - rest) / 2, 0])
    if beat_shape.lead:
        after += max(0, -after[0])
    return Shadows(lengths - after, after, whole * (often - lengths[0]))


class RegionRow(NamedTuple):
    """Σ share · need ≤ the agents `inside` + what those who cross earn: `leaving` or `entering`, by the node inside."""

    inside: Array
    needs: Array
    shares: Array
    leaving: Array
    entering: Array
    beat_shape: BeatShape | None = None  # For a beat. Its needs are the node that is visited often, then the other.
    seldom: int = -1
    unshaded: float = 0  # What each departure from `seldom` earns besides.
    quorum: QuorumShape | None = None  # For the present reaches. It is None if they allow none, and the shares are 0.
    first_quorum: QuorumShape | None = None  # As it was found.


class Flow(NamedTuple):
    """A solution of the linear program."""

    edges: Array  # Those that are used.
    rates: Array
    standing: Array
    met: Array  # For each need.


@dataclass
class TrafficNetwork:
    """Times are in parts of `pace`, a typical gap. On a two-way map one edge stands for both directions."""

    pace: float
    two_way: bool
    source: Array
    target: Array
    length: Array
    forward: Array  # The distances, by source and target.
    backward: Array  # The same, by target and source.
    table: jitted.PathTable  # Room for the compiled code to work in.
    quorums: QuorumSearch

    @staticmethod
    def of(problem: Problem, pace: float) -> "TrafficNetwork":
        map = problem.map
        source, target = problem.map.ends
        distance = distances(problem, range(len(map.nodes)))
        ticks = map.travel_ticks(map.rate)
        kept = source < target if map.two_way else np.ones(len(source), dtype=bool)
        forward, length = (values.astype(float) / (map.rate * pace) for values in (distance, ticks[kept]))
        table_shape = (2**MAX_GROUP, MAX_GROUP)
        table = jitted.PathTable(np.zeros(table_shape[0]), np.zeros(table_shape), np.zeros(table_shape, dtype=np.int64))
        shortest = np.full((2, len(forward)), np.inf)  # Each node's edge out, and its edge in.
        for ends, least in zip((source, target), shortest, strict=True):
            np.minimum.at(least, ends, ticks.astype(float) / (map.rate * pace))
        quorums = QuorumSearch(forward + np.diag(shortest.sum(axis=0)), 4 * length.min() / UNITS_PER_EDGE)
        source, target = source[kept], target[kept]
        return TrafficNetwork(pace, map.two_way, source, target, length, forward, forward.T.copy(), table, quorums)

    @property
    def size(self) -> int:
        return len(self.forward)

    def _most_collected(self, group: jitted.NeedGroup, distance: Array) -> Array:
        """For each node, the most that one path from it collects of the group's prize."""
        if len(group.node) == 1:
            return np.asarray(np.maximum(group.reach[0] - distance[:, group.node[0]], 0))
        found = np.empty(self.size)
        compiled(jitted.most_collected)(group, distance, self.table, found)
        return found

    def region_row(self, needs: Needs, chosen: Array, shares: Array, inside: Array | None = None) -> RegionRow:
        """The inequality for the `chosen` needs. By default its region is their own nodes."""
        group = jitted.NeedGroup(needs.node[chosen], needs.reach[chosen], shares)
        if inside is None:
            inside = np.zeros(self.size, dtype=bool)
            inside[group.node] = True
        entering = self._most_collected(group, self.forward)
        leaving = entering if self.two_way else self._most_collected(group, self.backward)
        return RegionRow(inside, chosen, shares, leaving, entering)

    def beat_row(self, needs: Needs, pair: Array, beat_shape: BeatShape, inside: Array) -> RegionRow:
        often, seldom = needs.node[pair]
        before, after, unshaded = beat_shadows(needs, pair, beat_shape)
        leaving = np.maximum(np.maximum(after[0] - self.forward[often], after[1] - self.forward[seldom]), 0)
        entering = np.maximum(before[0] - self.backward[often], before[1] - self.backward[seldom])
        entering = leaving if self.two_way else np.maximum(entering, -leaving)
        return RegionRow(inside, pair, _HALVES, leaving, entering, beat_shape, seldom, unshaded)

    def windows(self, needs: Needs) -> Array:
        """By node, for needs that must all be met."""
        windows = np.full(self.size, np.inf)
        windows[needs.node] = 2 * needs.reach
        return windows

    def quorum_row(self, needs: Needs, shape: QuorumShape, inside: Array) -> RegionRow:
        leaving = np.maximum((shape.after[:, None] - self.forward[shape.nodes]).max(axis=0), 0)
        entering = np.maximum((shape.before[:, None] - self.backward[shape.nodes]).max(axis=0), 0)
        shares = np.full(len(shape.nodes), shape.agents / len(shape.nodes))
        chosen = np.searchsorted(needs.node, shape.nodes)
        return RegionRow(inside, chosen, shares, leaving, entering, quorum=shape, first_quorum=shape)

    def row_for_reaches(self, needs: Needs, row: RegionRow) -> RegionRow:
        """The same row for other reaches."""
        if row.first_quorum is not None:
            shape = self.quorums.extended(row.first_quorum, self.windows(needs))
            if shape is None:
                return row._replace(shares=np.zeros(len(row.needs)), quorum=None)
            return self.quorum_row(needs, shape, row.inside)._replace(first_quorum=row.first_quorum)
        if row.beat_shape is None:
            return self.region_row(needs, row.needs, row.shares, row.inside)
        return self.beat_row(needs, row.needs, row.beat_shape, row.inside)

    def pay(self, rows: list[RegionRow], edges: Array) -> Array:
        """A table by row and edge of what one traversal adds to the row's right-hand side."""
        source = self.source[edges]
        target = self.target[edges]
        inside = np.array([row.inside for row in rows])
        leaving = (np.array([row.leaving for row in rows]) * inside)[:, source]
        entering = (np.array([row.entering for row in rows]) * inside)[:, target]
        crossing = leaving + entering
        pay = np.where(inside[:, source] & inside[:, target], np.minimum(crossing, self.length[edges]), crossing)
        seldom, unshaded = np.array([[row.seldom] for row in rows]), np.array([[row.unshaded] for row in rows])
        if unshaded.any():
            if self.two_way:  # Half of the traversals of an edge at `seldom` are departures from it.
                pay += unshaded * (((source == seldom) | (target == seldom)) / 2)
            else:
                pay += unshaded * (source == seldom)
        return np.asarray(pay)

    def excess(self, rows: list[RegionRow], flow: Flow) -> Array:
        """By how much the flow breaks each row."""
        served = self.pay(rows, flow.edges) @ flow.rates + np.array([row.inside for row in rows]) @ flow.standing
        return np.asarray(np.array([flow.met[row.needs] @ row.shares for row in rows]) - served)
