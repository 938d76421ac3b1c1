"""What a user is told, word for word. Each message names the cause and the way out."""

import time
from dataclasses import replace
from fractions import Fraction as F
from functools import partial
from pathlib import Path

import pytest

from impl.algorithms.algorithm1_epsilon_bounds import corrected_bound
from impl.algorithms.algorithm3_simulate import simulate
from impl.errors import InputError
from impl.model.maps import Map
from impl.model.problem import Objective, Problem
from impl.model.recorded import at_map_speed
from impl.model.schedule import Schedule, unroll
from impl.model.strategy import Origin, Strategy
from impl.numeric.costs import square_root
from impl.numeric.exact import common_rate, exact, positive
from impl.planning.cycles import settled_cycle
from impl.planning.faults import PlannerError, PlannerStuck, call_time_limit
from impl.planning.running import run_planner
from impl.planning.situation import Move, Situation
from tests.support import make_map, rows

LINE = make_map("ab1/2 bc2")
ALONE = Problem(LINE, 1)
SHUTTLE = rows("0 0 a x; 0.5 0 b x")


def log(text, recorded=False):
    return Strategy.from_rows(LINE, rows(text), recorded)


def run(planner, start=("b",), duration=9):
    return run_planner(planner, ALONE, F(duration), start=start)


def impatiently(planner):
    with call_time_limit(0.2):
        run(planner)


def fails(now: Situation):
    return "a" if now.node == "b" else {}["lost"]


def fails_offline(problem: Problem):
    raise ValueError("lost")


def returns_nothing(problem: Problem):
    pass


def sleeps(now: Situation):
    time.sleep(9)


def sleeps_offline(problem: Problem):
    time.sleep(9)


def needs_two(now, speed):
    pass


class Unmade:
    def __init__(self):
        raise ValueError("lost")


class Slow:
    def __init__(self):
        time.sleep(9)


class Uncallable:
    pass


ATTEMPTS = {
    "long number": lambda: exact("1" * 203),
    "many digits": lambda: exact("1" * 101, "dwell"),
    "no number": lambda: exact("fast"),
    "not positive": lambda: positive("-0.5", "--speed"),
    "bad positive": lambda: positive("x", "--speed"),
    "denominators": lambda: common_rate([F(1, 10**300 + 1)]),
    "comparing": lambda: square_root(F(2)) < "3",
    "mean": lambda: corrected_bound(LINE, Objective.parse("time-average"), F(1), F(1)),
    "power": lambda: Objective.parse("norm:0.5"),
    "bad power": lambda: Objective.parse("norm:p"),
    "objective": lambda: Objective.parse("min"),
    "scale": lambda: Objective.parse("max", 2),
    "bad scale": lambda: Objective.parse("norm:2", 0),
    "agents": lambda: Problem(LINE, 0),
    "no map": lambda: Problem("campus", 1),
    "one node": lambda: Map(("a",), {}),
    "same id": lambda: Map(("a", "a"), {}),
    "negative": lambda: make_map("ab1", deadlines={"b": "-0.5"}),
    "loop": lambda: Map(("a", "b"), {(1, 1): F(1)}),
    "no length": lambda: make_map("ab0"),
    "one way": lambda: make_map("ab1 ba1 bc1", both_ways=False),
    "apart": lambda: make_map("ab1 cd1"),
    "node": lambda: make_map("ab1 bc1 cd1 de1 ef1 fg1").index("z"),
    "no rows": lambda: Strategy.from_rows(LINE, []),
    "bad time": lambda: Strategy.from_rows(LINE, [(0, 0, "a", "x"), ("soon", 0, "b", "x")]),
    "bad dwell": lambda: Strategy.from_rows(LINE, [(0, "long", "a", "x")]),
    "order": lambda: log("0 0 a x; 2.5 0 a y; 1 0 a z"),
    "dwell": lambda: log("0 0 a x; 0 -1 a y"),
    "hop": lambda: log("0 0 b y; 0 0 a x; 2.5 0 c x"),
    "clock": lambda: log("0 0 a y; 1 0 b x; 9 0.25 c x"),
    "too fast": lambda: at_map_speed(log("0 0 b y; 1 0 a x; 3.25 0.25 c x", True)),
    "too fast in a file": lambda: at_map_speed(replace(log("1 0 a x; 2 0 c x", True), origin=Origin("line {}".format))),
    "handover": lambda: Schedule.from_rows(LINE, 1, SHUTTLE, {"y": "x"}),
    "stranger": lambda: Schedule.from_rows(LINE, 1, SHUTTLE, {"x": "z"}),
    "period": lambda: Schedule.from_rows(LINE, 0, SHUTTLE),
    "length": lambda: replace(Schedule.from_rows(LINE, 1, SHUTTLE), length=0),
    "outside": lambda: Schedule.from_rows(LINE, "0.5", SHUTTLE),
    "parked": lambda: Schedule.from_rows(LINE, 1, SHUTTLE, parked={"x": "a"}),
    "unrolling": lambda: unroll(Schedule.from_rows(LINE, 1, SHUTTLE), F(10**8)),
    "gamma": lambda: simulate(LINE, 1, F(1), gamma=F(3, 2)),
    "simulating": lambda: simulate(LINE, 1, F(10**9)),
    "running": lambda: run(fails, duration=10**9),
    "start": lambda: run(fails, start=("a", "b")),
    "no planner": lambda: run(3),
    "arguments": lambda: run(partial(needs_two)),
    "uncallable": lambda: run(Uncallable),
    "unmade": lambda: run(Unmade),
    "raises": lambda: run(fails),
    "raises in a cycle": lambda: settled_cycle(fails, ALONE, F(9), 0, [1]),
    "raises offline": lambda: run(fails_offline),
    "no schedule": lambda: run(returns_nothing),
    "other team": lambda: run(lambda problem: Schedule.from_rows(LINE, 1, SHUTTLE, parked={"y": "c"})),
    "far": lambda: run(lambda now: "a" if now.node == "b" else "c"),
    "far in a cycle": lambda: settled_cycle(lambda now: "a" if now.node == "b" else "c", ALONE, F(9), 0, [1]),
    "stays": lambda: run(lambda now: now.node),
    "early": lambda: run(lambda now: Move("a", "-0.5")),
    "no dwell": lambda: run(lambda now: Move("a", "long")),
    "stuck": lambda: impatiently(sleeps),
    "stuck offline": lambda: impatiently(sleeps_offline),
    "stuck unmade": lambda: impatiently(Slow),
    "stuck at first": lambda: impatiently(lambda now: time.sleep(9)),
}


@pytest.mark.parametrize("name", ATTEMPTS)
def test_the_message(name):
    lines = Path(__file__).with_name("messages.txt").read_text(encoding="utf-8").splitlines()
    with pytest.raises((InputError, PlannerError, PlannerStuck, TypeError)) as error:
        ATTEMPTS[name]()
    assert f"{name}: {error.typename}: {error.value}" in lines
