"""A run one decision at a time."""

import math
import random
from dataclasses import replace
from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from impl.model.problem import Problem
from impl.planning.draws import ChanceTrackingRandom
from impl.planning.memory.planner_memory import PlannerMemory
from impl.planning.running import run_online
from impl.planning.situation import Move
from impl.planning.stepping import SHARED, Sight, Stepper, Unseen
from properties.search.generators import problems
from tests.support import make_map


def seeing(seen):
    def planner(now):
        fields = now.problem, now.time, now.agent, now.node, now.neighbours, now.destinations
        seen((*fields, dict(now.idleness), dict(now.own_idleness), len(now.idleness), replace(now, agent=9).time))
        draw = now.random.randrange(9)
        stays = [Move(now.node, math.inf), Move(now.node, F(2, 7))]
        return stays[draw] if draw < 2 else Move(now.random.choice(list(now.neighbours)), F(draw % 3, 2))

    return planner


@settings(max_examples=60)
@given(problems(max_nodes=4, max_agents=3, unit="1/2"), st.integers(0, 99))
def test_single_steps_show_a_planner_just_what_a_run_does(problem, seed):
    run, stepped, start = [], [], [agent % 2 for agent in range(problem.agents)]
    run_online(seeing(run.append), problem, F(9), seed, [problem.map.nodes[node] for node in start])
    memory = PlannerMemory(planner := seeing(stepped.append), planner)
    stepper, clock = Stepper(memory, problem, random.Random(seed), Sight()), 0
    state = stepper.start(start, memory.saved())
    while clock <= 9 * problem.map.rate:
        step = stepper.step(state, clock)
        assert step.decision.read_the_clock is (step.agent not in state.parked)
        assert stepper.calls == len(stepped)
        assert (step.leaving is None) == (step.after.bound_for == state.bound_for)
        state, clock = step.after, clock + step.elapsed
    assert stepped == run


@pytest.mark.parametrize(
    ("look", "readings", "needed"),
    [
        (lambda now: now.idleness["a"] + now.own_idleness["a"], set(), None),
        (lambda now: now.idleness["b"], {(SHARED, 1)}, None),
        (lambda now: now.idleness["c"], None, Sight(True, False)),
        (lambda now: 1 / now.own_idleness["b"], None, Sight(False, True)),
    ],
)
def test_a_step_notes_what_was_read_and_refuses_what_it_does_not_follow(look, readings, needed):
    problem = Problem(make_map("ab1 bc1", importance={"b": "1/2", "c": 0}), 1, "weighted-max")
    memory = PlannerMemory(lambda now: Move("b", look(now)))
    stepper = Stepper(memory, problem, ChanceTrackingRandom(0), Sight(False, False))
    if needed:
        with pytest.raises(Unseen) as unseen:
            stepper.step(stepper.start([0], memory.saved()), 0)
        assert unseen.value.args == (needed,)
    else:
        step = stepper.step(stepper.start([0], memory.saved()), 0)
        assert (step.decision.readings, step.decision.read_the_clock, step.after.idle, step.after.own) == (
            readings,
            False,
            (1, 1, 0),
            (),
        )
