"""Make every move out of each listed state. docs/bounds.md has the argument, and docs/certificates.md the rules."""

import math
from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np

from impl.model.problem import Problem
from impl.numeric.arrays import Array, largest_magnitude
from verify.bounds.distances import distances
from verify.bounds.proof import Proof, require
from verify.continuous.sums.evidence import NO_LINK, Evidence

_LARGEST = 2**59  # Of any time, multiplied by the sum of the weights.
_STATES_AT_ONCE = 8192


class _States:
    def __init__(self, problem: Problem, bound: Fraction, evidence: Evidence) -> None:
        size, agents, count = len(evidence.nodes), problem.agents, len(evidence.places)
        self.stay = evidence.stay
        self.interval = evidence.interval
        self.places = evidence.places.reshape(count, agents)
        self.ready = evidence.ready.reshape(count, agents)
        self.idleness = evidence.idleness.reshape(count, size)
        self.links = evidence.links.reshape(count, size)
        travel = distances(problem, evidence.nodes).astype(object) // (evidence.tick * problem.map.rate)
        longest = max(largest_magnitude(travel, self.ready, self.idleness), self.stay, self.interval)
        require(longest * (sum(evidence.weights) + 1) < _LARGEST, "a number is out of range")
        require(((self.places >= 0) & (self.places < size)).all(), "a place is not among the nodes")
        self.travel = travel.astype(np.int64)
        self.weights = np.array(evidence.weights, dtype=np.int64)
        self.ceiling = min(math.ceil(bound / evidence.weight_unit / evidence.tick), 8 * _LARGEST)
        deadlines = (problem.map.deadlines[node] for node in evidence.nodes)
        self.deadlines = np.array([min(math.inf if d is None else d // evidence.tick, 8 * _LARGEST) for d in deadlines])

    def require_covered(self, places: Array, ready: Array, idleness: Array, links: Array) -> None:
        """Each state is no better than the one that it links to, or else reaches the ceiling or misses a deadline."""
        require((links >= NO_LINK).all(), "a link is negative")
        linked = links != NO_LINK
        covers = links[linked]
        require((places[linked] == self.places[covers]).all(), "a link leads to other places")
        shift = (ready[linked] - self.ready[covers]).min(axis=1, keepdims=True)
        require((idleness[linked] + shift >= self.idleness[covers]).all(), "a link leads to a state that is too idle")
        idleness = idleness[~linked]
        arrivals = (ready[~linked][:, :, None] + self.travel[places[~linked]]).min(axis=1)
        is_lost = (idleness + arrivals > self.deadlines).any(axis=1)
        for time in arrivals.T[:, :, None]:
            is_lost |= (np.maximum(idleness + time, 0) * (arrivals >= time)) @ self.weights >= self.ceiling
        require(is_lost.all(), "a move leads to no dead state")

    def check_starts(self, links: Array) -> None:
        """One agent is on the first node at time 0. Each other one reaches its place within one of the intervals."""
        size, agents = len(self.weights), self.places.shape[1]
        intervals = int(self.travel.max()) // self.interval + 1
        count = math.comb(size * intervals + agents - 2, agents - 1)
        require(links.shape == (count,), "not every start has a link")
        choices = range(size * intervals if agents > 1 else 0)
        starts = np.array([(0, *rest) for rest in combinations_with_replacement(choices, agents - 1)])
        places, ready = starts // intervals, starts % intervals * self.interval
        latest = ready + self.interval * (np.arange(agents) > 0)
        idleness = np.maximum((self.travel.T[places] - latest[:, :, None]).min(axis=1), 0)
        self.require_covered(places, ready, idleness, links)

    def check_moves(self, states: Array) -> None:
        """The first of the agents that are ready soonest stays, or goes to any other node."""
        agents = self.places.shape[1]
        mover = self.ready[states].argmin(axis=1)
        is_mover = np.arange(agents) == mover[:, None]
        source, now = self.places[states, mover], self.ready[states, mover]
        idleness = self.idleness[states]
        rows = np.arange(len(states))
        idleness[rows, source] = np.minimum(idleness[rows, source], -now - self.stay)
        for target in range(len(self.weights)):
            is_move = (source != target) | (agents > 1)
            places = np.where(is_mover, target, self.places[states])
            duration = np.where(source == target, self.stay, self.travel[source, target])
            ready = np.where(is_mover, (now + duration)[:, None], self.ready[states])
            order = np.argsort(2 * places + is_mover, axis=1, kind="stable")
            places, ready = (np.take_along_axis(each, order, axis=1)[is_move] for each in (places, ready))
            links = self.links[states[is_move], target]
            require((links < states[is_move]).all(), "a link does not lead to an earlier state")
            self.require_covered(places, ready, idleness[is_move], links)


def check(problem: Problem, proof: Proof, evidence: Evidence) -> None:
    """Every start is covered by a listed state, and every move out of one by an earlier one."""
    nodes = evidence.nodes
    require(problem.objective.power == 1, "the objective is not a sum")
    require(isinstance(proof.bound, Fraction), "the bound is not a finite number")
    assert isinstance(proof.bound, Fraction)
    require(len(set(nodes)) == len(nodes) > problem.agents, "a node is listed twice, or there are too few")
    require(set(nodes) <= set(problem.watched), "a node is not watched")
    require(evidence.tick > 0 and evidence.weight_unit > 0, "a unit is not positive")
    require(evidence.stay >= 0, "the stay is negative")
    require(evidence.interval > 0, "the interval is not positive")
    for node, weight in zip(nodes, evidence.weights, strict=True):
        require(0 <= weight * evidence.weight_unit <= problem.weights[node], "a weight is too large")
    states = _States(problem, proof.bound, evidence)
    states.check_starts(evidence.start_links)
    for first in range(0, len(states.places), _STATES_AT_ONCE):
        states.check_moves(np.arange(first, min(first + _STATES_AT_ONCE, len(states.places))))
