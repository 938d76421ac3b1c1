from fractions import Fraction as F

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import patrolcheck
from impl.baselines.planners import cyclic
from impl.evaluation.evaluate import evaluate
from impl.model.problem import Problem
from impl.model.schedule import Loop, Schedule
from properties.search.generators import cases, maps
from properties.solver import cyclic_conjecture
from properties.solver.cyclic_conjecture import against_cyclic, compare_with_cyclic, cyclic_cost
from properties.solver.cyclic_recheck import cyclic_cost_by_enumeration, longest_gap
from tests.support import make_map


def test_the_cyclic_conjecture_compares_like_with_like():
    ring, barbell = Problem(make_map("ab1 bc1 cd1 de1 ea1"), 3), Problem(make_map("ab1 bc9 cd2"), 3)
    assert compare_with_cyclic(ring) == (F(5, 3), F(5, 3), None, "moats")
    assert compare_with_cyclic(barbell) == (2, 2, None, "moats")
    assert not against_cyclic(ring, cyclic(ring)).refutes
    parked = Schedule.from_loops(ring.map, F(1), [Loop([node], [], 1) for node in range(5)])
    assert against_cyclic(ring, parked).refutes


def test_a_case_whose_moats_take_many_rounds_to_find_is_confirmed():
    kite = Problem(make_map("ab1 ac1 af1 bc1 bd1 bg1 dg1 ef1 fg1"), 3)
    assert compare_with_cyclic(kite)[:3] == (F(8, 3), F(8, 3), None)


def atlas_problem(number, agents):
    return Problem(patrolcheck.read_map(nx.graph_atlas(number), weight=1), agents)


@pytest.mark.parametrize("number", [580, 697, 808, 916])
def test_the_search_confirms_the_graphs_on_which_moats_fall_short(number):
    assert compare_with_cyclic(atlas_problem(number, 4)) == (2, 2, None, "dead-zones")


def test_a_cost_that_is_not_the_least_is_beaten_and_the_second_check_objects(monkeypatch):
    monkeypatch.setattr(cyclic_conjecture, "cyclic_cost", lambda problem: F(201, 100))
    with pytest.raises(AssertionError, match="a second check disagrees"):
        compare_with_cyclic(atlas_problem(580, 4))


@settings(max_examples=25)
@given(maps(max_nodes=6, max_time=9, symmetric=True), st.integers(1, 5))
def test_two_methods_agree_on_the_cyclic_cost(map, agents):
    assert cyclic_cost(Problem(map, agents)) == cyclic_cost_by_enumeration(Problem(map, agents))


def test_an_edge_of_several_periods_hides_no_gap():
    road = make_map("ab4 ba1", both_ways=False)
    schedule = Schedule.from_loops(road, F(1), [Loop([0], [], 1), Loop([0, 1], [F(0), F(4)], 5)])
    assert longest_gap(schedule) == 1


@settings(max_examples=40)
@given(cases(max_nodes=5, objectives=["max"]))
def test_two_methods_agree_on_the_longest_gap(case):
    assert longest_gap(case.schedule) == evaluate(case.schedule).cost
