"""The search of zones against exhaustive search, against schedules, and against itself."""

import math
from dataclasses import replace
from fractions import Fraction as F
from unittest.mock import patch

import pytest
from hypothesis import strategies as st

from impl.evaluation.violations import violations
from impl.model.problem import Problem, deadlines_only
from impl.model.schedule import Schedule
from properties.search.generators import cases, schedules
from tests.spec import exhaustive
from tests.support import make_map
from tests.verify.continuous.support import (
    MAXIMA,
    UNITS,
    Tally,
    above_a_tour,
    answer,
    awkward_problems,
    cost_of,
    descended,
    is_within_reach,
    just_met,
    rarer_than,
    scaled,
    search_for,
    task_for,
    traits,
    whole_problems,
)
from tests.verify.sound_evidence import HAIR
from verify.bounds.proof import Proof, TooLarge
from verify.continuous import jitted, scales
from verify.continuous.zones import search as zones
from verify.grid.transfer import on_grid


def test_on_the_grid_it_agrees_with_exhaustive_search():
    def check(problem):
        best, proof = descended(search_for(task_for(problem, F(1))))
        assert proof is not None
        if not is_within_reach(problem, F(1), proof.bound):
            return
        assert exhaustive.optimum(problem, F(1), proof.bound - (0 if best else HAIR)) == (best and proof.bound)
        yield from traits(problem, best)
        yield "solved" if best else "refuted"

    counts = Tally(check, 120, whole_problems(MAXIMA))
    kinds = ("one agent", "team", "one-way", "importance", "deadlines", "unwatched", "short window")
    assert rarer_than(3, counts, *kinds, "parking", "solved", "refuted") == {}


def test_deadlines_are_met_just_if_exhaustive_search_meets_them():
    """Whole deadlines that can be met at all can be met on the grid."""

    def check(problem, deadlines, step):
        map = replace(problem.map, deadlines=tuple(deadlines[: len(problem.map.nodes)]))
        problem = deadlines_only(map, problem.agents)
        found = answer(search_for(task_for(problem, step)), math.inf)
        assert found is not None
        if not is_within_reach(problem, F(1), math.inf):
            return
        assert isinstance(found, Schedule) == exhaustive.feasible(problem, F(1))
        assert found.infeasible if isinstance(found, Proof) else not violations(problem, found)
        yield type(found), problem.agents

    deadlines = st.lists(st.sampled_from([F(time) for time in (4, 2, 3, 4, 3, 6, 8, 1, 0)]), min_size=4, max_size=4)
    counts = Tally(
        check, 100, whole_problems(MAXIMA, teams=(1, 2), longest=2), deadlines, st.sampled_from([None, F(1)])
    )
    assert rarer_than(3, counts, *((kind, agents) for kind in (Proof, Schedule) for agents in (1, 2))) == {}


def test_in_continuous_time_no_finer_grid_does_better():
    def check(problem, step):
        best, proof = descended(search_for(task_for(problem)))
        if proof is None or not is_within_reach(problem, step, proof.bound):
            return
        assert proof.step is None
        assert exhaustive.optimum(problem, step, proof.bound - HAIR) is None
        if best and best.step % step == 0:
            assert exhaustive.optimum(problem, step, proof.bound) == proof.bound
            yield "attained"
        yield "whole" if proof.bound.denominator == 1 else "fractional"

    problems = whole_problems(MAXIMA, teams=(2,), most_nodes=3, longest=2)
    counts = Tally(check, 40, problems, st.sampled_from([F(1, 2), F(1, 3)]))
    assert rarer_than(3, counts, "attained", "whole", "fractional") == {}


def test_a_step_that_does_not_divide_the_edges():
    def check(problem, step, ceiling):
        found = answer(search_for(task_for(problem, step)), F(ceiling, 2), turns=2)
        if isinstance(found, Schedule) and problem.agents > 1:
            assert violations(problem, found) == []
            assert cost_of(found, problem) < F(ceiling, 2)
            yield "schedule"
        if isinstance(found, Proof) and is_within_reach(problem, step, found.bound):
            assert exhaustive.optimum(problem, step, on_grid(found, problem, step) - HAIR) is None
            yield "proof"

    problems = whole_problems(MAXIMA, teams=(1, 2), most_nodes=3)
    counts = Tally(check, 60, problems, st.sampled_from([F(2), F(2, 3), F(3, 2), F(5, 7)]), st.integers(4, 16))
    assert rarer_than(5, counts, "schedule", "proof") == {}


def test_no_generated_schedule_beats_a_bound():
    def check(case, exact):
        problem, cost = case.problem, cost_of(case.schedule, case.problem)
        if not 0 < cost < math.inf or len(problem.watched) <= problem.agents:
            return
        found = answer(search_for(task_for(just_met(problem, case.schedule))), cost + HAIR, exact, turns=3)
        assert not isinstance(found, Proof)
        yield from traits(problem, case.schedule)

    counts = Tally(check, 100, cases(max_nodes=6, max_walks=2, objectives=MAXIMA), st.booleans())
    assert rarer_than(3, counts, "one agent", "team", "waiting", "parking", "handover") == {}


def test_deadlines_that_a_generated_schedule_just_meets_are_never_refuted():
    def check(schedule):
        problem = deadlines_only(schedule.map, len(schedule.agents))
        if len(problem.watched) <= problem.agents:
            return
        found = answer(search_for(task_for(problem)), math.inf, turns=3)
        assert not isinstance(found, Proof)
        if found is not None:
            assert violations(problem, found) == []
            yield from traits(problem, schedule)

    counts = Tally(check, 100, schedules(max_nodes=6, max_walks=2))
    assert rarer_than(3, counts, "one agent", "team", "waiting", "parking", "handover", "short window") == {}


def test_scaling_all_lengths_scales_the_answer():
    def check(problem, factor):
        _, proof = descended(search_for(task_for(problem)))
        _, scaled_proof = descended(search_for(task_for(scaled(problem, factor))))
        if proof and scaled_proof:
            assert scaled_proof.bound == proof.bound * factor
            yield from traits(problem)

    counts = Tally(check, 30, whole_problems(MAXIMA, teams=(1, 2), most_nodes=5, longest=9), st.sampled_from(UNITS[1:]))
    assert rarer_than(5, counts, "one agent", "team") == {}


def test_with_awkward_numbers_nothing_above_a_cost_is_proved():
    def check(problem, share, exact):
        best, proof = descended(search_for(task_for(problem)), share=share, turns=4)
        if best:
            past_its_cost = cost_of(best, problem) * (1 + HAIR**3)
            assert not isinstance(answer(search_for(task_for(just_met(problem, best))), past_its_cost, exact, 4), Proof)
            yield "schedule"
        if proof:
            yield "proof"

    counts = Tally(check, 50, awkward_problems(MAXIMA), st.sampled_from([F(1), F(99, 100)]), st.booleans())
    assert rarer_than(8, counts, "schedule", "proof") == {}


def by_excursions(problem, ceiling, window_power):
    """The answer when the excursions get to run almost before the depth-first search has begun."""
    tactics = zones.Tactics(window_power, excursion_turns=1000)
    with patch.multiple(zones, _TURNS_BEFORE_EXCURSIONS=0, _WORK_PER_TURN=100, _MOST_EXCURSIONS=12):
        return answer(search_for(task_for(problem, memory=2**28), tactics), ceiling, turns=10_000)


def test_the_excursions_prove_the_optimum_and_no_more():
    def check(problem, window_power):
        best, proof = descended(search_for(task_for(problem)))
        found = by_excursions(problem, proof.bound, window_power)
        assert isinstance(found, Proof)
        ranks = found.evidence.ranks.tolist()
        if len(set(ranks)) < len(ranks):
            yield "shared ranks"
        if best:
            assert cost_of(by_excursions(problem, proof.bound + HAIR, window_power), problem) == proof.bound
            yield "attained"

    counts = Tally(check, 40, whole_problems(MAXIMA, teams=(1,), most_nodes=6, longest=5), st.integers(0, 5))
    assert rarer_than(5, counts, "shared ranks", "attained") == {}


def test_a_falling_ceiling_keeps_the_table_and_changes_no_answer():
    def check(problem, step):
        best, proof = descended(search_for(task_for(problem, step)))
        if not best or not proof:
            return
        search = search_for(task_for(problem, step))
        for percent in (103, 102, 101):
            assert isinstance(answer(search, proof.bound * F(percent, 100), exact=False), Schedule)
        table = search.dead
        had_entries = table.counts[jitted.ENTRIES] > 0
        assert isinstance(answer(search, proof.bound * F(999, 1000), exact=False), Proof)
        if search.dead is table and had_entries:
            yield "kept for one agent" if problem.agents == 1 else "kept for a team"
        assert isinstance(answer(search, proof.bound * F(101, 100), exact=False), Schedule)

    problems = whole_problems(MAXIMA, teams=(1, 2), most_nodes=5, longest=20)
    counts = Tally(check, 40, problems, st.sampled_from([None, F(1)]))
    assert rarer_than(2, counts, "kept for one agent", "kept for a team") == {}


def test_a_small_table_gives_up_or_gives_the_same_answer():
    def check(problem, memory):
        _, proof = descended(search_for(task_for(problem, F(1))))
        try:
            _, cramped = descended(search_for(task_for(problem, F(1), memory)))
        except TooLarge:
            yield "full"
        else:
            assert cramped.bound == proof.bound
            yield "same"

    counts = Tally(check, 30, whole_problems(MAXIMA, teams=(1, 2)), st.sampled_from([2**18, 2**16, 2**14, 100, 1]))
    assert rarer_than(5, counts, "full", "same") == {}


def test_infinitesimals_that_pile_up_cost_only_a_sliver_of_the_bound(monkeypatch):
    def check(problem):
        best, proof = descended(search := search_for(task_for(problem)))
        if best and proof:
            assert search.ceiling <= cost_of(best, problem)
            assert 1 - F(1, 10**6) < proof.bound / search.ceiling <= 1
            yield "exact" if proof.bound == search.ceiling else "just short"

    monkeypatch.setattr(scales, "RADIX", 8)
    counts = Tally(check, 40, whole_problems(MAXIMA, teams=(2,), most_nodes=5))
    assert rarer_than(3, counts, "just short") == {}


def test_a_loop_that_just_misses_the_ceiling_does_not_hide_a_cheaper_one():
    """Some loop costs exactly 5. Each round of it loses only an infinitesimal, so the path never ends."""
    problem = Problem(make_map("ba1 cb2 dc2 eb2 da4 bc5"), 3)
    assert cost_of(answer(search_for(task_for(problem)), F(5)), problem) == 4


@pytest.mark.parametrize(
    ("edges", "agents", "optimum"),
    [("ab1 bc1 ca1", 2, F(3, 2)), ("ab1 ac1 ad1", 2, F(3)), ("ab1 bc1 cd1 da1", 3, F(4, 3)), ("ab1 bc9", 2, F(2))],
)
def test_a_teams_optimum_is_proved_exactly(edges, agents, optimum):
    problem = Problem(make_map(edges), agents)
    best, proof = descended(search_for(task_for(problem)), above_a_tour(problem))
    assert cost_of(best, problem) == optimum
    assert proof.bound == optimum
