"""The schedule of a cycle is legal, lies on the grid if there is one, and costs what Z3 said."""

import math
from fractions import Fraction as F
from unittest.mock import patch

import pytest
from hypothesis import strategies as st

from impl.evaluation.violations import violations
from impl.model.problem import Problem
from tests.support import make_map
from tests.verify.continuous.support import MAXIMA, Tally, cost_of, rarer_than, task_for, traits, whole_problems
from verify.continuous import timing
from verify.continuous.cycles import Cycle, Move
from verify.continuous.timing import Walks
from verify.continuous.zones.timing import schedule_of

RING = make_map("ab1 bc1 cd1 da1", both_ways=False)


def following(agents):
    """On the ring, each agent goes on to where the next began."""
    ends = [*range(1, agents), 4]
    moves = [
        Move(agent, node, (node + 1) % 4) for agent in reversed(range(agents)) for node in range(agent, ends[agent])
    ]
    return Cycle(list(range(agents)), moves, [(agent + 1) % agents for agent in range(agents)])


@st.composite
def cycles(draw):
    """A team's problem, and moves that reach every node and bring the agents back to their places in some order."""
    problem = draw(whole_problems(MAXIMA, teams=(2, 3), most_nodes=5))
    agents, nodes = range(problem.agents), range(len(problem.map.nodes))
    places = sorted(draw(st.sampled_from(nodes)) for _ in agents)
    handover = draw(st.permutations(agents))
    targets = [node for node in draw(st.permutations(nodes)) if node not in places]
    targets += draw(st.lists(st.sampled_from(nodes), max_size=2))
    trips = [(draw(st.sampled_from(agents)), target) for target in targets]
    trips += [(agent, places[handover[agent]]) for agent in draw(st.permutations(agents))]
    now, moves = list(places), []
    for agent, target in trips:
        moves.append(Move(agent, now[agent], target))
        now[agent] = target
    return problem, Cycle(places, moves, handover)


def timed(task, cycle, ceiling=math.inf):
    """The schedule, and each set of times that Z3 gave."""
    answers, best_times = [], Walks.best_times

    def noting(*arguments):
        answers.append(best_times(*arguments))
        return answers[-1]

    with patch.object(Walks, "best_times", noting):
        return schedule_of(task, range(len(task.problem.map.nodes)), cycle, ceiling), answers


def test_a_schedule_costs_no_more_than_z3_said():
    """It can cost less, since Z3 knows nothing of the nodes on the way."""

    def check(case):
        problem, cycle = case
        schedule, (times,) = timed(task_for(problem), cycle)
        assert (schedule is None) == (times is None)
        if schedule is not None:
            assert violations(problem, schedule) == []
            assert cost_of(schedule, problem) <= times["cost"]
            yield "as said" if cost_of(schedule, problem) == times["cost"] else "less"
            yield from traits(problem, schedule)

    counts = Tally(check, 120, cycles())
    assert counts["as said"] > counts["less"]
    assert rarer_than(3, counts, "waiting", "parking", "handover", "deadlines") == {}


def test_on_a_grid_rounding_keeps_the_deadlines_and_the_ceiling():
    def check(case, step, ceiling):
        problem, cycle = case
        schedule, answers = timed(task_for(problem, step), cycle, ceiling)
        if schedule is not None:
            assert schedule.step % step == 0
            assert violations(problem, schedule) == []
            divides = not any(time % step for time in problem.map.edges.values())
            assert cost_of(schedule, problem) < ceiling
            assert cost_of(schedule, problem) < answers[0]["cost"] + step * max(problem.weights)
            yield "divides" if divides else "does not divide"
            yield "whole period" if answers[-1]["period"].denominator == 1 else "fractional period"

    steps = st.sampled_from([F(1), F(1, 2), F(2), F(2, 3)])
    counts = Tally(check, 150, cycles(), steps, st.sampled_from([math.inf, F(12), F(15, 2)]))
    assert rarer_than(3, counts, "divides", "does not divide", "whole period", "fractional period") == {}


@pytest.mark.parametrize(
    ("agents", "step", "cost"),
    [(1, None, 4), (2, None, 2), (3, None, F(4, 3)), (3, F(1, 3), F(4, 3)), (3, F(1, 2), F(3, 2)), (3, F(1), 2)],
)
def test_agents_who_hand_over_are_evenly_spaced(agents, step, cost):
    problem = Problem(RING, agents)
    schedule, _ = timed(task_for(problem, step), following(agents))
    assert cost_of(schedule, problem) == cost
    assert len(schedule.agents) == agents


def test_there_is_no_schedule_if_the_grid_cannot_beat_the_ceiling():
    assert timed(task_for(Problem(RING, 3), F(1)), following(3), F(2))[0] is None


def test_there_is_no_schedule_if_it_would_repeat_for_too_long(monkeypatch):
    monkeypatch.setattr(timing, "_MOST_STOPS", 11)
    assert timed(task_for(Problem(RING, 3), F(1)), following(3))[0] is None
