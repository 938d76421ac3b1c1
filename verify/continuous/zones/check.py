"""Make every move out of each listed zone. docs/bounds.md has the argument, and docs/certificates.md the rules."""

import math
from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np

from impl.model.problem import Problem
from impl.numeric.arrays import Array
from verify.bounds.distances import distances
from verify.bounds.proof import Proof, require
from verify.continuous.zones.evidence import NO_LIMIT, NO_LINK, Evidence

_LARGEST = 2**58  # Of any number given. Anything made of three of them is then far below `INFINITY`.
INFINITY = 2**61
_ZONES_AT_ONCE = 4096


def _check_windows(problem: Problem, proof: Proof, evidence: Evidence) -> None:
    """A patrol that beats the bound keeps each node within its window."""
    tick, radix = evidence.tick, evidence.radix
    never_waits = problem.agents == 1 and not any(time % tick for time in problem.map.edges.values())
    gaps_are_whole = never_waits or (proof.step is not None and proof.step % tick == 0)
    for node, window in zip(evidence.nodes, evidence.windows, strict=True):
        deadline, weight = problem.map.deadlines[node], problem.weights[node]
        limits = []
        if deadline is not None:
            limits.append((math.floor if gaps_are_whole else math.ceil)(deadline / tick) * radix)
        if weight and isinstance(proof.bound, Fraction):
            ticks = math.ceil(proof.bound / weight / tick)
            limits.append((ticks - 1) * radix if gaps_are_whole else ticks * radix - (radix > 1))
        require(limits and window >= min(limits), f"the window of node {problem.map.nodes[node]} is too short")


def _travel(problem: Problem, evidence: Evidence) -> Array:
    """Distances, rounded down. From a node to itself it is its shortest edge out plus its shortest edge in."""
    map = problem.map
    exact = distances(problem, evidence.nodes).astype(object)
    lengths = map.travel_ticks(map.rate)
    sources, targets = map.ends
    for index, node in enumerate(evidence.nodes):
        exact[index, index] = int(lengths[sources == node].min()) + int(lengths[targets == node].min())
    travel: Array = exact // (evidence.tick * map.rate) * evidence.radix
    return travel


def _small(numbers: Array, radix: int) -> Array:
    """With few enough infinitesimals in each, sums of these numbers compare as the ticks and infinitesimals do."""
    require(((numbers >= 0) & (numbers < _LARGEST)).all(), "a number is out of range")
    numbers = numbers.astype(np.int64)
    require(((numbers + radix // 10) % radix <= 2 * (radix // 10)).all(), "a number has too many infinitesimals")
    return numbers


class Zones:
    def __init__(self, problem: Problem, evidence: Evidence) -> None:
        size, agents, count = len(evidence.nodes), problem.agents, len(evidence.ranks)
        self.anchor = evidence.anchor
        self.travel = _small(_travel(problem, evidence), evidence.radix)
        self.windows = _small(np.array(evidence.windows, dtype=object), evidence.radix)
        self.farthest = _small(np.array(evidence.farthest, dtype=object), evidence.radix).reshape(size)
        require((self.travel <= self.farthest[:, None]).all(), "a node is farther than the farthest")
        self.places = evidence.places.reshape(count, agents)
        self.ranks = evidence.ranks.reshape(count)
        self.links = evidence.links.reshape(count, size, agents)
        given = evidence.zones.reshape(count, size, agents)
        _small(given[given != NO_LIMIT], evidence.radix)
        self.zones = np.where(given == NO_LIMIT, INFINITY, given)
        require(((self.places >= 0) & (self.places < size)).all(), "a place is not among the nodes")

    def _is_free(self, places: Array) -> Array:
        """By zone and node."""
        free = np.ones((len(places), len(self.windows)), dtype=bool)
        np.put_along_axis(free, places, False, axis=1)
        return free

    def require_covered(self, places: Array, zones: Array, links: Array) -> None:
        """Each zone is at most the one that it links to, or else has a free node that no agent can reach in time."""
        require((links >= NO_LINK).all(), "a link is negative")
        linked = links != NO_LINK
        require((places[linked] == self.places[links[linked]]).all(), "a link leads to other places")
        require((zones[linked] <= self.zones[links[linked]]).all(), "a link leads to a zone that is too small")
        is_unreachable = (zones[~linked] < self.travel[places[~linked]].swapaxes(1, 2)).all(axis=2)
        require((is_unreachable & self._is_free(places[~linked])).any(axis=1).all(), "a move leads to no dead zone")

    def starts(self) -> tuple[Array, Array]:
        """Their sorted places, and their zones."""
        size, agents = self.zones.shape[1:]
        places = np.sort([(self.anchor, *rest) for rest in combinations_with_replacement(range(size), agents - 1)])
        is_last = np.diff(places, append=size) > 0
        stays = (places[:, None, :] == np.arange(size)[:, None]) & is_last[:, None, :]
        zones = np.where(stays | self._is_free(places)[:, :, None], self.windows[:, None], INFINITY)
        if agents == 1:
            since_last_visit = np.where(np.arange(size) == self.anchor, 0, self.travel[:, self.anchor])
            zones = np.maximum(zones - since_last_visit[:, None], 0)
        return places, zones

    def check_starts(self, links: Array) -> None:
        size, agents = self.zones.shape[1:]
        require(links.shape == (math.comb(size + agents - 2, agents - 1),), "not every start has a link")
        self.require_covered(*self.starts(), links)

    def after_moves(self, places: Array, zones: Array, mover: int, target: Array) -> tuple[Array, Array]:
        """The places and the zone after each zone's move to its target, with the agents in the same order."""
        others = np.arange(places.shape[1]) != mover
        movers = zones[:, :, mover, None]
        least = zones.min(axis=1) if others.any() else 0
        lead = np.where(others, np.minimum(least, self.farthest[places]), 0)[:, None, :]
        through_mover = movers - self.travel[places[:, mover], target][:, None, None] + lead
        after = np.where(movers < INFINITY, np.minimum(zones, through_mover), zones)
        after[np.arange(len(zones)), target] = np.where(others, INFINITY, self.windows[target, None])
        return np.where(others, places, target[:, None]), after

    def check_moves(self, rows: slice) -> None:
        places, zones, ranks = self.places[rows], self.zones[rows], self.ranks[rows]
        agents = places.shape[1]
        has_limit = zones < INFINITY
        is_named = np.any(has_limit, axis=2)
        require((is_named & self._is_free(places)).any(axis=1).all(), "a zone names no free node")
        least = zones.min(axis=1)
        for mover in range(agents):
            others = np.arange(agents) != mover
            is_own_place = places[:, mover, None] == np.arange(len(self.windows))
            is_held = is_own_place & (zones[:, :, mover] >= self.windows) & ~has_limit[:, :, others].any(axis=2)
            is_in_time = self.travel[places[:, mover]] <= least[:, mover, None]
            zone, target = np.nonzero(is_named & is_in_time & ~is_held)
            moved, after = self.after_moves(places[zone], zones[zone], mover, target)
            if agents > 1:
                order = np.argsort(2 * moved + ~others, axis=1, kind="stable")
                moved = np.take_along_axis(moved, order, axis=1)
                after = np.take_along_axis(after, order[:, None, :], axis=2)
            links = self.links[rows][zone, target, mover]
            self.require_covered(moved, after, links)
            anchor_waits = is_named[zone, self.anchor] & (moved != self.anchor).all(axis=1)
            is_progress = (self.ranks[links] < ranks[zone]) | (anchor_waits & (self.ranks[links] == ranks[zone]))
            require((is_progress | (links == NO_LINK)).all(), "a link does not lead to a lower rank")


def check(problem: Problem, proof: Proof, evidence: Evidence) -> None:
    """Every start is covered by a listed zone, and no patrol can go on for ever from a listed zone."""
    nodes = evidence.nodes
    require(len(set(nodes)) == len(nodes), "a node is listed twice")
    require(all(0 <= node < len(problem.map.nodes) for node in nodes), "a node is not on the map")
    require(0 <= evidence.anchor < len(nodes), "the anchor is not among the nodes")
    require(evidence.tick > 0 and 0 < evidence.radix < _LARGEST, "the tick or the radix is out of range")
    _check_windows(problem, proof, evidence)
    zones = Zones(problem, evidence)
    zones.check_starts(evidence.start_links)
    for first in range(0, len(zones.ranks), _ZONES_AT_ONCE):
        zones.check_moves(slice(first, first + _ZONES_AT_ONCE))
