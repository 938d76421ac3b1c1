"""Planners that once got a wrong verdict from `explore`, or none in time."""

import copy
import random
from fractions import Fraction as F
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import patrolcheck
from patrolcheck import planners
from patrolcheck.planners import Move
from tests.support import make_map

SQUARE = make_map("ab1 bc1 cd1 da1 ac9")
RING = make_map("ab1 bc1 cd1 de1 ea1")
PATH = make_map("ab1 bc1")
SHARED = np.random.default_rng(1)


def idlest(now, choose):
    top = max(now.idleness[node] for node in now.neighbours)
    ties = [node for node in now.neighbours if now.idleness[node] == top]
    return ties[choose(len(ties))]


def with_generator(make, draw):
    class Planner:
        def __init__(self):
            self.rng = make()

        def __call__(self, now):
            return idlest(now, lambda count: draw(self.rng, count))

    return Planner


def drawn_once(draw):
    def factory():
        first = draw(2)
        return lambda now: idlest(now, lambda count: first % count)

    return factory


@pytest.mark.parametrize(
    ("planner", "reason"),
    [
        (with_generator(np.random.default_rng, lambda rng, n: rng.integers(n)), "its own generator in `rng`"),
        (with_generator(lambda: np.random.RandomState(1), lambda rng, n: rng.randint(n)), "its own generator in `rng`"),
        (with_generator(lambda: random.Random(1), lambda rng, n: rng.randrange(n)), "its own generator in `rng`"),
        (lambda now: idlest(now, SHARED.integers), "its own generator in `SHARED`"),
        (lambda now: idlest(now, np.random.randint), "the shared generator of numpy.random"),
        (lambda now: idlest(now, lambda n: random.random() < 1e-9), "the shared generator of random"),
        (lambda now: idlest(now, lambda n: np.random.default_rng().random() < 1e-9), "has no seed"),
        (lambda now: idlest(now, lambda n: random.Random().random() < 1e-9), "has no seed"),
        (lambda now: idlest(now, copy.deepcopy(now.random).randrange), "a copy of now.random"),
        (drawn_once(random.randrange), "the shared generator of random"),
        (drawn_once(lambda n: SHARED.integers(n)), "its own generator in `SHARED`"),
        (drawn_once(lambda n: random.Random().randrange(n)), "has no seed"),
    ],
)
def test_a_draw_from_any_other_generator_is_seen(planner, reason):
    found = patrolcheck.explore(SQUARE, planner, 1, start=["a"])
    assert found.verdict == "unknown"
    assert reason in found.reason


def test_the_same_ties_broken_by_now_random_have_their_worst_cost():
    found = patrolcheck.explore(SQUARE, lambda now: idlest(now, now.random.randrange), 1, start=["a"])
    assert (found.verdict, found.worst_cost) == ("proved", 21)


class ViewRotor:
    def __init__(self, problem):
        self.turn = np.zeros((problem.agents, len(problem.map.nodes)), int)
        self.rows = list(self.turn)

    def __call__(self, now):
        here = now.arrays.node
        self.rows[now.agent][here] = (self.rows[now.agent][here] + 1) % len(now.neighbours)
        return list(now.neighbours)[self.turn[now.agent, here]]


def test_views_stay_views_in_a_class_an_instance_and_a_copy():
    instance = ViewRotor(patrolcheck.Problem(PATH, 1))
    for planner in (ViewRotor, instance):
        found = patrolcheck.explore(PATH, planner, 1)
        assert (found.verdict, found.worst_cost) == ("proved", 4)
    assert list(planners.run(instance, PATH, 1, 20, fresh=True)) == list(planners.run(ViewRotor, PATH, 1, 20))
    assert not instance.turn.any()


def test_a_proof_says_what_it_assumes(cli):
    patrolcheck.write(PATH, "map.json")
    Path("mine.py").write_text(
        "import numpy\ndef plan(now):\n    "
        "return max(set(now.neighbours), key=lambda v: numpy.exp(float(now.idleness[v])))\n"
    )
    _, found = cli("explore", "map.json", "--planner", "mine.py:plan", "--agents", 1)
    assert found["verdict"] == "proved"
    assert "order within a set" in found["assumes"][0]
    assert "standard library, numpy answers" in found["assumes"][1]


def test_outcomes_that_lead_to_one_state_are_asked_for_once():
    def slips(now):
        back = now.random.randrange(1000) == 0
        return "abcde"[("abcde".index(now.node) + (-1 if back else 1)) % 5]

    found = patrolcheck.explore(RING, slips, 2, within=8)
    assert (found.verdict, found.worst_cost) == ("refuted", 9)


def test_remembered_choices_give_the_answer_of_choices_that_are_not():
    def planner(outcomes):
        def plan(now):
            if now.random.randrange(outcomes) == 0 and now.node not in now.destinations[1 - now.agent]:
                return Move(idlest(now, lambda count: 0), 1)
            return max(now.neighbours, key=now.idleness.get)

        return plan

    few, many = (patrolcheck.explore(PATH, planner(outcomes), 2, within=9, max_states=5000) for outcomes in (2, 20))
    assert 100 < few.states < 5000
    assert (few.verdict, few.worst_cost, few.states) == (many.verdict, many.worst_cost, many.states)


def test_too_many_starts_are_not_listed():
    found = patrolcheck.explore("example:campus", "sebs", 200)
    assert (found.verdict, found.states) == ("unknown", 0)
    assert "starts: choose one with --start" in found.reason


@pytest.mark.parametrize(
    ("look", "reason"),
    [
        (lambda now: copy.deepcopy(now).neighbours, None),
        (lambda now: copy.copy(now).time, "reads now.time"),
        (lambda now: copy.deepcopy(now).time, "reads now.time"),
        (lambda now: now.problem.watched.reverse(), "changes now.problem"),
        (lambda now: vars(now.problem).update(count=now.node), "`count` on"),
        (lambda now: vars(now.problem.map).update(_count=now.node), "`_count` on"),
        (lambda now: now.problem.map.two_way, None),
        (lambda now: setattr(now.random, "count", 1), "`count` on now.random"),
    ],
)
def test_what_is_done_with_the_situation_is_seen(look, reason):
    def planner(now):
        look(now)
        return planners.conscientious_reactive(now)

    found = patrolcheck.explore(make_map("ab1 bc1"), planner, 1)
    assert found.verdict == ("unknown" if reason else "proved")
    assert (reason or "more than 4") in found.reason


def test_the_first_call_of_a_networkx_algorithm_is_no_obstacle():
    """networkx compiles each of its decorators when it is first used."""

    def planner(now):
        graph = now.problem.map.to_networkx()
        return nx.bellman_ford_path(
            graph, now.node, max(graph, key=lambda node: (now.idleness[node], node != now.node))
        )[1]

    found = patrolcheck.explore(PATH, planner, 1)
    assert (found.verdict, found.worst_cost) == ("proved", 4)


PLANNERS = """
def starving(now):
    return min(now.neighbours)
def slow(now):
    return max(now.neighbours, key=now.idleness.get), now.random.choice([0, 5])
def failing(now):
    return max(now.neighbours, key=now.idleness.get) if now.random.randrange(3) < 2 else "nowhere"
def sound(now):
    return max(now.neighbours, key=now.idleness.get)
"""


@pytest.mark.parametrize(("name", "words"), [("starving", []), ("slow", ["--within", 6]), ("failing", [])])
def test_replay_makes_the_run_again_with_the_planner_as_it_is_now(name, words, cli):
    patrolcheck.write(PATH, "map.json")
    Path("mine.py").write_text(PLANNERS)
    assert cli("explore", "map.json", "--planner", f"mine.py:{name}", "--agents", 1, *words, "--out", "run")[0] == 1
    code, again = cli("replay", "run", "--planner", f"mine.py:{name}")
    assert (code, again["verdict"]) == (1, "refuted")
    code, mended = cli("replay", "run", "--planner", "mine.py:sound")
    assert (code, mended["verdict"]) == (0, "unrefuted")
    assert mended["statement"].startswith("The planner sound ")
    assert "--planner" in str(cli("replay", "run")[1])


def test_an_interrupted_search_keeps_its_worst_run(tmp_path):
    def watch(states, worst):
        if worst > 0:
            raise KeyboardInterrupt

    found = patrolcheck.explore("example:campus", "sebs", 2, watch=watch, out=tmp_path)
    assert (found.verdict, found.interrupted) == ("unknown", True)
    assert patrolcheck.replay(tmp_path).worst.outcome.observed == found.worst_cost > F(0)


@pytest.mark.parametrize(
    ("use", "verdict"),
    [
        (lambda path: (path.parent / "other").name, "proved"),
        (lambda path: path.exists(), "unknown"),
        (lambda path: (path.parent / "other").write_text(""), "unknown"),
    ],
)
def test_a_path_is_a_value_until_a_decision_goes_to_the_disk(use, verdict, tmp_path):
    config = {"log": tmp_path / "log"}

    def planner(now):
        use(config["log"])
        return max(now.neighbours, key=now.idleness.get)

    found = patrolcheck.explore(PATH, planner, 1)
    assert found.verdict == verdict
    assert ("the file system" in found.reason) == (verdict == "unknown")


def test_a_list_that_keeps_growing_is_named():
    class Diary:
        def __init__(self):
            self.history = []

        def __call__(self, now):
            self.history.append(now.node)
            return max(now.neighbours, key=now.idleness.get)

    found = patrolcheck.explore(PATH, Diary, 1, max_states=200)
    assert found.verdict == "unknown"
    assert "a list in `history` that has grown" in found.reason


def test_replay_does_not_blame_a_patient_planner_for_the_saved_cycle(tmp_path):
    def patient(now):
        return max(now.neighbours, key=lambda node: max(-now.idleness[node], now.idleness[node] - 2500))

    star = make_map("ab1 ac1")
    found = patrolcheck.explore(star, lambda now: min(now.neighbours, key=now.idleness.get), 1, out=tmp_path)
    assert found.worst_cost == float("inf")
    assert patrolcheck.replay(tmp_path, planner=patient).verdict == "unrefuted"
