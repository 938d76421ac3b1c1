"""The splits that the engine tries for two agents."""

from dataclasses import replace
from fractions import Fraction as F

import pytest
from hypothesis import assume, given, settings

import patrolcheck
from impl.evaluation.evaluate import evaluate
from impl.model.problem import Problem
from properties.search.generators import maps
from tests.support import make_map
from tests.verify.bounds.support import require_no_more_than
from verify.bounds.distances import distances
from verify.bounds.proof import Proof, Rejected
from verify.bounds.two_agent_cyclic.check import best_cyclic_cost
from verify.bounds.two_agent_cyclic.find import split_along_tour_cuts
from verify.certify import check_proof
from verify.portfolio.board import Board, Task


def split_proof(map):
    problem = Problem(map, 2)
    task, distance = Task(problem, F(1, 2)), distances(problem, problem.watched)
    *others, proof = split_along_tour_cuts(task, Board(task), distance)
    check_proof(problem, proof)
    return problem, proof, min(evaluate(each).cost for each in others if each is not None)


@settings(max_examples=60)
@given(maps(max_nodes=9, max_time=30, symmetric=True))
def test_the_splits_that_a_tour_suggests_include_the_best(map):
    assume(len(map.nodes) > 2)
    problem, proof, cost = split_proof(map)
    assert proof.bound == cost == best_cyclic_cost(distances(problem, problem.watched), 2)
    require_no_more_than(cost, problem, proof)


def test_a_split_cannot_be_hidden():
    """Two triangles far apart: half the tour is 12, and a triangle each is 3."""
    problem, proof, _ = split_proof(make_map("ab1 bc1 ca1 de1 ef1 fd1 ad9"))
    whole = proof.evidence.whole
    assert proof.bound == 3
    renumbered = replace(whole, cuts=tuple(tuple(node - 6 for node in cut) for cut in whole.cuts))
    for change, reason in (({"parts": ()}, "might split"), ({"parts": (), "whole": renumbered}, "does not split")):
        with pytest.raises(Rejected, match=reason):
            check_proof(problem, Proof(proof.argument, F(12), evidence=replace(proof.evidence, **change)))


def test_two_agents_on_29_nodes(data, tmp_path):
    file = data / "patrolling_sim/example.graph"
    solution = patrolcheck.solve(file, 2, step="0.15", time_limit=300, certificate=tmp_path)
    assert (solution.status, solution.cost) == ("optimal", F("140.4"))
    assert patrolcheck.certify(tmp_path).valid
