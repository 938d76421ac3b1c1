"""Evidence that was worked out with no engine, and the means to put a flaw in it."""

import math
from dataclasses import fields, replace
from fractions import Fraction as F

import numpy as np
import pytest

from impl.model.problem import Problem
from tests.support import make_map
from verify.bounds.counting.evidence import Evidence as Counting
from verify.bounds.moats.evidence import Evidence as Moats
from verify.bounds.proof import Proof, Rejected
from verify.bounds.shortest_tour.evidence import Branch, Leaf
from verify.bounds.shortest_tour.evidence import Evidence as Tour
from verify.bounds.shortest_tour.walks import DUAL_SCALE
from verify.bounds.traffic.evidence import Beat, Need, Quorum, Region, Shadow
from verify.bounds.traffic.evidence import Evidence as Traffic
from verify.bounds.two_agent_cyclic.evidence import Evidence as Cyclic
from verify.bounds.two_agent_cyclic.evidence import Part
from verify.certify import check_proof
from verify.continuous.sums.evidence import Evidence as Sums
from verify.continuous.zones.evidence import Evidence as Zones
from verify.grid.boolean.evidence import Evidence as Horizon
from verify.grid.neglect.evidence import Evidence as Neglect
from verify.grid.search.evidence import Evidence as DeadStates

HAIR = F(1, 10**9)


PAIR = make_map("ab1")


HALVES = make_map("ab3/2", importance={"a": 3, "b": 3})


DUE = make_map("ab1", deadlines={"a": "3/2", "b": "3/2"})


CLUSTERS = make_map("ab1 bc9 cd1")


def leaf(*duals, potentials=()):
    return Leaf("leaf", tuple((cut, int(dual * DUAL_SCALE)) for cut, dual in duals), potentials)


def alone(reach, prize=1):
    return tuple(Region((node,), (Need(node, reach, prize),)) for node in (0, 1))


ACROSS = Tour(((0,),), (leaf((0, 1)),))


BEAT = Beat((0, 1), Shadow(0, 1, 1), Shadow(1, 1, 1), 1)


QUORUM = Quorum((0, 1), (Shadow(0, 9, 9), Shadow(1, 9, 9)), 2, 1)


NO_STATES = np.zeros((0, 5), dtype=np.int64)


def zones(places, zones, links, start_links, *, windows, farthest, tick=F(1), radix=1):
    """On the first nodes of the map, and ranked in the order given."""
    nodes, ranks = tuple(range(len(windows))), range(len(places))
    return Zones(nodes, 0, tick, radix, windows, farthest, *map(np.array, (places, zones, ranks, links, start_links)))


# The agent on a has just the time to reach b. By then a is overdue.
SHUTTLE_ZONES = zones([[0]], [[[1], [1]]], [[[-1], [-1]]], [0], windows=(1, 1), farthest=(2, 2))


# The agent on a reaches b when their idleness is 1 and 2.
SHUTTLE_SUMS = Sums((0, 1), F(1), (1, 1), F(1, 2), 0, 2, *map(np.array, ([[0]], [[0]], [[0, 1]], [[-1, -1]], [0])))


# Each bound is the most that its evidence proves.
SOUND = {
    "counting": (Problem(HALVES, 1, "weighted-max"), Proof("counting", F(9, 2), evidence=Counting())),
    "moats": (Problem(PAIR, 1), Proof("moats", F(2), evidence=Moats((0, 1), (-1, -1), (1, 1), 2))),
    "weighted moats": (
        Problem(HALVES, 1, "weighted-max"),
        Proof("moats", F(9), evidence=Moats((0, 1), (-1, -1), (3, 3), 2)),
    ),
    "nested moats": (
        Problem(CLUSTERS, 1),
        Proof("moats", F(22), evidence=Moats((0, 1, 2, 3), (4, 4, 5, 5, -1, -1), (2, 0, 0, 2, 9, 9), 2)),
    ),
    "moats with homes": (
        Problem(make_map("ac1 cb1"), 1),
        Proof("moats", F(4), evidence=Moats((0, 1), (-1, -1), (1, 1), 1, homes=(0, 1, -1))),
    ),
    "shifted moats": (
        Problem(make_map("ab1 ba3", both_ways=False), 1),
        Proof("moats", F(4), evidence=Moats((0, 1), (-1, -1), (1, 1), 1, shifts=(0, 1))),
    ),
    "tour": (Problem(PAIR, 1), Proof("shortest-tour", F(2), evidence=ACROSS)),
    "weighted tour": (
        Problem(HALVES, 1, "weighted-max"),
        Proof("shortest-tour", F(9), evidence=Tour(((0,),), (leaf((0, 3)),))),
    ),
    "one-way tour": (
        Problem(make_map("ab1 ba3", both_ways=False), 1),
        Proof("shortest-tour", F(4), evidence=Tour(((0,),), (leaf((0, 2), potentials=(0, DUAL_SCALE)),))),
    ),
    "branching tour": (
        Problem(PAIR, 1),
        Proof("shortest-tour", F(2), evidence=Tour(((0,),), (Branch("edge", 0, 1), leaf((0, 9)), leaf()))),
    ),
    "cyclic": (Problem(make_map("ab1/2 bc1/2 ca1/2"), 2), Proof("two-agent-cyclic", F(3, 4), evidence=Cyclic())),
    "weighted cyclic": (
        Problem(make_map("ab1 bc9 cd1", importance=dict.fromkeys("abcd", 3)), 2, "weighted-max"),
        Proof("two-agent-cyclic", F(6), evidence=Cyclic()),
    ),
    "cyclic by tours": (
        Problem(CLUSTERS, 2),
        Proof("two-agent-cyclic", F(2), evidence=Cyclic(Tour(((0, 1),), (leaf((0, 9)),)), (Part((2, 3), ACROSS),))),
    ),
    "traffic": (Problem(PAIR, 1), Proof("traffic", F(3, 2), evidence=Traffic(F(1, 4), F(1), alone(3), (), (0, 0)))),
    "traffic by a quorum": (
        Problem(PAIR, 1),
        Proof("traffic", F(7, 4), evidence=Traffic(F(1, 4), F(1), (), (), (0, 0), (QUORUM,))),
    ),
    "traffic for a mean": (
        Problem(PAIR, 1, "time-average"),
        Proof("traffic", F(1), evidence=Traffic(F(1, 2), F(1, 2), alone(1, 2), (), (0, 0))),
    ),
    "horizon": (Problem(PAIR, 1), Proof("finite-horizon", F(2), F(1), Horizon("z3", 3, 0, ()))),
    "states": (Problem(make_map("ab2"), 1), Proof("dead-states", F(2), F(1), DeadStates(0, NO_STATES))),
    "zones": (Problem(PAIR, 1), Proof("dead-zones", F(2), evidence=SHUTTLE_ZONES)),
    "sums": (Problem(PAIR, 1, "average"), Proof("dead-sums", F(3, 2), evidence=SHUTTLE_SUMS)),
    "neglect": (
        Problem(make_map("ab1 bc5", deadlines={"a": 2}), 1),
        Proof("forced-neglect", math.inf, F(1), Neglect()),
    ),
}


def refusal(problem, proof):
    try:
        check_proof(problem, proof)
    except Rejected as error:
        return str(error)
    return None


def altered(name, change):
    """Each key is a field of the evidence, the proof or the problem."""
    problem, proof = SOUND[name]

    def own(record):
        names = {field.name for field in fields(record)}
        return replace(record, **{key: value for key, value in change.items() if key in names})

    return own(problem), own(replace(proof, evidence=own(proof.evidence)))


def each_flaw(flaws):
    """Run a test on every case of `flaws`, which lists for each complaint the (name, change) pairs that draw it."""
    cases = [(complaint, name, change) for complaint, listed in flaws.items() for name, change in listed]
    return pytest.mark.parametrize(("complaint", "name", "change"), cases)
