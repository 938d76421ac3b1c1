"""Each rule of the checker is needed, and no change to true evidence makes it prove what is false."""

import math
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import strategies as st

from impl.model.problem import Problem
from tests.support import make_map
from tests.verify.continuous.support import (
    MAXIMA,
    Tally,
    descended,
    just_met,
    rarer_than,
    search_for,
    tampered,
    task_for,
    whole_problems,
)
from tests.verify.sound_evidence import DUE, HAIR, PAIR, altered, each_flaw, refusal, zones
from verify.bounds.proof import Proof, Rejected
from verify.continuous.scales import Scale
from verify.continuous.zones import check

TOO_SHORT = "the window of node a is too short"
HALF_TICKS = {"tick": F(1, 2), "farthest": (4, 4), "zones": np.array([[[3], [3]]]), "windows": (3, 3)}

FLAWS = {
    None: [
        ("zones", HALF_TICKS),
        ("zones", {"map": DUE, "bound": math.inf, "infeasible": True}),
        ("zones", {"map": make_map("ab3/2"), "step": F(1), "farthest": (3, 3)}),
    ],
    "a node is listed twice": [("zones", {"nodes": (0, 0)})],
    "a node is not on the map": [("zones", {"nodes": (0, 2)}), ("zones", {"nodes": (0, -1)})],
    "the anchor is not among the nodes": [("zones", {"anchor": 2}), ("zones", {"anchor": -1})],
    "the tick or the radix is out of range": [
        ("zones", change) for change in ({"tick": F(0)}, {"tick": F(-1)}, {"radix": 0}, {"radix": 2**58})
    ],
    TOO_SHORT: [
        ("zones", {"windows": (0, 1)}),
        ("zones", {"bound": math.inf}),
        ("zones", {"agents": 2}),
        ("zones", {"agents": 2, "step": F(1, 2)}),
        ("zones", {"map": make_map("ab3/2")}),
        ("zones", {"map": make_map("ab1", importance={"a": 0}), "objective": "weighted-max"}),
        ("zones", {"map": make_map("ab1", deadlines={"a": 2, "b": 1}), "bound": math.inf}),
        ("zones", {"map": make_map("ab3/2", deadlines={"a": "3/2", "b": 1}), "bound": math.inf}),
        ("zones", {"agents": 2, "radix": 100, "windows": (198, 199)}),
    ],
    "a number is out of range": [
        ("zones", {"windows": (2**58, 1)}),
        ("zones", {"farthest": (2**70, 2)}),
        ("zones", {"zones": np.array([[[1], [-2]]])}),
        ("zones", {"zones": np.array([[[1], [2**61]]])}),
        ("zones", {"map": make_map(f"ab{2**58}")}),
    ],
    "a number has too many infinitesimals": [
        ("zones", {"radix": 100, "windows": (100, 100), "farthest": (200, 200), "zones": np.array([[[100], [entry]]])})
        for entry in (111, 189)
    ],
    "a node is farther than the farthest": [("zones", {"farthest": (2, 1)})],
    "a place is not among the nodes": [("zones", {"places": np.array([[place]])}) for place in (-1, 2)],
    "not every start has a link": [
        ("zones", {"start_links": links}) for links in (np.array([0, 0]), np.zeros(0, int), np.zeros((1, 0), int))
    ],
    "a link is negative": [("zones", {"start_links": np.array([-2])})],
    "a link leads to other places": [("zones", {"places": np.array([[1]])}), ("zones", {"anchor": 1})],
    "a link leads to a zone that is too small": [("zones", {"zones": np.array([[[0], [1]]])})],
    "a move leads to no dead zone": [
        ("zones", {"bound": F(3), "windows": (2, 2), "start_links": np.array([-1])}),
        ("zones", {"bound": F(3), "windows": (2, 2), "zones": np.array([[[2], [1]]])}),
    ],
    "a zone names no free node": [("zones", {"zones": np.array([[[1], [-1]]])})],
    "the argument 'dead-zones' does not support a sum over the nodes": [("zones", {"objective": "average"})],
}


@each_flaw(FLAWS)
def test_each_flaw_is_named(complaint, name, change):
    assert refusal(*altered(name, change)) == complaint


@pytest.mark.parametrize("ranks", [(0, 0), (0, 1), (1, 0)])
@pytest.mark.parametrize("anchor", [0, 1])
def test_a_loop_is_not_taken_for_a_proof(ranks, anchor):
    """The agent shuttles for ever, and each of its two zones links to the other."""
    links = [[[-1], [1]], [[0], [-1]]]
    loop = zones([[0], [1]], [[[2], [1]], [[1], [2]]], links, [anchor], windows=(2, 2), farthest=(2, 2))
    proof = Proof("dead-zones", F(3), evidence=replace(loop, ranks=np.array(ranks), anchor=anchor))
    assert refusal(Problem(PAIR, 1), proof) == "a link does not lead to a lower rank"


def test_zones_may_share_a_rank_only_if_they_name_the_anchor():
    """The anchor c needs no visit as far as these zones know, so they cannot count on its falling due."""
    vectors = [[[-1], [-1], [9]], [[2], [1], [-1]], [[1], [2], [-1]]]
    links = [[[1], [2], [-1]], [[-1], [2], [-1]], [[1], [-1], [-1]]]
    loop = zones([[0], [0], [1]], vectors, links, [-1], windows=(2, 2, 2), farthest=(9, 9, 9))
    loop = replace(loop, anchor=2, ranks=np.zeros(3, dtype=int))
    listed = check.Zones(Problem(make_map("ab1 bc1"), 1), loop)
    with pytest.raises(Rejected, match="lower rank"):
        listed.check_moves(slice(1, 3))


def with_windows_to_fit(problem, proof):
    """The shortest windows that the bound allows."""
    evidence = proof.evidence
    scale = Scale(evidence.tick, evidence.radix, gaps_are_whole=problem.agents == 1 or proof.step is not None)
    windows = []
    for node in evidence.nodes:
        deadline, weight = problem.map.deadlines[node], problem.weights[node]
        limits = [] if deadline is None else [scale.up_to(deadline)]
        windows.append(min(limits + ([scale.below(proof.bound / weight)] if weight else [])))
    return replace(proof, evidence=replace(evidence, windows=tuple(windows)))


def test_evidence_that_is_pushed_past_an_attained_cost_is_rejected():
    def check(problem, step, random):
        best, proof = descended(search_for(task_for(problem, step)))
        if not best or not proof:
            return
        pushed = replace(proof, bound=proof.bound + HAIR)
        assert refusal(problem, pushed).startswith("the window of node")
        assert refusal(just_met(problem, best), replace(proof, bound=math.inf, infeasible=True)) is not None
        fitted = with_windows_to_fit(problem, pushed)
        assert refusal(problem, fitted).startswith(("a link", "a move"))
        growth = max(np.subtract(fitted.evidence.windows, proof.evidence.windows))
        listed = proof.evidence.zones
        widened = replace(fitted.evidence, zones=np.where(listed < 0, listed, listed + growth))
        for evidence in (widened, *(tampered(random.choice([fitted.evidence, widened]), random) for _ in range(5))):
            assert refusal(problem, replace(fitted, evidence=evidence)) is not None
        yield "infinitesimals" if proof.evidence.radix > 1 else "one agent" if problem.agents == 1 else "grid"

    counts = Tally(check, 50, whole_problems(MAXIMA), st.sampled_from([None, F(1)]), st.randoms(use_true_random=True))
    assert rarer_than(5, counts, "infinitesimals", "one agent", "grid") == {}


def test_every_batch_of_zones_is_checked(monkeypatch):
    problem = Problem(make_map("ab1 ac1 ad1"), 2)
    _, proof = descended(search_for(task_for(problem, F(1))))
    monkeypatch.setattr(check, "_ZONES_AT_ONCE", 2)
    assert refusal(problem, proof) is None
    assert len(proof.evidence.zones) > 4
    for zone in range(len(proof.evidence.zones)):
        unlimited = proof.evidence.zones.copy()
        unlimited[zone] = -1
        assert refusal(problem, replace(proof, evidence=replace(proof.evidence, zones=unlimited))) is not None
