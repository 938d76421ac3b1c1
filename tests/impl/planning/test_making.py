"""A fresh planner for each run, and telling online planners from offline ones."""

import copy
import dataclasses
import functools
import threading
from functools import partial

import pytest

import patrolcheck
from impl.baselines import planners
from impl.model.problem import Problem
from impl.planning.making import fresh, is_online, planner_name
from patrolcheck.planners import run
from tests.impl.planning.support import LINE, RING
from tests.support import rows


def test_how_a_planner_is_named_made_and_told_from_an_offline_one():
    def either(*arguments):
        return arguments[0].node

    def annotated(problem: "Problem"):
        return problem.node

    class Needy:
        def __init__(self, problem, speed=1):
            self.problem = problem

        def __call__(self, now):
            return now.arrays

    assert [planner_name(each) for each in (functools.partial(Needy, speed=2), Needy(0))] == ["Needy"] * 2
    assert fresh(functools.partial(Needy, speed=2), RING).problem is RING
    assert fresh(either, RING) is either
    assert fresh(maybe := lambda now=None: "a", RING) is maybe
    assert fresh(lambda: either, RING) is either
    kinds = [
        either,
        annotated,
        Needy,
        lambda x: x.map,
        lambda x: planners.cyclic(x.problem),
        lambda x: 1 / 0,
        lambda x: "a",
    ]
    assert [is_online(each, fresh(each, RING), RING) for each in kinds] == [True, False, True, False, False, True, True]


def test_a_planner_with_no_signature_is_asked_what_it_reads():
    class Compiled:
        @property
        def __signature__(self):
            raise ValueError("compiled code has none")

        def __call__(self, problem):
            return problem.map

    for planner in (Compiled(), lambda problem=None: Compiled()):
        assert is_online(planner, fresh(planner, RING), RING) is False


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
    assert Alternating.made == before + 1
    assert (log.map.nodes[log.node[2]], log.agents[log.agent[2]]) == ("a", "1")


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


def looks_ahead(now):
    snapshot = copy.deepcopy(now)
    return max(snapshot.neighbours, key=snapshot.idleness.get)


@pytest.mark.parametrize(
    ("planner", "online"),
    [
        (looks_ahead, True),
        (lambda now: dataclasses.replace(now, agent=0).node, True),
        (lambda now: now.neighbors, True),
        (lambda problem: planners.cyclic(copy.deepcopy(problem)), False),
        (lambda problem: planners.cyclic(dataclasses.replace(problem)), False),
    ],
)
def test_copying_its_argument_does_not_change_a_planners_kind(planner, online):
    assert is_online(planner, planner, RING) is online
