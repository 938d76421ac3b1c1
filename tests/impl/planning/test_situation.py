"""What a planner is given."""

import copy
import math
import pickle
import statistics
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
from hypothesis import given

from impl.planning.running import run_online
from patrolcheck import planners
from patrolcheck.planners import Move, Situation, run
from properties.search.generators import problems
from tests.impl.planning.support import LINE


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
    assert len(seen) >= problem.agents
    assert all(agreed_then for _, agreed_then in seen)
    assert all(agree(now) for now, _ in seen)


def test_what_a_planner_sees_behaves_as_plain_data():
    seen = []
    run(lambda now: seen.append(now) or planners.conscientious_reactive(now), LINE, 1, 4, start=["a"])
    now = seen[-1]
    assert (repr(now.idleness["c"]), type(now.idleness["c"] + 1), now.time) == ("Fraction(3, 1)", F, 3)
    assert F(5, 2) < now.idleness["c"] > now.idleness["a"] < 2.5
    assert not now.idleness["a"] > now.idleness["c"]
    assert now.idleness["a"] < statistics.mean(now.idleness.values()) < now.idleness["c"]
    assert pickle.loads(pickle.dumps(now.idleness)) == copy.deepcopy(now).idleness == {"a": 1, "b": 0, "c": 3}
    assert (replace(now, node="b").time, replace(now, time=F(9)).time) == (3, 9)
    assert isinstance(now, Situation)
