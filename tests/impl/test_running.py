"""The loop around a planner: fresh planners, staying put, arrays, baselines, and whose fault an error is."""

import copy
import math
import pickle
import random
import signal
import statistics
import threading
from dataclasses import replace
from fractions import Fraction as F
from functools import partial

import numpy as np
import pytest
from hypothesis import given

import patrolcheck
from impl.baselines.planners import BASELINES
from impl.model.problem import Problem
from impl.planning.draws import Noted
from impl.planning.faults import PlannerError, PlannerStuck, call_time_limit
from impl.planning.running import run_online, run_planner, usual_duration
from patrolcheck import planners
from patrolcheck.planners import Move, Situation, run
from properties.search.generators import problems
from tests.support import make_map, rows, town

LINE = make_map("ab1 bc2")


class Alternating:
    made = 0

    def __init__(self, first=0):
        self.turn, Alternating.made = first, Alternating.made + 1

    def __call__(self, now):
        self.turn += len(now.neighbours) > 1
        return sorted(now.neighbours)[self.turn % len(now.neighbours)]

    def choose(self, now):
        return self(now)


class Informed(Alternating):
    def __init__(self, problem):
        super().__init__(problem.agents - 1)


@pytest.mark.parametrize(
    "planner",
    [Alternating, Alternating(), Alternating().choose, lambda: Alternating(), partial(Alternating, 2), Informed],
)
def test_each_run_gets_a_fresh_planner(planner):
    first, second = (run(planner, LINE, 1, 2, start=["a"]) for _ in range(2))
    assert list(first) == list(second) == rows("0 0 a 0; 1 0 b 0")
    assert [row.node for row in run(planner, LINE, 1, 6, start=["a"])] == list("abcba")


def test_a_class_is_called_once_for_a_run_and_serves_all_agents():
    before = Alternating.made
    log = run(Alternating, LINE, 2, 2, start=["b", "b"])
    assert Alternating.made == before + 1 and (log.map.nodes[log.node[2]], log.agents[log.agent[2]]) == ("a", "1")


def test_an_instance_that_cannot_be_copied_is_used_with_a_warning():
    planner = Alternating()
    planner.lock = threading.Lock()
    with pytest.warns(UserWarning, match="runs share its memory"):
        run(planner, LINE, 1, 2, start=["a"])
    assert planner.turn == 1


@pytest.mark.parametrize(
    ("planner", "options", "cause"),
    [
        (5, {}, "a planner is a function"),
        (lambda now, more: "a", {}, "needs more arguments"),
        (type("Mute", (), {}), {}, "needs a method __call__"),
        (Alternating, {"start": ["a", "b"]}, "one node for each"),
        (Alternating, {"start": ["z"]}, "unknown node"),
    ],
)
def test_a_fault_in_the_arguments_is_not_the_planners(planner, options, cause):
    with pytest.raises(patrolcheck.InputError, match=cause):
        run(planner, LINE, 1, 2, **options)


def test_nor_is_a_fault_in_our_own_code(monkeypatch):
    monkeypatch.setattr("impl.baselines.planners.even_unit", None)
    with pytest.raises(TypeError):
        run_planner(lambda problem: planners.cyclic(problem), Problem(LINE, 1), F(1))
    with pytest.raises(PlannerError, match="KeyError"):
        run(lambda now: now.idleness["nowhere"], LINE, 1, 1)


def test_an_agent_may_stay_put_for_a_while_or_for_ever():
    def planner(now):
        if now.agent == 1:
            return Move(now.node, math.inf)
        return Move("a", "1/3") if now.node == "a" and now.time < 1 else "b" if now.node == "a" else "a"

    log = run(planner, LINE, 2, 3, start=["a", "c"])
    assert list(log) == rows("1 1 a 0; 2 0 b 0; 3 0 a 0; 5 5 c 1")
    assert patrolcheck.evaluate(LINE, log, until=3).worst_idleness == {"a": 2, "b": 2, "c": 0}


@given(problems(max_agents=3, unit="1/3"))
def test_the_arrays_agree_with_the_exact_values_even_later(problem):
    seen, names = [], problem.map.nodes

    def agree(now):
        arrays = now.arrays
        return (
            np.allclose(arrays.idleness, [float(now.idleness[name]) for name in names])
            and np.allclose(arrays.own_idleness, [float(now.own_idleness[name]) for name in names])
            and arrays.travel_times.tolist() == [float(now.neighbours.get(name, math.inf)) for name in names]
            and [names[node] for node in (arrays.node, *arrays.destinations)] == [now.node, *now.destinations]
        )

    def planner(now):
        seen.append((now, agree(now)))
        return Move(planners.random(now), now.random.choice([0, 0, F(1, 7)]))

    run_online(planner, problem, F(4))
    assert all(then and agree(now) for now, then in seen)


def test_a_planner_that_never_returns_is_stopped_and_other_timers_go_on():
    def planner(now):
        while now.time >= 1:
            try:
                threading.Event().wait(5)
            except Exception:
                continue
        return "b"

    signal.setitimer(signal.ITIMER_REAL, 500)
    with pytest.raises(PlannerStuck, match=r"within 0\.2 s for agent 0 at node 'b' at time 1"), call_time_limit(0.2):
        run(planner, LINE, 1, 5, start=["a"])
    assert signal.setitimer(signal.ITIMER_REAL, 0)[0] > 400


def test_noting_draws_does_not_change_them():
    noted, plain = Noted(3), random.Random(3)
    assert noted.choice("a") == plain.choice("a") and not noted.taken
    one, other = ((each.choice("abc"), each.random(), each.sample(range(9), 3)) for each in (noted, plain))
    assert one == other and noted.taken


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


def test_what_a_planner_sees_behaves_as_plain_data():
    seen = []
    run(lambda now: seen.append(now) or planners.conscientious_reactive(now), LINE, 1, 4, start=["a"])
    now = seen[-1]
    assert (repr(now.idleness["c"]), type(now.idleness["c"] + 1), now.time) == ("Fraction(3, 1)", F, 3)
    assert F(5, 2) < now.idleness["c"] > now.idleness["a"] < 2.5 and not now.idleness["a"] > now.idleness["c"]
    assert now.idleness["a"] < statistics.mean(now.idleness.values()) < now.idleness["c"]
    assert pickle.loads(pickle.dumps(now.idleness)) == copy.deepcopy(now).idleness == {"a": 1, "b": 0, "c": 3}
    assert (replace(now, node="b").time, replace(now, time=F(9)).time) == (3, 9) and isinstance(now, Situation)


def test_a_coordinated_agent_keeps_to_its_route():
    road, idleness = Problem(make_map("ab1 bc1"), 1), {"a": F(0), "b": F(0), "c": F(9)}
    now = Situation(road, F(9), 0, "a", road.map.neighbours[0], idleness, idleness, ("a",), random.Random(0))
    coordinator, changed = planners.heuristic_cognitive_coordinated(1), {"a": F(9), "b": F(0), "c": F(0)}
    assert [coordinator(now), coordinator(replace(now, node="b", idleness=changed))] == ["b", "c"]


def test_asking_our_code_for_the_impossible_is_the_planners_fault():
    with pytest.raises(PlannerError, match="InputError"):
        run(lambda now: now.problem.map.index("nowhere"), LINE, 1, 1)
