"""Each rule of the checker is needed, and no change to true evidence makes it prove what is false."""

import math
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
from hypothesis import strategies as st

from impl.model.problem import Problem
from tests.support import make_map
from tests.verify.continuous.support import (
    A_TEAMS_SHARE,
    SUMS,
    Tally,
    cost_of,
    descended,
    just_met,
    rarer_than,
    search_for,
    tampered,
    task_for,
    whole_problems,
)
from tests.verify.sound_evidence import HAIR, altered, each_flaw, refusal
from verify.continuous.sums import check

SHUTTLING = {
    "bound": F(9),
    "places": np.array([[0], [1]]),
    "ready": np.array([[0], [0]]),
    "idleness": np.array([[0, 1], [1, 0]]),
    "links": np.array([[-1, 1], [0, -1]]),
}

FLAWS = {
    None: [
        ("sums", {"bound": F(99), "map": make_map("ab1", deadlines={"b": "3/2"})}),
        ("sums", {"ready": np.array([[5]]), "idleness": np.array([[-5, -4]])}),
    ],
    "the objective is not a sum": [("sums", {"objective": "max"}), ("sums", {"objective": "norm:2"})],
    "the argument 'dead-sums' does not support a time average": [("sums", {"objective": "time-average"})],
    "the bound is not a finite number": [("sums", {"bound": math.inf})],
    "a node is listed twice, or there are too few": [("sums", {"nodes": (0, 0)}), ("sums", {"agents": 2})],
    "a node is not watched": [
        ("sums", {"nodes": (0, 2)}),
        ("sums", {"nodes": (0, -1)}),
        ("sums", {"map": make_map("ab1", importance={"a": 0}), "objective": "norm:1"}),
    ],
    "a unit is not positive": [("sums", {"tick": F(0)}), ("sums", {"weight_unit": F(0)})],
    "the stay is negative": [("sums", {"stay": -1})],
    "the interval is not positive": [("sums", {"interval": 0})],
    "a weight is too large": [("sums", {"weights": (1, 2)}), ("sums", {"weights": (1, -1)})],
    "a number is out of range": [
        ("sums", {"stay": 2**58}),
        ("sums", {"interval": 2**58}),
        ("sums", {"tick": F(1, 2**58)}),
        ("sums", {"ready": np.array([[-(2**63)]])}),
        ("sums", {"idleness": np.array([[0, 2**58]])}),
        ("sums", {"weights": (2**60, 0), "weight_unit": F(1, 2**61)}),
    ],
    "a place is not among the nodes": [("sums", {"places": np.array([[place]])}) for place in (-1, 2)],
    "not every start has a link": [("sums", {"start_links": links}) for links in (np.array([0, 0]), np.zeros(0, int))],
    "a link is negative": [("sums", {"start_links": np.array([-2])}), ("sums", {"links": np.array([[-1, -2]])})],
    "a link leads to other places": [("sums", {"places": np.array([[1]])})],
    "a link leads to a state that is too idle": [
        ("sums", {"idleness": np.array([[0, 2]])}),
        ("sums", {"ready": np.array([[1]])}),
    ],
    "a move leads to no dead state": [
        ("sums", {"start_links": np.array([-1])}),
        ("sums", {"idleness": np.array([[0, 0]])}),
        ("sums", {"stay": 1}),
        ("sums", {"bound": F(99), "map": make_map("ab1", deadlines={"b": 2})}),
    ],
    "a link does not lead to an earlier state": [("sums", SHUTTLING), ("sums", {"links": np.array([[-1, 0]])})],
}


@each_flaw(FLAWS)
def test_each_flaw_is_named(complaint, name, change):
    assert refusal(*altered(name, change)) == complaint


def test_evidence_that_is_pushed_past_an_attained_cost_is_rejected():
    def check(problem, random):
        best, proof = descended(search_for(task_for(problem)), share=1 if problem.agents == 1 else A_TEAMS_SHARE)
        if not best or not proof:
            return
        pushed = replace(proof, bound=cost_of(best, problem) + HAIR)
        assert refusal(problem, pushed) == "a move leads to no dead state"
        assert refusal(just_met(problem, best), pushed) == "a move leads to no dead state"
        staying_less = (replace(proof.evidence, stay=stay) for stay in (0, proof.evidence.stay // 2))
        for evidence in (*staying_less, *(tampered(proof.evidence, random) for _ in range(5))):
            assert refusal(problem, replace(pushed, evidence=evidence)) is not None
        yield problem.agents

    counts = Tally(check, 40, whole_problems(SUMS, teams=(1, 2)), st.randoms(use_true_random=True))
    assert rarer_than(3, counts, 1, 2) == {}


def test_every_batch_of_states_is_checked(monkeypatch):
    problem = Problem(make_map("ab1 bc2 cd1"), 1, "average")
    _, proof = descended(search_for(task_for(problem)))
    monkeypatch.setattr(check, "_STATES_AT_ONCE", 2)
    assert refusal(problem, proof) is None
    assert len(proof.evidence.places) > 2
    for state in range(len(proof.evidence.places)):
        fresh = proof.evidence.idleness.copy()
        fresh[state] = -99
        assert refusal(problem, replace(proof, evidence=replace(proof.evidence, idleness=fresh))) is not None
