"""No bound excludes a schedule that exists, and no evidence can be pushed past one."""

import math
from dataclasses import replace
from fractions import Fraction as F

import highspy
import networkx as nx
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import patrolcheck
from impl.evaluation.evaluate import evaluate
from impl.model.problem import TIME_AVERAGES, Objective, Problem
from impl.numeric.costs import between
from properties.search.generators import OBJECTIVES, cases, maps
from tests.support import checked_proofs, make_map, town
from verify.bounds.distances import distances
from verify.bounds.highs import Highs, HighsFailed
from verify.bounds.moats.strongest import strongest_proof
from verify.bounds.moats.whole_map import whole_map_moats
from verify.bounds.proof import Proof, Rejected
from verify.bounds.two_agent_cyclic.check import best_cyclic_cost
from verify.bounds.two_agent_cyclic.find import split_along_tour_cuts
from verify.certify import check_proof
from verify.portfolio.board import Board, Task

attained = st.booleans().flatmap(
    lambda deadlines: cases(max_nodes=6, max_walks=2, objectives=[*OBJECTIVES, *TIME_AVERAGES], deadlines=deadlines)
)


def require_no_more_than(cost, problem, proof):
    assert proof.bound <= cost and not proof.infeasible
    for forged in (between(cost)[1] * F(1_000_001, 10**6) + F(1, 10**9), math.inf):
        with pytest.raises(Rejected):
            check_proof(problem, replace(proof, bound=forged, infeasible=forged == math.inf))


def whole_map_proof(problem, nodes):
    proof = strongest_proof(problem, list(whole_map_moats(problem, nodes, 0))[-1], 0)
    if proof:
        check_proof(problem, proof)
    return proof


@pytest.mark.parametrize("engine", ["traffic", "moats"])
@settings(max_examples=50)
@given(case=attained)
def test_no_evidence_reaches_past_an_attained_cost(engine, case):
    """The deadlines are the schedule's own worst idleness, so they are as tight as they can be."""
    problem = case.problem
    assume((cost := evaluate(case.schedule, problem.objective).cost) != math.inf)
    for proof in checked_proofs(problem, [engine], 12):
        require_no_more_than(cost, problem, proof)


@settings(max_examples=80)
@given(attained, st.data())
def test_nor_do_moats_on_a_whole_map_with_nodes_that_are_only_passed(case, data):
    problem = case.problem
    assume((cost := evaluate(case.schedule, problem.objective).cost) != math.inf and len(problem.watched) > 1)
    nodes = sorted(data.draw(st.sets(st.sampled_from(problem.watched), min_size=2)))
    if proof := whole_map_proof(problem, nodes):
        require_no_more_than(cost, problem, proof)


@pytest.mark.parametrize(
    ("objective", "optimum", "least"),
    [("max", 6, 0.999), ("time-average", 3, 0.99), ("average", F(7, 2), 0.99), ("norm:2", 91**0.5, 0.85)],
)
def test_traffic_is_nearly_tight_on_a_one_way_ring(objective, optimum, least):
    problem = Problem(make_map("ab1 bc1 cd1 de1 ef1 fa1", both_ways=False), 1, Objective.parse(objective))
    assert least * optimum < checked_proofs(problem, ["traffic"], 200)[-1].bound <= optimum


def test_traffic_sees_what_unequal_importance_costs():
    map = town(3)
    map = replace(map, importance=tuple(F(4 + node * 5 % 9, 12) for node in range(9)))
    problem = Problem(map, 1, Objective.parse("weighted-max"))
    moats, traffic = (checked_proofs(problem, [engine], 60)[-1].bound for engine in ("moats", "traffic"))
    assert moats < traffic


def test_shifted_clocks_show_the_length_of_a_one_way_ring():
    """Each edge is short in one direction, so read as two-way the ring is 5 long. Either way round it is 21 or more."""
    problem = Problem(make_map("ab1 bc9 cd1 de9 ea1 ba9 cb1 dc9 ed1 ae9", both_ways=False), 1)
    proof = [each for each in checked_proofs(problem, ["moats"], 30) if each.evidence.shifts][-1]
    assert 21 * F(999, 1000) < proof.bound <= 21
    for shifts, reason in ((None, "overlap"), (proof.evidence.shifts[1:], "one shift for each")):
        with pytest.raises(Rejected, match=reason):
            check_proof(problem, replace(proof, evidence=replace(proof.evidence, shifts=shifts)))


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
    assert (solution.status, solution.cost) == ("optimal", F("140.4")) and patrolcheck.certify(tmp_path).valid


def test_a_users_own_highs_threads_do_not_silence_ours():
    def users_model_runs():
        own = highspy.Highs()
        own.setOptionValue("output_flag", False)
        own.setOptionValue("threads", 2)
        own.addVar(0, 1)
        return own.run() == highspy.HighsStatus.kOk

    assert users_model_runs()
    assert checked_proofs(Problem(patrolcheck.read_map(nx.cycle_graph(6), weight=1), 2), ["moats"], 10)[-1].bound == 3
    assert users_model_runs()


def test_a_call_that_highs_refuses_is_an_error():
    with pytest.raises(HighsFailed, match="refused changeColCost"):
        Highs().changeColCost(5, 1.0)
