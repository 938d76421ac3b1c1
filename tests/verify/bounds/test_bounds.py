"""No bound excludes a schedule that exists, and no evidence can be pushed past one."""

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction as F
from functools import cache

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from impl.evaluation.evaluate import evaluate
from impl.model.problem import Problem
from properties.search.generators import maps, problems, schedules
from tests.spec import exhaustive
from tests.support import checked_proofs, powered
from tests.verify.bounds.support import attained, require_no_more_than
from tests.verify.support import optimum, small_problems, tame
from verify.grid.transfer import on_grid


@pytest.mark.parametrize("engine", ["traffic", "moats"])
def test_no_evidence_reaches_past_an_attained_cost(engine):
    """The deadlines are the schedule's own worst idleness, so they are as tight as they can be."""
    checked = []

    @settings(max_examples=50)
    @given(attained)
    def check(case):
        problem = case.problem
        cost = evaluate(case.schedule, problem.objective).cost
        assume(cost != math.inf)
        for proof in checked_proofs(problem, [engine], 12):
            require_no_more_than(cost, problem, proof)
            checked.append(proof)

    check()
    assert len(checked) >= 10


@cache  # Many cases differ only in what the engines never see, such as the schedule or the step.
def continuous_proofs(problem, engines=("counting", "moats", "one-agent", "two-agents")):
    """Every proof that the engines of continuous time offer, each one checked."""
    return checked_proofs(problem, engines, 41)


def test_no_strategy_on_any_grid_beats_a_continuous_bound():
    checked = Counter()

    @settings(max_examples=60)
    @given(small_problems, st.sampled_from([F(1), F(1, 2)]))
    def check(problem, step):
        proofs = continuous_proofs(problem) + checked_proofs(problem, ["traffic"], 15)
        if any(proof.infeasible for proof in proofs):
            assert not exhaustive.feasible(problem, step)
            checked["infeasible"] += 1
        bounds = [on_grid(proof, problem, step) for proof in proofs if not proof.infeasible]
        # If no strategy beats the highest bound, none beats a lower one.
        if bounds := [powered(bound, problem.objective) for bound in bounds if 0 < bound < math.inf]:
            assert exhaustive.optimum(problem, step, max(bounds) * F(999_999, 10**6)) is None
            checked["bound"] += len(bounds)

    check()
    assert checked["infeasible"] >= 1
    assert checked["bound"] >= 20


def test_bounds_on_larger_maps_stay_below_the_state_search():
    checked = []

    def larger_problems(symmetric):
        return problems(max_nodes=6, max_agents=3, objectives=["max", "weighted-max"], symmetric=symmetric)

    @settings(max_examples=100)
    @given(st.booleans().flatmap(larger_problems).map(tame))
    def check(problem):
        best = optimum(problem, F(1, 2) if problem.agents < 3 else F(1))
        for proof in continuous_proofs(problem):
            assert proof.bound <= best
            checked.append(proof)

    check()
    assert len(checked) >= 50


def test_no_bound_excludes_a_schedule_that_exists():
    """The deadlines here are the schedule's own worst idleness, so the moats are as tight as they can be."""
    checked = []

    @settings(max_examples=100)
    @given(schedules(max_nodes=6))
    def check(schedule):
        cost = evaluate(schedule).cost
        for proof in continuous_proofs(Problem(schedule.map, len(schedule.agents))):
            assert proof.bound <= cost
            assert not proof.infeasible
            checked.append(proof)

    check()
    assert len(checked) >= 20


@settings(max_examples=40)
@given(maps(max_nodes=6, max_time=5), st.booleans())
def test_the_tour_theorems_are_exact(map, two):
    if two:
        map = replace(
            map,
            edges={
                hop: min(time, map.edges.get(edge[::-1], time))
                for edge, time in map.edges.items()
                for hop in (edge, edge[::-1])
            },
        )
    problem = Problem(map, 2 if two else 1)
    assert max(
        (proof.bound for proof in continuous_proofs(problem, ("one-agent", "two-agents"))), default=0
    ) == optimum(problem, F(1, 2))
