"""Moats around every node of a map."""

import math
from dataclasses import replace
from fractions import Fraction as F

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import patrolcheck
from impl.evaluation.evaluate import evaluate
from impl.model.problem import Problem
from tests.support import town
from tests.verify.bounds.support import attained, require_no_more_than
from verify.bounds.moats.strongest import strongest_proof
from verify.bounds.moats.whole_map import whole_map_moats
from verify.bounds.proof import Rejected
from verify.certify import check_proof
from verify.relaxations import DEADLINES_ONLY, apply_relaxation


def whole_map_proof(problem, nodes):
    """As in the solver, moats serve a time average only through its deadlines."""
    relaxation = DEADLINES_ONLY if problem.objective.over_time else None
    easier = apply_relaxation(relaxation, problem)
    proof = strongest_proof(easier, list(whole_map_moats(easier, nodes, 0))[-1], 0)
    if proof:
        proof = replace(proof, relaxation=relaxation)
        check_proof(problem, proof)
    return proof


def test_moats_around_some_of_the_nodes_never_reach_past_an_attained_cost():
    checked = []

    @settings(max_examples=80)
    @given(attained, st.data())
    def check(case, data):
        problem = case.problem
        cost = evaluate(case.schedule, problem.objective).cost
        assume(cost != math.inf and len(problem.watched) > 1)
        nodes = sorted(data.draw(st.sets(st.sampled_from(problem.watched), min_size=2)))
        if proof := whole_map_proof(problem, nodes):
            require_no_more_than(cost, problem, proof)
            checked.append(proof)

    check()
    assert len(checked) >= 10


@pytest.mark.parametrize("one_way", [0, 0.3])
def test_a_town_gets_a_close_bound_and_tampering_shows(one_way):
    problem = Problem(town(20, one_way), 4)
    proof = whole_map_proof(problem, problem.watched)
    tour = patrolcheck.solve(problem.map, 4, epsilon="0.06", time_limit=300)
    assert proof.bound <= tour.cost <= proof.bound * F(108, 100)
    homes, widths = proof.evidence.homes, proof.evidence.widths
    for change, reason in (
        ({"homes": (homes[1], *homes[1:])}, "wrong home"),
        ({"homes": homes[:-1]}, "wrong home"),
        ({"widths": tuple(width * 1001 // 1000 for width in widths)}, "overlap"),
    ):
        with pytest.raises(Rejected, match=reason):
            check_proof(problem, replace(proof, evidence=replace(proof.evidence, **change)))
