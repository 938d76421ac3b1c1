"""Evidence that was worked out with no engine: each piece proves just so much, and each flaw gets its own refusal."""

import math
from dataclasses import replace
from fractions import Fraction as F

import networkx as nx
import numpy as np
import pytest

import patrolcheck
from impl.model.problem import Problem
from impl.numeric.costs import square_root
from tests.support import make_map
from verify.bounds.counting.evidence import Evidence as Counting
from verify.bounds.moats.evidence import Evidence as Moats
from verify.bounds.proof import Proof, Rejected, Unreadable
from verify.bounds.shortest_tour.evidence import Branch, Leaf
from verify.bounds.shortest_tour.evidence import Evidence as Tour
from verify.bounds.shortest_tour.walks import DUAL_SCALE
from verify.bounds.traffic.evidence import MAX_GROUP, Beat, Need, Region, Shadow
from verify.bounds.traffic.evidence import Evidence as Traffic
from verify.bounds.two_agent_cyclic.evidence import Evidence as Cyclic
from verify.bounds.two_agent_cyclic.evidence import Part
from verify.certify import check_proof
from verify.grid.boolean.evidence import Evidence as Horizon
from verify.grid.boolean.sat import SOLVERS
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
NO_STATES = np.zeros((0, 5), dtype=np.int64)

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
    "traffic for a mean": (
        Problem(PAIR, 1, "time-average"),
        Proof("traffic", F(1), evidence=Traffic(F(1, 2), F(1, 2), alone(1, 2), (), (0, 0))),
    ),
    "horizon": (Problem(PAIR, 1), Proof("finite-horizon", F(2), F(1), Horizon("z3", 3, 0, ()))),
    "states": (Problem(make_map("ab2"), 1), Proof("dead-states", F(2), F(1), DeadStates(0, NO_STATES))),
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


@pytest.mark.parametrize(
    ("name", "complaint"),
    [
        ("counting", "counting gives less than the bound"),
        *((name, "the agents suffice") for name in SOUND if "moats" in name),
        *((name, "a leaf falls short of the bound") for name in SOUND if name.endswith("tour")),
        *((name, "a cyclic solution is cheaper") for name in SOUND if "cyclic" in name),
        ("traffic", "a need is shorter than its node's window"),
        ("traffic for a mean", "the prizes give less than the bound"),
        ("horizon", "the formula has a model"),
        ("states", "a start is not dead"),
    ],
)
def test_evidence_proves_its_bound_and_not_a_hair_more(name, complaint):
    problem, proof = SOUND[name]
    assert refusal(problem, proof) is None
    assert refusal(problem, replace(proof, bound=proof.bound + HAIR)) == complaint


def altered(name, change):
    """Each key is a field of the evidence, the proof or the problem."""
    problem, proof = SOUND[name]

    def own(record):
        return replace(record, **{key: value for key, value in change.items() if hasattr(record, key)})

    return own(problem), own(replace(proof, evidence=own(proof.evidence)))


def needs(*listed, nodes=(0,)):
    return {"regions": (Region(nodes, listed),)}


def beat(**change):
    return {"beats": (BEAT._replace(**change),)}


def parts(*listed):
    return {"parts": tuple(Part(nodes, ACROSS) for nodes in listed)}


FLAWS = {
    "no checker knows the argument 'guess' in this setting": [("moats", {"argument": "guess"})],
    "no checker knows the argument 'moats' in this setting": [("moats", {"step": F(1)})],
    "the evidence for moats is malformed (torn)": [("moats", {"evidence": Unreadable("torn")})],
    "the evidence for shortest-tour is malformed (IndexError('tuple index out of range'))": [("tour", {"cuts": ()})],
    "the evidence is that of another argument": [("moats", {"evidence": Counting()})],
    "an infeasible problem has no finite bound": [("moats", {"infeasible": True})],
    "there is nothing below 0 to refute": [("moats", {"bound": F(0)})],
    "a grid's ceiling says nothing of a mean over time": [("horizon", {"objective": "time-average"})],
    "the coarse step exceeds an edge": [("moats", {"relaxed": True}), ("horizon", {"relaxed": True, "step": F(2)})],
    "the moats are malformed": [
        ("moats", change)
        for change in (
            *({"scale": 0}, {"nodes": (0, 0)}, {"nodes": (-1, 0)}, {"parents": (-1,), "widths": (1,)}),
            *({"widths": (1,)}, {"widths": (-1, 3)}, {"toward": (-1, 3)}),
        )
    ],
    "the sets are not nested": [
        ("moats", {"parents": (1, -1)}),
        ("moats", {"parents": (2, -1)}),
        ("moats", {"parents": (-2, -1)}),
        ("nested moats", {"parents": (4, 4, 5, 5, 4, -1)}),
        ("nested moats", {"parents": (4, 4, 5, 5, -1, 4)}),
    ],
    "moats overlap": [
        ("moats", {"widths": (1, 2)}),
        ("moats", {"toward": (1, 2)}),
        ("nested moats", {"widths": (2, 0, 0, 2, 9, 10)}),
        ("moats with homes", {"widths": (2, 0)}),
        ("shifted moats", {"shifts": (1, 0)}),
        ("shifted moats", {"shifts": None}),
    ],
    "a node has the wrong home": [
        ("moats with homes", {"homes": homes}) for homes in ((1, 0, -1), (0, 1), (0, 1, -2), (0, 1, 2))
    ],
    "there is not one shift for each node": [("moats", {"shifts": (0,)})],
    "the moats drift away from the second set": [("moats", {"drift": -HAIR})],
    "a moat bound is rational": [("moats", {"bound": square_root(F(2))})],
    "the agents suffice": [
        ("moats", {"bound": math.inf}),
        ("moats", {"map": make_map("ab1", deadlines={"a": 2, "b": 2}), "bound": math.inf, "infeasible": True}),
        ("traffic", {"regions": alone(4), "bound": F(2)}),
    ],
    "the shortest tour bounds only a single agent": [
        ("tour", {"agents": 2}),
        ("tour", {"map": make_map("ab1", importance={"a": 2}), "objective": "weighted-max"}),
    ],
    "the tree has too many entries": [("tour", {"tree": ACROSS.tree * 2})],
    "the tree leaves cases out": [("tour", {"tree": ()}), ("tour", {"tree": (Branch("edge", 0, 1), leaf((0, 9)))})],
    "a branch names no edge or cut": [("tour", {"tree": (Branch("edge", -1, 1),)})],
    "a branch leaves cases out": [("tour", {"tree": (Branch(*each),)}) for each in (("cut", 0, 3), ("node", 0, 2))],
    "a dual has the wrong sign": [("tour", {"tree": (Leaf("leaf", ((0, -1),), ()),)})],
    "a cut does not split the nodes": [("tour", {"cuts": (cut,)}) for cut in ((), (0, 1), (-1,))],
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
    "the unit of time is not positive": [("traffic", {"unit": F(0)})],
    "prizes are worth nothing": [("traffic", {"worth": F(0)})],
    "a region is malformed": [
        ("traffic", change)
        for change in (needs(), needs(*[Need(0, 3, 1)] * (MAX_GROUP + 1)), needs(Need(0, 3, 1), nodes=(-1, 0)))
    ],
    "a need lies outside its region": [("traffic", needs(Need(1, 3, 1)))],
    "a need is not positive": [("traffic", needs(Need(0, 3, 0))), ("traffic", needs(Need(0, -1, 1)))],
    "a beat is malformed": [("traffic", beat(prize=0)), ("traffic", beat(nodes=(-1, 0, 1)))],
    "a shadow lies outside its region": [("traffic", beat(nodes=(0,))), ("traffic", beat(nodes=(1,)))],
    "a shadow is negative, or longer than its window": [
        ("traffic", change)
        for change in (beat(often=Shadow(0, 4, 3)), beat(often=Shadow(0, 1, -2)), beat(seldom=Shadow(1, 1, -2)))
    ],
    "a node of a beat has no window": [("traffic for a mean", beat())],
    "there is not one potential for each node": [("traffic", {"potentials": (0,)})],
    "a need is shorter than its node's window": [("traffic for a mean", {"bound": math.inf})],
    "a prize is more than its gaps cost": [("traffic for a mean", {"worth": F(1, 2) + HAIR})],
    "a node that does not count has a prize": [
        ("traffic for a mean", {"map": make_map("ab1", importance={"a": 0}), "objective": "weighted-time-average"})
    ],
    "the anchor is outside the horizon": [("horizon", {"anchor_tick": tick}) for tick in (-1, 3)],
    "a ban is below the bound": [("horizon", {"banned": (ban,)}) for ban in ((F(1), F(0)), (F(2), F(-1)))],
    "no node has to be visited": [("horizon", {"bound": math.inf})],
    "the formula has a model": [("horizon", {"solver": solver, "bound": F(3)}) for solver in SOLVERS],
    "the anchor is not a node that must be visited": [("states", {"anchor": 2})],
    "a dead state has a negative entry": [("states", {"states": np.array([[0, 0, 0, 0, -1]])})],
    "dead state 0 has a live successor": [("states", {"states": np.array([[0, 0, 0, 0, 0]]), "bound": F(9)})],
    "this argument is about the cost, given deadlines": [("neglect", {"map": PAIR}), ("neglect", {"infeasible": True})],
    "a strategy keeps the deadlines and visits every node": [
        ("neglect", {"agents": 2}),
        ("neglect", {"map": make_map("ab1 bc5", deadlines={"a": 12})}),
        ("neglect", {"map": make_map("ab1", importance={"b": 0}, deadlines={"a": 0}), "objective": "weighted-max"}),
    ],
}


@pytest.mark.parametrize(
    ("complaint", "name", "change"), [(complaint, *flaw) for complaint, flaws in FLAWS.items() for flaw in flaws]
)
def test_each_flaw_is_named(complaint, name, change):
    assert refusal(*altered(name, change)) == complaint


@pytest.mark.parametrize(
    ("name", "change"),
    [
        ("neglect", {}),
        ("neglect", {"objective": "time-average"}),
        ("neglect", {"map": make_map("ab1 bc5", deadlines={"a": 11})}),
        ("counting", {"bound": F(0)}),
        ("moats", {"bound": HAIR}),
        ("moats", {"map": DUE, "bound": math.inf, "infeasible": True}),
        ("moats", {"map": make_map("ab1", deadlines={"a": 0, "b": 99}), "bound": math.inf, "infeasible": True}),
        ("moats", {"widths": (0, 2), "toward": (1, 1), "drift": F(1)}),
        ("moats", {"widths": (0, 1), "scale": 1, "toward": (1, 0), "drift": F(1)}),
        ("cyclic by tours", parts((0, 1))),
        ("traffic", {"map": DUE, "bound": math.inf, "infeasible": True}),
        ("traffic", {"regions": (Region((0,), (Need(0, 3, 1),) * MAX_GROUP), alone(3, MAX_GROUP)[1])}),
        ("horizon", {"solver": "cadical", "anchor_tick": 2}),
        ("horizon", {"banned": ((F(2), F(0)),)}),
        ("horizon", {"relaxed": True}),
        ("horizon", {"map": make_map("ab3/2"), "relaxed": True}),
        ("horizon", {"map": DUE, "bound": math.inf, "infeasible": True}),
        ("states", {"anchor": 1}),
    ],
)
def test_what_is_just_within_the_rules_passes(name, change):
    assert refusal(*altered(name, change)) is None


def test_a_relaxed_proof_is_held_to_the_coarse_map():
    """The edge takes 1 there, and on the grid of the real map a round trip takes 4."""
    change = {"map": make_map("ab3/2"), "bound": F(3), "horizon": 9}
    assert refusal(*altered("horizon", change)) is None
    assert refusal(*altered("horizon", change | {"relaxed": True})) == "the formula has a model"


@pytest.mark.parametrize(("solver", "other"), [("z3", "cadical"), ("cadical", "z3")])
def test_a_formula_is_refuted_by_the_other_solver(monkeypatch, solver, other):
    monkeypatch.delitem(SOLVERS, solver)
    assert list(SOLVERS) == [other]
    assert refusal(*altered("horizon", {"solver": solver})) is None


def test_prizes_for_the_same_need_add_up_against_what_its_gaps_cost():
    twice = tuple(Region((node,), (Need(node, 1, 2),) * 2) for node in (0, 1))
    assert refusal(*altered("traffic for a mean", {"regions": twice})) == "a prize is more than its gaps cost"
