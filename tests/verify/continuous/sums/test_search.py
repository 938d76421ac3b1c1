"""The search for a sum against exhaustive search, against schedules, and against itself."""

import math
from fractions import Fraction as F

from hypothesis import strategies as st

from impl.model.schedule import Schedule
from properties.search.generators import cases
from tests.spec import exhaustive
from tests.verify.continuous.support import (
    A_TEAMS_SHARE,
    SUMS,
    UNITS,
    Tally,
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


def test_for_one_agent_it_agrees_with_exhaustive_search():
    def check(problem, step):
        best, proof = descended(search_for(task_for(problem, step)))
        assert proof is not None
        if not is_within_reach(problem, F(1), proof.bound):
            return
        assert exhaustive.optimum(problem, F(1), proof.bound - (0 if best else HAIR)) == (best and proof.bound)
        yield from traits(problem)
        yield "solved" if best else "refuted"

    counts = Tally(check, 80, whole_problems(SUMS, teams=(1,), longest=2), st.sampled_from([None, F(1)]))
    kinds = ("one-way", "importance", "deadlines", "unwatched", "short window")
    assert rarer_than(3, counts, *kinds, "solved", "refuted") == {}


def test_no_grid_beats_a_teams_bound():
    def check(problem, step, is_on_grid):
        search = search_for(task_for(problem, step if is_on_grid else None))
        ceilings = (sum(problem.weights) * F(eighths, 8) for eighths in range(12, 0, -1))
        answers = (answer(search, ceiling, turns=3) for ceiling in ceilings)
        proof = next((found for found in answers if isinstance(found, Proof)), None)
        if proof and is_within_reach(problem, step, proof.bound):
            assert exhaustive.optimum(problem, step, proof.bound - HAIR) is None
            yield from traits(problem)

    problems = whole_problems(SUMS, teams=(2,), most_nodes=3, longest=2)
    counts = Tally(check, 30, problems, st.sampled_from([F(1), F(1), F(1, 2), F(2, 3)]), st.booleans())
    assert rarer_than(2, counts, "team", "one-way", "importance", "deadlines") == {}


def test_a_teams_optimum_on_the_grid_is_never_refuted_and_half_of_it_is():
    def check(problem):
        optimum = exhaustive.optimum(problem, F(1), sum(problem.weights))
        if optimum is None:
            return
        assert not isinstance(answer(search_for(task_for(problem)), optimum + HAIR), Proof)
        if isinstance(answer(search_for(task_for(problem)), optimum / 2), Proof):
            yield problem.agents

    counts = Tally(check, 24, whole_problems(SUMS, teams=(2, 3), longest=2, importances=(F(1), F(0))))
    assert rarer_than(3, counts, 2, 3) == {}


def test_no_generated_schedule_beats_a_bound():
    def check(case):
        problem, cost = case.problem, cost_of(case.schedule, case.problem)
        if not 0 < cost < math.inf or len(problem.watched) <= problem.agents:
            return
        found = answer(search_for(task_for(just_met(problem, case.schedule))), cost + HAIR, turns=4)
        assert not isinstance(found, Proof)
        yield from traits(problem, case.schedule)

    counts = Tally(check, 100, cases(max_nodes=5, max_walks=2, objectives=SUMS))
    assert rarer_than(3, counts, "one agent", "team", "waiting", "handover") == {}


def test_scaling_all_lengths_scales_the_answer():
    def check(problem, factor):
        _, proof = descended(search_for(task_for(problem)))
        _, scaled_proof = descended(search_for(task_for(scaled(problem, factor))))
        assert scaled_proof.bound == proof.bound * factor
        yield factor

    counts = Tally(check, 40, whole_problems(SUMS, teams=(1,), most_nodes=6, longest=9), st.sampled_from(UNITS[1:]))
    assert rarer_than(3, counts, *UNITS[1:]) == {}


def test_with_awkward_numbers_nothing_above_a_cost_is_proved():
    def check(problem, share):
        best, proof = descended(search_for(task_for(problem)), share=share, turns=4)
        if best:
            past_its_cost = cost_of(best, problem) * (1 + HAIR**3)
            assert not isinstance(answer(search_for(task_for(just_met(problem, best))), past_its_cost, turns=4), Proof)
            yield "schedule"
        if proof:
            yield "proof"

    counts = Tally(check, 50, awkward_problems(SUMS, teams=(1, 2), most_nodes=4), st.sampled_from([1, A_TEAMS_SHARE]))
    assert rarer_than(5, counts, "schedule", "proof") == {}


def test_a_ceiling_that_rises_again_forgets_what_died_below_it():
    def check(problem):
        search = search_for(task_for(problem))
        best, proof = descended(search)
        if best:
            assert isinstance(answer(search, proof.bound + HAIR), Schedule)
            yield "risen"

    assert Tally(check, 30, whole_problems(SUMS, teams=(1,), most_nodes=5, longest=9))["risen"] >= 10


def test_a_small_table_gives_up_or_gives_the_same_answer():
    def check(problem, memory):
        _, proof = descended(search_for(task_for(problem)))
        try:
            _, cramped = descended(search_for(task_for(problem, memory=memory)))
        except TooLarge:
            yield "full"
        else:
            assert cramped.bound == proof.bound
            yield "same"

    problems = whole_problems(SUMS, teams=(1,), most_nodes=6)
    counts = Tally(check, 40, problems, st.sampled_from([2**18, 2**16, 2**14, 100, 1]))
    assert rarer_than(5, counts, "full", "same") == {}
