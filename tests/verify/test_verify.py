"""Every engine and every bound, against exhaustive search."""

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from impl.evaluation.evaluate import evaluate
from impl.model.problem import Problem
from impl.numeric.costs import between
from properties.search.generators import OBJECTIVES, maps, problems, schedules
from tests.spec import exhaustive
from tests.support import checked_proofs, powered, same
from verify.certify import check_proof
from verify.grid.transfer import in_continuous_time, on_grid
from verify.solve import Settings, solve


def tame(problem):
    """A node of very low importance may wait so long that exhaustive search cannot follow."""
    importance = tuple(weight and min(max(weight, F(1, 2)), 1) for weight in problem.map.importance)
    return replace(problem, map=replace(problem.map, importance=tuple(map(F, importance))))


small = st.one_of(
    problems(max_nodes=nodes, max_time=3, unit=unit, objectives=objectives, deadlines=deadlines, trivial=True)
    for nodes, objectives in ((4, OBJECTIVES[:2]), (3, OBJECTIVES[2:]))
    for unit in (1, "3/4")
    for deadlines in (False, True)
).map(tame)


def solved(problem, step=F(1), engine="search,heuristics"):
    solution = solve(problem, step, settings=Settings(math.inf, jobs=0, engine=engine, evidence=True, turns=20_000))
    assert solution.status in ("optimal", "infeasible")
    return solution


def optimum(problem, step=F(1)):
    return math.inf if (cost := solved(problem, step).cost) is None else cost


@pytest.mark.parametrize("engine", ["z3", "cadical", "search", "portfolio"])
@settings(max_examples=40)
@given(problem=small)
def test_each_engine_equals_exhaustive_search(engine, problem):
    solution = solved(problem, engine=engine)
    assert (solution.status == "optimal") == exhaustive.feasible(problem, F(1))
    if solution.cost is not None and solution.cost != math.inf:
        most = powered(solution.cost, problem.objective) * F(1001, 1000)
        assert same(solution.cost, exhaustive.optimum(problem, F(1), most), problem.objective)
    elif solution.cost == math.inf:
        assert exhaustive.optimum(problem, F(1), 4) is None
    for proof in solution.proofs:
        check_proof(problem, proof)


def bounds(problem, engines=("counting", "moats", "one-agent", "two-agents")):
    """Every proof that the engines of continuous time offer, each one checked."""
    return checked_proofs(problem, engines, 41)


def test_no_strategy_on_any_grid_beats_a_continuous_bound():
    checked = Counter()

    @settings(max_examples=60)
    @given(small, st.sampled_from([F(1), F(1, 2)]))
    def check(problem, step):
        for proof in bounds(problem) + checked_proofs(problem, ["traffic"], 15):
            if proof.infeasible:
                assert not exhaustive.feasible(problem, step)
                checked["infeasible"] += 1
            elif 0 < (bound := on_grid(proof, problem, step)) < math.inf:
                assert exhaustive.optimum(problem, step, powered(bound, problem.objective) * F(999_999, 10**6)) is None
                checked["bound"] += 1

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
        for proof in bounds(problem):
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
        for proof in bounds(Problem(schedule.map, len(schedule.agents))):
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
    assert max((proof.bound for proof in bounds(problem, ("one-agent", "two-agents"))), default=0) == optimum(
        problem, F(1, 2)
    )


@settings(max_examples=40)
@given(small)
def test_more_agents_looser_deadlines_and_a_finer_step_never_cost_more(problem):
    coarse = solved(problem)
    cost = math.inf if coarse.cost is None else coarse.cost
    looser = replace(
        problem.map, deadlines=tuple(None if limit is None else limit + 1 for limit in problem.map.deadlines)
    )
    finer = optimum(problem, F(1, 2))
    assert (
        max(optimum(replace(problem, agents=problem.agents + 1)), optimum(replace(problem, map=looser)), finer) <= cost
    )
    assert all(in_continuous_time(proof, problem) <= finer for proof in coarse.proofs)


@settings(max_examples=25)
@given(problems(max_nodes=3, max_time=5, unit="3/7", objectives=["max", "average", "norm:2"], trivial=True).map(tame))
def test_epsilon_is_reached_and_its_bound_holds_on_an_unrelated_grid(problem):
    solution = solve(problem, epsilon=F(1, 2), settings=Settings(math.inf, jobs=0, evidence=True, turns=20_000))
    assert solution.epsilon_reached
    assert between(solution.cost)[0] <= solution.continuous_lower_bound * F(3, 2)
    assert solution.continuous_lower_bound <= optimum(problem, F(1, 3))
    assert solution.schedule.step % solution.step == 0
    for proof in solution.proofs:
        check_proof(problem, proof)
