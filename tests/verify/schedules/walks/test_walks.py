"""What the annealing believes of a plan is what the evaluator finds in its schedule."""

from fractions import Fraction as F

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from impl.evaluation.evaluate import evaluate
from impl.model.problem import Problem
from properties.search.generators import problems
from tests.support import make_map
from verify.portfolio.board import Task
from verify.schedules.walks import jitted
from verify.schedules.walks.plans import AnnealingState, Plan, Route, anneal_plan
from verify.schedules.walks.retiming import with_best_waits
from verify.schedules.walks.search import WalkSearch
from verify.schedules.walks.timing import plan_to_schedule


@settings(max_examples=60)
@given(
    problems(max_nodes=7, max_agents=3, objectives=["weighted-max", "average", "weighted-time-average"]),
    st.integers(0, 99),
)
def test_a_walk_costs_no_more_than_its_score(problem, seed):
    """It may cost less, since the annealing counts the time that an agent pauses on a node as a gap."""
    assume(len(problem.watched) > problem.agents)
    task = Task(problem, F(1, 10**6), F(0), seed)
    search = WalkSearch(task)
    start = search.draw_plan()._replace(joint=True)
    *_, plan = anneal_plan(
        search.scaled_map, search.draw_goal(start), start, search.draw_cooling(start, 0.2, drifting=False), search.draw
    )
    if search.kind == jitted.LARGEST:
        waiting = with_best_waits(plan, AnnealingState(search.scaled_map, search.draw_goal(plan), plan))
        assert waiting.score <= plan.score
        plan = waiting
    schedule = plan_to_schedule(
        plan,
        AnnealingState(search.scaled_map, search.draw_goal(plan), plan),
        search.partitioner.paths,
        search.grain,
        task.step,
    )
    unit = search.partitioner.pace * task.step * (max if search.kind == jitted.LARGEST else sum)(problem.weights)
    assert evaluate(schedule, problem.objective).cost <= plan.score * unit * 1.0001


@pytest.mark.parametrize("objective", ["average", "norm:2"])
def test_a_parked_agents_node_adds_nothing_to_the_score_whichever_team_is_measured(objective):
    search = WalkSearch(Task(Problem(make_map("ab1 bc2 cd3"), 2, objective), F(1), F(0), 0))
    walking = Route(np.array([0, 1, 2, 1]), np.zeros(4, dtype=np.int64), 1, offset=0.3)
    parked = Route(np.array([3]), np.zeros(1, dtype=np.int64), 1)
    scores = []
    for routes in ((walking, parked), (parked, walking)):  # The first score is measured on the last team.
        plan = Plan(routes, joint=True)
        scores.append(AnnealingState(search.scaled_map, search.draw_goal(plan), plan).first_score)
    assert scores[0] == pytest.approx(scores[1])
