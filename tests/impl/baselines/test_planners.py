"""The baselines choose as their descriptions say."""

import random
from dataclasses import replace
from fractions import Fraction as F

from hypothesis import given
from hypothesis import strategies as st

import patrolcheck
from impl.algorithms.algorithm3_simulate import simulate
from impl.baselines.planners import BASELINES, conscientious_reactive, cyclic, greedy_random, partition
from impl.baselines.tours import even_unit
from impl.evaluation.evaluate import evaluate
from impl.model.problem import Objective, Problem
from impl.planning.running import run_online, run_planner, usual_duration
from impl.planning.situation import Situation
from patrolcheck import planners
from properties.search.generators import problems
from tests.support import make_map, town


def test_the_baselines_choose_as_their_descriptions_say():
    star = Problem(make_map("ab1 ac2 ad4"), 3)
    idleness = {"a": F(0), "b": F(2), "c": F(5), "d": F(6)}
    now = Situation(star, F(9), 0, "a", star.map.neighbours[0], idleness, idleness, tuple("aaa"), random.Random(0))
    # Idleness ÷ 6 less distance ÷ 4 is 1/12, 1/3 and 0. The gains are 2, 2.5 and 1.5.
    assert planners.heuristic_conscientious_reactive(now) == planners.gbs(now) == planners.sebs(now) == "c"
    crowded = replace(now, destinations=tuple("aca"))
    assert (planners.gbs(crowded), planners.sebs(crowded)) == ("c", "b")
    assert {planners.gbs(now, saturation=2) for _ in range(40)} == {"b", "c"}
    assert {planners.random(now) for _ in range(40)} == set("bcd")
    # Nearness is 1, 0.8 and 0.4, so the merits are 0.67, 0.82 and 0.7. No two agents get one goal.
    coordinator = planners.heuristic_cognitive_coordinated()
    assert [coordinator(replace(now, agent=agent)) for agent in range(3)] == list("cdb")


def test_agents_that_coordinate_do_better_than_those_that_do_not():
    problem = Problem(town(5), 4)
    length = usual_duration(problem) / 4

    def cost(name):
        return patrolcheck.evaluate(problem.map, run_planner(BASELINES[name], problem, length)).time_average

    coordinated = max(cost("sebs"), cost("heuristic_cognitive_coordinated"))
    assert cost("cyclic") < coordinated < cost("conscientious_reactive") < cost("random")


def test_a_coordinated_agent_keeps_to_its_route():
    road, idleness = Problem(make_map("ab1 bc1"), 1), {"a": F(0), "b": F(0), "c": F(9)}
    now = Situation(road, F(9), 0, "a", road.map.neighbours[0], idleness, idleness, ("a",), random.Random(0))
    coordinator, changed = planners.heuristic_cognitive_coordinated(1), {"a": F(9), "b": F(0), "c": F(0)}
    assert [coordinator(now), coordinator(replace(now, node="b", idleness=changed))] == ["b", "c"]


def test_offline_baselines():
    ring = make_map("ab1 bc1 cd1 de1 ea1")
    assert [evaluate(cyclic(Problem(ring, agents))).cost for agents in (1, 3, 17)] == [5, F(5, 3), F(5, 17)]
    barbell = make_map("ab1 bc10 cd2")
    assert [evaluate(partition(Problem(barbell, agents))).cost for agents in (1, 2, 3, 4, 6)] == [26, 4, 2, 0, 0]
    assert len(partition(Problem(barbell, 6)).agents) == 6
    assert even_unit(5, 3) == F(1, 30)
    assert even_unit(1, 17) == F(1, 720720 * 17)
    weighted = Objective.parse("weighted-max")
    assert cyclic(Problem(make_map("ab1 bc9", importance={"c": 0}), 1, weighted)).period == 2
    assert cyclic(Problem(make_map("ab1", importance={"a": 0, "b": 0}), 1, weighted)).parked == {0: 0}


@given(problems(max_agents=3, trivial=True), st.integers(0, 9))
def test_greedy_random_as_a_function_is_algorithm3(problem, seed):
    assert run_online(greedy_random, problem, F(12), seed) == simulate(problem.map, problem.agents, F(12), seed, F(0))


LINE = Problem(make_map("ab1 bc2"), 1)


def test_baselines_look_at_the_right_idleness():
    class Unlucky(random.Random):
        def random(self):
            return 0.00005

    now = Situation(LINE, F(5), 0, "b", {"a": 1, "c": 2}, {"a": 1, "c": 4}, {"a": 5, "c": 4}, ("b",), Unlucky())
    assert (greedy_random(now), conscientious_reactive(now)) == (("c", F(5, 100_000)), "a")
